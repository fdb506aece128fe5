//! `/scheme/viscond`, and the daemons' own names, whose opens are passed on.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::link::{self, Notice};
use daemon::protocol::{self, Quota, errno_only};
use daemon::{EventFlags, File, Pages, Refusal, Result};
use redox_scheme::scheme::{Op, OpFdPathLike};
use redox_scheme::{CallerCtx, Id, Request, RequestKind, Response, SendFdRequest, Socket};
use syscall::{EBADF, EINVAL, ENODEV, O_NONBLOCK, O_RDWR};
use zerocopy::IntoBytes;

use crate::child::{Child, Life, Process};
use crate::restarts::Restarts;
use crate::status::{self, Status};

const WAITING_OPENS: Quota = Quota { all: 512, users: 384, each: 256 };

/// What a handle refers to. Numbers are indices of children.
enum Target {
    Root,
    Status {
        status: Status,
        uid: u32,
    },
    /// The root of a daemon's scheme.
    DaemonRoot(String),
    Link(usize),
    Blob(usize, String),
    Shared(usize, String),
}

/// An open that a daemon has yet to answer.
struct WaitingOpen {
    id: Id,
    child: usize,
    notice: Vec<u8>,
    uid: u32,
    request: OpFdPathLike<usize>,
}

enum Opened {
    Here(Target),
    Elsewhere(File),
    /// For the daemon with this index to answer, by `SCHEME/PATH`.
    PassOn(usize, String),
}

pub(crate) struct Scheme {
    handles: BTreeMap<usize, Target>,
    /// By ticket.
    opens: BTreeMap<u64, WaitingOpen>,
    /// Numbers both handles and tickets; none is used twice.
    serial: usize,
    incoming: Vec<Request>,
    replies: VecDeque<Response>,
    pub(crate) restarts: Restarts,
}

impl Scheme {
    pub(crate) fn new(restarts: Restarts) -> Self {
        Self {
            handles: BTreeMap::new(),
            opens: BTreeMap::new(),
            serial: 0,
            incoming: Vec::with_capacity(16),
            replies: VecDeque::new(),
            restarts,
        }
    }

    /// Registers the supervisor's own name, and those that its predecessor held for the daemons.
    pub(crate) fn register(&mut self, socket: &Socket, children: &[Child]) -> Result<()> {
        protocol::register(socket, status::SCHEME, self.add(Target::Root))
            .map_err(|refusal| refusal.about("cannot serve /scheme/viscond"))?;
        for name in children.iter().flat_map(|child| &child.schemes) {
            if let Err(refusal) = protocol::register(socket, name, self.add(Target::DaemonRoot(name.clone())))
            {
                daemon::log!("cannot serve /scheme/{name}: {refusal}");
            }
        }
        Ok(())
    }

    /// Sends a new link to a daemon of the last supervisor's.
    pub(crate) fn relink(&mut self, socket: &Socket, index: usize, process: &mut Process) -> Result<()> {
        let link = *process.link.insert(self.add(Target::Link(index)));
        let file = File::from_raw(socket.create_this_scheme_fd(0, link, O_RDWR | O_NONBLOCK, 0)?);
        process.relink.send(file, 0)?;
        process.relink.write_all(&[0])
    }

    /// Asks a daemon to show that it still serves.
    pub(crate) fn ping(&mut self, child: &mut Child) {
        post(&mut self.replies, child, Notice { ticket: Notice::PING, flags: 0, uid: 0 }.as_bytes().into());
    }

