//! The strings that programs give to function keys.

use crate::buffer::{Buffer, Memory};

/// The most bytes that one key can send.
pub(crate) const MAX_KEY_STRING: usize = 255;
const SLOT: usize = 1 + MAX_KEY_STRING;

const SHIFTED_KEYS: usize = 20;
pub(crate) const LABELLED_KEYS: usize = 8;

/// A function key that can be defined, counted from 0.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// F1 to F20 with Shift, by DECUDK.
    Shifted(usize),
    /// F1 to F8, along with an HP label.
    Labelled(usize),
}

impl Slot {
    fn offset(self) -> Option<usize> {
        match self {
            Self::Shifted(key @ ..SHIFTED_KEYS) => Some(key * SLOT),
            Self::Labelled(key @ ..LABELLED_KEYS) => Some((SHIFTED_KEYS + key) * SLOT),
            _ => None,
        }
    }
}

/// For each slot a length and the bytes, once any key is defined.
pub(crate) struct DefinedKeys<'a>(pub(crate) Buffer<'a, u8>);

impl DefinedKeys<'_> {
    pub(crate) fn new(memory: Memory) -> Self {
        Self(Buffer::empty(memory))
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<&[u8]> {
        let (len, bytes) = self.0.get(slot.offset()?..)?.split_first()?;
        bytes.get(..usize::from(*len)).filter(|bytes| !bytes.is_empty())
    }

    /// Defines a key as the first [`MAX_KEY_STRING`] of `bytes`.
    pub(crate) fn set(&mut self, slot: Slot, bytes: impl Iterator<Item = u8>) -> Option<()> {
        self.0.grow((SHIFTED_KEYS + LABELLED_KEYS) * SLOT).ok()?;
        let (len, room) = self.0[slot.offset()?..][..SLOT].split_first_mut()?;
        *len = room.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count() as u8;
        Some(())
    }

    pub(crate) fn clear_shifted(&mut self) {
        self.0.iter_mut().take(SHIFTED_KEYS * SLOT).for_each(|byte| *byte = 0);
    }
}
