//! The server's end of a scheme.

use alloc::rc::Rc;
use core::cell::{Cell, RefCell};

use syscall::schemev2::{Cqe, CqeOpcode, Sqe};
use syscall::{CallFlags, EBADFD, EINVAL, EIO, ENODEV, ENOENT, Error, O_RDWR, Result, SchemeSocketCall};

use super::client::ClientEnd;
use super::{Completion, Request, SCHEMES, Scheme};
use crate::file::{Description, File, Io, Outcome, READABLE, Watchers, fail};
use crate::memory::Buffer;
use crate::process::{Process, scheduler};
use crate::scheme::event::Event;
use crate::scheme::{require_root, unlink};
use crate::syscall::fetch;

/// The right to create schemes.
struct Capability;

pub(in crate::scheme) fn open_capability(process: &Process, path: &str, flags: usize) -> Outcome {
    match path {
        "scheme-creation-cap" => {}
        "fail-callers-at-death" => process.fails_callers.set(true),
        _ if let Some(name) = path.strip_prefix("unlink/") => _ = unlink(process, name)?,
        _ => return fail(ENOENT),
    }
    process.install(Capability, flags)
}

impl File for Capability {
    fn dup(&self, io: Io<'_>, name: Buffer) -> Outcome {
        if io.process.fetch(name, 32)? != b"create-scheme" {
            return fail(EINVAL);
        }
        require_root(io.process)?;
        let scheme = Rc::new(Scheme {
            server: io.process.clone(),
            is_closed: Cell::new(false),
            unread: RefCell::default(),
            readers: Watchers::new(),
            requests: RefCell::default(),
            windows: Default::default(),
            subscribers: Watchers::new(),
        });
        SCHEMES.borrow_mut().push(Rc::downgrade(&scheme));
        io.process.install(Socket(scheme), O_RDWR)
    }
}

struct Socket(Rc<Scheme>);

impl File for Socket {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut unread = self.0.unread.borrow_mut();
        if unread.is_empty() {
            return io.wait_for(&self.0.readers);
        }
        let count = unread.len().min(buffer.length / size_of::<Sqe>());
        // SAFETY: an `Sqe` is plain numbers without padding, and `count` of them are there.
        let bytes = unsafe { core::slice::from_raw_parts(unread.as_ptr().cast(), count * size_of::<Sqe>()) };
        let length = io.process.deliver(buffer, bytes)?;
        if count == unread.len() {
            unread.clear();
        } else {
            unread.drain(..count);
        }
        Ok(length)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut done = 0;
        while buffer.length - done >= size_of::<Cqe>() {
            let mut cqe = Cqe::default();
            let read = io.process.space.read(buffer.address.wrapping_add(done), &mut cqe);
            match read.and_then(|()| self.accept(io.process, cqe)) {
                Ok(()) => done += size_of::<Cqe>(),
                Err(error) if done == 0 => return Err(error.into()),
                Err(_) => break,
            }
        }
        Ok(done)
    }

    /// Makes a descriptor for one of the server's own handles, from a `NewFdParams`.
    fn dup(&self, io: Io<'_>, parameters: Buffer) -> Outcome {
        if parameters.length != size_of::<syscall::data::NewFdParams>() {
            return fail(EINVAL);
        }
        let [_offset, number, flags]: [usize; 3] = fetch(io.process, parameters.address)?;
        io.process.install(ClientEnd { scheme: self.0.clone(), number }, flags)
    }

    /// Obtains the descriptor that came with a request.
    fn call(&self, io: Io<'_>, payload: Buffer, flags: CallFlags, [verb, tag, _]: [u64; 3]) -> Outcome {
        if !flags.contains(CallFlags::FD) || verb != SchemeSocketCall::ObtainFd as u64 {
            return fail(EINVAL);
        }
        let sent = match self.0.requests.borrow_mut().get_mut(tag as usize) {
            Some(Some(Request { then: then @ Completion::Offer(_), .. })) => {
                core::mem::replace(then, Completion::Return)
            }
            _ => Completion::Return,
        };
        let Completion::Offer(sent) = sent else { return fail(ENOENT) };
        Ok(io.process.deliver(payload, &io.process.add_file(sent)?.to_ne_bytes()).map(|_| 1)?)
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        Some((&self.0.readers, if self.0.unread.borrow().is_empty() { 0 } else { READABLE }))
    }
}

