//! `/scheme/viscond`, and the daemons' own names, whose opens are passed on.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::link::{self, Notice, Pulse};
use daemon::protocol::{self, errno_only};
use daemon::{EventFlags, File, Pages, Refusal, Result};
use redox_scheme::scheme::{Op, OpFdPathLike};
use redox_scheme::{CallerCtx, Id, Request, RequestKind, Response, SendFdRequest, Socket};
use syscall::{EBADF, EINVAL, ENODEV};
use zerocopy::IntoBytes;

use crate::child::{Child, Life, Process};
use crate::status::{self, Status};

const MAX_WAITING_OPENS: usize = 512;

/// What a handle is. Numbers are indices of children.
enum Handle {
    Root,
    Status(Status),
    /// The root of a daemon's scheme.
    Door(String),
    Link(usize),
    Blob(usize, String),
    Shared(usize, String),
}

/// An open that a daemon has yet to answer.
struct WaitingOpen {
    id: Id,
    child: usize,
    notice: Vec<u8>,
    ticks: u32,
    request: OpFdPathLike<usize>,
}

enum Opened {
    Here(Handle),
    Elsewhere(File),
    /// For the daemon with this index to answer, by `SCHEME/PATH`.
    PassOn(usize, String),
}

pub(crate) struct Scheme {
    handles: BTreeMap<usize, Handle>,
    /// By ticket.
    opens: BTreeMap<u64, WaitingOpen>,
    /// Numbers both handles and tickets; none is used twice.
    serial: usize,
    incoming: Vec<Request>,
    replies: VecDeque<Response>,
}

impl Scheme {
    pub(crate) fn new(socket: &Socket) -> Result<Self> {
        let (handles, opens, replies) = Default::default();
        let mut scheme = Self { handles, opens, serial: 0, incoming: Vec::with_capacity(16), replies };
        let root = scheme.add(Handle::Root);
        protocol::register(socket, status::SCHEME, root)
            .map_err(|refusal| refusal.about("cannot serve /scheme/viscond"))?;
        Ok(scheme)
    }

    fn add(&mut self, handle: Handle) -> usize {
        self.serial += 1;
        self.handles.insert(self.serial, handle);
        self.serial
    }

    pub(crate) fn flush(&mut self, socket: &Socket) {
        protocol::send_replies(socket, &mut self.replies);
    }

    pub(crate) fn serve(&mut self, socket: &Socket, children: &mut [Child]) -> Result<()> {
        let (mut incoming, mut more) = (core::mem::take(&mut self.incoming), true);
        while more {
            more = protocol::read_requests(socket, &mut incoming)?;
            incoming.drain(..).for_each(|request| self.accept(socket, children, request));
        }
        self.incoming = incoming;
        Ok(())
    }

    fn accept(&mut self, socket: &Socket, children: &mut [Child], request: Request) {
        let reply = match request.kind() {
            RequestKind::Call(call) => match (call.caller(), call.op()) {
                (caller, Ok(Op::OpenAt(request))) => return self.open(children, &caller, request),
                (_, Ok(mut op)) => Response::new(errno_only(self.perform(socket, children, &mut op)), op),
                (_, Err(call)) => Response::err(syscall::ENOSYS, call),
            },
            RequestKind::SendFd(sent) => {
                Response::new(errno_only(self.receive(socket, children, &sent)), sent)
            }
            RequestKind::RecvFd(request) => Response::err(syscall::EOPNOTSUPP, request),
            RequestKind::Cancellation(cancelled) => {
                return self.fail_opens(|open| open.id == cancelled.id, syscall::EINTR);
            }
            RequestKind::OnClose { id } => return drop(self.handles.remove(&id)),
            _ => return,
        };
        self.replies.push_back(reply);
    }

    fn open(&mut self, children: &mut [Child], caller: &CallerCtx, request: OpFdPathLike<usize>) {
        let flags = *request.flags() | request.fcntl_flags as usize;
        let reply =
            match self.resolve(children, request.fd, request.path().trim_matches('/'), flags, caller.uid) {
                Err(refusal) => Response::err(refusal.errno(), request),
                Ok(Opened::Elsewhere(file)) => Response::return_external_fd(file.into_raw(), request),
                Ok(Opened::Here(handle)) => {
                    if let Handle::Link(index) = handle
                        && let Some(process) = children[index].process()
                    {
                        process.link = Some(self.serial + 1);
                    }
                    Response::ok(self.add(handle), request)
                }
                Ok(Opened::PassOn(child, path)) => {
                    self.serial += 1;
                    let header = Notice { ticket: self.serial as u64, flags: flags as u32, uid: caller.uid };
                    let notice = [header.as_bytes(), path.as_bytes()].concat();
                    if children[child].is_ready() {
                        post(&mut self.replies, &mut children[child], notice.clone());
                    }
                    self.opens.insert(
                        header.ticket,
                        WaitingOpen { id: caller.id, child, notice, ticks: 0, request },
                    );
                    return;
                }
            };
        self.replies.push_back(reply);
    }