    fn add(&mut self, handle: Target) -> usize {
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
                    if let Target::Link(index) = handle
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
                        WaitingOpen { id: caller.id, child, notice, uid: caller.uid, request },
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
            (Some(Target::DaemonRoot(scheme)), _) => self.pass_on(children, format!("{scheme}/{path}"), uid),
            (Some(Target::Root | Target::Status { .. }), (name @ ("" | "status"), "")) => {
                if !Quota::HANDLES.admits(uid, self.status_handles().map(|(_, uid)| uid)) {
                    return Err(Refusal::bare(syscall::EMFILE));
                }
                Ok(Opened::Here(Target::Status { status: Status::open(name, flags, children)?, uid }))
            }
            (Some(Target::Root), ("link" | "restarts", _)) if uid != 0 => Err(Refusal::DENIED),
            (Some(Target::Root), ("restarts", "")) => self.restarts.open().map(Opened::Elsewhere),
            (Some(Target::Root), ("link", name)) => {
                let unlinked = |child: &mut Child| {
                    child.link_name() == name && child.process().is_some_and(|p| p.link.is_none())
                };
                let index = children.iter_mut().position(unlinked).ok_or(Refusal::NOT_FOUND)?;
                Ok(Opened::Here(Target::Link(index)))
            }
            (Some(&Target::Link(index)), ("blob", name)) => {
                Ok(Opened::Here(Target::Blob(index, name.into())))
            }
            (Some(&Target::Link(index)), ("shared", name)) => {
                Ok(Opened::Here(Target::Shared(index, name.into())))
            }
            (Some(&Target::Link(index)), ("lasting", path)) if path.starts_with("input/") => {
                children[index].has_changed = true;
                children[index].store.lasting(path, flags).map(Opened::Elsewhere)
            }
            (Some(&Target::Link(index)), ("peer", path)) => match self.pass_on(children, path.into(), uid) {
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

    /// The handles that anyone may open, and who has.
    fn status_handles(&self) -> impl Iterator<Item = (usize, u32)> {
        self.handles.iter().filter_map(|(&id, target)| match target {
            Target::Status { uid, .. } => Some((id, *uid)),
            _ => None,
        })
    }

    fn pass_on(&self, children: &[Child], path: String, uid: u32) -> Result<Opened> {
        let scheme = path.split('/').next().unwrap_or_default();
        let index = children.iter().position(|child| child.schemes.iter().any(|name| name == scheme));
        match index.filter(|&index| is_coming(&children[index])) {
            None => Err(Refusal::bare(ENODEV)),
            Some(_) if path.len() > link::MAX_PATH_BYTES => Err(Refusal::bare(syscall::ENAMETOOLONG)),
            Some(_) if !WAITING_OPENS.admits(uid, self.opens.values().map(|open| open.uid)) => {
                Err(Refusal::bare(syscall::ENFILE))
            }
            Some(index) => Ok(Opened::PassOn(index, path)),
        }
    }

    fn perform(&mut self, socket: &Socket, children: &mut [Child], op: &mut Op) -> Result<usize> {
        let id = op.file_id().unwrap_or(usize::MAX);
        match (self.handles.get_mut(&id).ok_or(Refusal::bare(EBADF))?, op) {
            (Target::Status { status, .. }, op) => status.perform(op),
            (&mut Target::Link(index), op) => self.perform_on_link(socket, children, index, id, op),
            (Target::Blob(index, name), Op::Call(call)) => {
                match (protocol::words(call), &mut children[*index].store) {
                    ((payload, [link::STORE, ..]), store) => store.put(name, payload).map(usize::from),
                    ((payload, [link::LOAD, ..]), store) => {
                        let blob = store.get(name);
                        payload.get_mut(..blob.len()).into_iter().for_each(|room| room.copy_from_slice(blob));
                        Ok(blob.len())
                    }
                    _ => Err(Refusal::UNSUPPORTED),
                }
            }
            (Target::Blob(index, name), Op::MmapPrep { offset: 0, len, .. }) => {
                protocol::address_to_share(children[*index].store.pages_of(name)?, *len)
            }
            (Target::Shared(index, name), Op::Call(call)) => match protocol::words(call).1 {
                [link::ALLOCATE, length, _] => {
                    children[*index].store.allocate(name, length as usize).map(|()| 0)
                }
                _ => Err(Refusal::UNSUPPORTED),
            },
            (Target::Shared(index, name), Op::MmapPrep { offset: 0, len, .. }) => {
                protocol::address_to_share(children[*index].store.shared(name)?, *len)
            }
            (_, Op::Fcntl { .. } | Op::Munmap { .. }) => Ok(0),
            _ => Err(Refusal::UNSUPPORTED),
        }
    }

    fn perform_on_link(
        &mut self,
        socket: &Socket,
        children: &mut [Child],
        index: usize,
        link: usize,
        op: &mut Op,
    ) -> Result<usize> {
        let process = linked(&mut children[index], link)?;
        match op {
            Op::Read(read) => {
                let notice = process.notices.pop_front().ok_or(Refusal::WAIT)?;
                read.buf().get_mut(..notice.len()).ok_or(Refusal::bare(EINVAL))?.copy_from_slice(&notice);
                Ok(notice.len())
            }
            Op::Call(call) => match protocol::words(call) {
                (_, [link::WATCH, ..]) => Ok(0),
                (_, [link::ALIVE, ..]) => {
                    process.note_answer();
                    Ok(0)
                }
                (_, [link::REFUSE, ticket, errno]) => {
                    let refused = self.opens.remove(&ticket);
                    self.replies.extend(refused.map(|open| Response::err(errno as i32, open.request)));
                    Ok(0)
                }
                (name, [link::PUBLISH, ..]) => {
                    self.publish(socket, children, index, daemon::value::text(name)?).map(|()| 0)
                }
                _ => Err(Refusal::UNSUPPORTED),
            },
            Op::MmapPrep { offset: 0, len: Pages::SIZE, .. } => Ok(process.pulse.words().as_ptr() as usize),
            // A daemon counts on an event for each notice, also for those from before it listened.
            Op::Fevent { .. } => {
                let event = |_| Response::post_fevent(link, EventFlags::EVENT_READ.bits());
                self.replies.extend(process.notices.iter().map(event));
                Ok(0)
            }
            Op::Fcntl { .. } | Op::Munmap { .. } => Ok(0),
            _ => Err(Refusal::UNSUPPORTED),
        }
    }

    fn publish(&mut self, socket: &Socket, children: &mut [Child], index: usize, name: &str) -> Result<()> {
        match children.iter().position(|child| child.schemes.iter().any(|known| known == name)) {
            Some(owner) if owner == index => return Ok(()),
            None if name != status::SCHEME => {}
            _ => return Err(Refusal::bare(syscall::EEXIST)),
        }
        protocol::register(socket, name, self.add(Target::DaemonRoot(name.into())))?;
        children[index].schemes.push(name.into());
        children[index].has_changed = true;
        Ok(())
    }

    /// A daemon sends its socket, its queue, or the descriptor that answers an open.
    fn receive(&mut self, socket: &Socket, children: &mut [Child], sent: &SendFdRequest) -> Result<usize> {
        let Some(&Target::Link(index)) = self.handles.get(&sent.id()) else {
            return Err(Refusal::UNSUPPORTED);
        };
        let process = linked(&mut children[index], sent.id())?;
        let file = protocol::obtain(socket, sent)?;
        if sent.arg() == link::SOCKET {
            process.socket = Some(file);
        } else if sent.arg() == link::QUEUE {
            process.queue = Some(file);
        } else if let Some(open) = self.opens.remove(&sent.arg()) {
            self.replies.push_back(Response::return_external_fd(file.into_raw(), open.request));
        }
        Ok(1)
    }

    /// Gives a daemon the opens that have waited for it, and tells the others that it is there.
    pub(crate) fn daemon_started(&mut self, children: &mut [Child], index: usize) {
        for open in self.opens.values().filter(|open| open.child == index) {
            post(&mut self.replies, &mut children[index], open.notice.clone());
        }
        // An idle client has no other way to learn that its handles are dead.
        self.restarts.announce();
        let event = |(id, _)| Response::post_fevent(id, EventFlags::EVENT_READ.bits());
        let events: Vec<_> = self.status_handles().map(event).collect();
        self.replies.extend(events);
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
            .filter(|(_, handle)| matches!(handle, Target::Link(_)))
            .map(|(&id, _)| id)
            .collect();
        let may_wait = |open: &WaitingOpen| is_coming(&children[index]) && !links.contains(&open.request.fd);
        self.fail_opens(|open| open.child == index && !may_wait(open), ENODEV);
    }

    fn fail_opens(&mut self, chosen: impl Fn(&WaitingOpen) -> bool, errno: i32) {
        let failed = self.opens.extract_if(.., |_, open| chosen(open));
        self.replies.extend(failed.map(|(_, open)| Response::err(errno, open.request)));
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

/// The process whose link this is, unless that has ended.
fn linked(child: &mut Child, link: usize) -> Result<&mut Process> {
    child.process().filter(|process| process.link == Some(link)).ok_or(Refusal::bare(EBADF))
}

fn post(replies: &mut VecDeque<Response>, child: &mut Child, notice: Vec<u8>) {
    if let Some(Process { link: Some(link), notices, .. }) = child.process() {
        notices.push_back(notice);
        replies.push_back(Response::post_fevent(*link, EventFlags::EVENT_READ.bits()));
    }
}
