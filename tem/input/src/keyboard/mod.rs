//! The merged keyboard: its state, and what a press or release does to it.

mod groups;
mod held;
mod latches;
mod meaning;
mod pending;
mod strokes;
mod translate;

use tem_core::{Key, KeyAction, Keypad, Keystroke, Modifiers, Struck};

use self::groups::Groups;
use self::held::Held;
use self::latches::Latches;
pub(crate) use self::meaning::Meaning;
use self::pending::Pending;
use self::strokes::{Strokes, silent_key, with_locks};
use crate::chord::Chords;
use crate::keymap::{Action, Hold, Modifier, Strings, Symbol, Variant};
use crate::output::Outputs;
use crate::{Effect, KeyCode, Keymap, Locks, Output};

#[derive(Debug)]
pub(crate) struct Keyboard {
    pub keymap: Keymap,
    pub strings: Strings,
    pub chords: Chords,
    pub held: Held,
    pub latches: Latches,
    pub groups: Groups,
    pub locks: Locks,
    pub is_alternate_screen: bool,
    shift_lock: bool,
    /// The modifier key that was pressed last, if no key came after it.
    lone_modifier: Option<(KeyCode, Modifier, Variant)>,
    /// The code so far of a character that is being typed on the keypad with Alt.
    code: Option<u32>,
    pending: Pending,
    strokes: Strokes,
}

impl Keyboard {
    pub(crate) fn new(keymap: Keymap) -> Self {
        Self {
            keymap,
            strings: Strings::default(),
            chords: Chords::default(),
            held: Held::default(),
            latches: Latches::default(),
            groups: Groups::default(),
            locks: Locks::empty(),
            is_alternate_screen: false,
            shift_lock: false,
            lone_modifier: None,
            code: None,
            pending: Pending::default(),
            strokes: Strokes::default(),
        }
    }

    pub(crate) fn set_keymap(&mut self, keymap: Keymap) {
        self.keymap = keymap;
        // The new layout may have no key that undoes them.
        self.groups.start_keymap();
        self.unlock();
    }

    pub(crate) fn end_session(&mut self, screen: usize) {
        self.groups.reset(screen);
        if self.groups.is_focused(screen) {
            self.unlock();
        }
    }

    fn unlock(&mut self) {
        self.shift_lock = false;
        self.latches.clear();
        self.pending.cancel();
    }

    /// The focus is about to move.
    pub(crate) fn leave(&mut self, out: &mut Outputs) {
        self.interrupt();
        self.latches.clear();
        self.pending.cancel();
        self.strokes.release_all(self.locks, out);
    }

    pub(crate) fn forget_strokes(&mut self) {
        self.strokes = Strokes::default();
    }

    /// The releases that follow are none of the user's, and must complete nothing.
    pub(crate) fn interrupt(&mut self) {
        (self.lone_modifier, self.code) = (None, None);
    }

    pub(crate) fn lights(&self, locks: Locks) -> Locks {
        let mut lights = locks;
        lights.set(self.keymap.group_light(), self.groups.get(&self.keymap, 0) != self.keymap.latin_group());
        lights
    }

    fn has(&self, modifier: Modifier) -> bool {
        self.held.has(modifier) || self.latches.has(modifier)
    }

    pub(crate) fn modifiers(&self) -> Modifiers {
        let mut modifiers = Modifiers::empty();
        modifiers.set(Modifiers::SHIFT, self.has(Modifier::Shift));
        modifiers.set(Modifiers::CTRL, self.has(Modifier::Ctrl));
        modifiers.set(Modifiers::ALT, self.has(Modifier::Alt) || self.has(Modifier::Meta));
        modifiers
    }

    /// Super, which only keystrokes tell of.
    fn meta(&self) -> Modifiers {
        if self.has(Modifier::Super) { Modifiers::META } else { Modifiers::empty() }
    }

    /// Notes that a key went down, whatever becomes of it.
    pub(crate) fn begin_press(&mut self, key: KeyCode, out: &mut Outputs) {
        self.lone_modifier = None;
        self.latches.begin_press();
        if self.code.is_some() && translate::keypad_digit(key).is_none() {
            // A sticky Alt has no release to end the code, so the next other key does.
            match self.held.has(Modifier::Alt) {
                true => self.code = None,
                false => self.finish_code(out),
            }
        }
    }

