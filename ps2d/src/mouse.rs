//! The mouse: finding its protocol, and turning its packets into events.

use alloc::vec::Vec;
use core::time::Duration;

use ps2_protocol::mouse::{Buttons, Decoder, Packet, Protocol, Report};

use crate::dialogue::{Command, Dialogue, Presence, Progress};
use crate::event::Event;

const IDENTIFY: Command = Command::IDENTIFY;
/// The step of [`SET_UP`] by which a mouse has answered, if it ever will.
const PROBE: usize = 1;
/// How a keyboard's identity starts.
const KEYBOARD: u8 = 0xab;

const fn sample_rate(rate: u8) -> Command {
    Command::with(0xf3, rate)
}

/// A mouse turns its wheel on after the rates 200, 100, 80, and its side buttons after 200, 200, 80.
const SET_UP: [Command; 12] = [
    Command::reset(2),
    IDENTIFY,
    sample_rate(200),
    sample_rate(100),
    sample_rate(80),
    IDENTIFY,
    sample_rate(200),
    sample_rate(200),
    sample_rate(80),
    IDENTIFY,
    sample_rate(100),
    Command::ENABLE,
];

#[derive(Debug)]
pub(crate) struct Mouse {
    pub presence: Presence,
    pub dialogue: Option<Dialogue>,
    pub protocol: Protocol,
    /// How much of `SET_UP` is done.
    step: usize,
    /// Whether it has answered this set-up, or sent the packet that started it.
    has_spoken: bool,
    decoder: Decoder,
    buttons: Buttons,
}

/// What a byte from the mouse completed.
pub(crate) enum Heard {
    Packet(Packet),
    SetUp,
}

impl Mouse {
    /// One that is left alone until it is reset or speaks.
    pub(crate) fn new() -> Self {
        Self {
            presence: Presence::Unknown,
            dialogue: None,
            protocol: Protocol::Plain,
            step: 0,
            has_spoken: false,
            decoder: Decoder::default(),
            buttons: Buttons::empty(),
        }
    }

    pub(crate) fn reset(&mut self, events: &mut Vec<Event>) {
        self.set_buttons(Buttons::empty(), events);
        (self.step, self.has_spoken, self.protocol, self.decoder) = Default::default();
        self.dialogue = Some(Dialogue::new(SET_UP[0]));
    }

    pub(crate) fn hear(&mut self, byte: u8, now: Duration, events: &mut Vec<Event>) -> Option<Heard> {
        if let Some(dialogue) = &mut self.dialogue {
            let progress = dialogue.hear(byte, now);
            return self.conclude(progress);
        }
        match self.decoder.feed(byte, now)? {
            Report::Packet(packet) if self.presence == Presence::Present => {
                return Some(Heard::Packet(packet));
            }
            // If it takes no commands, it will count as a plain mouse.
            Report::Packet(_) => {
                self.reset(events);
                self.has_spoken = true;
            }
            Report::Plugged => self.reset(events),
        }
        None
    }

    pub(crate) fn conclude(&mut self, progress: Progress) -> Option<Heard> {
        let command = self.dialogue?.command;
        match progress {
            Progress::Unrelated | Progress::Continuing => return None,
            Progress::Done(Some(KEYBOARD)) if self.step == PROBE => self.has_spoken = false,
            Progress::Done(Some(id)) if command == IDENTIFY => {
                (self.protocol, self.has_spoken) = (Protocol::from_id(id), true);
            }
            Progress::Done(_) => self.has_spoken = true,
            // A simple mouse may refuse any of these commands, and still work.
            Progress::Failed => {}
        }
        if self.step == PROBE && !self.has_spoken {
            self.dialogue = None;
            self.presence.update(Presence::Absent, "mouse");
            return None;
        }
        self.step += 1;
        self.dialogue = SET_UP.get(self.step).copied().map(Dialogue::new);
        if self.dialogue.is_some() {
            return None;
        }
        self.decoder = Decoder::new(self.protocol);
        self.presence.update(Presence::Present, "mouse");
        Some(Heard::SetUp)
    }

    pub(crate) fn report(&mut self, packet: Packet, events: &mut Vec<Event>) {
        if (packet.dx, packet.dy) != (0, 0) {
            events.push(Event::MoveBy(packet.dx.into(), packet.dy.into()));
        }
        if (packet.tilt, packet.wheel) != (0, 0) {
            events.push(Event::Wheel(packet.tilt.into(), packet.wheel.into()));
        }
        self.set_buttons(packet.buttons, events);
    }

    pub(crate) fn set_buttons(&mut self, buttons: Buttons, events: &mut Vec<Event>) {
        if core::mem::replace(&mut self.buttons, buttons) != buttons {
            events.push(Event::Buttons(buttons));
        }
    }
}
