//! `/scheme/debug`, the serial port and the log, and `/scheme/log`, which on Redox is logd's.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use syscall::{ENOENT, O_RDWR};

use super::require_root;
use crate::file::{Description, File, Io, Outcome, READABLE, Watchers, fail};
use crate::global::Local;
use crate::memory::{Buffer, PAGE_SIZE};
use crate::process::Process;
use crate::{log, serial};

const MAX_LINE_BYTES: usize = 1024;

static SERIAL_READERS: Local<Watchers> = Local(Watchers::new());

pub(crate) fn interrupt() {
    SERIAL_READERS.notify(READABLE);
}

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    require_root(process)?;
    match path {
        "" => process.install(Serial { is_logged: true }, flags),
        "no-preserve" => process.install(Serial { is_logged: false }, flags),
        "disable-graphical-debug" => process.install(NoGraphicalDebug, flags),
        "log" => process.install(Follower(Cell::new(0)), flags),
        "polled" => process.install(crate::panic::displays::Registry, flags),
        _ => fail(ENOENT),
    }
}

/// The start of a write. Interrupts are off, so a long one is taken in parts.
fn first_page(io: Io<'_>, buffer: Buffer) -> syscall::Result<Vec<u8>> {
    io.process.fetch(Buffer { length: buffer.length.min(PAGE_SIZE), ..buffer }, PAGE_SIZE)
}

struct Serial {
    is_logged: bool,
}

impl File for Serial {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let bytes: Vec<u8> =
            core::iter::from_fn(serial::receive).take(buffer.length.min(PAGE_SIZE)).collect();
        if bytes.is_empty() {
            io.wait_for(&SERIAL_READERS)
        } else {
            Ok(io.process.deliver(buffer, &bytes)?)
        }
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let bytes = first_page(io, buffer)?;
        serial::send(&bytes);
        if self.is_logged {
            log::record(&bytes);
            log::FOLLOWERS.notify(READABLE);
        }
        Ok(bytes.len())
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        Some((&SERIAL_READERS, if serial::has_input() { READABLE } else { 0 }))
    }
}

/// This kernel draws nothing until it panics, so there is nothing to stop. Redox answers 0 too.
struct NoGraphicalDebug;

impl File for NoGraphicalDebug {
    fn write(&self, _: Io<'_>, _: Buffer) -> Outcome {
        Ok(0)
    }
}

/// Reads the log from a position, and waits for more. Redox has no such file.
struct Follower(Cell<usize>);

impl File for Follower {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let ring = log::RING.borrow();
        let (parts, end) = ring.since(self.0.get());
        let Some(part) = parts.iter().find(|part| !part.is_empty()) else {
            return io.wait_for(&log::FOLLOWERS);
        };
        let count = io.process.deliver(buffer, part)?;
        self.0.set(end - parts[0].len() - parts[1].len() + count);
        Ok(count)
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        let (_, end) = log::RING.borrow().since(0);
        Some((&log::FOLLOWERS, if self.0.get() < end { READABLE } else { 0 }))
    }
}

/// Logs whole lines under a tag.
struct Tagged {
    tag: String,
    line: RefCell<Vec<u8>>,
}

pub(super) fn open_log(process: &Process, tag: &str, flags: usize) -> Outcome {
    // With all the room that it will need, since only the open can be refused for want of memory.
    process.install(Tagged { tag: tag.into(), line: Vec::with_capacity(MAX_LINE_BYTES).into() }, flags)
}

pub(crate) fn console_log(tag: &str) -> Rc<Description> {
    Description::new(Tagged { tag: tag.into(), line: RefCell::default() }, O_RDWR)
}

impl Tagged {
    fn end_line(&self) {
        log!("{}: {}", self.tag, String::from_utf8_lossy(&self.line.borrow()));
        self.line.borrow_mut().clear();
    }
}

impl File for Tagged {
    fn read(&self, _: Io<'_>, _: Buffer) -> Outcome {
        Ok(0)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let bytes = first_page(io, buffer)?;
        for &byte in &bytes {
            self.line.borrow_mut().extend(Some(byte).filter(|&byte| byte != b'\n'));
            if byte == b'\n' || self.line.borrow().len() == MAX_LINE_BYTES {
                self.end_line();
            }
        }
        Ok(bytes.len())
    }
}

impl Drop for Tagged {
    fn drop(&mut self) {
        if !self.line.get_mut().is_empty() {
            self.end_line();
        }
    }
}
