//! The terminal server in QEMU: screens, fonts, history, blanking, rights and its own restart.

use tem_font::{Builder, Map, builtin};

use crate::harness::{Cell, Console, Grid, Picture, Setup};

fn is_black(picture: &Picture) -> bool {
    (0..picture.height).all(|y| (0..picture.width).all(|x| picture.at(x, y) == 0))
}

/// Writes one value, and waits until its effect is drawn.
fn set(console: &mut Console, file: &str, value: &str) {
    console.run(&format!("echo '{value}' > /scheme/tem/{file} && sync /scheme/tem/active"));
}

#[test]
fn screens_are_added_switched_locked_and_deleted() {
    let mut console = Console::boot();
    set(&mut console, "screens", "add 13 mode=80x25 emul=sun");
    console.write(13, "thirteen");
    console.run("sleep 10000 < tem:13/tty &");
    console.wait_for_output("cat /scheme/tem/13/status", "open: 1");
    console.press("ctrl-alt-f12");
    console.press("alt-right");
    assert_eq!(console.wait_for_glyphs("thirteen").width, 720);
    console.press("f1");
    assert_eq!(console.run("head -c 6 tem:13/tty"), "\x1b[224z");

    set(&mut console, "switching", "off");
    assert!(console.refused("echo 1 > /scheme/tem/active").contains("switching is off"));
    console.press("alt-f1");
    console.type_text("x");
    assert_eq!(console.run("head -c 1 /scheme/fbcon/13"), "x");
    set(&mut console, "switching", "on");

    console.run("kill sleep");
    console.wait_for_output("cat /scheme/tem/13/status", "open: 0");
    set(&mut console, "screens", "delete 13");
    assert!(is_black(&console.pixels()));
    console.wait_for_text(12, "screen 13 deleted");
    assert!(console.refused("echo delete 1 > /scheme/tem/screens").contains("in use"));

    set(&mut console, "active", "3");
    set(&mut console, "switch-timeout", "500ms");
    console.run("cat /scheme/tem/3/switch > /scheme/tem/4/tty &");
    console.wait_until("the program to hold the switch", |console| {
        console.try_run("head -c 0 < /scheme/tem/3/switch").status != 0
    });
    console.press("alt-f1");
    console.wait_for_text(4, "release");
    console.wait_for_text(12, "rolled back");
    assert_eq!(console.run("cat /scheme/tem/active"), "3\n");
    console.run("kill cat");
    console.wait_until("the switch to go through", |console| {
        console.try_run("echo 1 > /scheme/tem/active; cat /scheme/tem/active").stdout == b"1\n"
    });
}

#[test]
fn a_line_feed_also_returns_on_the_bsd_names() {
    let mut console = Console::boot();
    console.run("echo one > /dev/ttyv2; echo two > /dev/ttyv2; echo a > tem:3/tty; echo b > tem:3/tty");
    assert_eq!(console.text(3).trim_end(), "one\ntwo\na\n b");
    console.run("echo attention > /dev/console");
    console.wait_for_text(1, "attention");
}

#[test]
fn keys_that_nobody_reads_are_dropped_and_type_ahead_outlives_the_server() {
    let mut console = Console::boot();
    set(&mut console, "active", "3");
    for key in ["p", "w", "caps_lock"] {
        console.press(key);
    }
    console.wait_for_output("cat /scheme/tem/3/locks", "caps");
    console.run("echo off > /scheme/tem/keyboard/repeat; sleep 10000 < /scheme/tem/3/tty &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");
    for key in ["a", "caps_lock"] {
        console.press(key);
    }
    console.wait_for_output("cat /scheme/tem/3/locks", "none");
    console.run("kill tem");
    console.wait_for_output("cat /scheme/tem/status", "restored: yes");
    for key in ["b", "caps_lock"] {
        console.press(key);
    }
    console.wait_for_output("cat /scheme/tem/3/locks", "caps");
    assert_eq!(console.run("head -c 2 /scheme/tem/3/tty"), "Ab");
}

#[test]
fn history_is_searched_and_copied_and_text_made_larger_with_keys_alone() {
    let mut console = Console::boot();
    console.run("echo off > /scheme/tem/keyboard/repeat; seq -r 1 300 > /scheme/tem/3/tty");
    set(&mut console, "active", "3");
    for chord in ["ctrl-shift-spc", "shift-slash", "1", "2", "3"] {
        console.press(chord);
    }
    console.wait_for_glyphs("124");
    for chord in ["ret", "v", "down", "y"] {
        console.press(chord);
    }
    console.wait_for_output("cat /scheme/tem/mouse/selection", "123\n1");
    console.press("ctrl-alt-pgup");
    console.wait_until("larger text", |console| console.run("cat /scheme/tem/3/size") != "128x48\n");
}

