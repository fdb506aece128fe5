//! The keyboard's settings, layouts and lights, and its driver.

use alloc::string::ToString;

use daemon::Result;
use tem_core::Modifiers;
use tem_input::{Command, KeyCode, Keymap, Locks, Setting, Source};

use super::{KeySource, Seat};
use crate::effects::{Effect, Effects};
use crate::env::Env;
use crate::refusals;
use crate::screens::Screen;
use crate::system::Device;

/// The lights that the bits of `Terminal::leds` stand for.
const PROGRAM_LIGHTS: [Locks; 3] = [Locks::NUM, Locks::CAPS, Locks::SCROLL];

impl Seat {
    /// The input driver is a new one, or none: no key is down, and the lights are unknown.
    pub(crate) fn set_source(&mut self, env: &mut Env<'_>, source: KeySource) {
        self.source = source;
        self.release_keys(env);
        self.lights = None;
        self.update_lights(env);
    }

    /// Lets go of all keys and buttons, whose releases will not arrive.
    pub(crate) fn release_keys(&mut self, env: &mut Env<'_>) {
        self.input.release_all(Source::Devices);
        self.act(env);
    }

    pub(crate) fn set_input(&mut self, env: &mut Env<'_>, setting: Setting, value: &[u8]) -> Result<()> {
        self.input.write(setting, value).map_err(refusals::of_input)?;
        // The driver and the kernel have a share in these two, where they are ours.
        let _ = match setting {
            Setting::Repeat => {
                let repeat = self.input.repeat();
                let switch = if repeat.is_on() { " on" } else { "" };
                env.system.tell(Device::Repeat, &(repeat.to_string() + switch))
            }
            Setting::Chords => {
                let is_bound = self.input.command_of(Modifiers::CTRL | Modifiers::ALT, KeyCode::ESCAPE)
                    == Some(Command::Debug);
                env.system.tell(Device::Monitor, if is_bound { "chord on" } else { "chord off" })
            }
            _ => Ok(()),
        };
        self.act(env);
        Ok(())
    }

    pub(crate) fn set_sticky(&mut self, is_sticky: bool) {
        self.input.set_sticky(is_sticky);
    }

    /// Uses a layout. A running session on the focused screen gets its first group, and all else the Latin one.
    pub(crate) fn choose_keymap(&mut self, env: &mut Env<'_>, name: &str, is_restoring: bool) -> Result<()> {
        self.use_keymap(name, env.effects)?;
        if let Some(screen) = self.focused(env.screens).filter(|screen| is_restoring || !screen.has_reader())
        {
            self.input.end_session(screen.id().number().into());
        }
        self.update_lights(env);
        Ok(())
    }

    pub(crate) fn use_keymap(&mut self, name: &str, effects: &mut Effects) -> Result<()> {
        self.input.set_keymap(self.keymaps.select(name)?);
        effects.push(Effect::SaveConsole);
        Ok(())
    }

    /// Adds a layout, in place of any of that name.
    pub(crate) fn load_keymap(&mut self, name: &str, keymap: Keymap, effects: &mut Effects) -> Result<()> {
        self.keymaps.insert(name, keymap);
        effects.push(Effect::SaveConsole);
        if self.keymaps.current() == name { self.use_keymap(name, effects) } else { Ok(()) }
    }

    pub(crate) fn delete_keymap(&mut self, name: &str, effects: &mut Effects) -> Result<()> {
        self.keymaps.remove(name)?;
        effects.push(Effect::SaveConsole);
        Ok(())
    }

    /// Brings the locks and the lights in line with the focused screen.
    pub(crate) fn update_lights(&mut self, env: &mut Env<'_>) {
        let screen = self.focused(env.screens);
        if let Some(locks) = screen.map(Screen::locks).filter(|&locks| locks != self.input.locks()) {
            self.input.set_locks(locks);
        }
        let lights = screen.map_or(Locks::empty(), |screen| {
            screen
                .settings()
                .leds
                .unwrap_or_else(|| self.input.lights(screen.locks()) | lit_by_program(screen))
        });
        if self.lights.replace(lights) != Some(lights) {
            // Without the driver there are no lights; when it is back it is told again.
            let _ = env.system.tell(Device::Leds, &lights.to_string());
        }
    }
}

fn lit_by_program(screen: &Screen) -> Locks {
    let bits = screen.terminal().leds();
    (0..).zip(PROGRAM_LIGHTS).filter(|(bit, _)| bits & (1 << bit) != 0).map(|(_, light)| light).collect()
}
