//! From input events to the focused screen, and to the console's own commands.

use core::time::Duration;

use daemon::{Refusal, Result};
use tem_core::{Direction, KeyAction, Keystroke, Modes, Struck, Terminal};
use tem_input::{Command, Control, Effect as Meaning, Event, Output, Program, Source};

use super::copy_mode::{CopyMode, Next};
use super::{Requester, Seat, bell};
use crate::effects::{Activity, Effect, TextSize};
use crate::env::Env;
use crate::numbers::ScreenId;
use crate::screens::{Origin, Screen, Screens};
use crate::system::Device;

impl Seat {
    /// Takes one event of a keyboard or mouse.
    pub(crate) fn feed(&mut self, env: &mut Env<'_>, source: Source, event: Event, now: Duration) {
        match event {
            Event::Key(key) if key.pressed => {
                self.last_key = now;
                env.effects.push(Effect::Activity(Activity::KEYBOARD));
            }
            Event::Key(_) => {}
            Event::Repeat(repeat) if repeat == self.input.repeat() => {}
            Event::Repeat(_) => env.effects.push(Effect::SaveConsole),
            _ => {
                env.effects.push(Effect::Activity(Activity::MOUSE));
                self.aim_pointer(env.screens);
            }
        }
        self.aim_keyboard(env.screens);
        self.input.feed(source, event, now);
        self.act(env);
    }

    pub(super) fn repeat_key(&mut self, env: &mut Env<'_>, now: Duration) {
        env.effects.push(Effect::Activity(Activity::KEYBOARD));
        self.aim_pointer(env.screens);
        self.aim_keyboard(env.screens);
        self.input.tick(now);
        self.act(env);
    }

    /// Tells the input library of the focused screen, and of what its program has asked for by now.
    pub(super) fn aim_keyboard(&mut self, screens: &Screens) {
        if let Some(screen) = self.focused(screens) {
            self.input.set_screen(screen.id().number().into());
            // The copy mode turns pages itself, so it takes those keys as such a program does.
            let is_alternate = screen.terminal().modes().contains(Modes::ALTERNATE_SCREEN);
            self.input.set_alternate_screen(is_alternate || self.copy_mode.is_some());
        }
        self.input.set_program(self.program(screens));
    }

    pub(super) fn program(&self, screens: &Screens) -> Program {
        // The copy mode reads plain keys, whatever the program does.
        let screen = self.focused(screens).filter(|_| self.copy_mode.is_none());
        screen.map_or_else(Program::default, |screen| Program {
            mode: screen.settings().keyboard,
            auto_repeat: screen.terminal().modes().contains(Modes::AUTO_REPEAT),
            wants_mouse: screen.terminal().wants_mouse(),
        })
    }

    /// Carries out all that the last event has come to. The bell rings for what cannot be done.
    pub(super) fn act(&mut self, env: &mut Env<'_>) {
        while let Some(meaning) = self.input.next_effect() {
            let focused = self.focused(env.screens).map(Screen::id);
            let outcome = match (meaning, focused) {
                (Meaning::Key(stroke), Some(screen)) => self.strike(env, screen, &stroke),
                (Meaning::Control(control), Some(screen)) => self.control(env, screen, control),
                (Meaning::Output(Output::Command(command)), _) => self.obey(env, command),
                (Meaning::Output(Output::Beep { hertz, milliseconds }), _) => {
                    bell::beep(env.system, hertz, milliseconds);
                    Ok(())
                }
                (Meaning::Output(Output::Packet(packet)), _) => {
                    self.packets.push(packet, env.effects);
                    Ok(())
                }
                (Meaning::Output(output), Some(screen)) => self.deliver(env, screen, output),
                _ => Ok(()),
            };
            if let (Err(_), Some(screen)) = (outcome, focused) {
                env.effects.push(Effect::Bell(screen));
            }
        }
        self.next_repeat = self.input.next_deadline().into();
    }

    fn strike(&mut self, env: &mut Env<'_>, screen: ScreenId, stroke: &Keystroke) -> Result<()> {
        let encode =
            |terminal: &Terminal, send: &mut dyn FnMut(&[u8])| terminal.encode_keystroke(stroke, send);
        match (stroke.key, stroke.action, &mut self.copy_mode) {
            (Struck::Key(_), KeyAction::Release, Some(_)) => {}
            (Struck::Key(key), _, Some(mode)) => {
                self.pointer.show(false, Some(screen), env.effects);
                let next = mode.press(env, key, stroke.modifiers)?;
                if next == Next::CopyAndLeave {
                    self.selection.copy_from(&env.screens[screen])?;
                }
                if next != Next::Stay {
                    self.leave_copy_mode(env);
                }
            }
            (Struck::Key(_), KeyAction::Press | KeyAction::Repeat, None) => {
                self.pointer.show(false, Some(screen), env.effects);
                type_in(env, screen, encode);
            }
            // Releases and modifiers are not typing: Shift must not end a look through history.
            _ => report(env, screen, encode),
        }
        Ok(())
    }

