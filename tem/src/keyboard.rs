//! From input events to the focused screen, and the keyboard's lights.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{EventFlags, Result};
use tem_core::{Modes, Terminal};
use tem_input::{Command, Event, Locks, Output, Program, Setting, Source};

use crate::alarms::Alarm;
use crate::blanker::Activity;
use crate::console::Console;
use crate::system::{Device, System};
use crate::{bell, refusals};

/// The chord that the kernel watches for by itself, as `keyboard/chords` lists it.
const MONITOR_CHORD: &str = "ctrl+alt+escape debug";
/// The lights that the bits of [`Terminal::leds`] stand for.
const PROGRAM_LEDS: [Locks; 3] = [Locks::NUM, Locks::CAPS, Locks::SCROLL];

#[derive(Default)]
pub(crate) struct Keyboard {
    /// The lights as the driver was last told them.
    leds: Option<Locks>,
    /// The path that events come from.
    pub(crate) source: Option<&'static str>,
}

impl Console {
    /// Takes one event of a keyboard or mouse.
    pub(crate) fn feed(&mut self, system: &mut dyn System, source: Source, event: Event, now: Duration) {
        match event {
            Event::Key(key) if key.pressed => self.blanker.note(Activity::KEYBOARD),
            Event::Key(_) | Event::Repeat(_) => {}
            _ => {
                self.blanker.note(Activity::MOUSE);
                self.aim_mouse();
            }
        }
        self.input.set_program(self.program());
        self.input.feed(source, event, now);
        self.act(system);
    }

    pub(crate) fn inject(
        &mut self,
        system: &mut dyn System,
        events: Result<Vec<Event>, tem_input::Error>,
    ) -> Result<()> {
        let now = system.now();
        for event in events.map_err(refusals::of_input)? {
            self.feed(system, Source::Injected, event, now);
        }
        Ok(())
    }

    pub(crate) fn repeat_key(&mut self, system: &mut dyn System, now: Duration) {
        self.blanker.note(Activity::KEYBOARD);
        self.aim_mouse();
        self.input.set_program(self.program());
        self.input.tick(now);
        self.act(system);
    }

    /// The input driver is a new one, or none: no key is down, and the lights are unknown.
    pub(crate) fn keyboard_changed(&mut self, system: &mut dyn System) {
        self.input.release_all(Source::Devices);
        self.keyboard.leds = None;
        self.act(system);
        self.tell_keyboard(system);
    }

    pub(crate) fn keyboard_leaves(&mut self, system: &mut dyn System) {
        self.input.leave();
        self.act(system);
        self.report_focus(system, false);
    }

    pub(crate) fn keyboard_enters(&mut self, system: &mut dyn System) {
        self.input.enter(self.program(), self.active_locks());
        self.report_focus(system, true);
        self.act(system);
        self.tell_keyboard(system);
    }

    fn report_focus(&mut self, system: &mut dyn System, focused: bool) {
        if let Some(number) = self.focus.active
            && self.screens[number].terminal.modes().contains(Modes::FOCUS_REPORTS)
        {
            self.send(system, number, |terminal, send| terminal.encode_focus(focused, send));
        }
    }

    fn program(&self) -> Program {
        self.focus.active.map(|number| &self.screens[number]).map_or_else(Program::default, |screen| {
            Program {
                mode: screen.settings.keyboard,
                auto_repeat: screen.terminal.modes().contains(Modes::AUTO_REPEAT),
                wants_mouse: screen.terminal.wants_mouse(),
            }
        })
    }

    fn active_locks(&self) -> Locks {
        self.focus.active.map_or(Locks::empty(), |number| self.journal.locks(number))
    }

    /// Carries out all that the last event has come to.
    fn act(&mut self, system: &mut dyn System) {
        while let Some(output) = self.input.next_output() {
            match (output, self.focus.active) {
                (Output::Command(command), _) => self.obey(system, command),
                (Output::Beep { hertz, milliseconds }, _) => bell::beep(system, hertz, milliseconds),
                (Output::Packet(packet), _) => self.mouse.queue_packet(system, packet),
                (output, Some(number)) => self.deliver(system, number, output),
                (_, None) => {}
            }
        }
        self.alarms.set_or_cancel(Alarm::Keyboard, self.input.next_deadline());
    }

    fn deliver(&mut self, system: &mut dyn System, number: usize, output: Output) {
        match output {
            Output::Key(key, modifiers) => {
                self.type_in(system, number, |terminal, send| terminal.encode_key(key, modifiers, send));
            }
            Output::Text(text) => {
                self.type_in(system, number, |terminal, send| {
                    if !terminal.modes().contains(Modes::KEYBOARD_LOCKED) {
                        send(&text);
                    }
                });
            }
            Output::Raw(codes) => _ = self.send(system, number, |_, send| send(codes.as_bytes())),
            Output::Event(event) => _ = self.send(system, number, |_, send| send(&event)),
            Output::Mouse(event) => {
                _ = self.send(system, number, |terminal, send| _ = terminal.encode_mouse(event, send))
            }
            Output::Locks(locks) => self.set_locks(system, number, locks),
            Output::Pointer(_) => self.show_pointer(self.mouse.enabled),
            Output::Selection(step) => self.select(system, number, step),
            Output::Scroll(lines) => self.scroll_view(number, lines as isize),
            Output::Command(_) | Output::Packet(_) | Output::Beep { .. } => {}
        }
    }

