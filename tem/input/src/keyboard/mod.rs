//! The merged keyboard: modifiers, locks, chords and the keymap.

mod held;
mod pending;
mod translate;

use tem_core::{Key, Modifiers};

use self::held::Held;
use self::pending::Pending;
use self::translate::{Choice, Level};
use crate::chord::{Binding, Chords, Trigger};
use crate::keymap::{Action, KeyLine, Modifier, Strings};
use crate::output::Outputs;
use crate::{Command, KeyCode, Keymap, Locks, Output};

#[derive(Debug)]
pub(crate) struct Keyboard {
    pub keymap: Keymap,
    pub strings: Strings,
    pub chords: Chords,
    pub held: Held,
    pub locks: Locks,
    shift_lock: bool,
    group_lock: bool,
    /// A modifier that locks the other group if it is released before another key is pressed.
    lone_modifier: Option<KeyCode>,
    pending: Pending,
}

/// What a press means, before anything is done about it.
#[derive(Debug)]
pub(crate) enum Meaning {
    Command(Command),
    Key(Key, Modifiers),
    /// Never a character, function key or command.
    Other(Action),
}

impl Meaning {
    pub(crate) fn repeats(&self) -> bool {
        match self {
            Self::Command(command) => command.repeats(),
            Self::Key(..) => true,
            Self::Other(action) => matches!(action, Action::String(_)),
        }
    }

    /// Whether it concerns the keyboard's own state, which is kept up in every mode.
    pub(crate) fn is_state(&self) -> bool {
        matches!(self, Self::Other(Action::Modifier(..) | Action::Lock(_)))
    }
}

impl Keyboard {
    pub(crate) fn new(keymap: Keymap) -> Self {
        Self {
            keymap,
            strings: Strings::default(),
            chords: Chords::default(),
            held: Held::default(),
            locks: Locks::empty(),
            shift_lock: false,
            group_lock: false,
            lone_modifier: None,
            pending: Pending::Nothing,
        }
    }

    pub(crate) fn set_keymap(&mut self, keymap: Keymap) {
        self.keymap = keymap;
        // The new layout may have no key that undoes them.
        (self.shift_lock, self.group_lock) = (false, false);
        self.cancel_pending();
    }

    pub(crate) fn cancel_pending(&mut self) {
        self.pending = Pending::Nothing;
    }

    pub(crate) fn modifiers(&self) -> Modifiers {
        let has = |modifier| self.held.has(modifier);
        let mut modifiers = Modifiers::empty();
        modifiers.set(Modifiers::SHIFT, has(Modifier::Shift));
        modifiers.set(Modifiers::CTRL, has(Modifier::Ctrl));
        modifiers.set(Modifiers::ALT, has(Modifier::Alt) || has(Modifier::AltGr) || has(Modifier::Meta));
        modifiers
    }

    pub(crate) fn meaning(&self, key: KeyCode) -> Meaning {
        let modifiers = self.modifiers();
        let line = self.keymap.line(key, self.group_lock != self.held.has(Modifier::Group));
        match self.chord(key, line, modifiers) {
            Some(Binding::Command(command)) => return Meaning::Command(command),
            Some(Binding::Compose) => return Meaning::Other(Action::Compose),
            Some(Binding::None) | None => {}
        }
        let Some(line) = line else { return Meaning::Other(Action::Nothing) };
        // BSD keymaps repeat a command in the column with Shift, so that one is turned off too.
        let is_off = |modifiers| self.chord(key, Some(line), modifiers) == Some(Binding::None);
        let commands_allowed = !is_off(modifiers) && !is_off(modifiers - Modifiers::SHIFT);
        let mut choice = self.level(modifiers).choose(line, commands_allowed);
        if !commands_allowed && matches!(line.actions[choice.column], Action::Command(_)) {
            choice.column = 0;
        }
        self.interpret(key, line, choice, commands_allowed)
    }

