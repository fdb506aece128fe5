//! What waits: output under Scroll Lock, and keys that have yet to be read.

use alloc::vec;

use super::rig::{Rig, numbered_lines};

#[test]
fn no_frame_shows_what_scroll_lock_holds_and_a_restart_loses_none_of_it() {
    let mut rig = Rig::new();
    rig.set("1/cursor", "blink");
    rig.set("log-screen", "1");
    rig.set("1/tty", numbered_lines(1..=30));
    rig.press("70");
    let text = rig.get("1/text");
    rig.set("fbcon:1", "\x1b[2J\x1b[Hheld");
    rig.wait(1100);
    assert!(rig.picture().shows(0, "line20"), "the blink");
    rig.press("42 pageup");
    assert!(rig.picture().shows(0, "line9"), "the history");
    rig = rig.restart();
    rig.set("log", "logged\n");
    rig.set("active", "2");
    rig.set("active", "1");
    assert_eq!(rig.get("1/text"), text);
    rig = rig.restart();
    rig.press("70");
    rig.wait(100);
    assert!(rig.picture().shows(0, "held"));
    assert_eq!(rig.restart().get("1/text"), "held\nlogged");
}

#[test]
fn scroll_lock_gives_way_to_a_writer_that_cannot_wait() {
    let mut rig = Rig::new();
    rig.set("2/locks", "num scroll");
    (0..63).for_each(|_| rig.set("fbcon:2", vec![b' '; 4096]));
    assert_eq!(rig.get("2/locks"), "num scroll");
    (0..2).for_each(|_| rig.set("fbcon:2", vec![b'x'; 4096]));
    assert!(rig.get("2/locks") == "num" && rig.get("2/text").starts_with("xxx"));
}

#[test]
fn keys_that_nobody_is_there_to_read_reach_no_later_reader() {
    let mut rig = Rig::new();
    let writer = rig.open("1/tty", "w").unwrap();
    rig.set("mouse/selection", "pasted");
    rig.press("30");
    rig.press("42 insert");
    assert_eq!(rig.typed(1), "");
    rig.close(writer);

    let reader = rig.listen(1);
    rig.press("30");
    rig.close(reader);
    assert_eq!(rig.typed(1), "");
}

#[test]
fn type_ahead_outlives_the_server_but_waits_only_a_minute_for_its_reader() {
    let mut rig = Rig::with_readers();
    rig.set("keyboard/events", "tap 45");
    assert_eq!(rig.typed(1), "x");
    rig.set("keyboard/events", "tap 30");
    rig = rig.restart();
    rig.set("keyboard/events", "tap 48\npress 56\ntap f2\nrelease 56\ntap 46");
    rig = rig.restart();
    assert_eq!(rig.typed(1), "ab");
    rig.wait(61_000);
    assert_eq!(rig.typed(2), "");
}

#[test]
fn half_of_a_long_paste_does_not_come_back() {
    let mut rig = Rig::with_readers();
    rig.set("mouse/selection", "x".repeat(256));
    rig.press("42 insert");
    assert_eq!(rig.restart().typed(1), "");
}
