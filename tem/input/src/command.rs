//! What a key can ask of the console itself.

use core::{fmt, str::FromStr};

use crate::Error;
use crate::text::{first_word, lookup, name_of, number_in};

pub(crate) const MAX_SCREEN: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Counted from 1.
    Screen(u8),
    NextScreen,
    PreviousScreen,
    /// Back through history.
    PageUp,
    PageDown,
    Paste,
    /// Blank the display now.
    Saver,
    /// Enter the kernel's monitor.
    Debug,
    Panic,
    Reboot,
    PowerOff,
}

/// What a chord can ask of the screen with the focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// Move through history, search and select with the keyboard.
    CopyMode,
    LargerText,
    SmallerText,
    DefaultText,
}

pub(crate) const CONTROLS: [(&str, Control); 4] = [
    ("copy-mode", Control::CopyMode),
    ("larger-text", Control::LargerText),
    ("smaller-text", Control::SmallerText),
    ("default-text", Control::DefaultText),
];

const NAMES: [(&str, Command); 10] = [
    ("next-screen", Command::NextScreen),
    ("previous-screen", Command::PreviousScreen),
    ("page-up", Command::PageUp),
    ("page-down", Command::PageDown),
    ("paste", Command::Paste),
    ("saver", Command::Saver),
    ("debug", Command::Debug),
    ("panic", Command::Panic),
    ("reboot", Command::Reboot),
    ("poweroff", Command::PowerOff),
];

impl Command {
    pub(crate) fn repeats(self) -> bool {
        matches!(self, Self::PageUp | Self::PageDown)
    }
}

impl FromStr for Command {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (word, rest) = first_word(text);
        if word.eq_ignore_ascii_case("screen") {
            return number_in(rest, 1..=MAX_SCREEN, "a screen").map(Self::Screen);
        }
        lookup(&NAMES, text).ok_or_else(|| {
            let names = NAMES.map(|entry| entry.0).join(", ");
            let controls = CONTROLS.map(|entry| entry.0).join(", ");
            Error::expected(format_args!("a command (screen N, {names}, {controls}, compose or none)"), text)
        })
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Screen(number) => write!(f, "screen {number}"),
            _ => f.write_str(name_of(&NAMES, self).unwrap_or_default()),
        }
    }
}
