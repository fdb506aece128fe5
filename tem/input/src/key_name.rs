//! Names for the keys that are the same on every layout.

use core::fmt;

use crate::text::{lookup, name_of, number_in};
use crate::{Error, ErrorKind, KeyCode};

const NAMES: [(&str, KeyCode); 66] = [
    ("escape", KeyCode::ESCAPE),
    ("backspace", KeyCode::BACKSPACE),
    ("tab", KeyCode::TAB),
    ("enter", KeyCode::ENTER),
    ("space", KeyCode::SPACE),
    ("f1", KeyCode(59)),
    ("f2", KeyCode(60)),
    ("f3", KeyCode(61)),
    ("f4", KeyCode(62)),
    ("f5", KeyCode(63)),
    ("f6", KeyCode(64)),
    ("f7", KeyCode(65)),
    ("f8", KeyCode(66)),
    ("f9", KeyCode(67)),
    ("f10", KeyCode(68)),
    ("f11", KeyCode(87)),
    ("f12", KeyCode(88)),
    ("up", KeyCode::UP),
    ("down", KeyCode::DOWN),
    ("left", KeyCode::LEFT),
    ("right", KeyCode::RIGHT),
    ("home", KeyCode::HOME),
    ("end", KeyCode::END),
    ("pageup", KeyCode::PAGE_UP),
    ("pagedown", KeyCode::PAGE_DOWN),
    ("insert", KeyCode::INSERT),
    ("delete", KeyCode::DELETE),
    ("print", KeyCode::PRINT_SCREEN),
    ("sysrq", KeyCode::SYSRQ),
    ("pause", KeyCode::PAUSE),
    ("break", KeyCode::BREAK),
    ("menu", KeyCode::MENU),
    ("power", KeyCode::POWER),
    ("sleep", KeyCode::SLEEP),
    ("capslock", KeyCode::CAPS_LOCK),
    ("numlock", KeyCode::NUM_LOCK),
    ("scrolllock", KeyCode::SCROLL_LOCK),
    ("lshift", KeyCode::LEFT_SHIFT),
    ("rshift", KeyCode::RIGHT_SHIFT),
    ("lctrl", KeyCode::LEFT_CTRL),
    ("rctrl", KeyCode::RIGHT_CTRL),
    ("lalt", KeyCode::LEFT_ALT),
    ("ralt", KeyCode::RIGHT_ALT),
    ("lsuper", KeyCode::LEFT_SUPER),
    ("rsuper", KeyCode::RIGHT_SUPER),
    ("kp0", KeyCode::KEYPAD_0),
    ("kp1", KeyCode::KEYPAD_1),
    ("kp2", KeyCode::KEYPAD_2),
    ("kp3", KeyCode::KEYPAD_3),
    ("kp4", KeyCode::KEYPAD_4),
    ("kp5", KeyCode::KEYPAD_5),
    ("kp6", KeyCode::KEYPAD_6),
    ("kp7", KeyCode::KEYPAD_7),
    ("kp8", KeyCode::KEYPAD_8),
    ("kp9", KeyCode::KEYPAD_9),
    ("kpperiod", KeyCode::KEYPAD_PERIOD),
    ("kpplus", KeyCode::KEYPAD_PLUS),
    ("kpminus", KeyCode::KEYPAD_MINUS),
    ("kpstar", KeyCode::KEYPAD_STAR),
    ("kpslash", KeyCode::KEYPAD_SLASH),
    ("kpenter", KeyCode::KEYPAD_ENTER),
    ("hangul", KeyCode::HANGUL),
    ("hanja", KeyCode::HANJA),
    ("esc", KeyCode::ESCAPE),
    ("del", KeyCode::DELETE),
    ("return", KeyCode::ENTER),
];

/// A key by its name or number.
pub(crate) fn parse(word: &str) -> Result<KeyCode, Error> {
    if let Some(key) = lookup(&NAMES, word) {
        return Ok(key);
    }
    number_in(word, 1..=u8::MAX, "a key's number").map(KeyCode).map_err(|error| match error.kind {
        ErrorKind::Invalid => Error::expected("a key: its number, or a name such as f1, delete or kp5", word),
        _ => error,
    })
}

/// Shows a key by its name if it has one, else by a number of at least two digits.
pub(crate) struct Named(pub KeyCode);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match name_of(&NAMES, &self.0) {
            Some(name) => f.write_str(name),
            None => write!(f, "{:02}", self.0.0),
        }
    }
}
