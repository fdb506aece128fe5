//! The way of output: through a screen, into the journal, and on to a frame.

use alloc::string::String;

use daemon::Result;
use tem_input::Locks;

use super::Parts;
use crate::numbers::ScreenId;
use crate::screens::{Held, LogTarget, Widths};
use crate::store::Writer;
use crate::timer::TIME_SLICE;

/// A write up to this long is always taken whole: getty does not retry a short one.
pub(crate) const PIECE_BYTES: usize = 4096;

impl Parts<'_> {
    /// Takes a program's output, and says how much of it. That much outlives the server.
    #[inline]
    pub(crate) fn write(&mut self, screen: ScreenId, writer: Option<Writer>, bytes: &[u8]) -> usize {
        if bytes.len() <= PIECE_BYTES {
            self.write_piece(screen, writer, bytes);
            return bytes.len();
        }
        let stop = self.env.system.now() + TIME_SLICE;
        let mut taken = 0;
        for piece in bytes.chunks(PIECE_BYTES) {
            self.write_piece(screen, writer, piece);
            // What follows from this piece may be recorded, and then has to be before the next.
            self.carry_out();
            taken += piece.len();
            if self.env.system.now() >= stop {
                break;
            }
        }
        taken
    }

    fn write_piece(&mut self, screen: ScreenId, writer: Option<Writer>, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.env.screens[screen].is_stopped() {
            return self.hold(screen, writer, Held::Output(bytes.into()));
        }
        let displays = &*self.displays;
        self.store.record_output(&mut self.env, screen, writer, bytes, |env, copy| {
            env.screens.write(screen, copy, displays, env.effects)
        });
        self.displays.note_output(screen, bytes.len());
    }

    /// How many bytes of a writer's a screen has taken; `start` if it does not know the writer.
    pub(crate) fn tally(&mut self, screen: ScreenId, writer: Writer, start: u64) -> u64 {
        self.store.tally(&mut self.env, screen, writer, start)
    }

    /// Shows one line of the log, wherever that goes.
    pub(crate) fn write_log(&mut self, line: &[u8]) -> Result<()> {
        let log = self.env.screens.log();
        let target = match log.target {
            LogTarget::Screen(screen) => Some(screen),
            LogTarget::Active => self.seat.focus().active(),
            LogTarget::Nowhere => None,
        };
        let Some(screen) = target.filter(|&screen| self.env.screens.get(screen).is_some()) else {
            return Ok(());
        };
        self.env.screens[screen].make_cells(self.env.effects)?;
        let text = String::from_utf8_lossy(line);
        let text = text.trim_end_matches(['\n', '\r']);
        if self.env.screens[screen].is_stopped() {
            self.hold(screen, None, Held::Message(log.style, text.into()));
        } else {
            self.env.screens.write_message(screen, text, log.style);
            self.store.record_message(&mut self.env, screen, log.style, text);
            self.displays.note_output(screen, line.len());
        }
        Ok(())
    }

    #[cold]
    fn hold(&mut self, id: ScreenId, writer: Option<Writer>, output: Held) {
        self.env.screens[id].hold(output);
        self.store.record_held(&mut self.env, id, writer);
        let screen = &mut self.env.screens[id];
        if screen.holds_too_much() {
            screen.set_locks(screen.locks() - Locks::SCROLL, self.env.effects);
            self.release_held(id);
        }
    }

    /// Shows what Scroll Lock has held, if the lock is off.
    #[cold]
    pub(super) fn release_held(&mut self, id: ScreenId) {
        let screen = &mut self.env.screens[id];
        if screen.is_stopped() || screen.held().is_empty() {
            return;
        }
        let mut widths = Widths::empty();
        for held in screen.take_held() {
            match held {
                Held::Output(bytes) => {
                    widths |= self.env.screens.write(id, &bytes, self.displays, self.env.effects)
                }
                Held::Message(style, text) => self.env.screens.write_message(id, &text, style),
            }
        }
        self.store.record_release(&mut self.env, id, widths);
        self.displays.note_output(id, 0);
    }
}
