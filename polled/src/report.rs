//! What went wrong, copied out of the failing code before anything else is tried.

use core::fmt::{self, Write};

/// The longest message that is kept, in bytes. A second panic may add a quarter as much.
pub const MAX_MESSAGE: usize = 2048;
/// The most calls that a backtrace keeps.
pub const MAX_FRAMES: usize = 32;

/// Text of bounded length. What does not fit is dropped, at a character's end.
pub(crate) struct Text<const BYTES: usize> {
    bytes: [u8; BYTES],
    length: usize,
}

impl<const BYTES: usize> Text<BYTES> {
    pub(crate) const fn new() -> Self {
        Text { bytes: [0; BYTES], length: 0 }
    }

    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }

    /// Keeps the whole characters among the first `most` bytes.
    pub(crate) fn truncate(&mut self, most: usize) {
        self.length = self.as_str().floor_char_boundary(most);
    }

    pub(crate) fn pop(&mut self) {
        self.length -= self.as_str().chars().next_back().map_or(0, char::len_utf8);
    }
}

impl<const BYTES: usize> Write for Text<BYTES> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let kept = text.floor_char_boundary(BYTES - self.length);
        self.bytes[self.length..][..kept].copy_from_slice(&text.as_bytes()[..kept]);
        self.length += kept;
        if kept == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// The cause of a stop, and the calls that led to it. All zero bytes when empty.
pub struct Report {
    message: Text<MAX_MESSAGE>,
    second_message: Text<{ MAX_MESSAGE / 4 }>,
    frames: [usize; MAX_FRAMES],
    depth: usize,
}

impl Report {
    pub const fn new() -> Report {
        Report { message: Text::new(), second_message: Text::new(), frames: [0; MAX_FRAMES], depth: 0 }
    }

    /// Keeps return addresses, innermost first, in place of any before.
    pub fn set_backtrace(&mut self, frames: impl IntoIterator<Item = usize>) {
        self.depth = 0;
        for address in frames.into_iter().take(MAX_FRAMES) {
            self.frames[self.depth] = address;
            self.depth += 1;
        }
    }

    /// Keeps the cause. If formatting it panics in turn, what was written until then stays.
    pub fn set_message(&mut self, message: fmt::Arguments) {
        self.message.length = 0;
        // A message that is cut short is still the best there is.
        _ = self.message.write_fmt(message);
    }

    /// Keeps the cause of a panic inside the first one.
    pub fn set_second_message(&mut self, message: fmt::Arguments) {
        self.second_message.length = 0;
        _ = self.second_message.write_fmt(message);
    }

    pub fn message(&self) -> &str {
        self.message.as_str()
    }

    pub fn second_message(&self) -> &str {
        self.second_message.as_str()
    }

    /// Writes the message and any second one, each with its end of line.
    pub(crate) fn write_cause(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "{}", self.message())?;
        self.write_second_cause(out)
    }

    pub(crate) fn write_second_cause(&self, out: &mut dyn Write) -> fmt::Result {
        match self.second_message() {
            "" => Ok(()),
            message => writeln!(out, "second panic: {message}"),
        }
    }

    pub fn backtrace(&self) -> &[usize] {
        &self.frames[..self.depth]
    }
}

impl Default for Report {
    fn default() -> Report {
        Report::new()
    }
}
