//! Keyboards and mice, from QEMU's devices to what a program reads.

mod driver;
mod keyboard;
mod layouts;
mod mouse;

use crate::harness::{Console, Setup};

/// Boots with the focus on screen 3, whose terminal is held open and read by nobody.
fn boot(setup: Setup) -> Console {
    let mut console = setup.boot();
    console.run("sleep 10000 < /scheme/tem/3/tty &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");
    console.run("echo 3 > /scheme/tem/active");
    // A busy host can leave a key down for long enough to repeat.
    console.run("echo off > /scheme/tem/keyboard/repeat");
    console
}

/// QEMU records what the keyboard is told in the file `trace`.
fn traced() -> Setup {
    Setup::new().qemu(&["-trace", "ps2_set_ledstate", "-trace", "ps2_write_keyboard", "-D", "trace"])
}

fn trace(console: &Console) -> String {
    std::fs::read_to_string(console.path("trace")).unwrap()
}

/// 1 is Scroll Lock, 2 Num Lock and 4 Caps Lock.
#[track_caller]
fn expect_leds(console: &mut Console, bits: u8) {
    console.wait_until(&format!("the LEDs are {bits}"), |console| {
        let trace = trace(console);
        trace
            .lines()
            .rfind(|line| line.contains("ledstate"))
            .is_some_and(|line| line.ends_with(&format!(" {bits}")))
    });
}

#[track_caller]
fn press_all(console: &mut Console, chords: &str) {
    chords.split_whitespace().for_each(|chord| console.press(chord));
}

/// The next bytes that screen 3's program reads.
#[track_caller]
fn expect(console: &mut Console, bytes: impl AsRef<[u8]>) {
    let read = console.run_bytes(&format!("head -c {} /scheme/tem/3/tty", bytes.as_ref().len()));
    assert_eq!(read.escape_ascii().to_string(), bytes.as_ref().escape_ascii().to_string());
}

#[track_caller]
fn expect_typed(console: &mut Console, chords: &str, bytes: impl AsRef<[u8]>) {
    press_all(console, chords);
    expect(console, bytes);
}
