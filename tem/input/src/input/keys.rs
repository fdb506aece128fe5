//! Where a key goes, and how it repeats.
//!
//! Keys are repeated here and a keyboard's own repeats are dropped. USB keyboards make none, and
//! behind a multiplexer there is no telling which kind a key came from.

use core::time::Duration;

use ps2_protocol::scancode::XtCodes;
use tem_core::{Key, KeyAction, Modifiers};

use super::{Input, KeyboardMode};
use crate::keyboard::Meaning;
use crate::keymap::Modifier;
use crate::{Command, KeyCode, KeyEvent, Locks, Output, Source, event};

/// A held keypad key starts to move the pointer after this, so that a slow phase comes before the fast one.
const KEYPAD_MOUSE_DELAY: Duration = Duration::from_millis(250);
/// A tick this late shows that the machine stood still. The key's release may then be on its way
/// through the driver, and gets as long again to arrive.
const STALL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub(super) struct Repeating {
    key: KeyCode,
    pressed_at: Duration,
    due: Duration,
    /// Whether the repeat that is due was put off once already.
    put_off: bool,
}

impl Input {
    /// When [`tick`](Self::tick) is next needed. There is no such time unless a key is held.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.repeating.map(|repeating| repeating.due)
    }

    /// Repeats the held key if that is due. Feed the events that are waiting first: one may be its release.
    pub fn tick(&mut self, now: Duration) {
        self.now = now;
        let Some(repeating) = self.repeating.take_if(|repeating| repeating.due <= now) else { return };
        if now - repeating.due >= STALL && !repeating.put_off {
            self.repeating = Some(Repeating { due: now + STALL, put_off: true, ..repeating });
        } else if self.strike(repeating.key, Some(now - repeating.pressed_at)).is_some() {
            // A late tick keeps the pace, but a very late one does not make up for what was missed.
            let period = self.repeat.period();
            let due = if repeating.due + period > now { repeating.due + period } else { now + period };
            self.repeating = Some(Repeating { due, put_off: false, ..repeating });
        }
    }

    pub(super) fn key(&mut self, source: Source, event: KeyEvent) {
        let was_down = self.keyboard.held.is_down(event.key);
        match (self.keyboard.held.apply(source, event), event.pressed) {
            (true, true) => self.press(source, event.key),
            (true, false) => self.release(event.key),
            // A restarted driver releases keys at a guess. It may have lost the one that repeats.
            (false, false) if !was_down && KeyCode::MODIFIERS.contains(&event.key) => self.repeating = None,
            (false, _) => {}
        }
    }

    fn press(&mut self, source: Source, key: KeyCode) {
        self.keyboard.begin_press(key, &mut self.outputs);
        let delay = self.strike(key, None);
        if !self.keyboard.held.is_modifier(key) {
            self.repeating = delay.map(|delay| Repeating {
                key,
                pressed_at: self.now,
                due: self.now + delay,
                put_off: false,
            });
        }
        // The releases that follow go to the kernel's monitor. After Super they may go to another
        // program, since Redox switches between programs on Super with a function key.
        // Its own release does come, after the switch back.
        let may_switch_away = key == KeyCode::LEFT_SUPER
            && self.program.mode == KeyboardMode::Text
            && matches!(self.keyboard.held.modifier_of(key), None | Some(Modifier::Super));
        if self.outputs.ends_with(Output::Command(Command::Debug)) {
            self.release_all(source);
        } else if may_switch_away {
            for other in self.keyboard.held.keys_of(source).iter().filter(|&other| other != key) {
                self.key(source, KeyEvent { key: other, pressed: false });
            }
        }
    }

    /// Acts on a press, or on a repeat of a key that has been `held_for` some time.
    /// Gives the delay before its first repeat, if it is to repeat.
    fn strike(&mut self, key: KeyCode, held_for: Option<Duration>) -> Option<Duration> {
        let meaning = self.keyboard.meaning(key);
        let is_text = self.program.mode == KeyboardMode::Text;
        // A program that reads positions has its own chords, and loses only those with Ctrl and Alt.
        let is_command = matches!(meaning, Meaning::Command(_) | Meaning::Control(_))
            && (is_text || self.keyboard.modifiers().contains(Modifiers::CTRL | Modifiers::ALT));
        if !is_command
            && self.is_keypad_mouse_active()
            && let Some(report) = self.keypad_mouse.press(key, held_for.unwrap_or_default())
        {
            self.keypad_mouse_did(report);
            return report.is_movement().then_some(KEYPAD_MOUSE_DELAY);
        }
        let repeats = self.repeat.is_on()
            && match is_command {
                true => meaning.repeats(),
                false if is_text => meaning.repeats() && self.program.auto_repeat,
                false => !meaning.is_state(),
            };
        if held_for.is_some() && !repeats {
            return None;
        }
        if !is_text && !is_command {
            let character = if let Meaning::Key(Key::Char(c), _) = meaning { c } else { '\0' };
            self.report_key(KeyEvent { key, pressed: true }, character);
        }
        if is_text || is_command || meaning.is_state() {
            let action = if held_for.is_some() { KeyAction::Repeat } else { KeyAction::Press };
            self.keyboard.act(key, meaning, is_text.then_some(action), &mut self.outputs);
            self.settle_keypad_mouse();
        }
        repeats.then(|| self.repeat.delay())
    }

    fn release(&mut self, key: KeyCode) {
        self.repeating.take_if(|repeating| repeating.key == key);
        self.keyboard.release(key, &mut self.outputs);
        if let Some(report) = self.keypad_mouse.release(key) {
            self.keypad_mouse_did(report);
        }
        if self.reported_keys.contains(key) {
            self.report_key(KeyEvent { key, pressed: false }, '\0');
        }
    }

    pub(super) fn is_keypad_mouse_active(&self) -> bool {
        self.keypad_mouse.settings.enabled && self.keyboard.locks.contains(Locks::NUM)
    }

    pub(super) fn withdraw_keys(&mut self) {
        for key in self.reported_keys.iter() {
            self.report_key(KeyEvent { key, pressed: false }, '\0');
        }
    }

    pub(super) fn report_modifiers(&mut self) {
        let held = self.keyboard.held.modifiers();
        for key in held.iter() {
            self.report_key(KeyEvent { key, pressed: true }, '\0');
        }
    }

    fn report_key(&mut self, event: KeyEvent, character: char) {
        let output = match self.program.mode {
            KeyboardMode::Text => return,
            KeyboardMode::Raw => Output::Raw(XtCodes::new(event)),
            KeyboardMode::Event => Output::Event(event::encode(
                orbclient::EVENT_KEY,
                u32::from(character).into(),
                event.to_orbital(),
            )),
        };
        self.reported_keys.apply(event);
        self.outputs.push_back(output);
    }
}
