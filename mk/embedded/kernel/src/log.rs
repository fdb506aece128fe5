//! The kernel's log: a ring that needs no heap, copied to the serial port.

use core::fmt::{self, Write};

use crate::file::{READABLE, Watchers};
use crate::global::{Global, Local, global};
use crate::serial;

const CAPACITY: usize = 256 * 1024;

/// Adds a line to the log.
macro_rules! log {
    ($($arguments:tt)*) => { $crate::log::line(format_args!($($arguments)*)) };
}

pub(crate) struct Ring {
    bytes: [u8; CAPACITY],
    /// How many bytes were ever written; positions count the same way.
    end: usize,
}

pub(crate) static RING: Global<Ring> = global(Ring { bytes: [0; CAPACITY], end: 0 });
pub(crate) static FOLLOWERS: Local<Watchers> = Local(Watchers::new());

impl Ring {
    /// What is left of the log from `position` on, in two parts, and the position of its end.
    pub(crate) fn since(&self, position: usize) -> ([&[u8]; 2], usize) {
        let length = (self.end - position).min(CAPACITY);
        let (newer, older) = self.bytes.split_at(self.end % CAPACITY);
        let from_older = length.saturating_sub(newer.len());
        ([&older[older.len() - from_older..], &newer[newer.len() - (length - from_older)..]], self.end)
    }
}

/// Adds bytes to the log, without waking anybody.
pub(crate) fn record(bytes: &[u8]) {
    if let Ok(mut ring) = RING.try_borrow_mut() {
        for &byte in bytes {
            let index = ring.end % CAPACITY;
            ring.bytes[index] = byte;
            ring.end += 1;
        }
    }
}

/// Formats into the log and onto the serial port. It is fit for the panic path.
pub(crate) struct Writer;

impl Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        record(text.as_bytes());
        for (index, line) in text.split('\n').enumerate() {
            serial::send(if index == 0 { b"" } else { b"\r\n" });
            serial::send(line.as_bytes());
        }
        Ok(())
    }
}

pub(crate) fn line(message: fmt::Arguments<'_>) {
    let now = core::time::Duration::from_nanos(crate::clock::now());
    let _ = writeln!(Writer, "[{:4}.{:03}] {message}", now.as_secs(), now.subsec_millis());
    FOLLOWERS.notify(READABLE);
}
