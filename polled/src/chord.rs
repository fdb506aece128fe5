//! Spots Ctrl+Alt+Esc in a keyboard's bytes, so that the monitor can be reached when no process reads them.

use ps2_protocol::scancode::{Decoder, ScancodeSet};
use ps2_protocol::{KeyCode, KeyEvent, KeySet};

/// Watches the bytes on their way to the keyboard driver.
///
/// The driver chooses the scancode set, so both are followed. Neither can mistake the other for the chord:
/// that would take a key beyond F12.
pub struct Chord([(Decoder, KeySet); 2]);

impl Chord {
    /// Whether `byte` completes the chord. Every key then counts as released.
    pub fn feed(&mut self, byte: u8) -> bool {
        let mut complete = false;
        for (decoder, down) in &mut self.0 {
            let Some(event) = decoder.feed(byte) else { continue };
            down.apply(event);
            complete |= event == KeyEvent { key: KeyCode::ESCAPE, pressed: true }
                && (down.contains(KeyCode::LEFT_CTRL) || down.contains(KeyCode::RIGHT_CTRL))
                && (down.contains(KeyCode::LEFT_ALT) || down.contains(KeyCode::RIGHT_ALT));
        }
        if complete {
            *self = Chord::default();
        }
        complete
    }
}

impl Default for Chord {
    fn default() -> Chord {
        Chord([ScancodeSet::One, ScancodeSet::Two].map(|set| (Decoder::new(set), KeySet::default())))
    }
}
