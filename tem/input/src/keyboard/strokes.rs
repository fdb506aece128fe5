//! Keystrokes: keys with all that the kitty keyboard protocol tells of them.

use alloc::vec::Vec;

use tem_core::{Key, KeyAction, Keystroke, Modifiers, SilentKey, Struck};

use super::translate::{is_on_keypad, us_character};
use crate::keymap::{Action, KeyDefinition, Modifier, SHIFT_COLUMN};
use crate::output::Outputs;
use crate::{Effect, KeyCode, Locks};

/// The presses that the program was given and whose releases it is owed.
#[derive(Debug, Default)]
pub(super) struct Strokes(Vec<(KeyCode, Keystroke)>);

impl Strokes {
    /// Gives out a press or repeat of `key`, with what its definition adds.
    pub(super) fn press(
        &mut self,
        key: KeyCode,
        definition: Option<&KeyDefinition>,
        mut stroke: Keystroke,
        out: &mut Outputs,
    ) {
        if matches!(stroke.key, Struck::Key(Key::Char(_))) {
            let printable = |column: usize| match definition?.usual.actions[column] {
                Action::Char(c) if !c.is_control() => Some(c),
                Action::Dead(accent) => Some(accent.sign()),
                _ => None,
            };
            (stroke.unshifted, stroke.shifted) = (printable(0), printable(SHIFT_COLUMN));
            stroke.base = us_character(key);
        }
        stroke.on_keypad = is_on_keypad(key) && !matches!(stroke.key, Struck::Key(Key::Keypad(_)));
        self.0.retain(|entry| entry.0 != key);
        self.0.push((key, stroke));
        out.push(Effect::Key(stroke));
    }

    pub(super) fn release(&mut self, key: KeyCode, modifiers: Modifiers, locks: Locks, out: &mut Outputs) {
        if let Some(index) = self.0.iter().position(|entry| entry.0 == key) {
            let mut stroke = with_locks(self.0.swap_remove(index).1, locks);
            (stroke.action, stroke.modifiers) = (KeyAction::Release, modifiers);
            out.push(Effect::Key(stroke));
        }
    }

    pub(super) fn release_all(&mut self, locks: Locks, out: &mut Outputs) {
        while let Some(&(key, _)) = self.0.last() {
            self.release(key, Modifiers::empty(), locks, out);
        }
    }
}

pub(super) fn with_locks(mut stroke: Keystroke, locks: Locks) -> Keystroke {
    (stroke.caps_lock, stroke.num_lock) = (locks.contains(Locks::CAPS), locks.contains(Locks::NUM));
    stroke
}

/// The name that the protocol has for a key that types nothing.
pub(super) fn silent_key(key: KeyCode, action: &Action) -> Option<SilentKey> {
    let Some((modifier, variant)) = action.modifier() else {
        return match (key, action) {
            (KeyCode::PAUSE, Action::Lock(_) | Action::Nothing) => Some(SilentKey::Pause),
            (KeyCode::PRINT_SCREEN, Action::Nothing) => Some(SilentKey::PrintScreen),
            (_, &Action::Lock(Locks::CAPS)) => Some(SilentKey::CapsLock),
            (_, &Action::Lock(Locks::NUM)) => Some(SilentKey::NumLock),
            (_, &Action::Lock(Locks::SCROLL)) => Some(SilentKey::ScrollLock),
            _ => None,
        };
    };
    let [left, right] = match modifier {
        Modifier::Shift => [SilentKey::LeftShift, SilentKey::RightShift],
        Modifier::Ctrl => [SilentKey::LeftCtrl, SilentKey::RightCtrl],
        Modifier::Alt | Modifier::Meta => [SilentKey::LeftAlt, SilentKey::RightAlt],
        Modifier::Super => [SilentKey::LeftSuper, SilentKey::RightSuper],
        Modifier::AltGr => [SilentKey::AltGr; 2],
        Modifier::Group | Modifier::Level5 => return None,
    };
    Some(if variant.right { right } else { left })
}