    fn resolve(
        &self,
        children: &mut [Child],
        base: usize,
        path: &str,
        flags: usize,
        uid: u32,
    ) -> Result<Opened> {
        match (self.handles.get(&base), path.split_once('/').unwrap_or((path, ""))) {
            (Some(Handle::Door(scheme)), _) => self.pass_on(children, format!("{scheme}/{path}")),
            (Some(Handle::Root | Handle::Status(_)), (name @ ("" | "status"), "")) => {
                Ok(Opened::Here(Handle::Status(Status::open(name, flags, children)?)))
            }
            (Some(Handle::Root), ("link", _)) if uid != 0 => Err(Refusal::DENIED),
            (Some(Handle::Root), ("link", name)) => {
                let unlinked = |child: &mut Child| {
                    child.name == name && child.process().is_some_and(|p| p.link.is_none())
                };
                let index = children.iter_mut().position(unlinked).ok_or(Refusal::NOT_FOUND)?;
                Ok(Opened::Here(Handle::Link(index)))
            }
            (Some(&Handle::Link(index)), ("blob", name)) => {
                Ok(Opened::Here(Handle::Blob(index, name.into())))
            }
            (Some(&Handle::Link(index)), ("shared", name)) => {
                Ok(Opened::Here(Handle::Shared(index, name.into())))
            }
            (Some(&Handle::Link(index)), ("lasting", path)) if path.starts_with("input/") => {
                children[index].store.lasting(path, flags).map(Opened::Elsewhere)
            }
            (Some(&Handle::Link(index)), ("peer", path)) => match self.pass_on(children, path.into()) {
                // A daemon must not wait for itself, or for one that is down.
                Ok(Opened::PassOn(peer, _)) if peer == index || !children[peer].is_ready() => {
                    Err(Refusal::bare(ENODEV))
                }
                Err(_) if path.starts_with("display.") => {
                    File::open(&format!("/scheme/{path}"), flags).map(Opened::Elsewhere)
                }
                resolved => resolved,
            },
            _ => Err(Refusal::NOT_FOUND),
        }
    }

    fn pass_on(&self, children: &[Child], path: String) -> Result<Opened> {
        let scheme = path.split('/').next().unwrap_or_default();
        let index = children.iter().position(|child| child.schemes.iter().any(|name| name == scheme));
        match index.filter(|&index| is_coming(&children[index])) {
            None => Err(Refusal::bare(ENODEV)),
            Some(_) if path.len() > link::MAX_PATH_BYTES => Err(Refusal::bare(syscall::ENAMETOOLONG)),
            Some(_) if self.opens.len() >= MAX_WAITING_OPENS => Err(Refusal::bare(syscall::ENFILE)),
            Some(index) => Ok(Opened::PassOn(index, path)),
        }
    }

    fn perform(&mut self, socket: &Socket, children: &mut [Child], op: &mut Op) -> Result<usize> {
        let id = op.file_id().unwrap_or(usize::MAX);
        match (self.handles.get_mut(&id).ok_or(Refusal::bare(EBADF))?, op) {
            (Handle::Status(status), op) => status.perform(op),
            (&mut Handle::Link(index), op) => self.perform_on_link(socket, &mut children[index], id, op),
            (Handle::Blob(index, name), Op::Call(call)) => {
                match (protocol::words(call), &mut children[*index].store) {
                    ((payload, [link::STORE, ..]), store) => store.put(name, payload).map(|()| 0),
                    ((payload, [link::LOAD, ..]), store) => {
                        let blob = store.get(name);
                        payload.get_mut(..blob.len()).into_iter().for_each(|room| room.copy_from_slice(blob));
                        Ok(blob.len())
                    }
                    _ => Err(Refusal::UNSUPPORTED),
                }
            }
            (Handle::Shared(index, name), Op::Call(call)) => match protocol::words(call).1 {
                [link::ALLOCATE, length, _] => {
                    children[*index].store.allocate(name, length as usize).map(|()| 0)
                }
                _ => Err(Refusal::UNSUPPORTED),
            },
            (Handle::Shared(index, name), Op::MmapPrep { offset: 0, len, .. }) => {
                protocol::address_to_share(children[*index].store.shared(name)?, *len)
            }
            (_, Op::Fcntl { .. } | Op::Munmap { .. }) => Ok(0),
            _ => Err(Refusal::UNSUPPORTED),
        }
    }