    fn interpret(&self, key: KeyCode, line: &KeyLine, choice: Choice, commands_allowed: bool) -> Meaning {
        let as_key = |(key, modifiers)| Meaning::Key(key, modifiers);
        let nothing = Meaning::Other(Action::Nothing);
        match line.actions[choice.column] {
            Action::Char(c) => as_key(translate::character(key, line, c, choice)),
            Action::BackTab => Meaning::Key(Key::Tab, choice.modifiers | Modifiers::SHIFT),
            Action::Function(number) => {
                // On the keypad, Shift has served to undo Num Lock.
                let used = if translate::is_on_keypad(key) { Modifiers::SHIFT } else { Modifiers::empty() };
                match self.strings.get(number) {
                    Some(string) => Meaning::Other(Action::String(string)),
                    None => translate::function(number, choice.modifiers - used).map_or(nothing, as_key),
                }
            }
            Action::Command(command) if commands_allowed => Meaning::Command(command),
            Action::Command(_) => nothing,
            ref action => Meaning::Other(action.clone()),
        }
    }

    fn level(&self, modifiers: Modifiers) -> Level {
        let alt = self.held.has(Modifier::Alt);
        let has_altgr = self.keymap.has_altgr();
        Level {
            modifiers,
            alt_chooses: self.held.has(Modifier::AltGr) || alt && !has_altgr,
            alt_for_program: self.held.has(Modifier::Meta) || alt && self.held.has(Modifier::AltGr),
            locks: self.locks,
            shift_lock: self.shift_lock,
        }
    }

    fn chord(&self, key: KeyCode, line: Option<&KeyLine>, modifiers: Modifiers) -> Option<Binding> {
        let by_twin = || {
            // Ctrl+Alt+Del has always worked on the keypad, whatever Num Lock says.
            let edits =
                !self.locks.contains(Locks::NUM) || modifiers.contains(Modifiers::CTRL | Modifiers::ALT);
            self.chords.find(modifiers, Trigger::Key(translate::editing_twin(key).filter(|_| edits)?))
        };
        let by_character = || match line?.actions[0] {
            Action::Char(c) if !self.held.has(Modifier::AltGr) => {
                self.chords.find(modifiers, Trigger::Char(c))
            }
            _ => None,
        };
        self.chords.find(modifiers, Trigger::Key(key)).or_else(by_twin).or_else(by_character)
    }

    /// Notes that a key went down, whatever becomes of it.
    pub(crate) fn begin_press(&mut self) {
        self.lone_modifier = None;
    }

    pub(crate) fn act(&mut self, key: KeyCode, meaning: Meaning, out: &mut Outputs) {
        match meaning {
            Meaning::Command(command) => {
                self.cancel_pending();
                out.push_back(Output::Command(command));
            }
            Meaning::Key(key, modifiers) => self.pending.key(key, modifiers, &self.keymap, out),
            Meaning::Other(Action::String(bytes)) => {
                self.cancel_pending();
                out.push_back(Output::Text(bytes));
            }
            Meaning::Other(Action::Dead(accent)) => self.pending.dead_key(accent, &self.keymap, out),
            Meaning::Other(Action::Compose) => self.pending = Pending::Compose,
            Meaning::Other(Action::Modifier(modifier, variant)) => {
                self.held.hold(key, modifier);
                self.lone_modifier = variant.locks_group.then_some(key);
            }
            Meaning::Other(Action::Lock(lock)) => {
                self.locks.toggle(lock);
                out.push_back(Output::Locks(self.locks));
            }
            Meaning::Other(Action::ShiftLock) => self.shift_lock ^= true,
            Meaning::Other(Action::GroupLock) => self.group_lock ^= true,
            Meaning::Other(_) => {}
        }
    }

    pub(crate) fn release(&mut self, key: KeyCode) {
        self.group_lock ^= self.lone_modifier.take_if(|lone| *lone == key).is_some();
    }
}
