//! `/scheme/serio/0` and `/1`: the bytes of the PS/2 keyboard and mouse. As on Redox, the kernel reads the
//! data port at each interrupt, and a byte from either device is an event on both.

use alloc::collections::VecDeque;

use syscall::ENOENT;

use super::require_root;
use crate::file::{File, Io, Outcome, READABLE, Watchers, fail};
use crate::global::{Global, Local, global};
use crate::memory::Buffer;
use crate::process::Process;

pub(crate) const KEYBOARD_IRQ: usize = 1;
pub(crate) const MOUSE_IRQ: usize = 12;
const CAPACITY: usize = 16 * 1024;

static QUEUES: Global<[VecDeque<u8>; 2]> = global([VecDeque::new(), VecDeque::new()]);
static READERS: Local<Watchers> = Local(Watchers::new());

struct Device(usize);

pub(crate) fn interrupt(line: usize) {
    let bytes = crate::panic::monitor::receive(line == MOUSE_IRQ);
    let queue = &mut QUEUES.borrow_mut()[usize::from(line == MOUSE_IRQ)];
    if queue.len() < CAPACITY {
        queue.extend(bytes);
    }
    READERS.notify(READABLE);
}

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    require_root(process)?;
    match path.parse() {
        Ok(device @ 0..2) => process.install(Device(device), flags),
        _ => fail(ENOENT),
    }
}

impl File for Device {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let queue = &mut QUEUES.borrow_mut()[self.0];
        if queue.is_empty() {
            return io.wait_for(&READERS);
        }
        let count = io.process.deliver(buffer, queue.make_contiguous())?;
        queue.drain(..count);
        Ok(count)
    }

    /// Redox does not report the bytes that came before a subscription either.
    fn readiness(&self) -> Option<(&Watchers, usize)> {
        Some((&READERS, 0))
    }
}
