//! What is kept across a restart.

use ps2_protocol::scancode::ScancodeSet;
use ps2_protocol::{Locks, Repeat};

const VERSION: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub leds: Locks,
    pub repeat: Repeat,
    pub set: ScancodeSet,
    /// Whether to use an absolute pointer where there is one.
    pub absolute: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { leds: Locks::empty(), repeat: Repeat::default(), set: ScancodeSet::One, absolute: true }
    }
}

impl Settings {
    pub(crate) fn to_bytes(self) -> [u8; 5] {
        [
            VERSION,
            self.leds.bits(),
            self.repeat.to_byte(),
            (self.set == ScancodeSet::Two).into(),
            self.absolute.into(),
        ]
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let &[VERSION, leds, repeat, set_two, absolute] = bytes else { return None };
        Some(Self {
            leds: Locks::from_bits_truncate(leds),
            repeat: Repeat::from_byte(repeat),
            set: if set_two == 0 { ScancodeSet::One } else { ScancodeSet::Two },
            absolute: absolute != 0,
        })
    }
}