    fn control(&mut self, env: &mut Env<'_>, screen: ScreenId, control: Control) -> Result<()> {
        match control {
            Control::CopyMode if self.copy_mode.is_some() => self.leave_copy_mode(env),
            Control::CopyMode => {
                self.selection.unmark(env);
                self.copy_mode = Some(CopyMode::enter(env, screen)?);
            }
            Control::LargerText => env.effects.push(Effect::ResizeText(screen, TextSize::Larger)),
            Control::SmallerText => env.effects.push(Effect::ResizeText(screen, TextSize::Smaller)),
            Control::DefaultText => env.effects.push(Effect::ResizeText(screen, TextSize::Default)),
            _ => return Err(Refusal::UNSUPPORTED),
        }
        Ok(())
    }

    fn deliver(&mut self, env: &mut Env<'_>, screen: ScreenId, output: Output) -> Result<()> {
        match output {
            Output::Key(key, modifiers) => self.strike(env, screen, &Keystroke::new(key, modifiers))?,
            Output::Text(_) if self.copy_mode.is_some() => {}
            Output::Text(text) => {
                self.pointer.show(false, Some(screen), env.effects);
                type_in(env, screen, |terminal, send| {
                    if !terminal.modes().contains(Modes::KEYBOARD_LOCKED) {
                        send(&text);
                    }
                });
            }
            Output::Raw(codes) => report(env, screen, |_, send| send(codes.as_bytes())),
            Output::Event(event) => report(env, screen, |_, send| send(&event)),
            Output::Mouse(event) => {
                report(env, screen, |terminal, send| _ = terminal.encode_mouse(event, send))
            }
            Output::Locks(locks) => env.screens[screen].set_locks(locks, env.effects),
            Output::Pointer(_) => self.pointer.show(true, Some(screen), env.effects),
            Output::Selection(step) if self.pointer.is_enabled() => {
                self.selection.follow(env, screen, step)?
            }
            Output::Scroll(lines) => env.screens[screen].scroll_view(lines as isize, env.effects),
            Output::Selection(_) | Output::Command(_) | Output::Packet(_) | Output::Beep { .. } => {}
        }
        Ok(())
    }

    fn obey(&mut self, env: &mut Env<'_>, command: Command) -> Result<()> {
        match (command, self.focus.active()) {
            (Command::Screen(number), _) => self.switch(env, ScreenId::new(number), Requester::Keyboard)?,
            (Command::NextScreen, _) => self.step(env, Direction::Forward, Requester::Keyboard)?,
            (Command::PreviousScreen, _) => self.step(env, Direction::Backward, Requester::Keyboard)?,
            (Command::PageUp, Some(screen)) => turn_page(env, screen, Direction::Backward),
            (Command::PageDown, Some(screen)) => turn_page(env, screen, Direction::Forward),
            (Command::Paste, Some(screen)) if !self.selection.text().is_empty() => {
                self.leave_copy_mode(env);
                type_in(env, screen, |terminal, send| terminal.encode_paste(self.selection.text(), send));
            }
            (Command::PageUp | Command::PageDown | Command::Paste, _) => {}
            (Command::Saver, _) => env.effects.push(Effect::Blank),
            (Command::Debug, _) => {
                env.system.tell(Device::Monitor, "enter")?;
                // The monitor reads the keyboard itself, so the releases of this chord never arrive.
                self.input.release_all(Source::Devices);
            }
            (Command::Panic, _) => env.system.tell(Device::Panic, "asked for at the keyboard")?,
            (Command::Reboot, _) => env.system.tell(Device::Stop, "reset")?,
            (Command::PowerOff, _) => env.system.tell(Device::Stop, "shutdown")?,
        }
        Ok(())
    }
}

/// Types on a screen. With nobody to read them, the bytes are dropped: they may be a password.
fn type_in(env: &mut Env<'_>, screen: ScreenId, encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8]))) {
    let screen = &mut env.screens[screen];
    if screen.has_reader() {
        screen.type_in(encode, env.effects);
    } else {
        screen.scroll_view(isize::MIN, env.effects);
    }
}

/// The same for what is no text, and leaves the view where it is.
fn report(env: &mut Env<'_>, screen: ScreenId, encode: impl FnOnce(&Terminal, &mut dyn FnMut(&[u8]))) {
    let screen = &mut env.screens[screen];
    if screen.has_reader() {
        screen.send(Origin::User, encode, env.effects);
    }
}

fn turn_page(env: &mut Env<'_>, screen: ScreenId, direction: Direction) {
    let screen = &mut env.screens[screen];
    let page = screen.layout().size.rows.saturating_sub(1).max(1) as isize;
    match direction {
        Direction::Backward => screen.scroll_view(page, env.effects),
        Direction::Forward => screen.scroll_view(-page, env.effects),
    }
}