#[test]
fn fonts_colours_history_and_blanking_show_in_the_pixels() {
    let mut bars = Builder::new(8, 16).unwrap();
    bars.add_glyph(&[0; 16]).unwrap();
    bars.add('A', Map::Normal, &[0xf0; 16]).unwrap();
    let mut console = Setup::new().file("bars.fnt", bars.finish().unwrap().into_bytes()).boot();
    set(&mut console, "active", "3");
    set(&mut console, "3/colors", "yellow blue");
    set(&mut console, "3/font", "12x24");
    console.write(3, "A");
    let picture = console.pixels();
    let grid = Grid::centred(&picture, builtin::by_name("12x24").unwrap().font, 1);
    assert_eq!(picture.cell(&grid, 0, 0, 'A'), Some(Cell { fg: 0xffff00, bg: 0x0000ee }));
    assert_eq!(console.run("cat /scheme/tem/3/size"), "85x32\n");

    console.run("cat /scheme/initfs/files/bars.fnt > /scheme/tem/fonts/bars");
    set(&mut console, "3/font", "bars");
    let picture = console.pixels();
    assert_eq!((picture.at(3, 0), picture.at(4, 0)), (0xffff00, 0x0000ee));
    set(&mut console, "3/font", "auto");

    console.run("seq -r 1 200 > /scheme/tem/3/tty");
    console.press("shift-pgup");
    console.wait_for_pixels("the page before", |picture| picture.text().starts_with("107\n"));
    set(&mut console, "3/search", "42");
    assert!(console.pixels().text().contains("142\n"));
    set(&mut console, "3/view", "0");

    set(&mut console, "blank-wake", "keyboard");
    set(&mut console, "blank", "200ms");
    console.wait_for_pixels("blanking", is_black);
    set(&mut console, "blank", "off");
    console.write(3, "meanwhile");
    assert!(is_black(&console.pixels()));
    console.press("shift");
    console.wait_for_glyphs("200\nmeanwhile");

    set(&mut console, "saver", "stars");
    set(&mut console, "blanked", "on");
    console.wait_for_pixels("stars", |picture| !is_black(picture) && !picture.text().contains("meanwhile"));
    console.press("shift");
    console.wait_for_glyphs("200\nmeanwhile");
}

#[test]
fn a_user_has_their_own_screen_until_they_log_out_and_a_reader_follows_it() {
    let mut console = Console::boot();
    set(&mut console, "3/owner", "1000");
    console.run("su 1000 'echo secret > /scheme/tem/3/tty; echo red > /scheme/tem/3/colors'");
    assert!(console.run("su 1000 'cat /scheme/tem/3/text'").starts_with("secret\n"));
    let forbidden = [
        "cat /scheme/tem/1/text",
        "cat /scheme/tem/mouse/selection",
        "echo x > /scheme/fbcon/1",
        "echo x > /scheme/tem/3/keys",
        "echo tap 30 > /scheme/tem/keyboard/events",
        "echo 2 > /scheme/tem/active",
        "echo 1000 > /scheme/tem/1/owner",
    ];
    for line in forbidden {
        assert!(console.refused(&format!("su 1000 '{line}'")).contains("denied"), "{line}");
    }

    console.run("su 1000 'cat /scheme/tem/3/tty > /scheme/null' &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");
    set(&mut console, "3/owner", "0");
    console.wait_until("the spy to end", |console| !console.run("ps").contains("cat"));
    assert_eq!(console.run("cat /scheme/tem/3/owner /scheme/tem/3/colors"), "0\nwhite black\n");
    assert!(console.text(3).trim().is_empty());

    console.run("cat /scheme/tem/2/changes > /scheme/tem/4/tty &");
    console.wait_until("the first change", |console| !console.text(4).trim().is_empty());
    console.run(r"echo -ne 'echo spoken\r' > /scheme/tem/2/keys");
    console.wait_until("another change", |console| console.text(4).split_whitespace().count() > 1);
    console.wait_for_output("cat /scheme/tem/2/cells", "\t0\tdefault\tdefault\t-\tspoken\n");
}

#[test]
fn text_settings_and_sessions_outlive_the_server() {
    let mut console = Console::boot();
    set(&mut console, "3/history", "20000");
    set(&mut console, "3/colors", "yellow blue");
    set(&mut console, "3/mode", "800x600x16");
    set(&mut console, "keymap", "de");
    set(&mut console, "active", "3");
    console.run("seq -r 1 2000 > /scheme/tem/3/tty; sync /scheme/tem/3/tty");
    let read = "cat /scheme/tem/3/scrollback /scheme/tem/3/text";
    let before = (console.run(read), console.pixels());
    assert!(before.0.split_whitespace().map(|line| line.parse::<usize>().unwrap()).eq(1..=2000));

    console.run("kill tem");
    console.wait_for_output("cat /scheme/tem/status", "restored: yes");
    console.run("sync /scheme/tem/3/tty");
    assert!((console.run(read), console.pixels()) == before);
    console.press("alt-f1");
    console.type_text("echo zes\n");
    console.wait_for_glyphs("\nyes\n#");
}

#[test]
fn a_flood_that_never_reads_its_replies_holds_up_no_key() {
    let queries = "\x1b[6n\x1b#8\x1b[2J\x1b[65535b\x07".repeat(4000);
    let mut console = Setup::new().file("flood", queries).boot();
    console.run("repeat 1000000 'cat /scheme/initfs/files/flood' > /scheme/tem/3/tty &");
    console.wait_for_output("cat /scheme/tem/3/status", "open: 1");
    console.type_text("echo alive\n");
    console.wait_for_glyphs("\nalive\n#");
}
