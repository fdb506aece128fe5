//! What a press means in the keyboard's present state: first as a chord, then by the keymap.

use tem_core::{Key, Modifiers};

use super::Keyboard;
use super::translate::{self, Choice, Level};
use crate::chord::{Binding, Trigger};
use crate::keymap::{Action, Conditions, KeyDefinition, KeyLine, Modifier, Variant};
use crate::{Command, Control, KeyCode, Locks};

/// What a press means, before anything is done about it.
#[derive(Debug)]
pub(crate) enum Meaning {
    Command(Command),
    Control(Control),
    Key(Key, Modifiers),
    /// A digit of a character's code, typed on the keypad with Alt.
    CodeDigit(u8),
    /// Never a character, function key or command.
    Other(Action),
}

impl Meaning {
    pub(crate) fn repeats(&self) -> bool {
        match self {
            Self::Command(command) => command.repeats(),
            Self::Key(..) | Self::Other(Action::String(_)) => true,
            Self::Control(_) | Self::CodeDigit(_) | Self::Other(_) => false,
        }
    }

    /// Whether it concerns the keyboard's own state, which is kept up in every mode.
    pub(crate) fn is_state(&self) -> bool {
        matches!(self, Self::Other(Action::Modifier(..) | Action::Lock(_)))
    }
}

fn has_other_use(menu: &KeyDefinition) -> bool {
    let action = menu.plain();
    action.is_control_key()
        || action.modifier().is_some()
        || matches!(action, Action::Char(_) | Action::Dead(_))
}

impl Keyboard {
    pub(crate) fn meaning(&self, key: KeyCode) -> Meaning {
        let (modifiers, definition) = (self.modifiers(), self.definition(key));
        let is_code = modifiers - Modifiers::SHIFT == Modifiers::ALT;
        if let Some(digit) = translate::keypad_digit(key).filter(|_| is_code)
            && self.chords.find(modifiers, Trigger::Key(key)).is_none()
        {
            return Meaning::CodeDigit(digit);
        }
        // With no Alt key at all there would be no way to another screen.
        let stands_in = self.has(Modifier::AltGr) && !self.keymap.summary().has_alt;
        let chord =
            self.chord(key, definition, if stands_in { modifiers | Modifiers::ALT } else { modifiers });
        match chord {
            Some(Binding::Command(Command::PageUp | Command::PageDown))
                if self.is_alternate_screen && modifiers == Modifiers::SHIFT => {}
            Some(Binding::Command(command)) => return Meaning::Command(command),
            Some(Binding::Control(control)) => return Meaning::Control(control),
            // An option such as `grp:menu_toggle` has another use for the Menu key.
            Some(Binding::Compose) if key == KeyCode::MENU && definition.is_some_and(has_other_use) => {}
            Some(Binding::Compose) => return Meaning::Other(Action::Compose),
            Some(Binding::None) | None => {}
        }
        let Some(definition) = definition else { return Meaning::Other(Action::Nothing) };
        let line = definition.line(self.conditions());
        // BSD keymaps repeat a command in the column with Shift, so that one is turned off too.
        let commands_allowed = chord != Some(Binding::None)
            && self.chord(key, Some(definition), modifiers - Modifiers::SHIFT) != Some(Binding::None);
        let mut choice = self.level(modifiers).choose(line, commands_allowed);
        if !commands_allowed && matches!(line.actions[choice.column], Action::Command(_)) {
            choice.column = 0;
        }
        match (&line.actions[choice.column], definition.plain().modifier()) {
            // Alt+Shift may be the start of a chord, so the key is a modifier first and a toggle on release.
            (Action::GroupLock, Some((modifier, variant))) => {
                Meaning::Other(Action::Modifier(modifier, Variant { locks_group: true, ..variant }))
            }
            _ => self.interpret(key, line, choice, commands_allowed),
        }
    }

    pub(super) fn definition(&self, key: KeyCode) -> Option<&KeyDefinition> {
        self.keymap.key(key, self.groups.get(&self.keymap, self.has(Modifier::Group).into()))
    }

    fn interpret(&self, key: KeyCode, line: &KeyLine, choice: Choice, commands_allowed: bool) -> Meaning {
        let as_key = |(key, modifiers)| Meaning::Key(key, modifiers);
        let nothing = Meaning::Other(Action::Nothing);
        let action = &line.actions[choice.column];
        match *action {
            Action::Char(c) => as_key(translate::character(key, line, c, choice)),
            Action::BackTab => Meaning::Key(Key::Tab, choice.modifiers | Modifiers::SHIFT),
            Action::Backspace => Meaning::Key(Key::Backspace, choice.modifiers),
            Action::Function(number) => {
                // On the keypad, Shift has served to undo Num Lock.
                let undoes_lock = translate::is_on_keypad(key) && self.locks.contains(Locks::NUM);
                let used = if undoes_lock { Modifiers::SHIFT } else { Modifiers::empty() };
                match (self.strings.get(number), action.modifier()) {
                    (Some(string), _) => Meaning::Other(Action::String(string)),
                    (_, Some((modifier, variant))) => Meaning::Other(Action::Modifier(modifier, variant)),
                    _ => translate::function(number, choice.modifiers - used).map_or(nothing, as_key),
                }
            }
            Action::Command(command) if commands_allowed => Meaning::Command(command),
            Action::Command(_) => nothing,
            _ => Meaning::Other(action.clone()),
        }
    }

    fn conditions(&self) -> Conditions {
        let mut conditions = Conditions::empty();
        conditions.set(Conditions::CAPS, self.locks.contains(Locks::CAPS));
        conditions.set(Conditions::NUM, self.locks.contains(Locks::NUM));
        conditions.set(Conditions::LEVEL5, self.has(Modifier::Level5));
        conditions.set(Conditions::ALT, self.has(Modifier::Alt) || self.has(Modifier::Meta));
        conditions.set(Conditions::SUPER, self.has(Modifier::Super));
        conditions
    }

    fn level(&self, modifiers: Modifiers) -> Level {
        let (alt, altgr) = (self.has(Modifier::Alt), self.has(Modifier::AltGr));
        let has_altgr = self.keymap.summary().has_altgr;
        Level {
            modifiers,
            third_level: altgr || alt && !has_altgr,
            alt_for_program: self.has(Modifier::Meta) || alt && altgr,
            has_altgr,
            locks: self.locks,
            shift_lock: self.shift_lock,
        }
    }

    fn chord(
        &self,
        key: KeyCode,
        definition: Option<&KeyDefinition>,
        modifiers: Modifiers,
    ) -> Option<Binding> {
        let by_twin = || {
            // Ctrl+Alt+Del has always worked on the keypad, whatever Num Lock says.
            let edits =
                !self.locks.contains(Locks::NUM) || modifiers.contains(Modifiers::CTRL | Modifiers::ALT);
            self.chords.find(modifiers, Trigger::Key(translate::editing_twin(key).filter(|_| edits)?))
        };
        let by_character = |definition: Option<&KeyDefinition>| match *definition?.plain() {
            Action::Char(c) if !self.has(Modifier::AltGr) => self.chords.find(modifiers, Trigger::Char(c)),
            _ => None,
        };
        // A chord with a Latin letter stays where it is in a group that has none.
        let by_latin_character = || match definition?.plain() {
            Action::Char('\u{80}'..) => by_character(self.keymap.key(key, self.keymap.latin_group())),
            _ => None,
        };
        (self.chords.find(modifiers, Trigger::Key(key)))
            .or_else(by_twin)
            .or_else(|| by_character(definition))
            .or_else(by_latin_character)
    }
}
