//! XKB's layouts, lists and options, on QEMU's keyboard.

use super::{boot, expect_typed};
use crate::harness::Setup;

#[test]
fn layouts_lists_and_options_work_by_name() {
    let mut console = boot(Setup::new());
    for (layout, chords, text) in [
        ("ru", "q alt-shift-comma alt-shift q ctrl-d", "q\x1b<й\x04"),
        ("de(neo)", "tab alt_r-s", "\t\x1b[D"),
        ("us(intl),ara,grp:caps_toggle", "apostrophe spc caps_lock ctrl-c c", "'\x03ؤ"),
        ("de,ctrl:nocaps", "alt_r-less-spc caps_lock-b alt-kp_1-kp_2-kp_6", "| \x02~"),
    ] {
        console.run(&format!("echo '{layout}' > /scheme/tem/keymap"));
        expect_typed(&mut console, chords, text);
    }
    console.run("consctl set keyboard.sticky=on");
    expect_typed(&mut console, "shift a a ctrl c", "Aa\x03");
    console.run("echo hangul 49 nop nop nop nop nop nop nop O > /scheme/tem/keyboard/key");
    console.run("echo hanja 50 nop nop nop nop nop nop nop O > /scheme/tem/keyboard/key");
    // QEMU 7.2's keyboard has no scancodes for these two. ps2d's simulation has.
    console.run("echo tap hangul hanja > /scheme/tem/keyboard/events");
    expect_typed(&mut console, "a", "12a");
}

#[test]
fn a_console_that_boots_with_a_russian_layout_can_be_typed_at() {
    let mut console = Setup::new().config("version = 1\n[console]\nkeymap = \"ru,us\"\n").boot();
    ["r", "o", "o", "t", "alt-shift", "a"].into_iter().for_each(|chord| console.press(chord));
    console.wait_for_text(1, "rootф");
}
