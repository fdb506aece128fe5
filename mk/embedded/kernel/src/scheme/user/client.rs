//! A client's handle: each operation becomes a request, and blocks until the reply.

use alloc::boxed::Box;
use alloc::rc::Rc;

use syscall::schemev2::{Opcode, Sqe};
use syscall::{CallFlags, EBUSY, ENODEV, MapFlags, O_FCNTL_MASK, Result};

use super::{Completion, Request, Scheme};
use crate::file::{Description, File, Io, NoResult, Outcome, Subscription, fail};
use crate::memory::{Buffer, Loan, Space};
use crate::process::{Lingering, State};

/// The offset of a handle whose position the kernel does not track.
const NO_OFFSET: usize = usize::MAX;

pub(super) struct ClientEnd {
    pub(super) scheme: Rc<Scheme>,
    pub(super) number: usize,
}

impl ClientEnd {
    /// Sends a request with the caller's identity as its last argument.
    #[inline]
    fn request(
        &self,
        io: Io<'_>,
        opcode: Opcode,
        [b, c, d, e]: [usize; 4],
        window: Option<Buffer>,
        then: Completion,
    ) -> Outcome {
        self.submit(io, opcode, [b, c, d, e, identity(io)], window, then)
    }

    #[inline(always)]
    fn submit(
        &self,
        io: Io<'_>,
        opcode: Opcode,
        [b, c, d, e, f]: [usize; 5],
        window: Option<Buffer>,
        then: Completion,
    ) -> Outcome {
        if self.scheme.is_orphaned() {
            return fail(ENODEV);
        }
        let mut requests = self.scheme.requests.borrow_mut();
        let (tag, slot) = match requests.iter_mut().enumerate().find(|(_, slot)| slot.is_none()) {
            Some(free) => free,
            None => (requests.len(), requests.push_mut(None)),
        };
        *slot = Some(Request { caller: io.process.clone(), window, then });
        io.process.state.set(State::Calling);
        let (args, caller) = ([self.number, b, c, d, e, f].map(|word| word as u64), io.process.pid as u64);
        self.scheme.send(Sqe { opcode: opcode as u8, tag: tag as u32, args, caller, ..Sqe::default() });
        Err(NoResult::BLOCKED)
    }

    /// A window of `length` bytes in the server, as `fill` leaves it.
    #[inline(always)]
    fn window(
        &self,
        io: Io<'_>,
        length: usize,
        fill: impl FnOnce(&Space, usize) -> Result<()>,
    ) -> Result<Buffer, NoResult> {
        let Scheme { server, windows, .. } = &*self.scheme;
        if self.scheme.is_orphaned() {
            return fail(ENODEV);
        }
        let window = windows.take(server, length, io.process.uid)?;
        let filled = fill(&server.space, window.address);
        Ok(filled.map(|()| window).inspect_err(|_| windows.give_back(server, window))?)
    }

    /// A window with a copy of the caller's `buffer`.
    #[inline(always)]
    fn lend(&self, io: Io<'_>, buffer: Buffer) -> Result<Buffer, NoResult> {
        self.window(io, buffer.length, |server, address| io.process.space.copy_to(buffer, server, address))
    }

    /// A request to fill `buffer`.
    fn query(&self, io: Io<'_>, opcode: Opcode, buffer: Buffer) -> Outcome {
        let window = self.window(io, buffer.length, |_, _| Ok(()))?;
        let arguments = [window.address, buffer.length, NO_OFFSET, io.description.flags.get()];
        self.request(io, opcode, arguments, Some(window), Completion::CopyCounted(buffer))
    }
}

/// The user and, above it, the group; here each user has a group of the same number.
#[inline]
fn identity(io: Io<'_>) -> usize {
    io.process.uid as usize * 0x1_0000_0001
}

impl File for ClientEnd {
    fn open_at(&self, io: Io<'_>, path: &str, flags: usize) -> Outcome {
        let window = self.window(io, path.len(), |server, address| server.write(address, path.as_bytes()))?;
        let arguments = [window.address, path.len(), flags, flags & O_FCNTL_MASK];
        self.request(io, Opcode::OpenAt, arguments, Some(window), Completion::Open(flags))
    }

    fn dup(&self, io: Io<'_>, name: Buffer) -> Outcome {
        let (window, then) = (self.lend(io, name)?, Completion::Open(io.description.flags.get()));
        self.request(io, Opcode::Dup, [window.address, name.length, 0, 0], Some(window), then)
    }

    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        self.query(io, Opcode::Read, buffer)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let window = self.lend(io, buffer)?;
        let arguments = [window.address, buffer.length, NO_OFFSET, io.description.flags.get()];
        self.request(io, Opcode::Write, arguments, Some(window), Completion::Return)
    }

    fn sync(&self, io: Io<'_>) -> Outcome {
        self.request(io, Opcode::Fsync, [0; 4], None, Completion::Return)
    }

    fn path(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        self.query(io, Opcode::Fpath, buffer)
    }

    /// As on Redox, the metadata takes the place of the caller's identity.
    fn call(&self, io: Io<'_>, payload: Buffer, flags: CallFlags, metadata: [u64; 3]) -> Outcome {
        let opcode = if flags.contains(CallFlags::STD_FS) { Opcode::StdFsCall } else { Opcode::Call };
        let then =
            if flags.contains(CallFlags::READ) { Completion::CopyAll(payload) } else { Completion::Return };
        // Redox copies a payload back whatever the flags say, and fails if it cannot.
        if payload.length > 0 && !io.process.space.is_writable(payload.address) {
            return fail(syscall::EFAULT);
        }
        let (window, [d, e, f]) = (self.lend(io, payload)?, metadata.map(|word| word as usize));
        self.submit(io, opcode, [window.address, payload.length, d, e, f], Some(window), then)
    }

    fn send(&self, io: Io<'_>, sent: Rc<Description>, argument: u64) -> Outcome {
        self.request(io, Opcode::Sendfd, [0, argument as usize, 1, 0], None, Completion::Offer(sent))
    }

    fn map(&self, io: Io<'_>, offset: usize, place: Buffer, flags: usize) -> Outcome {
        if Rc::ptr_eq(io.process, &self.scheme.server) {
            return fail(EBUSY);
        }
        let replaces = (flags & MapFlags::MAP_FIXED.bits() != 0).then_some(place.address);
        let then =
            Completion::Map(Box::new(Loan { length: place.length, replaces, file: io.description.clone() }));
        self.request(io, Opcode::MmapPrep, [place.length, flags, offset, 0], None, then)
    }

    fn unmap_at_death(&self, io: Io<'_>, length: usize) {
        let then = Completion::Depart { _caller: Lingering::new(io.process) };
        // Nobody is left to hear the outcome.
        let _ = self.request(io, Opcode::Munmap, [length, 0, 0, 0], None, then);
    }

    fn subscribe(&self, io: Io<'_>, subscription: Subscription) -> Outcome {
        let subscription = Subscription { handle: self.number, ..subscription };
        self.scheme.subscribers.subscribe(subscription.clone());
        self.request(
            io,
            Opcode::Fevent,
            [subscription.event.flags, 0, 0, 0],
            None,
            Completion::Post(subscription.into()),
        )
    }
}

impl Drop for ClientEnd {
    fn drop(&mut self) {
        self.scheme.tell(Opcode::CloseMsg, 0, self.number);
    }
}