    /// Does what a press or repeat means. `action` is nothing for a program that does not read text.
    pub(crate) fn act(
        &mut self,
        key: KeyCode,
        meaning: Meaning,
        action: Option<KeyAction>,
        out: &mut Outputs,
    ) {
        let uses_latches = !meaning.is_state() && !matches!(meaning, Meaning::CodeDigit(_));
        if uses_latches {
            self.latches.spend_on(key);
        }
        let struck = match meaning {
            Meaning::Command(command) => return self.order(Effect::Output(Output::Command(command)), out),
            Meaning::Control(control) => return self.order(Effect::Control(control), out),
            Meaning::Other(Action::String(bytes)) => {
                return self.order(Effect::Output(Output::Text(bytes)), out);
            }
            Meaning::Other(Action::Dead(accent)) => return self.step(Symbol::Dead(accent), out),
            Meaning::Other(Action::Compose) => return self.step(Symbol::Compose, out),
            Meaning::CodeDigit(digit) => {
                let code = self.code.unwrap_or(0).saturating_mul(10).saturating_add(digit.into());
                return self.code = Some(code);
            }
            Meaning::Key(key, modifiers) if self.joins_sequence(key, modifiers, out) => None,
            Meaning::Key(key, modifiers) => Some((Struck::Key(key), modifiers)),
            Meaning::Other(other) => {
                self.change_state(key, &other, out);
                silent_key(key, &other).map(|silent| (Struck::Silent(silent), self.modifiers()))
            }
        };
        if let (Some((struck, modifiers)), Some(action)) = (struck, action) {
            let mut stroke = with_locks(Keystroke::new(struck, modifiers | self.meta()), self.locks);
            stroke.action = action;
            let group = self.groups.get(&self.keymap, self.has(Modifier::Group).into());
            self.strokes.press(key, self.keymap.key(key, group), stroke, out);
        }
    }

    fn order(&mut self, effect: Effect, out: &mut Outputs) {
        self.pending.cancel();
        out.push(effect);
    }

    fn change_state(&mut self, key: KeyCode, action: &Action, out: &mut Outputs) {
        match *action {
            Action::Modifier(modifier, Variant { hold: Hold::Lock, .. }) => {
                self.latches.toggle_lock(modifier)
            }
            Action::Modifier(modifier, variant) => {
                self.held.hold(key, modifier);
                self.lone_modifier = Some((key, modifier, variant));
            }
            Action::Lock(lock) => {
                self.locks.toggle(lock);
                out.push_back(Output::Locks(self.locks));
            }
            Action::ShiftLock => self.shift_lock ^= true,
            Action::GroupLock => self.lock_group(self.groups.get(&self.keymap, 1), out),
            Action::Group(group) => self.lock_group(group, out),
            _ => {}
        }
    }

    fn lock_group(&mut self, group: u8, out: &mut Outputs) {
        self.groups.set(group);
        if !self.keymap.group_light().is_empty() {
            out.push_back(Output::Locks(self.locks));
        }
    }

    /// Offers a key to the accents or compose sequence that wait, and says whether they took it.
    fn joins_sequence(&mut self, key: Key, modifiers: Modifiers, out: &mut Outputs) -> bool {
        if !self.pending.is_waiting() {
            return false;
        }
        let is_plain = !modifiers.intersects(Modifiers::CTRL | Modifiers::ALT);
        match key {
            Key::Char(c) if is_plain && !c.is_control() => self.step(Symbol::Char(c), out),
            Key::Keypad(Keypad::Digit(digit)) if is_plain => {
                self.step(Symbol::Char((b'0' + digit).into()), out)
            }
            _ => {
                self.pending.cancel();
                return is_plain && matches!(key, Key::Backspace | Key::Escape);
            }
        }
        true
    }

    fn step(&mut self, symbol: Symbol, out: &mut Outputs) {
        self.pending.step(symbol, &self.keymap).chars().for_each(|c| self.type_text(c, out));
    }

    /// Types a character that no one key made.
    fn type_text(&self, c: char, out: &mut Outputs) {
        out.push(Effect::Key(with_locks(Keystroke::new(Key::Char(c), Modifiers::empty()), self.locks)));
    }

    fn finish_code(&mut self, out: &mut Outputs) {
        self.latches.drop_latched();
        if let Some(c) = self.code.take().and_then(char::from_u32) {
            self.type_text(c, out);
        }
    }

    pub(crate) fn release(&mut self, key: KeyCode, out: &mut Outputs) {
        self.latches.release(key);
        match self.lone_modifier.take_if(|lone| lone.0 == key) {
            Some((_, _, Variant { locks_group: true, .. })) => {
                self.latches.drop_latched();
                self.lock_group(self.groups.get(&self.keymap, 1), out);
            }
            Some((_, modifier, variant)) => self.latches.tap(modifier, variant.hold),
            None => {}
        }
        self.strokes.release(key, self.modifiers() | self.meta(), self.locks, out);
        if self.code.is_some() && !self.modifiers().contains(Modifiers::ALT) {
            self.finish_code(out);
        }
    }
}