    /// Queues bytes for a screen's program: all that `encode` sends, or nothing if there is no room.
    pub(crate) fn send(
        &mut self,
        system: &mut dyn System,
        number: usize,
        encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8])),
    ) -> bool {
        let screen = &mut self.screens[number];
        let before = screen.input.len();
        let fits = screen.input.push_whole(|send| encode(&screen.terminal, send));
        if screen.input.len() > before {
            screen.wake_readers(system);
        }
        fits
    }

    /// The same for what the user types, which also brings the display back from history.
    pub(crate) fn type_in(
        &mut self,
        system: &mut dyn System,
        number: usize,
        encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8])),
    ) -> bool {
        let before = self.screens[number].input.len();
        if !self.send(system, number, encode) {
            self.ring_bell(system, number);
            return false;
        }
        self.frames.expect_echo();
        self.show_pointer(false);
        self.scroll_view(number, isize::MIN);
        let screen = &self.screens[number];
        if !screen.terminal.modes().contains(Modes::NO_LOCAL_ECHO) {
            let typed: Vec<u8> = screen.input.tail(before).collect();
            self.write(system, number, &typed);
        }
        true
    }

    fn obey(&mut self, system: &mut dyn System, command: Command) {
        let page = |console: &mut Self, direction: isize| {
            if let Some(number) = console.focus.active {
                let rows = console.screens[number].layout.size.rows;
                console.scroll_view(number, direction * rows.saturating_sub(1).max(1) as isize);
            }
            Ok(())
        };
        let outcome = match command {
            Command::Screen(number) => self.switch(system, Some(number.into())),
            Command::NextScreen => self.step(system, true),
            Command::PreviousScreen => self.step(system, false),
            Command::PageUp => page(self, 1),
            Command::PageDown => page(self, -1),
            Command::Paste => return self.paste(system),
            Command::Saver => return self.set_blanked(true),
            // The monitor reads the keyboard itself, so the releases of this chord never arrive.
            Command::Debug => {
                system.tell(Device::Monitor, "enter").map(|()| self.input.release_all(Source::Devices))
            }
            Command::Panic => system.tell(Device::Panic, "asked for at the keyboard"),
            Command::Reboot => system.tell(Device::Stop, "reset"),
            Command::PowerOff => system.tell(Device::Stop, "shutdown"),
        };
        if let (Err(_), Some(number)) = (outcome, self.focus.active) {
            self.ring_bell(system, number);
        }
    }

    pub(crate) fn set_locks(&mut self, system: &mut dyn System, number: usize, locks: Locks) {
        let was_stopped = self.is_stopped(number);
        self.journal.set_locks(number, locks);
        if self.focus.active == Some(number) && self.input.locks() != locks {
            self.input.set_locks(locks);
        }
        if was_stopped && !self.is_stopped(number) {
            self.screens[number].ttys.iter().for_each(|&tty| system.wake(tty, EventFlags::EVENT_WRITE));
            self.redraw(number);
        }
        self.tell_keyboard(system);
    }

    /// Brings the lights in line with the focused screen.
    pub(crate) fn tell_keyboard(&mut self, system: &mut dyn System) {
        let leds = self.focus.active.map(|number| &self.screens[number]).map_or(Locks::empty(), |screen| {
            let lit = (0..).zip(PROGRAM_LEDS).filter(|(bit, _)| screen.terminal.leds() & 1 << bit != 0);
            screen.settings.leds.unwrap_or_else(|| lit.fold(self.active_locks(), |all, (_, led)| all | led))
        });
        if self.keyboard.leds.replace(leds) != Some(leds) {
            // Without the driver there are no lights; when it is back it is told again.
            let _ = system.tell(Device::Leds, &leds.to_string());
        }
    }

    pub(crate) fn set_input(
        &mut self,
        system: &mut dyn System,
        setting: Setting,
        value: &[u8],
    ) -> Result<()> {
        self.input.write(setting, value).map_err(refusals::of_input)?;
        // The driver and the kernel have a share in these two, where they are ours.
        let _ = match setting {
            Setting::Repeat => {
                let repeat = self.input.repeat();
                let switch = if repeat.is_on() { " on" } else { "" };
                system.tell(Device::Repeat, &(repeat.to_string() + switch))
            }
            Setting::Chords => {
                let is_bound = self.input.read(setting).lines().any(|line| line == MONITOR_CHORD);
                system.tell(Device::Monitor, if is_bound { "chord on" } else { "chord off" })
            }
            _ => Ok(()),
        };
        self.act(system);
        Ok(())
    }
}
