//! What programs get from the console around the emulator: clusters, notices, images, the selection, setterm.

use alloc::format;

use syscall::EACCES;

use super::rig::{Rig, numbered_lines};
use crate::system::ROOT;

const FAMILY: &str = "👨\u{200d}👩\u{200d}👧";

#[test]
fn clusters_are_a_setting_and_are_read_back_whole_after_a_restart() {
    let mut rig = Rig::new();
    rig.set("1/clusters", "on");
    rig.set("1/tty", format!("\x1bc{FAMILY}\r\n{}\x1b[4:3;53m{FAMILY}", numbered_lines(1..=11)));
    rig = rig.restart();
    assert_eq!(rig.get("1/scrollback"), FAMILY);
    assert!(rig.get("1/text").ends_with(FAMILY));
    let cells = rig.get("1/cells");
    assert!(cells.starts_with("screen 40 12 cursor 2 11"), "{cells}");
    assert!(cells.ends_with(&format!("underline,overline\t{FAMILY}")), "{cells}");
}

#[test]
fn a_cleared_screen_is_kept_if_that_is_set() {
    let mut rig = Rig::new();
    rig.set("1/tty", "lost\x1b[H\x1b[2J");
    rig.set("1/keep-cleared", "on");
    rig.set("1/tty", "kept\x1b[H\x1b[2J");
    assert_eq!(rig.restart().get("1/scrollback"), "kept");
}

#[test]
fn a_program_hears_of_another_size_font_or_background() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", "\x1b[16t\x1b[?2048;2031h");
    assert_eq!(rig.typed(1), "\x1b[6;8;8t\x1b[48;12;40;96;320t");
    for (file, value, notice) in [
        ("geometry", "20x6", "\x1b[48;6;20;48;160t"),
        ("scale", "2", "\x1b[48;6;20;96;320t"),
        ("colors", "black white", "\x1b[?997;2n"),
        ("history", "5", ""),
    ] {
        rig.set(&format!("1/{file}"), value);
        assert_eq!(rig.typed(1), notice, "{file}");
    }
}

#[test]
fn images_are_offered_only_where_they_can_be_shown() {
    let mut rig = Rig::with_readers();
    for (mode, is_offered) in [("80x25", false), ("default", true)] {
        rig.set("1/mode", mode);
        rig.set("1/tty", "\x1b[c");
        assert_eq!(rig.typed(1).contains(";4;"), is_offered, "{mode}");
    }
}

#[test]
fn a_program_sets_the_selection_only_where_root_allows_it_and_for_its_session() {
    const OFFER: &str = "\x1b]52;c;aGk=\x07";
    let mut rig = Rig::new();
    rig.set("1/owner", "5");
    rig.uid = 5;
    assert_eq!(rig.refused("1/clipboard", "on"), EACCES);
    rig.set("1/tty", OFFER);
    rig.uid = ROOT;
    assert_eq!(rig.get("mouse/selection"), "");
    rig.set("1/clipboard", "on");
    rig.set("1/tty", OFFER);
    assert_eq!(rig.get("mouse/selection"), "hi");
    rig.set("1/owner", "0");
    assert_eq!(rig.get("mouse/selection"), "");
}

#[test]
fn setterm_changes_the_console_from_a_screen_of_roots_and_is_not_replayed() {
    const SETTERM: &str = "\x1b[9;5]\x1b[10;440]\x1b[11;0]\x1b[12;3]";
    let settings = |rig: &mut Rig| ["blank", "bell", "active"].map(|file| rig.get(file));
    let mut rig = Rig::new();
    rig.set("2/owner", "5");
    rig.set("2/tty", SETTERM);
    assert_eq!(settings(&mut rig), ["off", "audible 800Hz 100ms", "1"]);
    rig.set("1/tty", SETTERM);
    assert_eq!(settings(&mut rig), ["300", "off 440Hz 100ms", "3"]);
    rig.set("1/tty", "\x1b[9;0]\x1b[10]\x1b[11;50]\x1b[12;99]");
    rig.set("active", "2");
    assert_eq!(settings(&mut rig.restart()), ["off", "audible 800Hz 50ms", "2"]);
}
