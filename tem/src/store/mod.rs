//! The store: what the supervisor keeps for the server's successor.
//!
//! | Name | Holds |
//! |---|---|
//! | `console` | which screens, fonts and layouts there are, and the console's settings |
//! | `screen.N` | a screen's settings, and its terminal as it was at some position of the journal |
//! | `history.N.K` | a piece of its history, if that is long |
//! | `journal.K` | a full journal that was put aside while a history was being stored |
//! | `font.NAME`, `keymap.NAME` | what was loaded |
//!
//! What changes too often for that is in [`Memory`].

mod checkpoint;
mod entries;
mod history;
mod item;
mod journal;
mod recording;
mod restoring;
mod tally;
mod type_ahead;

use alloc::vec::Vec;
use core::mem;

use daemon::Result;

pub(crate) use self::entries::{Entries, read_entries, restore_setting};
use self::history::StoredHistory;
pub(crate) use self::item::Item;
pub(crate) use self::journal::BYTES as JOURNAL_BYTES;
use self::journal::Journal;
use self::tally::Tally;
pub(crate) use self::tally::Writer;
pub(crate) use self::type_ahead::BYTES as TYPE_AHEAD_BYTES;
use self::type_ahead::TypeAhead;
use crate::numbers::{MAX_SCREENS, Numbered, ScreenId};
use crate::screens::{Screen, Screens};
use crate::system::{Shared, System};

/// So many pieces of a history are stored at once, which takes a few milliseconds.
const PIECES_AT_ONCE: usize = 2;

/// The memory that the supervisor shares with each server in turn.
pub(crate) struct Memory {
    pub(crate) journal: Shared,
    pub(crate) type_ahead: Shared,
}

/// What is known of a screen's stored state.
#[derive(Default)]
struct Checkpoint {
    position: u64,
    bytes: usize,
    history: StoredHistory,
    tally: Tally,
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
            checkpoints: core::array::from_fn(|_| Checkpoint::default()),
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

    /// Keeps a change that the screen's program did not make.
    pub(crate) fn save_screen(&mut self, system: &mut dyn System, screens: &Screens, id: ScreenId) {
        if !self.make_checkpoint(system, &screens[id], PIECES_AT_ONCE) {
            self.record_change(system, screens, id);
        }
    }

    /// Stores up to `limit` pieces of a screen's history and, if that is all of it, a checkpoint.
    /// Says whether it got so far.
    fn make_checkpoint(&mut self, system: &mut dyn System, screen: &Screen, limit: usize) -> bool {
        if !self.takes_checkpoints(system) {
            return true;
        }
        let id = screen.id();
        let position = self.journal.position();
        let stored = &mut self.checkpoints[id.index()];
        let encoded = match stored.history.catch_up(system, id, screen.terminal(), limit) {
            Ok(false) => return false,
            Ok(true) => checkpoint::encode(screen, position, &stored.history, stored.tally),
            Err(refusal) => Err(refusal),
        };
        let bytes = encoded.as_ref().map_or(0, Vec::len);
        if !self.keep(system, Item::Screen(id), encoded) {
            return false;
        }
        let stored = &mut self.checkpoints[id.index()];
        stored.history.checkpoint_stored(system, id);
        stored.position = position;
        stored.bytes = bytes;
        stored.is_behind = false;
        true
    }

    /// Call it once the console's checkpoint no longer names the screen.
    pub(crate) fn discard_screen(&mut self, system: &mut dyn System, screen: ScreenId) {
        Item::Screen(screen).discard(system);
        mem::take(&mut self.checkpoints[screen.index()]).history.discard_all(system, screen);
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
