//! What one column of a key's line does.

use alloc::sync::Arc;
use core::{fmt, str::FromStr};

use super::Accent;
use super::key::MAX_GROUPS;
use super::token::{Quoted, unquote};
use crate::command::MAX_SCREEN;
use crate::text::{after, lookup, name_of, number, number_in};
use crate::{Command, Error, Locks};

pub(super) const MAX_FUNCTION_KEY: u8 = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modifier {
    Shift,
    Ctrl,
    Alt,
    /// Chooses the Alt columns.
    AltGr,
    /// Tells the program of Alt, and chooses no column.
    Meta,
    /// Chooses the next group.
    Group,
    /// Chooses the lines marked `+level5`.
    Level5,
    /// In a keymap it is `fkey62` or `fkey63`, as on BSD.
    Super,
}

/// For how long a modifier key counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Hold {
    #[default]
    WhileDown,
    /// Also for the key after a tap.
    Latch,
    /// Until it is pressed again.
    Lock,
}

/// How a modifier's name goes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    /// Pressed and released by itself, the key locks the next group.
    pub locks_group: bool,
    pub right: bool,
    pub hold: Hold,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Action {
    #[default]
    Nothing,
    Char(char),
    String(Arc<[u8]>),
    /// 1 to 48 are F1 to F12 with no modifier, Shift, Ctrl and both; 49 to 64 are the editing keys.
    Function(u8),
    BackTab,
    /// The Backspace key in another place, where `bs` would be Ctrl+H.
    Backspace,
    Dead(Accent),
    Compose,
    Modifier(Modifier, Variant),
    Lock(Locks),
    ShiftLock,
    GroupLock,
    /// Locks this group, counted from 0.
    Group(u8),
    Command(Command),
}

impl Action {
    pub(crate) fn modifier(&self) -> Option<(Modifier, Variant)> {
        match *self {
            Self::Modifier(modifier, variant) => Some((modifier, variant)),
            Self::Function(number @ (62 | 63)) => {
                Some((Modifier::Super, Variant { right: number == 63, ..Variant::default() }))
            }
            _ => None,
        }
    }

    /// Whether it changes what other keys mean.
    pub(crate) fn is_control_key(&self) -> bool {
        matches!(
            self,
            Self::Modifier(..) | Self::Lock(_) | Self::ShiftLock | Self::GroupLock | Self::Group(_)
        )
    }
}

const CONTROLS: [&str; 33] = [
    "nul", "soh", "stx", "etx", "eot", "enq", "ack", "bel", "bs", "ht", "nl", "vt", "ff", "cr", "so", "si",
    "dle", "dc1", "dc2", "dc3", "dc4", "nak", "syn", "etb", "can", "em", "sub", "esc", "fs", "gs", "rs",
    "us", "sp",
];
const OTHER_CONTROLS: [(&str, char); 5] =
    [("del", '\x7f'), ("lf", '\n'), ("np", '\x0c'), ("ns", '\x1f'), ("tab", '\t')];

const MODIFIERS: [(&str, (Modifier, bool)); 12] = [
    ("lshift", (Modifier::Shift, false)),
    ("rshift", (Modifier::Shift, true)),
    ("lctrl", (Modifier::Ctrl, false)),
    ("rctrl", (Modifier::Ctrl, true)),
    ("lalt", (Modifier::Alt, false)),
    ("ralt", (Modifier::Alt, true)),
    ("alt", (Modifier::AltGr, false)),
    ("meta", (Modifier::Meta, false)),
    ("ashift", (Modifier::Group, false)),
    ("level5", (Modifier::Level5, false)),
    ("shift", (Modifier::Shift, false)),
    ("ctrl", (Modifier::Ctrl, false)),
];

const HOLDS: [(&str, Hold); 2] = [("latch", Hold::Latch), ("lock", Hold::Lock)];

