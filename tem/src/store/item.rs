//! The names of what the supervisor keeps.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use daemon::Result;

use crate::numbers::ScreenId;
use crate::system::System;

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Console,
    Screen(ScreenId),
    History(ScreenId, u64),
    Segment(usize),
    Font(&'a str),
    Keymap(&'a str),
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Console => f.write_str("console"),
            Self::Screen(screen) => write!(f, "screen.{screen}"),
            Self::History(screen, number) => write!(f, "history.{screen}.{number}"),
            Self::Segment(number) => write!(f, "journal.{number}"),
            Self::Font(name) => write!(f, "font.{name}"),
            Self::Keymap(name) => write!(f, "keymap.{name}"),
        }
    }
}

impl Item<'_> {
    /// No bytes if nothing was stored.
    pub(crate) fn load(self, system: &mut dyn System) -> Result<Vec<u8>> {
        system.load(&self.to_string())
    }

    pub(crate) fn store(self, system: &mut dyn System, bytes: &[u8]) -> Result<()> {
        system.store(&self.to_string(), bytes)
    }

    pub(crate) fn discard(self, system: &mut dyn System) {
        // What stays behind is named nowhere, so it is never read.
        let _ = self.store(system, &[]);
    }
}
