//! What each key sends, by emulation and mode.

use super::kitty::{self, Encoding};
use crate::defined_keys::Slot;
use crate::terminal::FUNCTION_KEY_CODES;
use crate::{Emulation, Key, KeyAction, Keypad, Keystroke, Modes, Modifiers, Struck, Terminal};

const ESC: u8 = 0x1b;

/// The shape of what a key sends on a VT.
enum Form {
    Text(char),
    /// `CSI letter`, or `SS3 letter` in application cursor mode.
    Cursor(char),
    /// `SS3 letter`: the VT100's PF keys.
    Pf(char),
    /// `CSI number ~`.
    Tilde(usize),
}

impl Keypad {
    /// The key's character, and the letter that it sends in application mode.
    pub(super) fn codes(self) -> (char, char) {
        let ch = match self {
            Self::Digit(digit) => char::from(b'0' + digit.min(9)),
            Self::Decimal => '.',
            Self::Comma => ',',
            Self::Plus => '+',
            Self::Minus => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            Self::Equal => return ('=', 'X'),
            Self::Enter => '\r',
        };
        (ch, char::from(ch as u8 + 0x40))
    }
}

/// F13 to F63 as the key among F1 to F12, and the modifiers, that terminfo means by them.
pub(super) fn fold_function_key(key: Key, modifiers: Modifiers) -> (Key, Modifiers) {
    let (shift, ctrl, alt) = (Modifiers::SHIFT, Modifiers::CTRL, Modifiers::ALT);
    let Key::Function(number @ 13..=63) = key else { return (key, modifiers) };
    let implied = [shift, ctrl, ctrl | shift, alt, alt | shift][usize::from(number - 13) / 12];
    (Key::Function((number - 1) % 12 + 1), modifiers | implied)
}

/// What Ctrl makes of a character, as in X11.
fn control(ch: char) -> char {
    match ch {
        '@'..='~' => char::from(ch as u8 & 0x1f),
        ' ' | '2' => '\0',
        '3'..='7' => char::from(ch as u8 - b'3' + ESC),
        '8' | '?' => '\x7f',
        '/' => '\x1f',
        _ => ch,
    }
}

