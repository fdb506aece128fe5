//! Decodes the bytes that a terminal sends into editing keys.

use alloc::vec::Vec;

/// The longest sequence that is looked at; the rest of a longer one is swallowed.
const LONGEST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Char(char),
    Enter,
    Tab,
    Backspace,
    Delete,
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
    Up,
    Down,
    KillToStart,
    KillToEnd,
    KillWord,
    Yank,
    Redraw,
    Interrupt,
    EndOfFile,
}

/// Gathers characters and escape sequences. Unknown ones, such as a terminal's reports, vanish whole.
#[derive(Default)]
pub(crate) struct Decoder {
    pending: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    pub(crate) fn push(&mut self, byte: u8) -> Option<Key> {
        if core::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n' {
            return None;
        }
        let in_string = matches!(self.pending[..], [0x1b, b'P' | b']', ..]);
        let breaks_character =
            self.pending.first().is_some_and(|&first| first >= 0x80 && byte & 0xc0 != 0x80);
        let breaks_sequence = byte < b' ' && !(in_string && matches!(byte, 0x07 | 0x1b));
        if breaks_character || breaks_sequence {
            self.pending.clear();
        }
        if self.pending.len() == LONGEST {
            self.pending.remove(LONGEST / 2);
        }
        self.pending.push(byte);

        let key = match self.pending[..] {
            [0x1b, b'P' | b']', .., 0x07] | [0x1b, b'P' | b']', .., 0x1b, b'\\'] => None,
            [0x1b] | [0x1b, b'[' | b'O'] | [0x1b, b'P' | b']', ..] | [0x1b, b'[', .., b' '..=b'?'] => {
                return None;
            }
            [0x1b, b'[' | b'O', ref sequence @ ..] => sequence_key(sequence),
            [0x1b, b'b'] => Some(Key::WordLeft),
            [0x1b, b'f'] => Some(Key::WordRight),
            [0x1b, 0x7f] => Some(Key::KillWord),
            [0x1b, ..] => None,
            [control @ (..b' ' | 0x7f)] => control_key(control),
            _ => match str::from_utf8(&self.pending) {
                Ok(text) => text.chars().next().filter(|c| !c.is_control()).map(Key::Char),
                Err(error) if error.error_len().is_none() => return None,
                Err(_) => None,
            },
        };
        self.pending.clear();
        key
    }
}

fn sequence_key(sequence: &[u8]) -> Option<Key> {
    Some(match sequence {
        b"A" => Key::Up,
        b"B" => Key::Down,
        b"C" => Key::Right,
        b"D" => Key::Left,
        b"1;5C" | b"1;3C" => Key::WordRight,
        b"1;5D" | b"1;3D" => Key::WordLeft,
        b"H" | b"1~" | b"214z" => Key::Home,
        b"F" | b"4~" | b"220z" => Key::End,
        b"3~" => Key::Delete,
        _ => return None,
    })
}

fn control_key(byte: u8) -> Option<Key> {
    Some(match byte ^ 0x40 {
        b'A' => Key::Home,
        b'B' => Key::Left,
        b'C' => Key::Interrupt,
        b'D' => Key::EndOfFile,
        b'E' => Key::End,
        b'F' => Key::Right,
        b'H' | b'?' => Key::Backspace,
        b'I' => Key::Tab,
        b'J' | b'M' => Key::Enter,
        b'K' => Key::KillToEnd,
        b'L' => Key::Redraw,
        b'N' => Key::Down,
        b'P' => Key::Up,
        b'U' => Key::KillToStart,
        b'W' => Key::KillWord,
        b'Y' => Key::Yank,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(bytes: &[u8]) -> Vec<Key> {
        let mut decoder = Decoder::default();
        bytes.iter().filter_map(|&byte| decoder.push(byte)).collect()
    }

    #[test]
    fn both_cursor_key_modes_and_utf8_are_read() {
        assert_eq!(keys("\x1b[A\x1bOAé\x1b[3~".as_bytes()), [Key::Up, Key::Up, Key::Char('é'), Key::Delete]);
    }

    #[test]
    fn reports_and_broken_characters_leave_no_text() {
        let noise =
            b"\x1b[?64;1;2;6;9;15;16;17;18;21;22;28c\x1bP1$r0;1;4;38;5;200;48;5;100m\x1b\\\x1b]4;1\x07\xc3";
        assert_eq!(keys(&[noise, &b"x"[..]].concat()), [Key::Char('x')]);
    }

    #[test]
    fn a_control_key_ends_a_sequence_and_crlf_is_one_enter() {
        assert_eq!(keys(b"\x1bP\x03\r\n\n"), [Key::Interrupt, Key::Enter, Key::Enter]);
    }
}
