//! What a screen's program has yet to read.

use alloc::collections::VecDeque;

/// Replies stop here, so that a program that asks and never reads leaves room for keys.
pub(crate) const MAX_REPLY_BYTES: usize = 64 << 10;
/// Enough for the longest paste.
pub(crate) const MAX_BYTES: usize = 1 << 20;
/// A queue that has been longer than this gives its memory back.
const KEPT_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct InputQueue(VecDeque<u8>);

impl InputQueue {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds all the pieces that `produce` sends or, if they do not fit, none.
    pub(crate) fn push_whole(&mut self, produce: impl FnOnce(&mut dyn FnMut(&[u8]))) -> bool {
        let (before, mut fits) = (self.0.len(), true);
        produce(&mut |bytes| fits = fits && self.push(bytes));
        if !fits {
            self.0.truncate(before);
        }
        fits
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) -> bool {
        let fits = self.0.len() + bytes.len() <= MAX_BYTES && self.0.try_reserve(bytes.len()).is_ok();
        if fits {
            self.0.extend(bytes);
        }
        fits
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let count = buffer.len().min(self.0.len());
        buffer.iter_mut().zip(self.0.drain(..count)).for_each(|(place, byte)| *place = byte);
        if self.0.is_empty() {
            self.0.shrink_to(KEPT_BYTES);
        }
        count
    }

    /// The bytes from `start` on.
    pub(crate) fn tail(&self, start: usize) -> impl Iterator<Item = u8> {
        self.0.range(start..).copied()
    }
}
