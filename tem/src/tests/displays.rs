//! Modes, heads, and displays that come and go.

use alloc::format;

use daemon::Refusal;
use syscall::{EINVAL, ENODEV};
use visual_io::{Mode, Request};

use super::rig::{Rig, SMALL, numbered_lines};
use crate::simulation::world::ModelHead;

#[test]
fn each_screen_keeps_its_own_mode() {
    let mut rig = Rig::new();
    rig.set("2/mode", "80x25");
    assert_eq!((rig.mode(), rig.get("2/size"), rig.get("1/size")), (SMALL, "80x25".into(), "40x12".into()));
    rig.set("active", "2");
    assert_eq!(rig.mode(), Mode::text(80, 25));
    rig.set("active", "1");
    assert_eq!(rig.mode(), SMALL);
}

#[test]
fn going_through_the_modes_and_back_loses_nothing() {
    let mut rig = Rig::new();
    rig.set("1/tty", numbered_lines(1..=30) + "a line that is longer than twenty cells");
    let before = (rig.get("1/scrollback"), rig.get("1/text"), rig.picture());
    for mode in ["160x64x32", "80x50", "320x96x8", "default"] {
        rig.set("1/mode", mode);
    }
    assert!((rig.get("1/scrollback"), rig.get("1/text"), rig.picture()) == before);
}

#[test]
fn a_mode_that_the_adapter_lacks_changes_nothing_and_the_refusal_names_those_it_has() {
    let mut rig = Rig::new();
    for screen in [1, 2] {
        let refusal = rig.write(&format!("{screen}/mode"), "90x30").unwrap_err();
        assert_eq!(refusal.errno(), EINVAL);
        assert!(refusal.reason().ends_with("80x25, 80x50, 132x25"), "{refusal}");
        assert_eq!((rig.mode(), rig.get(&format!("{screen}/mode"))), (SMALL, "default".into()));
    }
}

#[test]
fn screens_follow_a_mode_that_was_set_at_the_display() {
    let mut rig = Rig::new();
    let size = rig.open("2/size", "r").unwrap();
    rig.world.heads[0].set_mode(Mode::pixel(160, 64, 32));
    rig.set("1/tty", "found");
    assert!(rig.picture().shows(0, "found"));
    assert_eq!(rig.get("2/size"), "20x8");
    assert!(rig.world.woken.contains(&size.id));
}

#[test]
fn a_display_that_comes_back_gets_its_mode_and_all_the_text() {
    let mut rig = Rig::new();
    let mut tty = rig.open("1/tty", "w").unwrap();
    rig.write_to(&mut tty, "before").unwrap();
    rig.world.heads.clear();
    assert_eq!(rig.write_to(&mut tty, "during"), Ok(6));
    assert_eq!(rig.sync(&mut tty), Err(Refusal::WAIT));
    rig.world.heads.push(ModelHead::new(Mode::text(80, 25)));
    rig.display_started();
    assert!(rig.world.woken.contains(&tty.id));
    assert_eq!(rig.sync(&mut tty), Ok(()));
    assert!(rig.mode() == SMALL && rig.picture().shows(0, "beforeduring"));
}

#[test]
fn fsync_gives_up_on_a_display_that_stays_away() {
    let mut rig = Rig::new();
    let mut tty = rig.open("1/tty", "w").unwrap();
    rig.world.heads.clear();
    rig.write_to(&mut tty, "x").unwrap();
    rig.wait(3000);
    assert_eq!((rig.sync(&mut tty), rig.wait(10_000)), (Ok(()), 0));
}

#[test]
fn with_no_display_settings_are_kept_for_the_one_that_comes() {
    let mut rig = Rig::with_heads(&[]);
    assert_eq!(rig.get("1/size"), "80x25");
    rig.set("1/mode", "160x64x32");
    rig.set("2/mode", "999x999x32");
    rig.set("1/tty", "early");
    assert_eq!(rig.wait(10_000), 0);
    rig.world.heads.push(ModelHead::new(SMALL));
    rig.display_started();
    rig.settle();
    assert!(rig.mode() == Mode::pixel(160, 64, 32) && rig.picture().shows(0, "early"));
    rig.set("2/tty", "fallback");
    rig.set("active", "2");
    assert!(rig.picture().shows(0, "fallback"));
    assert!(rig.world.log[0].starts_with("screen 2 cannot have the mode 999x999x32"));
}

#[test]
fn a_second_head_shows_its_own_screen_while_the_first_has_the_focus() {
    let mut rig = Rig::with_heads(&[SMALL, Mode::pixel(160, 64, 32)]);
    assert_eq!((rig.world.heads[1].calls, rig.refused("2/head", "2")), (0, ENODEV));
    rig.set("2/head", "1");
    rig.set("1/tty", "left");
    rig.set("2/tty", "right");
    assert_eq!(rig.get("2/size"), "20x8");
    for active in ["1", "2"] {
        rig.set("active", active);
        assert!(rig.picture_of(0).shows(0, "left") && rig.picture_of(1).shows(0, "right"));
    }
    rig.set("2/head", "0");
    assert!(rig.picture().shows(0, "right"));
    assert_eq!(rig.world.heads[1].notes.last(), Some(&Request::DevFini));
}

#[test]
fn a_program_gets_132_columns_from_a_narrower_font_or_a_wider_mode() {
    for (mode, wide) in
        [(Mode::pixel(800, 96, 32), Mode::pixel(800, 96, 32)), (Mode::text(80, 25), Mode::text(132, 25))]
    {
        let mut rig = Rig::with_heads(&[mode]);
        rig.set("1/geometry", "80x8");
        rig.set("1/tty", "\x1b[?40h\x1b[?3h");
        assert_eq!((rig.get("1/size"), rig.mode()), ("132x8".into(), wide));
        rig.set("1/tty", "\x1bc");
        assert_eq!((rig.get("1/size"), rig.mode()), ("80x8".into(), mode));
    }
    let mut rig = Rig::new();
    rig.set("1/tty", "\x1b[?40h\x1b[?3h");
    assert_eq!(rig.get("1/size"), "40x12");
}
