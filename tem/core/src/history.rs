//! The rows that scrolled off the top, packed end to end.

use core::ops::Range;

use crate::buffer::{Buffer, Memory, Queue};
use crate::packed::{self, Traits};
use crate::{Cell, Error, Row};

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
    /// Counts the times that lines were replaced, as against added or dropped.
    #[cfg(feature = "alloc")]
    pub(crate) epoch: u64,
}

impl History<'_> {
    pub(crate) fn new(memory: Memory, limit: usize) -> Self {
        let (bytes, ends) = (Queue::new(Buffer::empty(memory)), Queue::new(Buffer::empty(memory)));
        Self {
            bytes,
            ends,
            origin: 0,
            next_line: 0,
            limit,
            #[cfg(feature = "alloc")]
            epoch: 0,
        }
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
    pub(crate) fn push(&mut self, row: &Row<'_>, traits: Traits) {
        if self.len() >= self.limit {
            self.drop_one();
            if self.len() >= self.limit {
                self.drop_one();
                if self.len() == 0 && self.limit == 0 {
                    return self.next_line += 1;
                }
            }
        }
        if self.append(row, traits).is_err() {
            self.push_without_memory(row.clone(), traits);
        }
    }

    #[cold]
    fn push_without_memory(&mut self, row: Row<'_>, traits: Traits) {
        while self.len() > 0 {
            self.drop_oldest(self.len().div_ceil(4));
            if self.append(&row, traits).is_ok() {
                return;
            }
        }
        self.next_line += 1;
    }

    /// Adds a row whatever the limit.
    #[inline(always)]
    pub(crate) fn append(&mut self, row: &Row<'_>, traits: Traits) -> Result<(), Error> {
        if self.bytes.len() > MAX_BYTES {
            return Err(Error::OutOfMemory);
        }
        let len = packed::pack(
            row,
            traits,
            self.bytes.room(packed::room(row.cells.len(), traits.content.is_empty()))?,
        );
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

    #[inline(always)]
    fn drop_one(&mut self) {
        if let Some(end) = self.ends.pop_front() {
            self.bytes.drop_front(end.wrapping_sub(self.origin) as usize);
            self.origin = end;
        }
    }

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
        packed::unpack(self.packed(line)?, cells)
    }

    #[inline]
    fn packed(&self, line: u64) -> Option<&[u8]> {
        let index = self.lines().contains(&line).then(|| (line - self.lines().start) as usize)?;
        Some(&self.bytes.items()[self.offset(index)..self.offset(index + 1)])
    }
}

#[cfg(feature = "alloc")]
impl History<'_> {
    #[inline]
    pub(crate) fn is_prompt(&self, line: u64) -> bool {
        self.packed(line).is_some_and(packed::is_prompt)
    }

    /// The first of the lines before `end` that take about `bytes`. It is not in the middle of a
    /// wrapped line, unless that is longer.
    pub(crate) fn paragraphs_before(&self, end: u64, bytes: usize) -> u64 {
        /// What a row costs however short it is, in bytes of text that would cost as much.
        const ROW_COST: usize = 12;
        let (mut start, mut paragraph, mut cost) = (end, None, 0);
        while let Some(row) = start.checked_sub(1).and_then(|line| self.packed(line)) {
            if start < end && !packed::is_wrapped(row) {
                paragraph = Some(start);
            }
            if cost >= bytes {
                return paragraph.unwrap_or(start);
            }
            (start, cost) = (start - 1, cost + row.len() + ROW_COST);
        }
        start
    }

    /// Makes sure that [`replace`](Self::replace) has room for `rows`.
    pub(crate) fn reserve_for(&mut self, rows: &History<'_>) -> Result<(), Error> {
        self.bytes.room(rows.bytes.len())?;
        self.ends.room(rows.len()).map(drop)
    }

    /// Puts `rows` in the place of `lines`. The lines after them keep their numbers.
    pub(crate) fn replace(&mut self, lines: Range<u64>, rows: &History<'_>) {
        let [first, end] = [lines.start, lines.end].map(|line| (line - self.lines().start) as usize);
        self.epoch += 1;
        let bytes = self.offset(first)..self.offset(end);
        self.bytes.splice(bytes.clone(), rows.bytes.items());
        self.ends.splice(first..end, rows.ends.items());

        let (new, later) = self.ends.items_mut()[first..].split_at_mut(rows.len());
        let shift = |ends: &mut [u32], by: u32| ends.iter_mut().for_each(|end| *end = end.wrapping_add(by));
        shift(new, self.origin.wrapping_add(bytes.start as u32).wrapping_sub(rows.origin));
        shift(later, rows.bytes.len().wrapping_sub(bytes.len()) as u32);
    }

    /// Forgets line number `line` and all after it.
    pub(crate) fn truncate(&mut self, line: u64) {
        let kept = (line - self.lines().start) as usize;
        self.bytes.truncate(self.offset(kept));
        self.ends.truncate(kept);
        self.next_line = line;
    }

    /// The packed rows of `lines` that fit in `max_bytes`, but at least one if there is any; where the
    /// first starts; and where each ends.
    pub(crate) fn parts(&self, lines: Range<u64>, max_bytes: usize) -> (&[u8], u32, &[u32]) {
        let [first, end] = [lines.start, lines.end].map(|line| (line - self.lines().start) as usize);
        let (start, ends) = (self.offset(first), &self.ends.items()[first..end]);
        let origin = self.origin.wrapping_add(start as u32);
        let fitting = ends.partition_point(|end| end.wrapping_sub(origin) as usize <= max_bytes);
        let count = fitting.max(1).min(ends.len());
        (&self.bytes.items()[start..self.offset(first + count)], origin, &ends[..count])
    }
}
