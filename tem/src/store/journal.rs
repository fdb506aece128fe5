//! Output since the last checkpoint, in memory that outlives the server.
//!
//! The server can die at any instruction, so every change is committed by storing a single byte.
//!
//! | Offset | Content |
//! |---|---|
//! | 0 | the version; 0 in fresh memory |
//! | 1 | the screen with the focus, or 0 |
//! | 2 | how many servers in a row have died while taking it up |
//! | 3 | a copy of the locks of each screen, a byte each |
//! | `SEGMENT` | a segment: the `u64` position of its first record, then records up to a zero byte |
//!
//! A record is its kind, its screen, a `u16` length and that many bytes. Positions count the bytes of all
//! records ever written, and each checkpoint names the position that it has reached.

use core::sync::atomic::{Ordering, compiler_fence};

use tem_input::Locks;

use crate::numbers::{MAX_SCREENS, Numbered, ScreenId};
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
/// In the byte of a record's kind: its output counts towards the screen's tally.
const COUNTED: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// What a program wrote.
    Output = 1,
    /// A style's bits, then a line of the log.
    Message = 2,
    /// A byte that says which widths the program was allowed to change to, then what it wrote.
    Resizing = 3,
    /// The first two, held back by Scroll Lock.
    HeldOutput = 4,
    HeldMessage = 5,
    /// All that was held has been shown. A byte says which widths it was allowed to change to.
    Released = 6,
    /// The settings and size that a screen has been given, while its history is too long for a checkpoint at once.
    Changed = 7,
    /// Whose output is counted from here on, and from which count.
    Tally = 8,
}

impl Kind {
    const ALL: [Self; 8] = [
        Self::Output,
        Self::Message,
        Self::Resizing,
        Self::HeldOutput,
        Self::HeldMessage,
        Self::Released,
        Self::Changed,
        Self::Tally,
    ];
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) kind: Kind,
    pub(super) screen: ScreenId,
    pub(super) is_counted: bool,
}

impl Header {
    pub(super) fn new(kind: Kind, screen: ScreenId) -> Self {
        Self { kind, screen, is_counted: false }
    }
}

pub(super) struct Record<'a> {
    pub(super) header: Header,
    pub(super) bytes: &'a [u8],
    /// The position just after it.
    pub(super) end: u64,
}

pub(super) struct Journal {
    memory: Shared,
    /// The position of the first record.
    start: u64,
    /// Where the next record goes.
    offset: usize,
}

impl Journal {
    /// Takes up the journal that the last server left, or begins one.
    pub(super) fn open(mut memory: Shared) -> Self {
        if memory[0] != VERSION {
            memory[..=RECORDS].fill(0);
            memory[FOCUS] = 1;
            commit(&mut memory[0], VERSION);
        }
        let start = start_of(&memory[SEGMENT..]);
        let length = records(&memory[SEGMENT..]).last().map_or(0, |last| last.end - start);
        Self { memory, start, offset: RECORDS + length as usize }
    }

    pub(super) fn position(&self) -> u64 {
        self.start + (self.offset - RECORDS) as u64
    }

    /// All the records, in the form that [`records`] reads.
    pub(super) fn segment(&self) -> &[u8] {
        &self.memory[SEGMENT..self.offset]
    }

    /// Whether a record of so many bytes can be added.
    #[inline]
    pub(super) fn has_room(&self, length: usize) -> bool {
        self.offset + HEADER_BYTES + length < self.memory.len()
    }

    /// Copies the bytes of the next record to their place, for which there must be room. It is not there yet.
    #[inline]
    pub(super) fn stage(&mut self, bytes: &[u8]) -> &[u8] {
        let place = &mut self.memory[self.offset + HEADER_BYTES..][..bytes.len()];
        place.copy_from_slice(bytes);
        place
    }

