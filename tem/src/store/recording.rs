//! Putting output in the journal, and making room there.
//!
//! Output is recorded after it has been parsed, so that bytes which kill the server cannot kill its successor too.

use core::mem;

use tem_core::Style;

use super::checkpoint::{encode_change, encode_message};
use super::journal::{self, Header, Kind};
use super::tally::{Tally, Writer};
use super::{Item, PIECES_AT_ONCE, Store};
use crate::env::Env;
use crate::numbers::{Numbered, ScreenId};
use crate::screens::{Held, Screens, Widths};
use crate::system::System;

impl Store {
    /// Has `show` run a copy of a program's output through a screen, and records that very copy.
    ///
    /// On Redox the writer only lends its bytes, and could change them between two looks.
    #[inline]
    pub(crate) fn record_output(
        &mut self,
        env: &mut Env<'_>,
        screen: ScreenId,
        writer: Option<Writer>,
        lent: &[u8],
        show: impl FnOnce(&mut Env<'_>, &[u8]) -> Widths,
    ) {
        if !self.journal.has_room(lent.len()) {
            self.make_room(env.system, env.screens);
        }
        let copy = self.journal.stage(lent);
        let widths = show(env, copy);
        let stored = &mut self.checkpoints[screen.index()];
        let is_counted = stored.tally.count(writer, lent.len());
        if widths.is_empty() {
            stored.is_behind = true;
            self.journal.commit(Header { kind: Kind::Output, screen, is_counted }, lent.len());
        } else {
            let record = [&[widths.bits()], copy].concat();
            self.record(
                env.system,
                env.screens,
                Header { kind: Kind::Resizing, screen, is_counted },
                &record,
            );
        }
    }

    pub(crate) fn record_message(&mut self, env: &mut Env<'_>, screen: ScreenId, style: Style, text: &str) {
        self.record(
            env.system,
            env.screens,
            Header::new(Kind::Message, screen),
            &encode_message(style, text),
        );
    }

    /// Records what a screen has been given last to hold.
    pub(crate) fn record_held(&mut self, env: &mut Env<'_>, screen: ScreenId, writer: Option<Writer>) {
        match env.screens[screen].held().last() {
            Some(Held::Output(bytes)) => {
                let is_counted = self.checkpoints[screen.index()].tally.count(writer, bytes.len());
                self.record(
                    env.system,
                    env.screens,
                    Header { kind: Kind::HeldOutput, screen, is_counted },
                    bytes,
                );
            }
            Some(Held::Message(style, text)) => {
                let header = Header::new(Kind::HeldMessage, screen);
                self.record(env.system, env.screens, header, &encode_message(*style, text));
            }
            None => {}
        }
    }

    pub(crate) fn record_release(&mut self, env: &mut Env<'_>, screen: ScreenId, widths: Widths) {
        self.record(env.system, env.screens, Header::new(Kind::Released, screen), &[widths.bits()]);
    }

    pub(super) fn record_change(&mut self, system: &mut dyn System, screens: &Screens, screen: ScreenId) {
        if let Ok(change) = encode_change(&screens[screen]) {
            self.record(system, screens, Header::new(Kind::Changed, screen), &change);
        }
    }

    /// How many of a writer's bytes a screen has taken. A new writer is counted from `start`, in place of the last.
    pub(crate) fn tally(&mut self, env: &mut Env<'_>, screen: ScreenId, writer: Writer, start: u64) -> u64 {
        let tally = &mut self.checkpoints[screen.index()].tally;
        if tally.writer == Some(writer) {
            return tally.bytes;
        }
        *tally = Tally { writer: Some(writer), bytes: start };
        let encoded = tally.encode();
        self.record(env.system, env.screens, Header::new(Kind::Tally, screen), encoded.as_flattened());
        start
    }

    /// Keeps what a screen has just been given.
    fn record(&mut self, system: &mut dyn System, screens: &Screens, header: Header, bytes: &[u8]) {
        let index = header.screen.index();
        self.checkpoints[index].is_behind = true;
        if !self.journal.append(header, bytes) {
            self.make_room(system, screens);
            // A checkpoint that was made just now has it already.
            if self.checkpoints[index].is_behind {
                self.journal.append(header, bytes);
            }
        }
    }

    /// Empties the journal.
    ///
    /// It is put aside as long as a history has too much to store at once, as after a resize. That ends, at the
    /// latest, when the journals are as long as the checkpoints, so they cannot grow without bound.
    #[cold]
    fn make_room(&mut self, system: &mut dyn System, screens: &Screens) {
        self.make_checkpoints(system, screens, PIECES_AT_ONCE);
        let behind = self.checkpoints.iter().filter(|stored| stored.is_behind);
        let cost: usize = behind.map(|stored| stored.bytes + stored.history.bytes()).sum();
        let may_wait = cost > self.segments * journal::BYTES;
        if may_wait && Item::Segment(self.segments).store(system, self.journal.segment()).is_ok() {
            self.segments += 1;
            self.journal.restart(self.journal.position());
        } else {
            self.replace_journal(system, screens);
        }
    }

    fn make_checkpoints(&mut self, system: &mut dyn System, screens: &Screens, pieces_each: usize) {
        for screen in screens.iter() {
            if self.checkpoints[screen.id().index()].is_behind {
                self.make_checkpoint(system, screen, pieces_each);
            }
        }
    }

    /// Makes checkpoints that hold all output so far.
    pub(crate) fn replace_journal(&mut self, system: &mut dyn System, screens: &Screens) {
        self.make_checkpoints(system, screens, usize::MAX);
        self.journal.restart(self.journal.position());
        for segment in (0..mem::take(&mut self.segments)).rev() {
            Item::Segment(segment).discard(system);
        }
    }
}
