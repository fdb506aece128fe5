//! Pasted text, and changes of focus.

use crate::{Modes, Terminal};

impl Terminal<'_> {
    /// Reports that the screen gained or lost the focus, if the program asked for that.
    pub fn encode_focus(&self, focused: bool, send: &mut dyn FnMut(&[u8])) {
        if self.mode(Modes::FOCUS_REPORTS) {
            self.send_sequence(b'[', format_args!("{}", if focused { 'I' } else { 'O' }), None, send);
        }
    }

    /// Sends `text`, bracketed if the program asked for that. Line ends become CR and tabs stay; all
    /// other controls are left out, so the text can neither end the brackets nor act as a key.
    pub fn encode_paste(&self, text: &str, send: &mut dyn FnMut(&[u8])) {
        if self.mode(Modes::KEYBOARD_LOCKED) {
            return;
        }
        let bracket = |code: u8, send: &mut dyn FnMut(&[u8])| {
            if self.mode(Modes::BRACKETED_PASTE) {
                self.send_sequence(b'[', format_args!("{code}~"), None, send);
            }
        };
        bracket(200, send);
        let (mut bytes, mut len, mut previous) = ([0; 256], 0, '\0');
        for ch in text.chars() {
            let ch = match (core::mem::replace(&mut previous, ch), ch) {
                ('\r', '\n') => continue,
                (_, '\r' | '\n') => '\r',
                _ if ch.is_control() && ch != '\t' => continue,
                _ => ch,
            };
            if len + ch.len_utf8() > bytes.len() {
                send(&bytes[..core::mem::take(&mut len)]);
            }
            len += self.encode_char(ch, &mut bytes[len..]);
        }
        if len > 0 {
            send(&bytes[..len]);
        }
        bracket(201, send);
    }
}
