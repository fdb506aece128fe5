//! Redox's scheme protocol: turns each request into a call on the service, and holds those that wait.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use redox_scheme::scheme::{Op, OpCall};
use redox_scheme::{CallRequest, Id, Request, RequestKind, Response, SendFdRequest, SignalBehavior, Socket};
use syscall::{EBADF, EINTR, EINVAL, EventFlags, FobtainFdFlags, Stat, StdFsCallKind};

use crate::handles::{Handle, Handles, copy_what_fits};
use crate::{Context, File, Pages, Refusal, Result, Service};

const MAX_HELD_PER_HANDLE: usize = 64;

struct Held {
    id: Id,
    handle: usize,
    op: Op,
}

/// The requests of one socket, with the handles that they name.
pub(crate) struct Requests<H> {
    pub(crate) handles: Handles<H>,
    held: Vec<Held>,
    replies: VecDeque<Response>,
}

impl<H> Requests<H> {
    pub(crate) fn new(handles: Handles<H>) -> Self {
        Self { handles, held: Vec::new(), replies: VecDeque::new() }
    }

    #[inline]
    pub(crate) fn accept<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        socket: &Socket,
        request: Request,
    ) {
        match request.kind() {
            RequestKind::Call(call) => self.serve(service, context, call),
            RequestKind::Cancellation(cancelled) => self.dismiss(|held| held.id == cancelled.id, EINTR),
            RequestKind::OnClose { id } => {
                // Redox sends no cancellation for a caller that was killed.
                self.dismiss(|held| held.handle == id, EBADF);
                self.handles.close(service, context, id);
            }
            RequestKind::SendFd(sent) => {
                let outcome = self.receive(service, context, socket, &sent);
                self.replies.push_back(Response::new(errno_only(outcome), sent));
            }
            RequestKind::RecvFd(request) => {
                self.replies.push_back(Response::err(syscall::EOPNOTSUPP, request))
            }
            _ => {}
        }
    }

    #[inline]
    fn serve<S: Service<Handle = H>>(&mut self, service: &mut S, context: &mut Context, call: CallRequest) {
        let caller = call.caller();
        match call.op() {
            Ok(Op::OpenAt(open)) => {
                let opened = self.handles.get(open.fd).map(|base| base.join(open.path())).and_then(
                    |(scheme, path)| {
                        self.handles.open(service, context, (&scheme, &path), *open.flags(), caller.uid)
                    },
                );
                self.replies.push_back(Response::new(errno_only(opened), open));
            }
            Ok(op) => self.attempt(service, context, caller.id, op),
            Err(call) => self.replies.push_back(Response::err(syscall::ENOSYS, call)),
        }
    }

    /// Answers a request, or holds it if the service says to wait.
    #[inline(always)]
    fn attempt<S: Service<Handle = H>>(&mut self, service: &mut S, context: &mut Context, id: Id, op: Op) {
        // The requests of a frame are taken apart here, so that they stay in registers.
        match op {
            Op::Write(write) => {
                let outcome =
                    self.handles.get(write.fd).and_then(|handle| handle.write(service, context, write.buf()));
                self.conclude(Held { id, handle: write.fd, op: Op::Write(write) }, outcome);
            }
            Op::Fsync { req, fd } => {
                let outcome =
                    self.handles.get(fd).and_then(|handle| handle.sync(service, context)).map(|()| 0);
                self.conclude(Held { id, handle: fd, op: Op::Fsync { req, fd } }, outcome);
            }
            Op::Call(mut call) => {
                let (number, (payload, metadata)) = (call.fd(), words(&mut call));
                let outcome = self
                    .handles
                    .get(number)
                    .and_then(|handle| handle.call(service, context, payload, metadata));
                self.conclude(Held { id, handle: number, op: Op::Call(call) }, outcome);
            }
            mut op => {
                let number = op.file_id().unwrap_or(usize::MAX);
                let outcome =
                    self.handles.get(number).and_then(|handle| perform(service, context, handle, &mut op));
                self.conclude(Held { id, handle: number, op }, outcome);
            }
        }
    }

    #[inline(always)]
    fn conclude(&mut self, request: Held, outcome: Result<usize>) {
        match outcome {
            Ok(result) => self.replies.push_back(Response::ok(result, request.op)),
            Err(refusal) => self.hold_or_refuse(request, refusal),
        }
    }

    #[inline(never)]
    fn hold_or_refuse(&mut self, request: Held, refusal: Refusal) {
        let has_room =
            || self.held.iter().filter(|held| held.handle == request.handle).count() < MAX_HELD_PER_HANDLE;
        if refusal.would_block() && !request.op.is_explicitly_nonblock() && has_room() {
            return self.held.push(request);
        }
        self.replies.push_back(Response::err(refusal.errno(), request.op));
        if let Ok(handle) = self.handles.get(request.handle) {
            handle.last_refusal = Some(refusal);
        }
    }

    fn dismiss(&mut self, chosen: impl Fn(&Held) -> bool, errno: i32) {
        let dismissed = self.held.extract_if(.., |held| chosen(held));
        self.replies.extend(dismissed.map(|held| Response::err(errno, held.op)));
    }

    fn receive<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        socket: &Socket,
        sent: &SendFdRequest,
    ) -> Result<usize> {
        let own = self.handles.get(sent.id())?.own()?;
        service.receive(context, own, obtain(socket, sent)?, sent.arg()).map(|()| 1)
    }

    /// Acts on the service's wake-ups, oldest held request first. Returns whether any request was tried again.
    #[inline]
    pub(crate) fn wake<S: Service<Handle = H>>(&mut self, service: &mut S, context: &mut Context) -> bool {
        !context.woken.is_empty() && self.retry_woken(service, context)
    }

    #[inline(never)]
    fn retry_woken<S: Service<Handle = H>>(&mut self, service: &mut S, context: &mut Context) -> bool {
        let mut retried = false;
        while let Some((handle, flags)) = context.woken.pop() {
            for _ in 0..self.held.iter().filter(|held| held.handle == handle.0).count() {
                // One that must wait again goes to the back, so the first is always one not yet tried.
                let Some(index) = self.held.iter().position(|held| held.handle == handle.0) else { break };
                let Held { id, op, .. } = self.held.remove(index);
                self.attempt(service, context, id, op);
                retried = true;
            }
            if !flags.is_empty() && self.handles.get(handle.0).is_ok_and(|handle| handle.subscribed) {
                self.replies.push_back(Response::post_fevent(handle.0, flags.bits()));
            }
        }
        retried
    }

    #[inline]
    pub(crate) fn flush(&mut self, socket: &Socket) {
        send_replies(socket, &mut self.replies);
    }
}

