//! Selecting, pasting, reports and the keypad mouse.

use super::{boot, expect, expect_typed, press_all};
use crate::harness::{Console, Grid, Setup};

/// Puts QEMU's absolute pointer in the middle of a cell.
#[track_caller]
fn point_at(console: &mut Console, grid: &Grid, col: usize, row: usize) {
    let scaled =
        |index, origin, pitch, extent| ((origin + index * pitch + pitch / 2) * 0x8000 / extent) as i32;
    console.place_mouse(
        scaled(col, grid.origin.0, grid.pitch.0, 1024),
        scaled(row, grid.origin.1, grid.pitch.1, 768),
    );
    console.wait_for_output("cat /scheme/tem/mouse/position", &format!("{col} {row}\n"));
}

#[test]
fn the_mouse_selects_pastes_and_scrolls() {
    let mut console = boot(Setup::new());
    console.run("echo on > /scheme/tem/mouse/pointer");
    console.write(3, "alpha beta gamma\r\nsecond line");
    let before = console.wait_for_glyphs("second line");
    let grid = Grid::of(&before);

    point_at(&mut console, &grid, 2, 0);
    console.button("left", true);
    point_at(&mut console, &grid, 7, 0);
    console.button("left", false);
    let plain = before.cell(&grid, 4, 0, 'a');
    console.wait_for_pixels("the selection shows", |picture| {
        picture.cell(&grid, 4, 0, 'a').is_some_and(|cell| Some(cell) != plain)
    });
    console.click("middle");
    expect(&mut console, "pha be");
    point_at(&mut console, &grid, 2, 1);
    console.click("right");
    console.wait_for_output("cat /scheme/tem/mouse/selection", "sec");
    expect_typed(&mut console, "shift-insert", "pha beta gamma\rsec");

    // Injected clicks come in one write, so a busy host cannot pull them apart.
    console.run("echo -e 'to 12 0\\nclick 1\\nclick 1\\npaste' > /scheme/tem/mouse/events");
    expect(&mut console, "gamma");
    console.run("echo -e 'to 3 1\\nclick 1\\nclick 1\\nclick 1\\nclick 2' > /scheme/tem/mouse/events");
    expect(&mut console, "second line");

    console.run("seq 200 > /scheme/tem/3/tty");
    console.click("wheel-up");
    console.wait_for_output("cat /scheme/tem/3/view", "3\n");
    console.click("wheel-down");
    console.wait_for_output("cat /scheme/tem/3/view", "0\n");
}

#[test]
fn a_program_gets_reports_and_typing_meanwhile_is_unharmed() {
    let mut console = boot(Setup::new());
    let grid = Grid::of(&console.pixels());
    console.run("echo off > /scheme/ps2/absolute; echo to 10 5 > /scheme/tem/mouse/events");
    console.write(3, "\x1b[?1002;1006h");
    for (button, code) in [("left", 0), ("middle", 1), ("right", 2), ("side", 128), ("extra", 129)] {
        console.click(button);
        expect(&mut console, format!("\x1b[<{code};11;6M\x1b[<{code};11;6m"));
    }
    console.click("wheel-up");
    expect(&mut console, "\x1b[<64;11;6M");
    console.button("left", true);
    console.move_mouse(-(grid.pitch.0 as i32), grid.pitch.1 as i32);
    console.button("left", false);
    expect(&mut console, "\x1b[<0;11;6M\x1b[<32;10;7M\x1b[<0;10;7m");

    for absolute in ["off", "on"] {
        console
            .run(&format!("echo {absolute} > /scheme/ps2/absolute; echo to 0 20 > /scheme/tem/mouse/events"));
        for key in "t h e q u i c k".split(' ') {
            console.key_down(key);
            console.move_mouse(grid.pitch.0 as i32, -(grid.pitch.1 as i32));
            console.key_up(key);
        }
        expect(&mut console, "thequick");
        console.wait_for_output("cat /scheme/tem/mouse/position", "8 12\n");
    }
}

#[test]
fn the_keypad_is_a_mouse_with_sticky_buttons() {
    let mut console = boot(Setup::new());
    console.run("echo on > /scheme/tem/mouse/pointer; echo to 0 0 > /scheme/tem/mouse/events");
    console.run("echo on sticky=on accel=0 > /scheme/tem/mouse/keypad");
    console.write(3, "mouse keys");
    console.run("head -c 20 /scheme/tem/mouse/packets | hex > /scheme/tem/4/tty &");
    console.press("num_lock");
    console.wait_for_output("cat /scheme/tem/3/locks", "num");
    // Up and left from the corner goes nowhere, so it can be sent until the reader is there.
    console.wait_until("packets arrive", |console| {
        console.run("echo tap kp7 > /scheme/tem/keyboard/events");
        console.text(4).contains("87 fa 06 00 00")
    });
    press_all(&mut console, "f1 kp_6 kp_6 kp_6 f1 f2");
    expect(&mut console, "mouse");
    expect_typed(&mut console, "num_lock kp_6", "\x1b[C");
}
