//! From a keymap's actions to the keys that the emulator encodes.
//!
//! A `.kbd` file has only characters, where xterm's sequences tell Enter from Ctrl+M and carry the
//! modifiers. So a column that holds the usual thing for its key gives the key and the modifiers,
//! and any other column gives exactly what it holds.

use tem_core::{Key, Keypad, Modifiers};

use crate::keymap::{ALT_COLUMN, Action, CTRL_COLUMN, KeyLine, SHIFT_COLUMN, control_of, x11_control};
use crate::{KeyCode, Locks};

/// The state that chooses among a key's columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    /// AltGr is not among them.
    pub modifiers: Modifiers,
    /// Whether AltGr is held, or Alt in a keymap that has no AltGr.
    pub third_level: bool,
    /// Whether a held Alt key is for the program whatever the column.
    pub alt_for_program: bool,
    pub has_altgr: bool,
    pub locks: Locks,
    pub shift_lock: bool,
}

/// A column, and the modifiers that were not used up in choosing it.
pub(super) struct Choice {
    pub column: usize,
    pub modifiers: Modifiers,
}

impl Level {
    pub(super) fn choose(self, line: &KeyLine, commands_allowed: bool) -> Choice {
        let mut modifiers = self.modifiers;
        let (alt, ctrl) = (modifiers.contains(Modifiers::ALT), modifiers.contains(Modifiers::CTRL));
        let ctrl = if ctrl { CTRL_COLUMN } else { 0 };
        let column = ctrl + self.shift_column(line, 0);
        let alt_column = ALT_COLUMN + ctrl + self.shift_column(line, ALT_COLUMN);
        let action = &line.actions[alt_column];
        let differs = *action != line.actions[column];
        let takes_alt_column = match action {
            Action::Command(_) => alt && commands_allowed,
            // On a modifier key this is Alt+Shift or the like, of which AltGr is no half.
            Action::GroupLock if line.actions[0].modifier().is_some() => alt,
            Action::Char(_) | Action::Dead(_) | Action::Nothing => self.third_level && differs,
            _ => (self.third_level || alt && !self.has_altgr) && differs,
        };
        if !takes_alt_column {
            return Choice { column, modifiers };
        }
        modifiers.set(Modifiers::ALT, self.alt_for_program);
        Choice { column: alt_column, modifiers }
    }

    fn shift_column(self, line: &KeyLine, first: usize) -> usize {
        let mut locks = self.locks & line.locks;
        // A key has one flag, which is about its first two columns: Caps Lock must leave AltGr+Q as @.
        if first != 0 && !is_case_pair(&line.actions[first], &line.actions[first + SHIFT_COLUMN]) {
            locks.remove(Locks::CAPS);
        }
        let is_text = matches!(line.actions[0], Action::Char(' '..='~' | '\u{a0}'..) | Action::Dead(_));
        let locked = !locks.is_empty() || self.shift_lock && is_text;
        usize::from(self.modifiers.contains(Modifiers::SHIFT) != locked) * SHIFT_COLUMN
    }
}

fn is_case_pair(lower: &Action, upper: &Action) -> bool {
    matches!((lower, upper), (Action::Char(lower), Action::Char(upper)) if lower.to_uppercase().eq([*upper]))
}

/// The key for the character `c`, found in the chosen column of `line`.
pub(super) fn character(code: KeyCode, line: &KeyLine, c: char, choice: Choice) -> (Key, Modifiers) {
    let Choice { column, modifiers } = choice;
    let without_ctrl = &line.actions[column & !CTRL_COLUMN];
    let named = match (code, c) {
        (KeyCode::ESCAPE, '\x1b') => Some(Key::Escape),
        (KeyCode::TAB, '\t') => Some(Key::Tab),
        (KeyCode::BACKSPACE, '\x08' | '\x7f') if line.actions[0] == Action::Char('\x08') => {
            Some(Key::Backspace)
        }
        (KeyCode::ENTER, '\r') => Some(Key::Enter),
        (KeyCode::KEYPAD_ENTER, '\r') => Some(Key::Keypad(Keypad::Enter)),
        _ if *without_ctrl != Action::Char(c) => None,
        // These keys in other places, as with `caps:escape`.
        (_, '\x1b') => Some(Key::Escape),
        (_, '\t') => Some(Key::Tab),
        (_, '\r') => Some(Key::Enter),
        _ => None,
    };
    if let Some(key) = named {
        return (key, modifiers);
    }
    if let Some(key) = keypad_key(code, c) {
        return (key, modifiers - Modifiers::SHIFT);
    }
    if modifiers.contains(Modifiers::CTRL)
        && let Some(letter @ 'a'..='z') = us_character(code)
        && lacks_control(line, column, c)
    {
        return (Key::Char(letter), modifiers);
    }
    match *without_ctrl {
        Action::Char(plain) if plain == c && !c.is_control() || control_of(plain) == Some(c) => {
            (Key::Char(if modifiers.contains(Modifiers::CTRL) { plain } else { c }), modifiers)
        }
        _ if x11_control(c) == c => (Key::Char(c), modifiers),
        _ => (Key::Char(c), modifiers - Modifiers::CTRL),
    }
}

