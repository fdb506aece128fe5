//! Output whose length a client decides, so that running out of memory fails only its request.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;

use daemon::{Refusal, Result};

#[derive(Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    exhausted: bool,
}

impl Buffer {
    /// Appends, or makes `finish` fail.
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.exhausted = self.exhausted || self.bytes.try_reserve(bytes.len()).is_err();
        if !self.exhausted {
            self.bytes.extend_from_slice(bytes);
        }
    }

    /// For `write!`.
    pub(crate) fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        self.exhausted |= fmt::write(self, text).is_err();
    }

    pub(crate) fn finish(self) -> Result<Vec<u8>> {
        if self.exhausted { Err(Refusal::bare(syscall::ENOMEM)) } else { Ok(self.bytes) }
    }
}

impl fmt::Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

pub(crate) fn copy(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut buffer = Buffer::default();
    buffer.push(bytes);
    buffer.finish()
}

/// Moves as much as fits from the front of `queue` to `buffer`, and says how much.
pub(crate) fn drain(queue: &mut VecDeque<u8>, buffer: &mut [u8]) -> usize {
    let count = buffer.len().min(queue.len());
    buffer.iter_mut().zip(queue.drain(..count)).for_each(|(place, byte)| *place = byte);
    count
}
