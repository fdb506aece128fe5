//! Modifiers that count although their keys are up: sticky ones, and a layout's latches and locks.

use crate::KeyCode;
use crate::keymap::{Hold, Modifier};

/// The sets have a bit for each [`Modifier`].
#[derive(Debug, Default)]
pub(crate) struct Latches {
    is_sticky: bool,
    /// Those that wait for the next key.
    latched: u8,
    locked: u8,
    /// The key that used up the latches, and keeps them while it repeats.
    spent: Option<(KeyCode, u8)>,
}

fn bit(modifier: Modifier) -> u8 {
    1 << modifier as u8
}

impl Latches {
    pub(crate) fn is_sticky(&self) -> bool {
        self.is_sticky
    }

    pub(crate) fn set_sticky(&mut self, is_sticky: bool) {
        *self = Self { is_sticky, ..Self::default() };
    }

    pub(super) fn clear(&mut self) {
        self.set_sticky(self.is_sticky);
    }

    pub(super) fn has(&self, modifier: Modifier) -> bool {
        (self.latched | self.locked | self.spent.map_or(0, |spent| spent.1)) & bit(modifier) != 0
    }

    /// A modifier's key was pressed and released with no key between.
    pub(super) fn tap(&mut self, modifier: Modifier, hold: Hold) {
        let bit = bit(modifier);
        if self.locked & bit != 0 {
            self.locked &= !bit;
        } else if self.is_sticky || hold == Hold::Latch {
            self.locked |= self.latched & bit;
            self.latched ^= bit;
        }
    }

    pub(super) fn toggle_lock(&mut self, modifier: Modifier) {
        self.locked ^= bit(modifier);
    }

    pub(super) fn drop_latched(&mut self) {
        self.latched = 0;
    }

    pub(super) fn spend_on(&mut self, key: KeyCode) {
        if self.latched != 0 {
            self.spent = Some((key, core::mem::take(&mut self.latched)));
        }
    }

    pub(super) fn begin_press(&mut self) {
        self.spent = None;
    }

    pub(super) fn release(&mut self, key: KeyCode) {
        self.spent.take_if(|spent| spent.0 == key);
    }
}
