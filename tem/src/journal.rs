//! Output since the last checkpoint, in memory that outlives the server.
//!
//! The server can die at any instruction, so every change is committed by storing a single byte.
//!
//! | Offset | Content |
//! |---|---|
//! | 0 | the version; 0 in fresh memory |
//! | 1 | the screen with the focus, or 0 |
//! | 2 | how many servers in a row have died while taking it up |
//! | 3 | the locks of each screen, a byte each |
//! | `SEGMENT` | a segment: the `u64` position of its first record, then records up to a zero byte |
//!
//! A record is its kind, its screen, a `u16` length and that many bytes. Positions count the bytes of all
//! records ever written, and each checkpoint names the position that it has reached.

use core::sync::atomic::{Ordering, compiler_fence};

use tem_input::Locks;

use crate::screens::MAX_SCREENS;
use crate::system::Shared;

pub(crate) const BYTES: usize = 512 << 10;
const VERSION: u8 = 1;
const FOCUS: usize = 1;
const ATTEMPTS: usize = 2;
const LOCKS: usize = 3;
const SEGMENT: usize = LOCKS + MAX_SCREENS;
const POSITION_BYTES: usize = size_of::<u64>();
const RECORDS: usize = SEGMENT + POSITION_BYTES;
const HEADER_BYTES: usize = 4;
const END: u8 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// What a program wrote.
    Output = 1,
    /// A style's bits, then a line of the log.
    Message = 2,
    /// A byte that says which widths the program was allowed to change to, then what it wrote.
    Resizing = 3,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Record<'a> {
    pub(crate) kind: Kind,
    pub(crate) screen: usize,
    pub(crate) bytes: &'a [u8],
    /// The position just after it.
    pub(crate) end: u64,
}

pub(crate) struct Journal {
    memory: Shared,
    /// The position of the first record.
    start: u64,
    /// Where the next record goes.
    offset: usize,
}

impl Journal {
    /// Takes up the journal that the last server left, or begins one.
    pub(crate) fn open(mut memory: Shared) -> Self {
        if memory[0] != VERSION {
            memory[..=RECORDS].fill(0);
            memory[FOCUS] = 1;
            commit(&mut memory[0], VERSION);
        }
        let start = start_of(&memory[SEGMENT..]);
        let length = records(&memory[SEGMENT..]).last().map_or(0, |last| last.end - start);
        Self { memory, start, offset: RECORDS + length as usize }
    }

    pub(crate) fn position(&self) -> u64 {
        self.start + (self.offset - RECORDS) as u64
    }

    /// All the records, in the form that [`records`] reads.
    pub(crate) fn segment(&self) -> &[u8] {
        &self.memory[SEGMENT..self.offset]
    }

    /// Adds a record, if there is room.
    #[inline]
    pub(crate) fn append(&mut self, kind: Kind, screen: usize, bytes: &[u8]) -> bool {
        let Ok(length) = u16::try_from(bytes.len()) else { return false };
        let end = self.offset + HEADER_BYTES + bytes.len();
        let Some([first, owner, low, high, body @ .., terminator]) = self.memory.get_mut(self.offset..=end)
        else {
            return false;
        };
        (*owner, [*low, *high], *terminator) = (screen as u8, length.to_le_bytes(), END);
        body.copy_from_slice(bytes);
        commit(first, kind as u8);
        self.offset = end;
        true
    }

    /// Drops all records; the next is at `position`.
    pub(crate) fn restart(&mut self, position: u64) {
        commit(&mut self.memory[RECORDS], END);
        self.memory[SEGMENT..RECORDS].copy_from_slice(&position.to_le_bytes());
        (self.start, self.offset) = (position, RECORDS);
    }

    pub(crate) fn focus(&self) -> Option<usize> {
        Some(self.memory[FOCUS].into()).filter(|&screen| screen != 0)
    }

    pub(crate) fn set_focus(&mut self, screen: Option<usize>) {
        self.memory[FOCUS] = screen.unwrap_or(0) as u8;
    }

    pub(crate) fn attempts(&self) -> u8 {
        self.memory[ATTEMPTS]
    }

    pub(crate) fn set_attempts(&mut self, attempts: u8) {
        commit(&mut self.memory[ATTEMPTS], attempts);
    }

    pub(crate) fn locks(&self, screen: usize) -> Locks {
        Locks::from_bits_truncate(self.memory[LOCKS + screen - 1])
    }

    pub(crate) fn set_locks(&mut self, screen: usize, locks: Locks) {
        self.memory[LOCKS + screen - 1] = locks.bits();
    }

    #[cfg(test)]
    pub(crate) fn into_memory(self) -> Shared {
        self.memory
    }
}

/// Stores one byte, after all earlier stores and before all later ones.
#[inline]
fn commit(byte: &mut u8, value: u8) {
    compiler_fence(Ordering::SeqCst);
    *byte = value;
    compiler_fence(Ordering::SeqCst);
}

/// The position of a segment's first record. That of an empty one may be half written, so it counts as 0.
fn start_of(segment: &[u8]) -> u64 {
    match segment.split_first_chunk() {
        Some((position, [kind, ..])) if *kind != END => u64::from_le_bytes(*position),
        _ => 0,
    }
}

pub(crate) fn records(segment: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let (mut end, mut rest) = (start_of(segment), segment.get(POSITION_BYTES..).unwrap_or_default());
    core::iter::from_fn(move || {
        let (&[kind, screen, low, high], body) = rest.split_first_chunk()?;
        let kind =
            [Kind::Output, Kind::Message, Kind::Resizing].into_iter().find(|&known| known as u8 == kind)?;
        let bytes;
        (bytes, rest) = body.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        end += (HEADER_BYTES + bytes.len()) as u64;
        Some(Record { kind, screen: screen.into(), bytes, end })
    })
}

#[cfg(test)]
mod tests {
    use alloc::boxed::Box;
    use alloc::vec;
    use alloc::vec::Vec;

    use super::*;

    fn texts(journal: &Journal) -> Vec<&[u8]> {
        records(journal.segment()).map(|record| record.bytes).collect()
    }

    #[test]
    fn a_record_without_its_first_byte_is_not_there() {
        let mut journal = Journal::open(Box::new(vec![0; 200]));
        assert!(journal.append(Kind::Output, 1, b"whole"));
        let torn = journal.offset;
        assert!(journal.append(Kind::Output, 2, b"torn"));
        let mut memory = journal.into_memory();
        memory[torn] = END;
        assert_eq!(texts(&Journal::open(memory)), [b"whole"]);
    }

    #[test]
    fn old_records_do_not_show_behind_new_ones() {
        let mut journal = Journal::open(Box::new(vec![0; 200]));
        while journal.append(Kind::Output, 1, b"old") {}
        let position = journal.position();
        journal.restart(position);
        assert!(journal.append(Kind::Output, 1, b"new"));
        let journal = Journal::open(journal.into_memory());
        assert_eq!((texts(&journal), journal.position()), (vec![&b"new"[..]], position + 7));
    }
}
