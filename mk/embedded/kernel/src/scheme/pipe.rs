//! `/scheme/pipe`: an open gives the reading end, and its `dup` with `write` the other.

use alloc::collections::VecDeque;
use alloc::rc::Rc;
use core::cell::{Cell, RefCell};

use syscall::{CallFlags, EINVAL, EPIPE, O_WRONLY};

use super::require_root;
use crate::file::{Description, File, Io, Outcome, READABLE, WRITABLE, Watchers, fail};
use crate::memory::{Buffer, heap};
use crate::process::Process;

const CAPACITY: usize = 64 * 1024;
const MAX_DESCRIPTORS: usize = 1024;

#[derive(Default)]
struct Pipe {
    bytes: RefCell<VecDeque<u8>>,
    descriptors: RefCell<VecDeque<Rc<Description>>>,
    readers: Watchers,
    writers: Watchers,
    has_had_writer: Cell<bool>,
    is_broken: Cell<bool>,
}

struct Reader(Rc<Pipe>);
struct Writer(Rc<Pipe>);

pub(super) fn open(process: &Process, _: &str, flags: usize) -> Outcome {
    process.install(Reader(Rc::default()), flags)
}

impl File for Reader {
    fn dup(&self, io: Io<'_>, name: Buffer) -> Outcome {
        if io.process.fetch(name, 8)? != b"write" || self.0.has_had_writer.replace(true) {
            return fail(EINVAL);
        }
        io.process.install(Writer(self.0.clone()), O_WRONLY)
    }

    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut bytes = self.0.bytes.borrow_mut();
        if bytes.is_empty() && !self.0.is_broken.get() {
            return io.wait_for(&self.0.readers);
        }
        let count = io.process.deliver(buffer, bytes.make_contiguous())?;
        bytes.drain(..count);
        self.0.writers.notify(WRITABLE);
        Ok(count)
    }

    /// Receives a descriptor, as init does from a daemon that is ready.
    fn call(&self, io: Io<'_>, payload: Buffer, flags: CallFlags, _: [u64; 3]) -> Outcome {
        if !flags.contains(CallFlags::FD) {
            return fail(syscall::EOPNOTSUPP);
        }
        match self.0.descriptors.borrow_mut().pop_front() {
            Some(sent) => {
                Ok(io.process.deliver(payload, &io.process.add_file(sent)?.to_ne_bytes()).map(|_| 1)?)
            }
            None if self.0.is_broken.get() => Ok(0),
            None => io.wait_for(&self.0.readers),
        }
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        let is_ready = self.0.is_broken.get() || !self.0.bytes.borrow().is_empty();
        Some((&self.0.readers, if is_ready { READABLE } else { 0 }))
    }
}

impl File for Writer {
    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut bytes = self.0.bytes.borrow_mut();
        let length = buffer.length.min(CAPACITY - bytes.len());
        if self.0.is_broken.get() {
            return fail(EPIPE);
        }
        if length == 0 && buffer.length > 0 {
            return io.wait_for(&self.0.writers);
        }
        if bytes.len() + length > bytes.capacity() {
            heap::admit(io.process.uid)?;
        }
        bytes.try_reserve(length).or(fail(syscall::ENOMEM))?;
        bytes.extend(io.process.fetch(Buffer { length, ..buffer }, CAPACITY)?);
        self.0.readers.notify(READABLE);
        Ok(length)
    }

    /// For root only: pipes in a circle would never be freed, and a long chain would be by deep recursion.
    fn send(&self, io: Io<'_>, sent: Rc<Description>, _: u64) -> Outcome {
        require_root(io.process)?;
        if self.0.is_broken.get() {
            return fail(EPIPE);
        }
        if self.0.descriptors.borrow().len() >= MAX_DESCRIPTORS {
            return fail(syscall::EAGAIN);
        }
        self.0.descriptors.borrow_mut().push_back(sent);
        self.0.readers.notify(READABLE);
        Ok(1)
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        let is_ready = self.0.is_broken.get() || self.0.bytes.borrow().len() < CAPACITY;
        Some((&self.0.writers, if is_ready { WRITABLE } else { 0 }))
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.0.is_broken.set(true);
        self.0.writers.notify(WRITABLE);
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.0.is_broken.set(true);
        self.0.readers.notify(READABLE);
    }
}
