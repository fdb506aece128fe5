//! The keyboard: its keys, and bringing it into line with the settings.

use alloc::vec::Vec;
use core::time::Duration;

use ps2_protocol::scancode::{Decoder, ScancodeSet};
use ps2_protocol::{KeyCode, KeyEvent, KeySet, Locks, Repeat};

use crate::dialogue::{Command, Dialogue, Presence, Progress, SELF_TEST_PASSED};
use crate::event::Event;

const SET_LEDS: u8 = 0xed;
const SET_TYPEMATIC: u8 = 0xf3;
const RESET: Command = Command::reset(1);
/// What a keyboard sends when its buffer has overflowed, in either set.
const OVERRUN: [u8; 2] = [0x00, 0xff];
/// The keys from here on have no number in a keymap.
const FIRST_SPECIAL_KEY: u8 = 0x80;
/// A keyboard does not scan its keys while it takes a command, so changes of the lights are spaced out.
const LED_INTERVAL: Duration = Duration::from_millis(50);

/// What the keyboard has been told since it last began afresh, whether or not it obeyed.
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
    /// The lights are not set before this.
    leds_due: Duration,
    down: KeySet,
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
            leds_due: Duration::ZERO,
            down: KeySet::default(),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.wants_reset = true;
    }

    pub(crate) fn is_resetting(&self) -> bool {
        self.wants_reset || self.dialogue.is_some_and(|dialogue| dialogue.command == RESET)
    }

    /// Begins the next command that is needed, unless one is under way. Gives the time of one that is put off.
    pub(crate) fn plan(&mut self, leds: Locks, repeat: Repeat, now: Duration) -> Option<Duration> {
        if self.dialogue.is_some() {
            return None;
        }
        let has_new_leds = self.told.leds != Some(leds);
        let command = if core::mem::take(&mut self.wants_reset) {
            RESET
        } else if self.presence == Presence::Absent {
            return None;
        } else if has_new_leds && (self.told.leds.is_none() || now >= self.leds_due) {
            (self.told.leds, self.leds_due) = (Some(leds), now + LED_INTERVAL);
            Command::with(SET_LEDS, leds.bits())
        } else if self.told.typematic.replace(repeat.typematic()) != Some(repeat.typematic()) {
            Command::with(SET_TYPEMATIC, repeat.typematic())
        } else if !core::mem::replace(&mut self.told.enabled, true) {
            Command::ENABLE
        } else {
            return has_new_leds.then_some(self.leds_due);
        };
        self.dialogue = Some(Dialogue::new(command));
        None
    }

    pub(crate) fn hear(&mut self, byte: u8, now: Duration, events: &mut Vec<Event>) {
        match self.dialogue.as_mut().map_or(Progress::Unrelated, |dialogue| dialogue.hear(byte, now)) {
            Progress::Unrelated => self.decode(byte, events),
            progress => self.conclude(progress, events),
        }
    }

    /// A keyboard that refuses a command, or answers none, may type all the same. So none counts as missing
    /// until it has failed every command and typed nothing.
    pub(crate) fn conclude(&mut self, progress: Progress, events: &mut Vec<Event>) {
        let has_ended = matches!(progress, Progress::Done(_) | Progress::Failed);
        let Some(Dialogue { command, .. }) = self.dialogue.take_if(|_| has_ended) else { return };
        if command == RESET {
            self.start_afresh(events);
        }
        match progress {
            Progress::Done(None | Some(SELF_TEST_PASSED)) => {
                self.presence.update(Presence::Present, "keyboard")
            }
            Progress::Done(_) => self.presence.update(Presence::Absent, "keyboard"),
            _ if command == RESET => self.presence = Presence::Unknown,
            // Half a command can leave it waiting for the rest, and not scanning.
            _ if command != Command::ENABLE => self.told.enabled = false,
            _ if self.presence == Presence::Unknown => {
                self.presence.update(Presence::Absent, "keyboard");
                self.told = Told::default();
            }
            _ => {}
        }
    }

    fn decode(&mut self, byte: u8, events: &mut Vec<Event>) {
        // In set 1 the release of left Shift is also the byte by which a keyboard says that it has gained power.
        let could_be_shift = self.set == ScancodeSet::One
            && (self.down.contains(KeyCode::LEFT_SHIFT) || !self.decoder.is_between_keys());
        if OVERRUN.contains(&byte) {
            self.lose_keys(events);
        } else if byte == SELF_TEST_PASSED && !could_be_shift {
            self.presence.update(Presence::Present, "keyboard");
            self.start_afresh(events);
        } else if let Some(event) = self.decoder.feed(byte) {
            self.report(event, events);
        }
    }

    fn report(&mut self, event: KeyEvent, events: &mut Vec<Event>) {
        let was_down = self.down.contains(event.key);
        // Many laptops send no release for their volume, brightness and other special keys.
        let is_special = event.key.0 >= FIRST_SPECIAL_KEY;
        let is_lone_byte =
            matches!(event.key, KeyCode::HANGUL | KeyCode::HANJA) && !event.pressed && !was_down;
        if is_special && event.pressed || is_lone_byte {
            events.extend([true, false].map(|pressed| Event::Key(KeyEvent { pressed, ..event })));
        } else if !is_special {
            self.down.apply(event);
            events.push(Event::Key(event));
        }
        // Only a press counts: a controller with no keyboard sends what looks like a release.
        if event.pressed {
            self.presence.update(Presence::Present, "keyboard");
        }
    }

    fn start_afresh(&mut self, events: &mut Vec<Event>) {
        self.told = Told::default();
        self.lose_keys(events);
    }

    fn lose_keys(&mut self, events: &mut Vec<Event>) {
        self.decoder = Decoder::new(self.set);
        self.down = KeySet::default();
        events.push(Event::KeysLost);
    }
}