/// `ckbcomp` gives a letter outside ASCII no control, or that of the sign above it, which would leave
/// no way to type Ctrl+C.
fn lacks_control(line: &KeyLine, column: usize, c: char) -> bool {
    let is_borrowed = match line.actions[..2] {
        [Action::Char(letter), Action::Char(sign)] => {
            column < ALT_COLUMN && !letter.is_ascii() && sign.is_ascii_punctuation() && x11_control(sign) == c
        }
        _ => false,
    };
    !c.is_ascii() || is_borrowed
}

/// The character that a US keyboard has on this key.
pub(super) fn us_character(code: KeyCode) -> Option<char> {
    const ROWS: [(u8, &str); 5] =
        [(2, "1234567890-="), (16, "qwertyuiop[]"), (30, "asdfghjkl;'`"), (43, "\\zxcvbnm,./"), (57, " ")];
    ROWS.iter().find_map(|&(first, row)| row.chars().nth(code.0.checked_sub(first)?.into()))
}

pub(super) fn keypad_digit(code: KeyCode) -> Option<u8> {
    const DIGITS: [u8; 10] = [82, 79, 80, 81, 75, 76, 77, 71, 72, 73];
    DIGITS.iter().position(|&key| key == code.0).map(|digit| digit as u8)
}

pub(super) fn is_on_keypad(code: KeyCode) -> bool {
    (KeyCode::KEYPAD_7..=KeyCode::KEYPAD_PERIOD).contains(&code)
        || matches!(code, KeyCode::KEYPAD_STAR | KeyCode::KEYPAD_SLASH)
}

fn keypad_key(code: KeyCode, c: char) -> Option<Key> {
    Some(Key::Keypad(match c {
        _ if !is_on_keypad(code) => return None,
        '\x7f' => return Some(Key::Delete),
        '0'..='9' => Keypad::Digit(c as u8 - b'0'),
        '.' => Keypad::Decimal,
        ',' => Keypad::Comma,
        '+' => Keypad::Plus,
        '-' => Keypad::Minus,
        '*' => Keypad::Multiply,
        '/' => Keypad::Divide,
        '=' => Keypad::Equal,
        _ => return None,
    }))
}

/// The key for BSD's function key `number`. Those past 64 have nothing but their strings.
pub(super) fn function(number: u8, modifiers: Modifiers) -> Option<(Key, Modifiers)> {
    const BANKS: [Modifiers; 4] =
        [Modifiers::empty(), Modifiers::SHIFT, Modifiers::CTRL, Modifiers::CTRL.union(Modifiers::SHIFT)];
    let key = match number {
        1..=48 => {
            let (bank, index) = ((number - 1) / 12, (number - 1) % 12);
            return Some((Key::Function(index + 1), modifiers & Modifiers::ALT | BANKS[usize::from(bank)]));
        }
        49 => Key::Home,
        50 => Key::Up,
        51 => Key::PageUp,
        52 => Key::Keypad(Keypad::Minus),
        53 => Key::Left,
        54 => Key::Begin,
        55 => Key::Right,
        56 => Key::Keypad(Keypad::Plus),
        57 => Key::End,
        58 => Key::Down,
        59 => Key::PageDown,
        60 => Key::Insert,
        61 => Key::Delete,
        64 => Key::Menu,
        _ => return None,
    };
    Some((key, modifiers))
}

/// The editing key whose work a keypad key does while Num Lock is off.
pub(super) fn editing_twin(code: KeyCode) -> Option<KeyCode> {
    Some(match code {
        KeyCode::KEYPAD_7 => KeyCode::HOME,
        KeyCode::KEYPAD_8 => KeyCode::UP,
        KeyCode::KEYPAD_9 => KeyCode::PAGE_UP,
        KeyCode::KEYPAD_4 => KeyCode::LEFT,
        KeyCode::KEYPAD_6 => KeyCode::RIGHT,
        KeyCode::KEYPAD_1 => KeyCode::END,
        KeyCode::KEYPAD_2 => KeyCode::DOWN,
        KeyCode::KEYPAD_3 => KeyCode::PAGE_DOWN,
        KeyCode::KEYPAD_0 => KeyCode::INSERT,
        KeyCode::KEYPAD_PERIOD => KeyCode::DELETE,
        _ => return None,
    })
}