impl Socket {
    #[inline]
    fn accept(&self, replier: &Process, cqe: Cqe) -> Result<()> {
        let result = cqe.result as usize;
        match CqeOpcode::try_from_raw(cqe.flags) {
            Some(CqeOpcode::RespondRegular) => {
                let Request { caller, window, then } = self.take_request(cqe.tag)?;
                let result = match (Error::demux(result), then) {
                    (result, Completion::Return) => result,
                    (Ok(result), then) => self.complete(&caller, window, then, result),
                    // On Redox a call's payload comes back changed even if the call fails.
                    (Err(error), then @ Completion::CopyAll(_)) => {
                        self.complete(&caller, window, then, 0).and(Err(error))
                    }
                    (Err(error), _) => Err(error),
                };
                self.finish(caller, window, result);
            }
            Some(CqeOpcode::RespondWithFd) => self.pass_descriptor(replier, cqe.tag, result)?,
            Some(CqeOpcode::SendFevent) => self.post(result, cqe.tag as usize),
            _ => return Err(Error::new(EINVAL)),
        }
        Ok(())
    }

    #[inline(never)]
    fn post(&self, handle: usize, flags: usize) {
        self.0.subscribers.notify_handle(handle, flags);
    }

    /// The descriptor's number stays taken until the replier closes it.
    #[cold]
    fn pass_descriptor(&self, replier: &Process, tag: u32, descriptor: usize) -> Result<()> {
        let (file, Request { caller, window, then }) = (replier.file(descriptor)?, self.take_request(tag)?);
        let is_wanted = matches!(then, Completion::Open(_)) && !caller.is_dead();
        let result = if is_wanted { caller.add_file(file) } else { Err(Error::new(EIO)) };
        self.finish(caller, window, result);
        Ok(())
    }

    #[inline]
    fn take_request(&self, tag: u32) -> Result<Request> {
        self.0.requests.borrow_mut().get_mut(tag as usize).and_then(Option::take).ok_or(Error::new(EBADFD))
    }

    #[inline]
    fn finish(&self, caller: Rc<Process>, window: Option<Buffer>, result: Result<usize>) {
        if let Some(window) = window {
            self.0.windows.give_back(&self.0.server, window);
        }
        scheduler::finish(caller, result);
    }

    #[inline(never)]
    fn complete(
        &self,
        caller: &Process,
        window: Option<Buffer>,
        then: Completion,
        result: usize,
    ) -> Result<usize> {
        let server = &self.0.server.space;
        let copy_back = |to: Buffer, length: usize| {
            let from = Buffer { address: window.map_or(0, |window| window.address), length };
            server.copy_to(from, &caller.space, to.address).map(|()| result)
        };
        match then {
            Completion::Return | Completion::Offer(_) | Completion::Depart { .. } => Ok(result),
            Completion::CopyCounted(buffer) => copy_back(buffer, result.min(buffer.length)),
            Completion::CopyAll(buffer) => copy_back(buffer, buffer.length),
            Completion::Open(flags) => {
                // If the caller has died, dropping this closes the handle again.
                let opened = Description::new(ClientEnd { scheme: self.0.clone(), number: result }, flags);
                if caller.is_dead() { Err(Error::new(EIO)) } else { caller.add_file(opened) }
            }
            Completion::Post(subscription) => {
                subscription.post(result);
                Ok(size_of::<Event>())
            }
            Completion::Map(..) if caller.is_dead() => Err(Error::new(EIO)),
            Completion::Map(loan) => caller.space.map_shared(server, result, *loan),
        }
    }
}

/// The callers of a closed scheme stay blocked, as on Redox, unless its server has asked for them to be failed.
impl Drop for Socket {
    fn drop(&mut self) {
        self.0.is_closed.set(true);
        if !self.0.server.fails_callers.get() {
            return;
        }
        for Request { caller, window, .. } in self.0.requests.take().into_iter().flatten() {
            self.finish(caller, window, Err(Error::new(ENODEV)));
        }
    }
}