    fn perform_on_link(
        &mut self,
        socket: &Socket,
        child: &mut Child,
        link: usize,
        op: &mut Op,
    ) -> Result<usize> {
        let process = linked(child, link)?;
        match op {
            Op::Read(read) => {
                let notice = process.notices.pop_front().ok_or(Refusal::WAIT)?;
                read.buf().get_mut(..notice.len()).ok_or(Refusal::bare(EINVAL))?.copy_from_slice(&notice);
                Ok(notice.len())
            }
            Op::Call(call) => match protocol::words(call) {
                (_, [link::WATCH, ..]) => {
                    Pulse::new(&process.pulse).watched.store(1, core::sync::atomic::Ordering::SeqCst);
                    process.watchdog.get_or_insert_default();
                    Ok(0)
                }
                (_, [link::REFUSE, ticket, errno]) => {
                    let refused = self.opens.remove(&ticket);
                    self.replies.extend(refused.map(|open| Response::err(errno as i32, open.request)));
                    Ok(0)
                }
                (name, [link::PUBLISH, ..]) => {
                    self.publish(socket, child, daemon::value::text(name)?).map(|()| 0)
                }
                _ => Err(Refusal::UNSUPPORTED),
            },
            Op::MmapPrep { offset: 0, len: Pages::SIZE, .. } => Ok(process.pulse.words().as_ptr() as usize),
            Op::Fevent { .. } | Op::Fcntl { .. } | Op::Munmap { .. } => Ok(0),
            _ => Err(Refusal::UNSUPPORTED),
        }
    }

    fn publish(&mut self, socket: &Socket, child: &mut Child, name: &str) -> Result<()> {
        if !child.schemes.iter().any(|known| known == name) {
            protocol::register(socket, name, self.add(Handle::Door(name.into())))?;
            child.schemes.push(name.into());
        }
        Ok(())
    }

    /// A daemon sends its socket, or the descriptor that answers an open.
    fn receive(&mut self, socket: &Socket, children: &mut [Child], sent: &SendFdRequest) -> Result<usize> {
        let Some(&Handle::Link(index)) = self.handles.get(&sent.id()) else {
            return Err(Refusal::UNSUPPORTED);
        };
        let process = linked(&mut children[index], sent.id())?;
        let file = protocol::obtain(socket, sent)?;
        if sent.arg() == link::SOCKET {
            process.socket = Some(file);
        } else if let Some(open) = self.opens.remove(&sent.arg()) {
            self.replies.push_back(Response::return_external_fd(file.into_raw(), open.request));
        }
        Ok(1)
    }

    /// Gives a daemon the opens that have waited for it, and tells the others that it is there.
    pub(crate) fn daemon_started(&mut self, children: &mut [Child], index: usize) {
        for open in self.opens.values_mut().filter(|open| open.child == index) {
            open.ticks = 0;
            post(&mut self.replies, &mut children[index], open.notice.clone());
        }
        // An idle client has no other way to learn that its handles are dead.
        let watchers = self.handles.iter().filter(|(_, handle)| matches!(handle, Handle::Status(_)));
        self.replies
            .extend(watchers.map(|(&id, _)| Response::post_fevent(id, EventFlags::EVENT_READ.bits())));
        let header = Notice { ticket: Notice::PEER_STARTED, flags: 0, uid: 0 };
        for scheme in children[index].schemes.clone() {
            for (_, peer) in children.iter_mut().enumerate().filter(|&(peer, _)| peer != index) {
                post(&mut self.replies, peer, [header.as_bytes(), scheme.as_bytes()].concat());
            }
        }
    }

    /// Clients' opens wait for the next daemon if one is coming at once. Peers hear of it anyway.
    pub(crate) fn daemon_died(&mut self, children: &[Child], index: usize) {
        let links: Vec<usize> = self
            .handles
            .iter()
            .filter(|(_, handle)| matches!(handle, Handle::Link(_)))
            .map(|(&id, _)| id)
            .collect();
        let may_wait = |open: &WaitingOpen| is_coming(&children[index]) && !links.contains(&open.request.fd);
        self.fail_opens(|open| open.child == index && !may_wait(open), ENODEV);
    }

    fn fail_opens(&mut self, chosen: impl Fn(&WaitingOpen) -> bool, errno: i32) {
        let failed = self.opens.extract_if(.., |_, open| chosen(open));
        self.replies.extend(failed.map(|(_, open)| Response::err(errno, open.request)));
    }

    pub(crate) fn has_unanswered_opens(&self) -> bool {
        !self.opens.is_empty()
    }

    /// Counts a tick, and returns the daemons that have now left an open unanswered for `patience` of them.
    pub(crate) fn age_opens(&mut self, patience: u32) -> Vec<usize> {
        self.opens.values_mut().for_each(|open| open.ticks += 1);
        self.opens.values().filter(|open| open.ticks == patience).map(|open| open.child).collect()
    }
}

/// Whether a daemon runs, or will without delay.
fn is_coming(child: &Child) -> bool {
    match child.life {
        Life::Running(_) => true,
        Life::Waiting(due) => due <= daemon::now(),
        Life::Finished => false,
    }
}

/// The process whose link this is, unless that has been buried.
fn linked(child: &mut Child, link: usize) -> Result<&mut Process> {
    child.process().filter(|process| process.link == Some(link)).ok_or(Refusal::bare(EBADF))
}

fn post(replies: &mut VecDeque<Response>, child: &mut Child, notice: Vec<u8>) {
    if let Some(Process { link: Some(link), notices, .. }) = child.process() {
        notices.push_back(notice);
        replies.push_back(Response::post_fevent(*link, EventFlags::EVENT_READ.bits()));
    }
}
