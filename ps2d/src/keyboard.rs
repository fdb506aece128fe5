//! The keyboard: its keys, and bringing it into line with the settings.

use alloc::vec::Vec;
use core::time::Duration;

use ps2_protocol::scancode::{Decoder, ScancodeSet};
use ps2_protocol::{KeyCode, Locks, Repeat};

use crate::dialogue::{Command, Dialogue, Presence, Progress, SELF_TEST_PASSED};
use crate::event::Event;

const SET_LEDS: u8 = 0xed;
const SET_TYPEMATIC: u8 = 0xf3;
const RESET: Command = Command::reset(1);
/// What a keyboard sends when its buffer has overflowed, in either set.
const OVERRUN: [u8; 2] = [0x00, 0xff];

/// What the keyboard has been told since it last began afresh.
#[derive(Clone, Copy, Debug, Default)]
struct Told {
    leds: Option<Locks>,
    typematic: Option<u8>,
    enabled: bool,
}

#[derive(Debug)]
pub(crate) struct Keyboard {
    pub presence: Presence,
    pub dialogue: Option<Dialogue>,
    set: ScancodeSet,
    decoder: Decoder,
    told: Told,
    wants_reset: bool,
    /// In set 1 its release is also the byte by which a keyboard says that it has gained power.
    left_shift_down: bool,
}

impl Keyboard {
    /// It is not reset: that takes half a second, and would lose what is being typed across a restart.
    pub(crate) fn new(set: ScancodeSet) -> Self {
        Self {
            presence: Presence::Unknown,
            dialogue: None,
            set,
            decoder: Decoder::new(set),
            told: Told::default(),
            wants_reset: false,
            left_shift_down: false,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.wants_reset = true;
    }

    pub(crate) fn is_resetting(&self) -> bool {
        self.wants_reset || self.dialogue.is_some_and(|dialogue| dialogue.command == RESET)
    }

    /// Begins the next command that is needed, unless one is under way.
    pub(crate) fn plan(&mut self, leds: Locks, repeat: Repeat) {
        if self.dialogue.is_some() {
            return;
        }
        let command = if core::mem::take(&mut self.wants_reset) {
            RESET
        } else if self.presence == Presence::Absent {
            return;
        } else if self.told.leds.replace(leds) != Some(leds) {
            Command::with(SET_LEDS, leds.bits())
        } else if self.told.typematic.replace(repeat.typematic()) != Some(repeat.typematic()) {
            Command::with(SET_TYPEMATIC, repeat.typematic())
        } else if !core::mem::replace(&mut self.told.enabled, true) {
            Command::ENABLE
        } else {
            return;
        };
        self.dialogue = Some(Dialogue::new(command));
    }

    pub(crate) fn hear(&mut self, byte: u8, now: Duration, events: &mut Vec<Event>) {
        match self.dialogue.as_mut().map_or(Progress::Unrelated, |dialogue| dialogue.hear(byte, now)) {
            Progress::Unrelated => self.decode(byte, events),
            progress => self.conclude(progress, events),
        }
    }

    pub(crate) fn conclude(&mut self, progress: Progress, events: &mut Vec<Event>) {
        let presence = match progress {
            Progress::Unrelated | Progress::Continuing => return,
            Progress::Done(None | Some(SELF_TEST_PASSED)) => Presence::Present,
            Progress::Done(Some(_)) | Progress::Failed => Presence::Absent,
        };
        self.presence.update(presence, "keyboard");
        if self.dialogue.take().is_some_and(|dialogue| dialogue.command == RESET)
            || presence == Presence::Absent
        {
            self.told = Told::default();
            self.lose_keys(events);
        }
    }

    fn decode(&mut self, byte: u8, events: &mut Vec<Event>) {
        let could_be_shift =
            self.set == ScancodeSet::One && (self.left_shift_down || !self.decoder.is_between_keys());
        if OVERRUN.contains(&byte) {
            self.lose_keys(events);
        } else if byte == SELF_TEST_PASSED && !could_be_shift {
            self.presence.update(Presence::Present, "keyboard");
            self.told = Told::default();
            self.lose_keys(events);
        } else if let Some(event) = self.decoder.feed(byte) {
            // Only a press counts: a controller with no keyboard sends what looks like a release.
            if event.pressed {
                self.presence.update(Presence::Present, "keyboard");
            }
            if event.key == KeyCode::LEFT_SHIFT {
                self.left_shift_down = event.pressed;
            }
            events.push(Event::Key(event));
        }
    }

    fn lose_keys(&mut self, events: &mut Vec<Event>) {
        self.decoder = Decoder::new(self.set);
        self.left_shift_down = false;
        events.push(Event::KeysLost);
    }
}
