//! Layouts, chords, locks, repeat and modes.

use std::process::Command;

use super::{boot, expect, expect_leds, expect_typed, traced};
use crate::harness::Setup;

#[test]
fn layouts_keys_and_strings_change_what_is_typed() {
    let greek = Command::new("ckbcomp").args(["-freebsd", "gr"]).output().unwrap().stdout;
    let utf16 = format!("\u{feff}{}", String::from_utf8(greek).unwrap().replace('\n', "\r\n"));
    let file: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut console = boot(Setup::new().file("gr.kbd", file));
    console.run("cat /scheme/initfs/files/gr.kbd > /scheme/tem/keymaps/gr");
    let cases = [
        ("gr", "a semicolon a", "αά"),
        ("uk", "shift-3 alt_r-4", "£€"),
        ("de", "y alt_r-q alt-q equal e grave_accent ctrl-c caps_lock semicolon caps_lock", "z@\x1bqé\x03Ö"),
        ("fr", "q 2 bracket_left e", "aéê"),
        ("es", "semicolon apostrophe o", "ñó"),
        ("it", "bracket_left alt_r-semicolon", "è@"),
        ("ru", "q alt-shift q ctrl-d", "qй\x04"),
        ("dvorak", "s d", "oe"),
        (
            "us",
            "compose s s ctrl_r-a f1 shift-f5 ctrl-left backspace ret",
            "ß\x01\x1bOP\x1b[15;2~\x1b[1;5D\x7f\r",
        ),
    ];
    for (layout, chords, text) in cases {
        console.run(&format!("echo {layout} > /scheme/tem/keymap"));
        expect_typed(&mut console, chords, text);
    }

    console.run("echo 58 lctrl lctrl lctrl lctrl lctrl lctrl lctrl lctrl O > /scheme/tem/keyboard/key");
    console.run(r#"echo '2 "ls\r"' > /scheme/tem/keyboard/strings"#);
    expect_typed(&mut console, "caps_lock-b f2", "\x02ls\r");
    console.run(
        "echo restore capslock > /scheme/tem/keyboard/key; echo restore 2 > /scheme/tem/keyboard/strings",
    );
    expect_typed(&mut console, "caps_lock b f2", "B\x1bOQ");
}

#[test]
fn locks_modifiers_and_modes_follow_the_focus() {
    let mut console = boot(traced());
    expect_leds(&mut console, 0);
    expect_typed(&mut console, "caps_lock num_lock a kp_1", "A1");
    expect_leds(&mut console, 6);
    console.key_down("alt");
    console.press("f2");
    expect_leds(&mut console, 0);
    console.press("f3");
    expect_leds(&mut console, 6);
    console.press("b");
    console.key_up("alt");
    expect_typed(&mut console, "c", "\x1bBC");
    console.run("echo scroll > /scheme/tem/3/leds");
    expect_leds(&mut console, 1);
    expect_typed(&mut console, "d", "D");
    console.run("echo auto > /scheme/tem/3/leds; echo none > /scheme/tem/3/locks");
    expect_leds(&mut console, 0);

    console.press("scroll_lock");
    expect_leds(&mut console, 1);
    console.run("echo held > /scheme/tem/3/tty &");
    expect_typed(&mut console, "e", "e");
    assert!(!console.text(3).contains("held"));
    console.press("scroll_lock");
    console.wait_for_text(3, "held");

    console.run("echo press lshift > /scheme/tem/keyboard/events");
    expect_typed(&mut console, "f", "F");
    console.run("echo release lshift > /scheme/tem/keyboard/events; echo raw > /scheme/tem/3/keyboard");
    expect_typed(&mut console, "alt-f1 ctrl-alt-f2", b"\x38\x3b\xbb\xb8\x1d\x38\x9d\xb8");
    expect_typed(&mut console, "alt-f3 up", b"\x38\xb8\xe0\x48\xe0\xc8");
    console.run("echo event > /scheme/tem/3/keyboard");
    expect_typed(&mut console, "a", [1, 0x61, 0x1e_011e, 1, 0, 0x1e_001e].map(i64::to_le_bytes).concat());
}

#[test]
fn a_held_key_repeats_and_chords_can_be_rebound() {
    let mut console = boot(Setup::new());
    console.run("echo -e 'ctrl+alt+delete none\\nalt+j screen 2\\nctrl+alt+escape none' > /scheme/tem/keyboard/chords");
    expect_typed(&mut console, "ctrl-alt-delete ctrl-alt-esc", "\x1b[3;7~\x1b\x1b");
    console.press("alt-j");
    console.wait_for_output("cat /scheme/tem/active", "2");
    console.press("alt-right");
    console.wait_for_output("cat /scheme/tem/active", "3");

    // A keyboard's own repeats are further presses. With repeat off, none gets through.
    (0..3).for_each(|_| console.key_down("x"));
    console.key_up("x");
    expect_typed(&mut console, "y", "xy");
    console.run("echo 250 30 > /scheme/ps2/repeat");
    console.wait_for_output("cat /scheme/tem/keyboard/repeat", "250 30\n");
    console.key_down("z");
    expect(&mut console, "zzzzz");
    console.key_up("z");

    console.run("echo default > /scheme/tem/keyboard/chords");
    console.key_down("ctrl");
    console.key_down("alt");
    console.hmp("sendkey delete");
    console.wait_for_boot();
    console.wait_for_log("] rebooting\n");
}
