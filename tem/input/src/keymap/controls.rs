//! The Ctrl columns of XKB's layouts, which say nothing of them.

use super::{ALT_COLUMN, Action, CTRL_COLUMN, KeyLine, SHIFT_COLUMN};

/// The control that ASCII pairs with a character.
pub(crate) fn control_of(c: char) -> Option<char> {
    match c {
        ' ' => Some('\0'),
        '@'..='_' | 'a'..='z' => Some(char::from(c as u8 & 0x1f)),
        _ => None,
    }
}

/// What Ctrl makes of a character in X11, and in the emulator.
pub(crate) fn x11_control(c: char) -> char {
    match c {
        '@'..='~' => char::from(c as u8 & 0x1f),
        ' ' | '2' => '\0',
        '3'..='7' => char::from(c as u8 - b'3' + 0x1b),
        '8' | '?' => '\x7f',
        '/' => '\x1f',
        _ => c,
    }
}

/// What Ctrl makes of an action.
pub(super) fn with_ctrl(action: &Action) -> Action {
    match *action {
        Action::Char(c) => Action::Char(x11_control(c)),
        _ => action.clone(),
    }
}

/// Gives `line` the controls that `latin` has on the same key, where it has no ASCII to make its own of.
/// In a group that `is_foreign` the letters' controls are taken in any case: Hebrew has `/` on Q.
pub(super) fn borrow_controls(line: &mut KeyLine, latin: &KeyLine, is_foreign: bool) {
    let is_letter = matches!(latin.actions[0], Action::Char('a'..='z'));
    for column in [0, SHIFT_COLUMN, ALT_COLUMN, ALT_COLUMN + SHIFT_COLUMN] {
        let takes = match line.actions[column] {
            Action::Char(c) if c.is_ascii() => is_foreign && is_letter && column < ALT_COLUMN,
            Action::Char(_) | Action::Dead(_) | Action::String(_) => true,
            Action::Nothing => is_letter,
            _ => false,
        };
        let control = &latin.actions[CTRL_COLUMN + column % ALT_COLUMN];
        if takes && matches!(control, Action::Char(c) if c.is_control()) {
            line.actions[CTRL_COLUMN + column] = control.clone();
        }
    }
}
