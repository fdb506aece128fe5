//! The emulator as it is used: on the host through `replay` and `run`, and on a screen of the console.

use std::io::Write;
use std::process::{Output, Stdio};

use serde_json::{Value, json};

use crate::harness::{Console, viscons};

fn replay(args: &[&str], output: &str) -> Output {
    let mut command = viscons();
    command.arg("replay").args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A refusal may come before anything is read.
    let _ = child.stdin.take().unwrap().write_all(output.as_bytes());
    child.wait_with_output().unwrap()
}

#[test]
fn replay_prints_the_screen_as_text_or_json() {
    assert_eq!(replay(&["--size", "4x3", "-"], "ab \x0cc").stdout, b"ab\n   c\n\n");
    assert_eq!(replay(&["--size", "4x2", "--emul", "sun", "-"], "ab\x0cc").stdout, b"c\n\n");

    let output = replay(&["--size", "3x1", "--format", "json", "-"], "\x1b[1;9;91;48;2;1;2;255m漢\x1b[?25l");
    let styled = |ch| json!({ "ch": ch, "fg": 9, "bg": "#0102ff", "attrs": ["bold", "strike"] });
    let blank = json!({ "ch": " ", "fg": "default", "bg": "default", "attrs": [] });
    let cursor = json!({ "row": 0, "col": 2, "visible": false });
    let cells = [[styled("漢"), styled(""), blank]];
    let expected = json!({ "cols": 3, "rows": 1, "cursor": cursor, "lines": ["漢"], "cells": cells });
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap(), expected);
}

#[test]
fn replay_names_what_is_wrong() {
    let mistakes: [(&[&str], &str); 3] = [
        (&["--size", "0x0", "-"], "from 2x1 to 2048x1024"),
        (&["--size", "4x2", "--emul", "ansi", "-"], "vt, sun or dumb"),
        (&["--size", "4x2", "no-such-file"], "cannot read no-such-file"),
    ];
    for (args, reason) in mistakes {
        let output = replay(args, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && output.stdout.is_empty() && message.contains(reason),
            "{message}"
        );
    }
}

#[test]
fn run_answers_queries_follows_the_width_and_gives_the_status() {
    let script = r"stty raw -echo; printf '\033[?40h\033[?3h\033[18t'; head -c 10 | tr -d '\033'; echo $(stty size) $TERM; exit 7";
    let output =
        viscons().args(["run", "--size", "40x2", "--print", "--", "sh", "-c", script]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "[8;2;132t2 132 xterm-256color\n\n");
    assert_eq!(output.status.code(), Some(7));
}

#[test]
fn run_outlasts_a_program_that_never_reads_its_replies() {
    let script = r#"stty raw -echo; yes "$(printf '\033[c')" | head -c 400000; echo done"#;
    let output =
        viscons().args(["run", "--size", "8x2", "--print", "--", "sh", "-c", script]).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"done\n\n"[..]));
}

/// What screen 3's reader gets from `chords`, which has to be `len` bytes.
fn typed(console: &mut Console, chords: &[&str], len: usize) -> String {
    console.start(&format!("head -c {len} /scheme/tem/3/tty"));
    chords.iter().for_each(|chord| console.press(chord));
    String::from_utf8(console.finish("the keys").stdout).unwrap()
}

#[test]
fn a_screen_answers_draws_a_soft_font_and_changes_its_keys_and_emulation() {
    let mut console = Console::boot();
    // The keys may come before their reader, and would then be dropped.
    console.run("echo 3 > /scheme/tem/active; sleep 10000 < /scheme/tem/3/tty &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");

    console.write(3, "\x1b[5;7H\x1b[6n\x1b[?1h\x1bP|17/6869\x1b\\");
    assert_eq!(typed(&mut console, &["up", "shift-f6"], 11), "\x1b[5;7R\x1bOAhi");

    // The left half of the first cell, in red.
    console.write(3, "\x1bP1;1;1;8;0;2;12{ @~~~~/~~~~\x1b\\\x1b( @\x1b[H\x1b[38;2;255;0;0m!\x1b(B\x1b[m\r\n");
    console.wait_for_pixels("the soft glyph", |picture| {
        (0..16).all(|y| (0..8).all(|x| picture.at(x, y) == if x < 4 { 0xff0000 } else { 0 }))
    });

    console.write(3, "\x1b[?40h\x1b[?3h\x1b[999Cx");
    assert_eq!(console.text(3).lines().next().map(str::len), Some(132));

    console.run("echo sun > /scheme/tem/3/emul");
    console.write(3, "gone\x0cSun");
    assert_eq!(console.text(3).trim_end(), "Sun");
    assert_eq!(typed(&mut console, &["f1", "backspace"], 7), "\x1b[224z\x08");
}

#[test]
fn clusters_notices_and_an_offered_selection_work_on_a_screen_and_outlive_the_server() {
    const FAMILY: &str = "👨\u{200d}👩\u{200d}👧";
    let mut console = Console::boot();
    console.run("echo on > /scheme/tem/3/clusters; echo on > /scheme/tem/3/clipboard");
    console.write(3, format!("{FAMILY}\x1b]P1102030x\x1b]52;c;aGk=\x07\x1b[?2048h"));
    assert_eq!(console.run("head -c 21 /scheme/tem/3/tty"), "\x1b[48;48;128;768;1024t");
    assert_eq!(console.run("cat /scheme/tem/mouse/selection"), "hi");

    console.run("kill tem");
    console.wait_for_output("cat /scheme/tem/status", "restored: yes");
    console.wait_for_output("cat /scheme/tem/3/cells", "cursor 3 0");
    assert!(console.text(3).starts_with(&format!("{FAMILY}x\n")));
    console.run("echo 80x24 > /scheme/tem/3/geometry");
    assert_eq!(console.run("head -c 11 /scheme/tem/3/tty"), "\x1b[48;24;80;");
}
