//! The limits that a file can be asked to pass: at each the value is taken, and past it refused with the reason.

use super::{bars, expect_unharmed};
use crate::harness::Setup;

const FILES: &str = "/scheme/initfs/files";

/// The file, the greatest value, the one after it, and part of the refusal.
const VALUES: [(&str, &str, &str, &str); 17] = [
    ("tem/3/history", "1000000", "1000001", "1000000"),
    ("tem/3/size", "2x1", "1x1", "2x1"),
    ("tem/3/size", "128x48", "2049x48", "2048"),
    ("tem/5/scale", "8", "9", "1 to 8"),
    ("tem/3/head", "0", "4", "0 to 3"),
    ("tem/screens", "add 64", "add 65", "1 to 64"),
    ("tem/blank", "86400", "86401", "86400"),
    ("tem/switch-timeout", "86400", "86401", "86400"),
    ("tem/bell", "20000Hz", "20001Hz", "20000"),
    ("tem/bell", "2000ms", "2001ms", "2000"),
    ("tem/keyboard/repeat", "1000 30", "1001 30", "1000"),
    ("tem/keyboard/strings", r#"96 "x""#, r#"97 "x""#, "1 to 96"),
    ("ps2/bell", "20000 0", "20001 0", "20000"),
    ("ps2/bell", "20 10000", "20 10001", "10000"),
    ("visual/0/backlight", "100", "101", "100"),
    ("visual/0/mode", "1024x768x32", "16385x768x32", "mode"),
    ("tem/3/mode", "1024x768x32", "16384x16384x32", "mode"),
];

#[test]
fn a_value_past_a_limit_is_refused_with_the_reason() {
    let keymap = "30 nop nop nop nop nop nop nop nop O\n";
    let padded = |start: &str, length: usize| start.to_owned() + &" ".repeat(length - start.len());
    let documents =
        [("tem/keymaps/long", padded(keymap, 1 << 20)), ("tem/mouse/selection", padded("text", 960 << 10))];
    let setup = Setup::new().file("font", bars(8, 16, 1)).file("keymap", keymap).file("space", " ");
    let setup = setup.file("huge", [bars(64, 128, 1), vec![0; 16 << 20]].concat());
    let mut console =
        (0..).zip(&documents).fold(setup, |setup, (n, (_, text))| setup.file(&format!("{n}"), text)).boot();

    let mut expect = |taken: String, refused: String, reason: &str| {
        console.run(&taken);
        let said = console.refused(&refused);
        assert!(said.contains(reason), "{refused}: {said}");
    };
    for (file, last, past, reason) in VALUES {
        let write = |value| format!("echo '{value}' > /scheme/{file}");
        expect(write(last), write(past), reason);
    }
    for (number, (file, text)) in documents.iter().enumerate() {
        let write = |more: &str| format!("cat {FILES}/{number} {more} > /scheme/{file}");
        expect(write(""), write(&format!("{FILES}/space")), &text.len().to_string());
    }
    let by_user = |lines: u32| {
        format!("echo 1000 > /scheme/tem/4/owner; su 1000 'echo {lines} > /scheme/tem/4/history'")
    };
    expect(by_user(50_000), by_user(50_001), "50000");
    let string = |length| format!("echo '1 \"{}\"' > /scheme/tem/keyboard/strings", "x".repeat(length));
    expect(string(256), string(257), "256");
    let setting = |length| format!("echo -n '{}' > /scheme/tem/active", padded("1", length));
    expect(setting(4096), setting(4097), "4096");
    let taps = |count| format!("echo tap{} > /scheme/tem/keyboard/events", " 42".repeat(count));
    expect(taps(2048), taps(2049), "4096 events");
    // A refused open has only its errno.
    let load = |file: &str, name: String| format!("cat {FILES}/{file} > /scheme/tem/{file}s/{name}");
    expect(load("font", "n".repeat(64)), load("font", "n".repeat(65)), "Invalid argument");
    for (file, reason) in [("font", "at most 64"), ("keymap", "No space")] {
        let others: Vec<_> = (2..=64).map(|number| load(file, format!("n{number}"))).collect();
        expect(others.join(" && "), load(file, "n65".into()), reason);
    }
    console.refused(&format!("cat {FILES}/huge > /scheme/tem/fonts/n2"));
    assert!(console.refused(&format!("cat /scheme/tem/{}", "x".repeat(1021))).contains("too long"));
    expect_unharmed(&mut console, "limits");
}

#[test]
fn fonts_share_32_mebibytes_which_a_deletion_gives_back() {
    let mut console = Setup::new().file("font", bars(128, 128, 5500)).boot();
    let load = |name| format!("cat {FILES}/font > /scheme/tem/fonts/{name}");
    // A font that is replaced does not count twice.
    for name in ["one", "two", "two"] {
        console.run(&load(name));
    }
    assert!(console.refused(&load("three")).contains("33554432 bytes"));
    assert!(!console.run("ls /scheme/tem/fonts").contains("three"));
    console.run(&format!("consctl font delete one && {}", load("three")));
    expect_unharmed(&mut console, "fonts");
}

#[test]
fn a_search_of_many_slices_comes_to_its_end_while_nothing_else_happens() {
    let lines: String = (0..20_000).map(|number| format!("line {number} of many\r\n")).collect();
    let mut console = Setup::new().file("lines", lines).boot();
    console.run(&format!("echo 20000 > /scheme/tem/3/history; cat {FILES}/lines > /scheme/tem/3/tty"));
    assert!(console.refused("echo absent > /scheme/tem/3/search").contains("not found"));
    console.run("echo 3 > /scheme/tem/active; echo 'line 7 of' > /scheme/tem/3/search");
    console.wait_for_glyphs("line 8 of many\n");
}