/// Sends all of `replies`. One that the kernel turns down had lost its caller, and is dropped.
#[inline]
pub fn send_replies(socket: &Socket, replies: &mut VecDeque<Response>) {
    while replies.len() > 1 {
        if socket.write_responses(replies, SignalBehavior::Restart).is_err() {
            replies.pop_front();
        }
    }
    if let Some(last) = replies.pop_front() {
        let _ = socket.write_response(last, SignalBehavior::Restart);
    }
}

/// Takes the one descriptor that came with a request.
pub fn obtain(socket: &Socket, sent: &SendFdRequest) -> Result<File> {
    if sent.num_fds() != 1 {
        return Err(Refusal::bare(EINVAL));
    }
    let mut descriptor = [usize::MAX];
    sent.obtain_fd(socket, FobtainFdFlags::empty(), &mut descriptor)?;
    Ok(File::from_raw(descriptor[0]))
}

/// The part of an outcome that crosses the kernel.
pub fn errno_only(outcome: Result<usize>) -> syscall::Result<usize> {
    outcome.map_err(|refusal| syscall::Error::new(refusal.errno()))
}

/// All other requests. Kept out of line, so that those of a frame do not pay for its stack.
#[inline(never)]
fn perform<S: Service>(
    service: &mut S,
    context: &mut Context,
    handle: &mut Handle<S::Handle>,
    op: &mut Op,
) -> Result<usize> {
    if let Some(query) = Query::of(op) {
        return match query {
            Query::List(listing) => handle.list(service, listing),
            Query::Stat(room) => answer_stat(&handle.stat(service), room),
        };
    }
    match op {
        Op::Read(read) => handle.read(service, context, read.buf()),
        Op::StdFsCall(call) => {
            let (_, [kind, ..]) = words(call);
            match StdFsCallKind::try_from_raw(kind as u8) {
                Some(StdFsCallKind::Fsync) => handle.sync(service, context).map(|()| 0),
                Some(StdFsCallKind::Ftruncate) => Ok(0),
                Some(StdFsCallKind::Fchmod) => handle.change_mode(),
                _ => Err(Refusal::UNSUPPORTED),
            }
        }
        Op::Fpath(path) => Ok(copy_what_fits(handle.path(service).as_bytes(), path.buf())),
        Op::Fevent { req_flags, .. } => {
            handle.subscribed = !req_flags.is_empty();
            let ready = handle.own().map_or(EventFlags::empty(), |own| service.ready(own));
            Ok((ready & *req_flags).bits())
        }
        Op::MmapPrep { offset, len, .. } => {
            address_to_share(service.map(context, handle.own()?, *offset)?, *len)
        }
        // A shell truncates what it redirects to; the write that follows replaces the value anyway.
        Op::Ftruncate { .. } | Op::Fcntl { .. } | Op::Munmap { .. } => Ok(0),
        Op::Fchmod { .. } => handle.change_mode(),
        Op::Fsize { .. } => handle.seek_end(),
        _ => Err(Refusal::UNSUPPORTED),
    }
}

