//! Taking up the checkpoints and the journal that the last server left.

use alloc::vec::Vec;

use daemon::Result;

use super::checkpoint::Decoded;
use super::{Checkpoint, Item, Store, checkpoint, journal};
use crate::numbers::{Numbered, ScreenId};
use crate::screens::{Offers, SavedScreen, Screen, Screens};
use crate::system::System;

/// So many servers in a row that died before their first frame suggest that what they took up killed them.
const MAX_ATTEMPTS: u8 = 10;

impl Store {
    /// The console's checkpoint, or no bytes if the console is to start afresh.
    pub(crate) fn begin_attempt(&mut self, system: &mut dyn System) -> Result<Vec<u8>> {
        let attempts = self.journal.attempts();
        self.journal.set_attempts(attempts.saturating_add(1));
        if attempts >= MAX_ATTEMPTS {
            system.log(format_args!("{attempts} starts in a row have failed; starting with empty screens"));
            return Ok(Vec::new());
        }
        let stored = Item::Console.load(system)?;
        self.has_restored = !stored.is_empty();
        Ok(stored)
    }

    /// Whether an earlier server has died while starting, and may have stored screens.
    pub(crate) fn has_leftovers(&self) -> bool {
        self.journal.attempts() > 1
    }

    /// The server has got as far as its first frame.
    pub(crate) fn end_attempt(&mut self) {
        self.journal.set_attempts(0);
    }

    pub(crate) fn focus(&self) -> Option<ScreenId> {
        self.journal.focus()
    }

    /// What a screen's reader has yet to read, if it had a reader.
    pub(crate) fn type_ahead(&self, screen: ScreenId) -> Option<&[u8]> {
        self.type_ahead.get(screen)
    }

    pub(crate) fn load_screen(&mut self, system: &mut dyn System, screen: ScreenId) -> Result<SavedScreen> {
        let stored = Item::Screen(screen).load(system)?;
        let Decoded { screen: saved, position, history, tally } =
            checkpoint::decode(system, screen, &stored)?;
        self.checkpoints[screen.index()] =
            Checkpoint { position, bytes: stored.len(), history, tally, is_behind: false };
        Ok(SavedScreen { locks: self.journal.locks(screen), ..saved })
    }

    /// Gives each screen the records that its checkpoint lacks. From then on, changes are stored.
    pub(crate) fn replay(
        &mut self,
        system: &mut dyn System,
        screens: &mut Screens,
        offers: &dyn Offers,
    ) -> Result<()> {
        let mut end = self.journal.position();
        loop {
            let segment = Item::Segment(self.segments).load(system)?;
            if segment.is_empty() {
                break;
            }
            end = end.max(replay_segment(&segment, screens, offers, &mut self.checkpoints));
            self.segments += 1;
        }
        replay_segment(self.journal.segment(), screens, offers, &mut self.checkpoints);
        // An empty journal does not know its position, which must not fall behind any other.
        let end = self.checkpoints.iter().map(|stored| stored.position).fold(end, u64::max);
        if end > self.journal.position() {
            self.journal.restart(end);
        }
        self.is_restoring = false;
        Ok(())
    }
}

/// Gives the position after the last record.
fn replay_segment(
    segment: &[u8],
    screens: &mut Screens,
    offers: &dyn Offers,
    checkpoints: &mut [Checkpoint],
) -> u64 {
    let mut end = 0;
    for record in journal::records(segment) {
        end = record.end;
        let stored = &mut checkpoints[record.header.screen.index()];
        if screens.get(record.header.screen).is_some_and(Screen::has_cells) && stored.position < end {
            stored.position = end;
            stored.is_behind = true;
            checkpoint::replay(screens, &mut stored.tally, &record, offers);
        }
    }
    end
}
