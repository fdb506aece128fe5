//! The keys that programs have yet to read, in memory that outlives the server.
//!
//! Each screen has a slot: whether it has a reader, a length, and that many bytes. They are erased once read.

use super::journal::commit;
use crate::numbers::{MAX_SCREENS, Numbered, ScreenId};
use crate::screens::Screen;
use crate::system::Shared;

const HAS_READER: usize = 0;
const LENGTH: usize = 1;
const TEXT: usize = 2;
/// Of more than this nothing is kept, since part of a command can be another command.
const MAX_TEXT_BYTES: usize = u8::MAX as usize;
const SLOT_BYTES: usize = TEXT + MAX_TEXT_BYTES;
pub(crate) const BYTES: usize = MAX_SCREENS * SLOT_BYTES;

pub(super) struct TypeAhead(Shared);

impl TypeAhead {
    pub(super) fn open(memory: Shared) -> Self {
        Self(memory)
    }

    /// What a screen's reader has yet to read, if it has a reader.
    pub(super) fn get(&self, screen: ScreenId) -> Option<&[u8]> {
        let slot = &self.0[screen.index() * SLOT_BYTES..];
        (slot[HAS_READER] != 0).then(|| &slot[TEXT..][..slot[LENGTH].into()])
    }

    /// `screen` is nothing if it has been deleted.
    pub(super) fn update(&mut self, id: ScreenId, screen: Option<&Screen>) {
        let slot = &mut self.0[id.index() * SLOT_BYTES..][..SLOT_BYTES];
        let old_length = usize::from(slot[LENGTH]);
        commit(&mut slot[LENGTH], 0);
        slot[TEXT..][..old_length].fill(0);
        slot[HAS_READER] = screen.is_some_and(Screen::has_reader).into();
        let mut length = 0;
        for byte in screen.and_then(|screen| screen.type_ahead(MAX_TEXT_BYTES)).into_iter().flatten() {
            slot[TEXT + usize::from(length)] = byte;
            length += 1;
        }
        commit(&mut slot[LENGTH], length);
    }

    #[cfg(any(test, feature = "simulation"))]
    pub(super) fn into_memory(self) -> Shared {
        self.0
    }
}
