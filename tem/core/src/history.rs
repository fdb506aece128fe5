//! The rows that scrolled off the top, packed end to end.

use core::ops::Range;

use crate::buffer::{Buffer, Memory, Queue};
use crate::{Cell, Error, Row, packed};

/// The most lines that a screen's history can be set to hold.
pub const MAX_HISTORY_LINES: usize = 1_000_000;
/// Beyond this the oldest lines go, however few there are.
const MAX_BYTES: usize = 1 << 28;

pub(crate) struct History<'a> {
    bytes: Queue<'a, u8>,
    /// Where each row ends, counted over all bytes ever pushed, modulo 2^32.
    ends: Queue<'a, u32>,
    /// Where the oldest row starts, counted likewise.
    origin: u32,
    /// The number of the line after the newest, which is the top row of the screen.
    pub(crate) next_line: u64,
    /// Rewrapping may leave more lines than this; new ones then push out two each.
    pub(crate) limit: usize,
}

impl History<'_> {
    pub(crate) fn new(memory: Memory, limit: usize) -> Self {
        let (bytes, ends) = (Queue::new(Buffer::empty(memory)), Queue::new(Buffer::empty(memory)));
        Self { bytes, ends, origin: 0, next_line: 0, limit }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The numbers of the lines held.
    pub(crate) fn lines(&self) -> Range<u64> {
        self.next_line - self.len() as u64..self.next_line
    }

    /// Takes the row that is leaving the screen. Short of memory, the oldest lines make way.
    #[inline(always)]
    pub(crate) fn push(&mut self, row: &Row<'_>, plain: bool) {
        if self.len() >= self.limit {
            self.drop_oldest(1 + usize::from(self.len() > self.limit));
        }
        if self.limit == 0 && self.len() == 0 {
            self.next_line += 1;
        } else if self.append(row, plain).is_err() {
            self.push_without_memory(row.clone(), plain);
        }
    }

    #[cold]
    fn push_without_memory(&mut self, row: Row<'_>, plain: bool) {
        while self.len() > 0 {
            self.drop_oldest(self.len().div_ceil(4));
            if self.append(&row, plain).is_ok() {
                return;
            }
        }
        self.next_line += 1;
    }

    /// Adds a row whatever the limit.
    #[inline(always)]
    pub(crate) fn append(&mut self, row: &Row<'_>, plain: bool) -> Result<(), Error> {
        if self.bytes.len() > MAX_BYTES {
            return Err(Error::OutOfMemory);
        }
        let len = packed::pack(row, plain, self.bytes.room(packed::room(row.cells.len(), plain))?);
        self.ends.extend(&[self.origin.wrapping_add((self.bytes.len() + len) as u32)])?;
        self.bytes.commit(len);
        self.next_line += 1;
        Ok(())
    }

    /// The bytes that the oldest `count` rows take.
    #[inline]
    fn offset(&self, count: usize) -> usize {
        count.checked_sub(1).map_or(0, |last| self.ends.items()[last].wrapping_sub(self.origin) as usize)
    }

    #[inline]
    pub(crate) fn drop_oldest(&mut self, count: usize) {
        let count = count.min(self.len());
        let bytes = self.offset(count);
        self.bytes.drop_front(bytes);
        self.ends.drop_front(count);
        self.origin = self.origin.wrapping_add(bytes as u32);
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.release();
        self.ends.release();
    }

    /// A line by its number, unpacked into `cells`, which must hold the widest row there can be.
    pub(crate) fn row<'c>(&self, line: u64, cells: &'c mut [Cell]) -> Option<Row<'c>> {
        let index = self.lines().contains(&line).then(|| (line - self.lines().start) as usize)?;
        packed::unpack(&self.bytes.items()[self.offset(index)..self.offset(index + 1)], cells)
    }
}

#[cfg(feature = "alloc")]
impl History<'_> {
    /// Forgets line number `line` and all after it.
    pub(crate) fn truncate(&mut self, line: u64) {
        let kept = (line - self.lines().start) as usize;
        self.bytes.truncate(self.offset(kept));
        self.ends.truncate(kept);
        self.next_line = line;
    }

    /// All the packed rows, where the first starts, and where each ends.
    pub(crate) fn parts(&self) -> (&[u8], u32, &[u32]) {
        (self.bytes.items(), self.origin, self.ends.items())
    }
}