impl Terminal<'_> {
    /// Sends what `key` means in the present modes, in one piece: nothing while the keyboard is locked.
    pub fn encode_key(&self, key: Key, modifiers: Modifiers, send: &mut dyn FnMut(&[u8])) {
        self.encode_keystroke(&Keystroke::new(key, modifiers), send);
    }

    /// The same for any press, repeat or release. Only the kitty protocol has a use for all of them.
    pub fn encode_keystroke(&self, stroke: &Keystroke, send: &mut dyn FnMut(&[u8])) {
        if self.mode(Modes::KEYBOARD_LOCKED) {
            return;
        }
        let flags = self.regs.key_protocols.kitty[self.screen_index()].flags();
        match (kitty::encode(stroke, flags), stroke.key) {
            (Encoding::Report(report), _) => self.send_sequence(b'[', format_args!("{report}"), None, send),
            (Encoding::Legacy, Struck::Key(key)) if stroke.action != KeyAction::Release => {
                // Only the kitty protocol has a form for Super. As Meta it would put ESC before a character.
                let stroke = &Keystroke { modifiers: stroke.modifiers - Modifiers::META, ..*stroke };
                if let Some(string) = self.defined_string(key, stroke.modifiers) {
                    send(string);
                } else if let Some(code) = self.other_key_code(key, stroke).filter(|_| flags.is_empty()) {
                    let parameter = 1 + stroke.modifiers.bits();
                    self.send_sequence(b'[', format_args!("27;{parameter};{}~", u32::from(code)), None, send);
                } else {
                    self.encode_standard_key(key, stroke.modifiers, send);
                }
            }
            _ => {}
        }
    }

    /// The character that `modifyOtherKeys` reports a key by, if it reports this one. Level 1 takes
    /// only those whose modifiers would otherwise be lost.
    fn other_key_code(&self, key: Key, stroke: &Keystroke) -> Option<char> {
        let (level, modifiers) = (self.regs.key_protocols.other_keys, stroke.modifiers);
        let (shift, ctrl) = (Modifiers::SHIFT, Modifiers::CTRL);
        let code = match key {
            _ if level == 0 || modifiers.is_empty() => return None,
            // A layout may have applied Ctrl already.
            Key::Char(ch) if ch.is_control() && modifiers.contains(shift) => stroke.shifted.unwrap_or(ch),
            Key::Char(ch) if ch.is_control() => stroke.unshifted.unwrap_or(ch),
            Key::Char(ch) => ch,
            Key::Enter => '\r',
            Key::Tab if modifiers != shift => '\t',
            Key::Escape if level == 2 => '\x1b',
            Key::Backspace if level == 2 && modifiers != ctrl => '\x7f',
            _ => return None,
        };
        let is_reported = match key {
            Key::Char(ch) if level == 1 => modifiers.contains(ctrl) && !control(ch).is_control(),
            Key::Char(_) => modifiers != shift || matches!(code, ' ' | '@'..='~'),
            _ => level == 2 || modifiers.intersects(shift | ctrl),
        };
        is_reported.then_some(code)
    }

    /// A PC has no F13 to F20, so Ctrl with F1 to F8 stands for them.
    fn defined_string(&self, key: Key, modifiers: Modifiers) -> Option<&[u8]> {
        let (Key::Function(number @ 1..), modifiers) = fold_function_key(key, modifiers) else { return None };
        let index = usize::from(number - 1);
        self.keys.get(match modifiers {
            _ if self.emulation() != Emulation::Vt => return None,
            _ if modifiers.is_empty() && self.has_labels() => Slot::Labelled(index),
            _ if modifiers == Modifiers::SHIFT => Slot::Shifted(index),
            _ if modifiers == Modifiers::SHIFT | Modifiers::CTRL => Slot::Shifted(12 + index),
            _ => return None,
        })
    }

    /// What `key` sends unless a program has defined it.
    pub(crate) fn encode_standard_key(&self, key: Key, modifiers: Modifiers, send: &mut dyn FnMut(&[u8])) {
        let (key, modifiers) = fold_function_key(key, modifiers);
        let is_vt = self.emulation() == Emulation::Vt;
        let form = match key {
            Key::Char(ch) if modifiers.contains(Modifiers::CTRL) => Form::Text(control(ch)),
            Key::Char(ch) => Form::Text(ch),
            Key::Enter => Form::Text('\r'),
            Key::Escape => Form::Text('\x1b'),
            Key::Tab if is_vt && modifiers.contains(Modifiers::SHIFT) => {
                return self.send_sequence(b'[', format_args!("Z"), None, send);
            }
            Key::Tab => Form::Text('\t'),
            Key::Backspace => {
                let sends_bs = !is_vt || self.mode(Modes::BACKSPACE_SENDS_BS);
                Form::Text(if sends_bs != modifiers.contains(Modifiers::CTRL) { '\x08' } else { '\x7f' })
            }
            Key::Delete if !is_vt => Form::Text('\x7f'),
            Key::Keypad(key) if self.mode(Modes::APPLICATION_KEYPAD) => {
                return self.send_keypad(key.codes().1, modifiers, send);
            }
            Key::Keypad(key) => Form::Text(key.codes().0),
            _ if self.emulation() == Emulation::Dumb => return,
            Key::Up => Form::Cursor('A'),
            Key::Down => Form::Cursor('B'),
            Key::Right => Form::Cursor('C'),
            Key::Left => Form::Cursor('D'),
            _ if !is_vt => {
                return sun_code(key)
                    .map_or((), |code| self.send_sequence(b'[', format_args!("{code}z"), None, send));
            }
            Key::Begin => Form::Cursor('E'),
            Key::End => Form::Cursor('F'),
            Key::Home => Form::Cursor('H'),
            Key::Find => Form::Tilde(1),
            Key::Insert => Form::Tilde(2),
            Key::Delete => Form::Tilde(3),
            Key::PageUp => Form::Tilde(5),
            Key::PageDown => Form::Tilde(6),
            Key::Undo => Form::Tilde(26),
            Key::Help => Form::Tilde(28),
            Key::Menu | Key::Again => Form::Tilde(29),
            Key::Function(number @ 1..=4) => Form::Pf(char::from(b'O' + number)),
            Key::Function(number @ 5..=12) => Form::Tilde(FUNCTION_KEY_CODES[usize::from(number - 1)]),
            Key::Function(_) | Key::Props | Key::Front | Key::Copy | Key::Open | Key::Paste | Key::Cut => {
                return;
            }
        };
        self.send_form(form, modifiers, send);
    }

    fn send_form(&self, form: Form, modifiers: Modifiers, send: &mut dyn FnMut(&[u8])) {
        let (parameter, modified) =
            (1 + modifiers.bits(), !modifiers.is_empty() && self.emulation() == Emulation::Vt);
        match form {
            Form::Text(ch) => {
                self.send_text(ch, modifiers.intersects(Modifiers::ALT | Modifiers::META), send)
            }
            Form::Cursor(letter) | Form::Pf(letter) if !self.mode(Modes::ANSI) => send(&[ESC, letter as u8]),
            Form::Cursor(letter) | Form::Pf(letter) if modified => {
                self.send_sequence(b'[', format_args!("1;{parameter}{letter}"), None, send);
            }
            Form::Cursor(letter) if !self.mode(Modes::APPLICATION_CURSOR) => {
                self.send_sequence(b'[', format_args!("{letter}"), None, send);
            }
            Form::Cursor(letter) | Form::Pf(letter) => {
                self.send_sequence(b'O', format_args!("{letter}"), None, send)
            }
            Form::Tilde(code) if modified => {
                self.send_sequence(b'[', format_args!("{code};{parameter}~"), None, send)
            }
            Form::Tilde(code) => self.send_sequence(b'[', format_args!("{code}~"), None, send),
        }
    }

    fn send_keypad(&self, letter: char, modifiers: Modifiers, send: &mut dyn FnMut(&[u8])) {
        match modifiers.bits() {
            _ if !self.mode(Modes::ANSI) => send(&[ESC, b'?', letter as u8]),
            0 => self.send_sequence(b'O', format_args!("{letter}"), None, send),
            bits => self.send_sequence(b'O', format_args!("{}{letter}", 1 + bits), None, send),
        }
    }

    fn send_text(&self, mut ch: char, meta: bool, send: &mut dyn FnMut(&[u8])) {
        let eighth_bit =
            self.mode(Modes::META_EIGHTH_BIT) && !self.mode(Modes::META_SENDS_ESCAPE) && ch.is_ascii();
        if meta && eighth_bit {
            ch = char::from(ch as u8 | 0x80);
        }
        let mut bytes = [ESC; 6];
        let mut end = 1 + self.encode_char(ch, &mut bytes[1..]);
        if end == 1 {
            return;
        } else if ch == '\r' && self.mode(Modes::NEW_LINE) {
            bytes[end] = b'\n';
            end += 1;
        }
        send(&bytes[usize::from(!meta || eighth_bit)..end]);
    }

    /// Writes `ch` in the screen's encoding and returns its length: 0 if the encoding has no such character.
    pub(super) fn encode_char(&self, ch: char, out: &mut [u8]) -> usize {
        let national = self.mode(Modes::NATIONAL).then(|| self.regs.pen.charsets.slots[0].national_code(ch));
        let byte = match (national.flatten(), self.screen_map()) {
            (Some(code), _) => Some(code),
            _ if ch.is_ascii() => Some(ch as u8),
            (_, Some(map)) => {
                (0x80..=0xff).find(|byte| map[usize::from(*byte)] == ch).or(u8::try_from(ch).ok())
            }
            _ if self.mode(Modes::UTF8) => return ch.encode_utf8(out).len(),
            _ => u8::try_from(ch).ok(),
        };
        byte.map_or(0, |byte| {
            out[0] = byte;
            1
        })
    }
}

/// The number in the `CSI n z` that a key of a Sun keyboard sends.
fn sun_code(key: Key) -> Option<u8> {
    Some(match key {
        Key::Again => 193,
        Key::Props => 194,
        Key::Undo => 195,
        Key::Front => 196,
        Key::Copy => 197,
        Key::Open => 198,
        Key::Paste => 199,
        Key::Find => 200,
        Key::Cut => 201,
        Key::Help => 207,
        Key::Home => 214,
        Key::PageUp => 216,
        Key::Begin => 218,
        Key::End => 220,
        Key::PageDown => 222,
        Key::Function(number @ 1..=12) => 223 + number,
        Key::Insert => 247,
        _ => return None,
    })
}
