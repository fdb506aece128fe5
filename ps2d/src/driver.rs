//! The controller and its two devices: bytes and time in, events out.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Refusal, Result, log};
use ps2_protocol::controller::{self, Controller, Device, Setup};
use ps2_protocol::mouse::{Buttons, Protocol};
use ps2_protocol::scancode::ScancodeSet;

use crate::dialogue::{Dialogue, Presence};
use crate::event::Event;
use crate::keyboard::Keyboard;
use crate::machine::Machine;
use crate::mouse::{Heard, Mouse};
use crate::settings::Settings;
use crate::speaker::Speaker;
use crate::vmmouse::VmMouse;

pub(crate) struct Driver<M> {
    /// The keyboard is brought into line with these by [`advance`](Self::advance).
    pub settings: Settings,
    /// What has happened since the owner last emptied this.
    pub events: Vec<Event>,
    machine: M,
    controller: Controller<M, M>,
    setup: Result<Setup, controller::Error>,
    keyboard: Keyboard,
    mouse: Mouse,
    absolute: Option<VmMouse>,
    speaker: Speaker,
}

impl<M: Machine> Driver<M> {
    /// Sets the controller up, or logs why not. The devices are set up as their answers come in.
    pub(crate) fn new(mut machine: M, settings: Settings) -> Self {
        let mut driver = Self {
            settings,
            events: Vec::new(),
            controller: Controller::new(machine.clone(), machine.clone()),
            setup: Err(controller::Error::Absent),
            keyboard: Keyboard::new(settings.set),
            mouse: Mouse::new(),
            absolute: None,
            speaker: Speaker::new(&mut machine),
            machine,
        };
        driver.set_up();
        driver
    }

    fn set_up(&mut self) {
        let mut typed = Vec::new();
        let keep_keys = |device, byte| typed.extend((device == Device::Keyboard).then_some(byte));
        self.setup = self.controller.set_up(self.settings.set, keep_keys);
        let Setup { set, has_mouse_socket } = match self.setup {
            Ok(setup) => setup,
            Err(error) => return log!("{error}"),
        };
        let now = self.machine.now();
        typed.into_iter().for_each(|byte| self.hear(Device::Keyboard, byte, now));
        (self.settings.set, self.keyboard) = (set, Keyboard::new(set));
        match has_mouse_socket {
            true => self.mouse.reset(&mut self.events),
            false => self.mouse.presence.update(Presence::Absent, "mouse"),
        }
    }

    /// Takes a byte that the kernel read from the controller.
    pub(crate) fn hear(&mut self, device: Device, byte: u8, now: Duration) {
        if device == Device::Keyboard {
            return self.keyboard.hear(byte, now, &mut self.events);
        }
        match (self.mouse.hear(byte, now, &mut self.events), &mut self.absolute) {
            (Some(Heard::Packet(packet)), Some(absolute)) => {
                absolute.report(&mut self.machine, packet, &mut self.mouse, &mut self.events);
            }
            (Some(Heard::Packet(packet)), None) => self.mouse.report(packet, &mut self.events),
            (Some(Heard::SetUp), _) => self.choose_pointer(),
            (None, _) => {}
        }
    }

    /// Does what is due, and says when there will be more.
    pub(crate) fn advance(&mut self, now: Duration) -> Option<Duration> {
        if let Some(progress) = self.keyboard.dialogue.as_mut().map(|dialogue| dialogue.expire(now)) {
            self.keyboard.conclude(progress, &mut self.events);
        }
        if let Some(progress) = self.mouse.dialogue.as_mut().map(|dialogue| dialogue.expire(now))
            && self.mouse.conclude(progress).is_some()
        {
            self.choose_pointer();
        }
        let mut put_off = None;
        if self.setup.is_ok() {
            put_off = self.keyboard.plan(self.settings.leds, self.settings.repeat, now);
            self.speak(now);
        }
        let tone_ends = self.speaker.advance(&mut self.machine, now);
        let deadlines =
            self.dialogues().flat_map(|dialogue| [dialogue.deadline(), dialogue.end_of_turn(now)]);
        deadlines.chain([put_off, tone_ends]).flatten().min()
    }

    fn dialogues(&self) -> impl Iterator<Item = Dialogue> {
        self.keyboard.dialogue.into_iter().chain(self.mouse.dialogue)
    }