const NAMES: [(&str, Action); 19] = [
    ("nop", Action::Nothing),
    ("btab", Action::BackTab),
    ("backspace", Action::Backspace),
    ("compose", Action::Compose),
    ("clock", Action::Lock(Locks::CAPS)),
    ("nlock", Action::Lock(Locks::NUM)),
    ("slock", Action::Lock(Locks::SCROLL)),
    ("shlock", Action::ShiftLock),
    ("alock", Action::GroupLock),
    ("nscr", Action::Command(Command::NextScreen)),
    ("pscr", Action::Command(Command::PreviousScreen)),
    ("boot", Action::Command(Command::Reboot)),
    ("pdwn", Action::Command(Command::PowerOff)),
    ("halt", Action::Command(Command::PowerOff)),
    ("debug", Action::Command(Command::Debug)),
    ("saver", Action::Command(Command::Saver)),
    ("panic", Action::Command(Command::Panic)),
    ("paste", Action::Command(Command::Paste)),
    // Nearly every BSD keymap has it, and the system cannot suspend.
    ("susp", Action::Nothing),
];

/// Names that `ckbcomp` writes by mistake, for a Greek dead key and for Sun's grave accent.
const CKBCOMP_SLIPS: [(&str, &str); 2] = [("fe8c", "dead_greek"), ("dgra_grave", "dgra")];

/// A character in quotes, by its code, or by the name of a control.
pub(super) fn parse_char(word: &str) -> Option<char> {
    if let Some(quoted) = word.strip_prefix('\'') {
        return quoted.strip_suffix('\'')?.parse().ok();
    }
    let code = after("U+", word).map_or_else(|| number(word), |digits| u32::from_str_radix(digits, 16).ok());
    let control = || CONTROLS.iter().position(|name| name.eq_ignore_ascii_case(word)).map(|code| code as u32);
    code.or_else(control).map_or_else(|| lookup(&OTHER_CONTROLS, word), char::from_u32)
}

fn parse_modifier(word: &str) -> Option<Action> {
    let (word, hold) = match word.split_once('-') {
        Some((word, hold)) => (word, lookup(&HOLDS, hold)?),
        None => (word, Hold::WhileDown),
    };
    let (name, locks_group) = match word.strip_suffix(['a', 'A']) {
        Some(name) if lookup(&MODIFIERS, word).is_none() => (name, true),
        _ => (word, false),
    };
    lookup(&MODIFIERS, name)
        .map(|(modifier, right)| Action::Modifier(modifier, Variant { locks_group, right, hold }))
}

impl FromStr for Action {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let word = lookup(&CKBCOMP_SLIPS, word).unwrap_or(word);
        if word.starts_with('"') {
            return unquote(word).map(Self::String);
        }
        if let Some(digits) = after("fkey", word) {
            return number_in(digits, 1..=MAX_FUNCTION_KEY, "a function key").map(Self::Function);
        }
        if let Some(digits) = after("scr", word) {
            return number_in(digits, 1..=MAX_SCREEN, "a screen")
                .map(|screen| Self::Command(Command::Screen(screen)));
        }
        if let Some(digits) = after("group", word) {
            return number_in(digits, 1..=MAX_GROUPS, "a group").map(|group| Self::Group(group - 1));
        }
        (parse_char(word).map(Self::Char))
            .or_else(|| lookup(&NAMES, word))
            .or_else(|| parse_modifier(word))
            .or_else(|| Accent::named(word).map(Self::Dead))
            .ok_or_else(|| {
                Error::expected("an action, such as 'a', U+00e4, esc, fkey01, lshift, dacu or nop", word)
            })
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(c @ '\0'..=' ') => f.write_str(CONTROLS[*c as usize]),
            Self::Char('\x7f') => f.write_str("del"),
            Self::Char(c @ '!'..='~') => write!(f, "'{c}'"),
            Self::Char(c) => write!(f, "U+{:04x}", u32::from(*c)),
            Self::String(bytes) => Quoted(bytes).fmt(f),
            Self::Function(number) => write!(f, "fkey{number:02}"),
            Self::Command(Command::Screen(number)) => write!(f, "scr{number:02}"),
            Self::Group(group) => write!(f, "group{}", group + 1),
            Self::Dead(accent) => f.write_str(accent.name()),
            Self::Modifier(modifier, variant) => {
                f.write_str(name_of(&MODIFIERS, &(*modifier, variant.right)).unwrap_or_default())?;
                f.write_str(if variant.locks_group { "a" } else { "" })?;
                name_of(&HOLDS, &variant.hold).map_or(Ok(()), |hold| write!(f, "-{hold}"))
            }
            _ => f.write_str(name_of(&NAMES, self).unwrap_or("nop")),
        }
    }
}
