//! Scancode sets 1 and 2.
//!
//! Set 2 is turned into set 1 a byte at a time, as the controller itself can, so that prefixes
//! are understood in one place.

use crate::{KeyCode, KeyEvent};

const EXTENDED: u8 = 0xe0;
const PAUSE_PREFIX: u8 = 0xe1;
const SET_1_RELEASE: u8 = 0x80;
const SET_2_RELEASE: u8 = 0xf0;
/// Pause poses as Ctrl and Num Lock behind its own prefix.
const PAUSE: [u8; 2] = [KeyCode::LEFT_CTRL.0, KeyCode::NUM_LOCK.0];

/// The set 1 code of each set 2 code, 0 where there is no key.
#[rustfmt::skip]
const SET_1_OF_SET_2: [u8; 0x85] = [
    0x00, 0x43, 0x00, 0x3f, 0x3d, 0x3b, 0x3c, 0x58, 0x64, 0x44, 0x42, 0x40, 0x3e, 0x0f, 0x29, 0x59,
    0x65, 0x38, 0x2a, 0x70, 0x1d, 0x10, 0x02, 0x5a, 0x66, 0x71, 0x2c, 0x1f, 0x1e, 0x11, 0x03, 0x5b,
    0x67, 0x2e, 0x2d, 0x20, 0x12, 0x05, 0x04, 0x5c, 0x68, 0x39, 0x2f, 0x21, 0x14, 0x13, 0x06, 0x5d,
    0x69, 0x31, 0x30, 0x23, 0x22, 0x15, 0x07, 0x5e, 0x6a, 0x72, 0x32, 0x24, 0x16, 0x08, 0x09, 0x5f,
    0x6b, 0x33, 0x25, 0x17, 0x18, 0x0b, 0x0a, 0x00, 0x6c, 0x34, 0x35, 0x26, 0x27, 0x19, 0x0c, 0x00,
    0x6d, 0x73, 0x28, 0x74, 0x1a, 0x0d, 0x62, 0x6e, 0x3a, 0x36, 0x1c, 0x1b, 0x75, 0x2b, 0x63, 0x76,
    0x55, 0x56, 0x77, 0x78, 0x79, 0x7a, 0x0e, 0x7b, 0x7c, 0x4f, 0x7d, 0x4b, 0x47, 0x7e, 0x7f, 0x6f,
    0x52, 0x53, 0x50, 0x4c, 0x4d, 0x48, 0x01, 0x45, 0x57, 0x4e, 0x51, 0x4a, 0x37, 0x49, 0x46, 0x00,
    0x00, 0x00, 0x00, 0x41, 0x54,
];

/// The keys behind `E0` that have a number of their own, by their set 1 code.
const EXTENDED_KEYS: [(u8, KeyCode); 22] = [
    (0x1c, KeyCode::KEYPAD_ENTER),
    (0x1d, KeyCode::RIGHT_CTRL),
    (0x35, KeyCode::KEYPAD_SLASH),
    (0x37, KeyCode::PRINT_SCREEN),
    (0x38, KeyCode::RIGHT_ALT),
    (0x46, KeyCode::BREAK),
    (0x47, KeyCode::HOME),
    (0x48, KeyCode::UP),
    (0x49, KeyCode::PAGE_UP),
    (0x4b, KeyCode::LEFT),
    (0x4d, KeyCode::RIGHT),
    (0x4f, KeyCode::END),
    (0x50, KeyCode::DOWN),
    (0x51, KeyCode::PAGE_DOWN),
    (0x52, KeyCode::INSERT),
    (0x53, KeyCode::DELETE),
    (0x5b, KeyCode::LEFT_SUPER),
    (0x5c, KeyCode::RIGHT_SUPER),
    (0x5d, KeyCode::MENU),
    (0x5e, KeyCode::POWER),
    (0x5f, KeyCode::SLEEP),
    (0x63, KeyCode::WAKE),
];

/// The form in which a keyboard's bytes arrive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ScancodeSet {
    /// XT codes, which is what a translating controller delivers.
    #[default]
    One,
    /// AT codes, as the keyboard sends them.
    Two,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Prefix {
    #[default]
    None,
    Extended,
    Pause,
    PauseCtrl,
}

