//! A screen's clients, and the way from keys to its program.

use daemon::EventFlags;
use tem_core::{Modes, Terminal};
use tem_input::{KeyboardMode, Locks};

use super::Screen;
use crate::effects::{Effect, Effects};
use crate::screens::clients::{Client, Interest};
use crate::screens::input_queue::Origin;

impl Screen {
    pub(crate) fn add_client(&mut self, client: Client, effects: &mut Effects) {
        self.clients.add(client);
        if client.interest == Interest::Input {
            self.expects_reader = false;
            effects.push(Effect::TypeAheadChanged(self.id));
        }
    }

    pub(crate) fn remove_client(&mut self, client: Client, effects: &mut Effects) {
        self.clients.remove(client);
        if client.interest == Interest::Input {
            self.stop_expecting_reader(effects);
        }
        if matches!(client.interest, Interest::Input | Interest::Output) && self.open_ttys() == 0 {
            self.restore_text_keys(effects);
        }
    }

    pub(crate) fn open_ttys(&self) -> usize {
        self.clients.count(Interest::Input) + self.clients.count(Interest::Output)
    }

    /// Whether a program is there to read keys. Any others would go to whoever opens the screen next.
    pub(crate) fn has_reader(&self) -> bool {
        self.clients.count(Interest::Input) > 0 || self.expects_reader
    }

    /// Takes the keys that the last server's reader had yet to read, and those to come until it is back.
    pub(in crate::screens) fn expect_reader(&mut self, type_ahead: &[u8]) {
        self.expects_reader = true;
        self.input.push_whole(Origin::User, |send| send(type_ahead));
    }

    pub(in crate::screens) fn expects_reader(&self) -> bool {
        self.expects_reader
    }

    pub(in crate::screens) fn stop_expecting_reader(&mut self, effects: &mut Effects) {
        self.expects_reader = false;
        if !self.has_reader() {
            self.input.drop_typed();
            effects.push(Effect::TypeAheadChanged(self.id));
        }
    }

    /// The unread bytes that the user typed, unless they are more than `limit`.
    pub(crate) fn type_ahead(&self, limit: usize) -> Option<impl Iterator<Item = u8>> {
        (self.input.typed_len() <= limit).then(|| self.input.typed())
    }

    pub(crate) fn has_input(&self) -> bool {
        self.input.len() > 0
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8], effects: &mut Effects) -> usize {
        if self.input.typed_len() > 0 {
            effects.push(Effect::TypeAheadChanged(self.id));
        }
        self.input.read(buffer)
    }

    /// Queues bytes for the program: all that `encode` sends, or nothing if there is no room.
    pub(crate) fn send(
        &mut self,
        origin: Origin,
        encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8])),
        effects: &mut Effects,
    ) -> bool {
        let before = self.input.len();
        let fits = self.input.push_whole(origin, |send| encode(&self.terminal, send));
        if self.input.len() > before {
            effects.wake_readers(self.clients.with(Interest::Input));
            effects.push(Effect::TypeAheadChanged(self.id));
        }
        fits
    }

    /// The same for what the user types, which also brings the display back from history.
    pub(crate) fn type_in(
        &mut self,
        encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8])),
        effects: &mut Effects,
    ) -> bool {
        let before = self.input.len();
        if !self.send(Origin::User, encode, effects) {
            effects.push(Effect::Bell(self.id));
            return false;
        }
        effects.push(Effect::Typed);
        self.scroll_view(isize::MIN, effects);
        if !self.terminal.modes().contains(Modes::NO_LOCAL_ECHO) {
            effects.push(Effect::LocalEcho(self.id, self.input.tail(before).collect()));
        }
        true
    }

    pub(crate) fn locks(&self) -> Locks {
        self.locks
    }

    pub(crate) fn set_locks(&mut self, locks: Locks, effects: &mut Effects) {
        let was_stopped = self.is_stopped();
        self.locks = locks;
        effects.push(Effect::LocksChanged(self.id));
        if was_stopped && !self.is_stopped() {
            for tty in self.clients.with(Interest::Input).chain(self.clients.with(Interest::Output)) {
                effects.push(Effect::Wake(tty, EventFlags::EVENT_WRITE));
            }
        }
    }

    /// Ends raw or event mode, whose program has gone.
    pub(crate) fn restore_text_keys(&mut self, effects: &mut Effects) {
        if self.settings().keyboard != KeyboardMode::Text {
            self.choices.settings.keyboard = KeyboardMode::Text;
            self.choices.baseline.keyboard = KeyboardMode::Text;
            effects.push(Effect::SaveScreen(self.id));
        }
    }
}
