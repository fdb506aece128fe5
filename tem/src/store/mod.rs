//! The store: what the supervisor keeps for the server's successor.
//!
//! | Name | Holds |
//! |---|---|
//! | `console` | which screens, fonts and layouts there are, and the console's settings |
//! | `screen.N` | a screen's settings, and its terminal as it was at some position of the journal |
//! | `journal.K` | a full journal that was cheaper to put aside than to replace by checkpoints |
//! | `font.NAME`, `keymap.NAME` | what was loaded |
//!
//! What changes too often for that is in [`Memory`].

mod checkpoint;
mod entries;
mod journal;
mod recording;
mod restoring;
mod type_ahead;

use alloc::string::ToString;
use alloc::vec::Vec;
use core::{fmt, mem};

use daemon::Result;

pub(crate) use self::entries::{Entries, read_entries, restore_setting};
pub(crate) use self::journal::BYTES as JOURNAL_BYTES;
use self::journal::Journal;
pub(crate) use self::type_ahead::BYTES as TYPE_AHEAD_BYTES;
use self::type_ahead::TypeAhead;
use crate::numbers::{MAX_SCREENS, Numbered, ScreenId};
use crate::screens::Screen;
use crate::system::{Shared, System};

/// The memory that the supervisor shares with each server in turn.
pub(crate) struct Memory {
    pub(crate) journal: Shared,
    pub(crate) type_ahead: Shared,
}

/// The name of something stored.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Console,
    Screen(ScreenId),
    Segment(usize),
    Font(&'a str),
    Keymap(&'a str),
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Console => f.write_str("console"),
            Self::Screen(screen) => write!(f, "screen.{screen}"),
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

/// What is known of a screen's stored state.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    position: u64,
    bytes: usize,
    /// The journal has later output.
    is_behind: bool,
}

pub(crate) struct Store {
    journal: Journal,
    type_ahead: TypeAhead,
    checkpoints: [Checkpoint; MAX_SCREENS],
    /// How many journals have been put aside.
    segments: usize,
    /// Nothing is stored while the stored state is only half taken up.
    is_restoring: bool,
    /// Whether this server took over from another.
    has_restored: bool,
    has_reported_failure: bool,
}

impl Store {
    pub(crate) fn open(memory: Memory) -> Self {
        Self {
            journal: Journal::open(memory.journal),
            type_ahead: TypeAhead::open(memory.type_ahead),
            checkpoints: [Checkpoint::default(); MAX_SCREENS],
            segments: 0,
            is_restoring: true,
            has_restored: false,
            has_reported_failure: false,
        }
    }

    /// What is left when the server is killed.
    #[cfg(any(test, feature = "simulation"))]
    pub(crate) fn into_memory(self) -> Memory {
        Memory { journal: self.journal.into_memory(), type_ahead: self.type_ahead.into_memory() }
    }

    pub(crate) fn is_restoring(&self) -> bool {
        self.is_restoring
    }

    pub(crate) fn has_restored(&self) -> bool {
        self.has_restored
    }

    /// Whether there is any point in making a checkpoint.
    pub(crate) fn takes_checkpoints(&self, system: &dyn System) -> bool {
        !self.is_restoring && system.is_supervised()
    }

    pub(crate) fn save_focus(&mut self, focus: Option<ScreenId>) {
        self.journal.set_focus(focus);
    }

    pub(crate) fn save_locks(&mut self, screen: &Screen) {
        self.journal.set_locks(screen.id(), screen.locks());
    }

    /// `screen` is nothing if it has been deleted.
    pub(crate) fn save_type_ahead(&mut self, id: ScreenId, screen: Option<&Screen>) {
        self.type_ahead.update(id, screen);
    }

    pub(crate) fn save_console(&mut self, system: &mut dyn System, entries: Entries) {
        self.keep(system, Item::Console, entries.finish());
    }

    pub(crate) fn save_screen(&mut self, system: &mut dyn System, screen: &Screen) {
        if !self.takes_checkpoints(system) {
            return;
        }
        let position = self.journal.position();
        let encoded = checkpoint::encode(screen, position);
        let bytes = encoded.as_ref().map_or(0, Vec::len);
        if self.keep(system, Item::Screen(screen.id()), encoded) {
            self.checkpoints[screen.id().index()] = Checkpoint { position, bytes, is_behind: false };
        }
    }

    /// Call it once the console's checkpoint no longer names the screen.
    pub(crate) fn discard_screen(&mut self, system: &mut dyn System, screen: ScreenId) {
        self.checkpoints[screen.index()] = Checkpoint::default();
        Item::Screen(screen).discard(system);
    }

    /// Stores `bytes`. The console is of more use running without a copy than stopped for lack of one.
    fn keep(&mut self, system: &mut dyn System, item: Item<'_>, bytes: Result<Vec<u8>>) -> bool {
        let Err(refusal) = bytes.and_then(|bytes| item.store(system, &bytes)) else { return true };
        if !mem::replace(&mut self.has_reported_failure, true) {
            system.log(format_args!("{item} would not outlive a restart: {refusal}"));
        }
        false
    }
}