    /// Sends the next byte. The devices take turns, since some controllers mix their answers up,
    /// but a slow one does not keep the other waiting.
    fn speak(&mut self, now: Duration) {
        if self.dialogues().any(|dialogue| dialogue.end_of_turn(now).is_some()) {
            return;
        }
        let speakers =
            [(Device::Keyboard, &mut self.keyboard.dialogue), (Device::Mouse, &mut self.mouse.dialogue)];
        let next = speakers
            .into_iter()
            .find_map(|(device, dialogue)| Some((device, dialogue.as_mut()?.speak(now)?)));
        // The dialogue times out by itself after a byte that could not be sent.
        if let Some((device, byte)) = next
            && let Err(error) = self.controller.send(device, byte)
        {
            log!("{error}");
        }
    }

    fn choose_pointer(&mut self) {
        if self.settings.absolute {
            self.absolute = VmMouse::enable(&mut self.machine);
        } else if self.absolute.take().is_some() {
            VmMouse::disable(&mut self.machine);
        }
    }

    pub(crate) fn controller(&self) -> Result<Setup> {
        self.setup.map_err(|error| Refusal::new(syscall::ENXIO, error.to_string()))
    }

    pub(crate) fn is_absolute(&self) -> bool {
        self.absolute.is_some()
    }

    pub(crate) fn set_absolute(&mut self, on: bool) -> Result<()> {
        if on {
            self.presence(Device::Mouse)?;
        }
        let before = core::mem::replace(&mut self.settings.absolute, on);
        self.choose_pointer();
        if on && !self.is_absolute() {
            self.settings.absolute = before;
            return Err(Refusal::new(syscall::EOPNOTSUPP, "this machine has no absolute pointer"));
        }
        self.mouse.set_buttons(Buttons::empty(), &mut self.events);
        Ok(())
    }

    pub(crate) fn set_scancodes(&mut self, set: ScancodeSet) -> Result<()> {
        if self.controller()?.set != set {
            self.settings.set = set;
            self.set_up();
            self.events.push(Event::KeysLost);
        }
        match self.controller()?.set == set {
            true => Ok(()),
            false => Err(Refusal::new(syscall::EOPNOTSUPP, "this controller offers only the set in use")),
        }
    }

    /// Begins a reset, whose outcome [`presence`](Self::presence) gives. A failed controller is tried again.
    pub(crate) fn reset(&mut self, device: Device) -> Result<()> {
        if self.setup.is_err() {
            self.set_up();
        }
        match (device, self.controller()?.has_mouse_socket) {
            (Device::Keyboard, _) => self.keyboard.reset(),
            (Device::Mouse, true) => self.mouse.reset(&mut self.events),
            (Device::Mouse, false) => {
                return Err(Refusal::new(syscall::ENXIO, "the controller has no mouse socket"));
            }
        }
        Ok(())
    }

    /// Succeeds if the device is there. It says to wait while that is being found out.
    pub(crate) fn presence(&self, device: Device) -> Result<()> {
        self.controller()?;
        let (busy, presence, name) = match device {
            Device::Keyboard => (self.keyboard.is_resetting(), self.keyboard.presence, "keyboard"),
            Device::Mouse => (self.mouse.dialogue.is_some(), self.mouse.presence, "mouse"),
        };
        match (busy, presence) {
            (true, _) | (_, Presence::Unknown) => Err(Refusal::WAIT),
            (_, Presence::Present) => Ok(()),
            (_, Presence::Absent) => Err(Refusal::new(syscall::ENXIO, format!("no {name} answers"))),
        }
    }

    pub(crate) fn sound(&mut self, hertz: u32, until: Duration) {
        self.speaker.sound(&mut self.machine, hertz, until);
    }

    pub(crate) fn status(&self) -> String {
        let state = |device, present| match self.presence(device) {
            Ok(()) => present,
            Err(refusal) if refusal.would_block() => "starting",
            Err(_) => "none",
        };
        let mouse = match self.mouse.protocol {
            _ if self.is_absolute() => "absolute",
            Protocol::Plain => "plain",
            Protocol::Wheel => "wheel",
            Protocol::FiveButtons => "five-button",
        };
        let controller = self.setup.map_or_else(|error| format!("none ({error})"), |_| "i8042".into());
        let (keyboard, mouse) = (state(Device::Keyboard, "present"), state(Device::Mouse, mouse));
        format!("controller: {controller}\nkeyboard: {keyboard}\nmouse: {mouse}\n")
    }
}
