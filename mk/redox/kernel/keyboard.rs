//! Ctrl+Alt+Esc, which enters the monitor whatever has become of the keyboard's driver.

use core::sync::atomic::{AtomicBool, Ordering};

use polled::Chord;
use spin::Mutex;

use crate::sync::CleanLockToken;

const KEYBOARD: usize = 0;
/// The overrun code, at which our driver takes every key for released, and for the stock driver the releases of
/// both Ctrl and both Alt keys.
const ALL_KEYS_UP: [u8; 7] = [0xFF, 0x9D, 0xB8, 0xE0, 0x9D, 0xE0, 0xB8];

static CHORD: Mutex<Option<Chord>> = Mutex::new(None);
static CHORD_IS_ON: AtomicBool = AtomicBool::new(true);

pub(super) fn allow_chord(is_on: bool) {
    CHORD_IS_ON.store(is_on, Ordering::Relaxed);
}

/// Called with each byte from the i8042. Says whether it ended the chord, and is thus not for the driver.
pub(crate) fn intercept(device: usize, byte: u8, token: &mut CleanLockToken) -> bool {
    let ends_chord = device == KEYBOARD && CHORD.lock().get_or_insert_default().feed(byte);
    let enters = ends_chord && CHORD_IS_ON.load(Ordering::Relaxed);
    if enters {
        super::pause("entered by Ctrl+Alt+Esc", token);
    }
    enters
}

/// The monitor has read the releases of the keys that were down.
pub(super) fn release_keys(token: &mut CleanLockToken) {
    for byte in ALL_KEYS_UP {
        crate::scheme::serio::serio_input(KEYBOARD, byte, token);
    }
}