    /// Adds the record whose `length` bytes have been staged.
    #[inline]
    pub(super) fn commit(&mut self, header: Header, length: usize) {
        let end = self.offset + HEADER_BYTES + length;
        let record = &mut self.memory[self.offset..=end];
        let [low, high] = u16::try_from(length).expect("output is recorded in pieces").to_le_bytes();
        record[1..HEADER_BYTES].copy_from_slice(&[header.screen.number(), low, high]);
        record[HEADER_BYTES + length] = END;
        commit(&mut record[0], header.kind as u8 | if header.is_counted { COUNTED } else { 0 });
        self.offset = end;
    }

    /// Adds a record, if there is room.
    pub(super) fn append(&mut self, header: Header, bytes: &[u8]) -> bool {
        let has_room = self.has_room(bytes.len());
        if has_room {
            self.stage(bytes);
            self.commit(header, bytes.len());
        }
        has_room
    }

    /// Drops all records; the next is at `position`.
    pub(super) fn restart(&mut self, position: u64) {
        commit(&mut self.memory[RECORDS], END);
        self.memory[SEGMENT..RECORDS].copy_from_slice(&position.to_le_bytes());
        self.start = position;
        self.offset = RECORDS;
    }

    pub(super) fn focus(&self) -> Option<ScreenId> {
        ScreenId::new(self.memory[FOCUS])
    }

    pub(super) fn set_focus(&mut self, screen: Option<ScreenId>) {
        self.memory[FOCUS] = screen.map_or(0, ScreenId::number);
    }

    pub(super) fn attempts(&self) -> u8 {
        self.memory[ATTEMPTS]
    }

    pub(super) fn set_attempts(&mut self, attempts: u8) {
        commit(&mut self.memory[ATTEMPTS], attempts);
    }

    pub(super) fn locks(&self, screen: ScreenId) -> Locks {
        Locks::from_bits_truncate(self.memory[LOCKS + screen.index()])
    }

    pub(super) fn set_locks(&mut self, screen: ScreenId, locks: Locks) {
        self.memory[LOCKS + screen.index()] = locks.bits();
    }

    #[cfg(any(test, feature = "simulation"))]
    pub(super) fn into_memory(self) -> Shared {
        self.memory
    }
}

/// Stores one byte, after all earlier stores and before all later ones.
#[inline]
pub(super) fn commit(byte: &mut u8, value: u8) {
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

pub(super) fn records(segment: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut end = start_of(segment);
    let mut rest = segment.get(POSITION_BYTES..).unwrap_or_default();
    core::iter::from_fn(move || {
        let (&[kind, screen, low, high], body) = rest.split_first_chunk()?;
        let header = Header {
            kind: Kind::ALL.into_iter().find(|&known| known as u8 == kind & !COUNTED)?,
            screen: ScreenId::new(screen)?,
            is_counted: kind & COUNTED != 0,
        };
        let (bytes, after) = body.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        rest = after;
        end += (HEADER_BYTES + bytes.len()) as u64;
        Some(Record { header, bytes, end })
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
        assert!(journal.append(Header::new(Kind::Output, ScreenId::FIRST), b"whole"));
        let torn = journal.offset;
        assert!(journal.append(Header::new(Kind::Output, ScreenId::FIRST), b"torn"));
        let mut memory = journal.into_memory();
        memory[torn] = END;
        assert_eq!(texts(&Journal::open(memory)), [b"whole"]);
    }

    #[test]
    fn old_records_do_not_show_behind_new_ones() {
        let mut journal = Journal::open(Box::new(vec![0; 200]));
        while journal.append(Header::new(Kind::Output, ScreenId::FIRST), b"old") {}
        let position = journal.position();
        journal.restart(position);
        assert!(journal.append(Header::new(Kind::Output, ScreenId::FIRST), b"new"));
        let journal = Journal::open(journal.into_memory());
        assert_eq!((texts(&journal), journal.position()), (vec![&b"new"[..]], position + 7));
    }
}