/// Turns a keyboard's bytes into key events. After any bytes at all, at most one key is misread.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoder {
    set: ScancodeSet,
    prefix: Prefix,
    releasing: bool,
}

impl Decoder {
    pub const fn new(set: ScancodeSet) -> Self {
        Self { set, prefix: Prefix::None, releasing: false }
    }

    /// Whether the last byte ended a key, so that the next may be a message of the keyboard's own.
    pub fn is_between_keys(&self) -> bool {
        self.prefix == Prefix::None && !self.releasing
    }

    pub fn feed(&mut self, byte: u8) -> Option<KeyEvent> {
        match (self.set, byte) {
            (_, EXTENDED) => *self = Self { prefix: Prefix::Extended, ..Self::new(self.set) },
            (_, PAUSE_PREFIX) => *self = Self { prefix: Prefix::Pause, ..Self::new(self.set) },
            (ScancodeSet::One, _) => return self.finish(byte & !SET_1_RELEASE, byte & SET_1_RELEASE == 0),
            (ScancodeSet::Two, SET_2_RELEASE) => self.releasing = true,
            // The Korean keys have the same lone byte in both sets. In set 1 it reads as a release.
            (ScancodeSet::Two, 0xf1 | 0xf2) if self.is_between_keys() => {
                return self.finish(byte & !SET_1_RELEASE, false);
            }
            (ScancodeSet::Two, _) => {
                let pressed = !core::mem::take(&mut self.releasing);
                return self.finish(SET_1_OF_SET_2.get(usize::from(byte)).copied().unwrap_or(0), pressed);
            }
        }
        None
    }

    fn finish(&mut self, code: u8, pressed: bool) -> Option<KeyEvent> {
        let key = match core::mem::take(&mut self.prefix) {
            Prefix::Pause if code == PAUSE[0] => {
                self.prefix = Prefix::PauseCtrl;
                None
            }
            Prefix::PauseCtrl if code == PAUSE[1] => Some(KeyCode::PAUSE),
            Prefix::Extended => extended_key(code),
            _ => is_plain_key(code).then_some(KeyCode(code)),
        };
        key.map(|key| KeyEvent { key, pressed })
    }
}

/// Past F12 come only the Japanese, Korean and Brazilian keys: the other numbers belong to prefixed keys.
fn is_plain_key(code: u8) -> bool {
    matches!(code, 0x01..=0x58 | 0x70..=0x73 | 0x79 | 0x7b | 0x7d | 0x7e)
}

fn extended_key(code: u8) -> Option<KeyCode> {
    match KeyCode(code) {
        // Keyboards wrap some keys in a false Shift for the sake of the XT's BIOS.
        KeyCode::LEFT_SHIFT | KeyCode::RIGHT_SHIFT => None,
        KeyCode(0 | 0x60 | 0x61 | 0x7f) => None,
        _ => Some(
            EXTENDED_KEYS.iter().find(|entry| entry.0 == code).map_or(KeyCode(0x80 | code), |entry| entry.1),
        ),
    }
}

/// One key event as XT scancodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct XtCodes {
    bytes: [u8; 3],
    len: u8,
}

impl XtCodes {
    /// Encodes an event in set 1, without false Shifts. A number that is no key gives no bytes.
    pub fn new(event: KeyEvent) -> Self {
        let release = if event.pressed { 0 } else { SET_1_RELEASE };
        let code = event.key.0 & 0x7f;
        let (bytes, len) = match EXTENDED_KEYS.iter().find(|entry| entry.1 == event.key) {
            Some(entry) => ([EXTENDED, entry.0 | release, 0], 2),
            None if event.key == KeyCode::PAUSE => {
                ([PAUSE_PREFIX, PAUSE[0] | release, PAUSE[1] | release], 3)
            }
            None if is_plain_key(event.key.0) => ([code | release, 0, 0], 1),
            None if extended_key(code) == Some(event.key) => ([EXTENDED, code | release, 0], 2),
            None => ([0; 3], 0),
        };
        Self { bytes, len }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }
}