/// A question about a file. Redox has two requests for each.
pub enum Query<'a> {
    /// `getdents`: a buffer, the size of a record's header, and the number of the first entry.
    List((&'a mut [u8], u16, u64)),
    /// `fstat`, with the room for [`answer_stat`].
    Stat(&'a mut [u8]),
}

impl<'a> Query<'a> {
    /// The question that `op` asks, if it is one.
    pub fn of(op: &'a mut Op) -> Option<Self> {
        match op {
            Op::StdFsCall(call) => {
                let (payload, [kind, cookie, header_size]) = words(call);
                match StdFsCallKind::try_from_raw(kind as u8)? {
                    StdFsCallKind::Getdents => Some(Self::List((payload, header_size as u16, cookie))),
                    StdFsCallKind::Fstat => Some(Self::Stat(payload)),
                    _ => None,
                }
            }
            Op::Getdents(list) => {
                let (header_size, cookie) = (list.header_size, list.opaque_offset);
                Some(Self::List((list.raw_buf(), header_size, cookie)))
            }
            Op::Fstat(stat) => Some(Self::Stat(stat.buf())),
            _ => None,
        }
    }
}

/// Answers a [`Query::Stat`].
pub fn answer_stat(stat: &Stat, room: &mut [u8]) -> Result<usize> {
    copy_what_fits(stat, room);
    Ok(0)
}

/// A call's payload and metadata.
#[inline]
pub fn words(call: &mut OpCall) -> (&mut [u8], [u64; 3]) {
    let (payload, metadata) = call.payload_and_metadata();
    (payload, metadata.first_chunk().copied().unwrap_or_default())
}

/// The answer to a request to map `length` bytes of `memory`. The kernel shares whole pages, so they
/// must all lie within it.
pub fn address_to_share(memory: &[u8], length: usize) -> Result<usize> {
    let address = memory.as_ptr() as usize;
    let fits = length.checked_next_multiple_of(Pages::SIZE).is_some_and(|length| length <= memory.len());
    if fits && address.is_multiple_of(Pages::SIZE) {
        Ok(address)
    } else {
        Err(Refusal::invalid("the mapping is larger than the file"))
    }
}
