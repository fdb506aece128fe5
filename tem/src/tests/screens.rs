//! Adding, deleting and switching screens, the log, and what screen readers see.

use alloc::format;

use daemon::Refusal;
use syscall::{EBUSY, EEXIST, EINVAL, EIO, ENOENT, EPERM};

use super::rig::{BLUE, Rig, YELLOW};

#[test]
fn there_are_twelve_screens_and_only_those_in_use_have_cells() {
    let mut rig = Rig::new();
    assert_eq!(rig.get("screens").lines().count(), 12);
    assert_eq!(rig.console.state().screens.iter().filter(|screen| screen.has_cells()).count(), 1);
}

#[test]
fn an_added_screen_has_its_emulation_and_is_reached_by_stepping() {
    let mut rig = Rig::new();
    assert_eq!(rig.refused("screens", "add 12"), EEXIST);
    assert_eq!(rig.refused("screens", "add 20 emul=hp"), EINVAL);
    rig.set("default-emul", "dumb");
    rig.set("screens", "add 20");
    rig.set("20/tty", "\x1b[2Cx");
    rig.set("active", "previous");
    assert!(rig.picture().shows(0, "[2Cx"));
    rig.set("active", "next");
    assert_eq!(rig.get("active"), "1");
}

#[test]
fn a_screen_in_use_is_deleted_only_by_force_and_leaves_no_focus() {
    let mut rig = Rig::new();
    let mut tty = rig.open("1/tty", "rw").unwrap();
    rig.write_to(&mut tty, "text").unwrap();
    assert_eq!(rig.refused("screens", "delete 1"), EBUSY);
    rig.set("screens", "delete 1 force");
    rig.set("screens", "delete 2 quiet");
    assert_eq!(rig.world.log, ["screen 1 deleted"]);
    assert!(rig.get("active") == "none" && rig.picture().is_black() && rig.world.woken.contains(&tty.id));
    assert_eq!(rig.refused("active", "1"), ENOENT);
    rig.press("30");

    rig.set("screens", "add 1");
    assert_eq!(rig.write_to(&mut tty, "late").unwrap_err().errno(), EIO);
    rig.press("56 f1");
    assert_eq!((rig.get("active"), rig.get("1/text"), rig.typed(1)), ("1".into(), "".into(), "".into()));
}

#[test]
fn readers_hear_of_a_switch_and_of_screens_that_come_and_go() {
    let mut rig = Rig::new();
    let readers = ["active", "screens"].map(|path| rig.open(path, "r").unwrap().id);
    for (path, value) in
        [("keyboard/events", "press 56\ntap f2"), ("screens", "add 13"), ("screens", "delete 13")]
    {
        rig.world.woken.clear();
        rig.set(path, value);
        assert_eq!(rig.world.woken, readers, "{value}");
    }
}

#[test]
fn the_switch_lock_holds_against_files_and_keys() {
    let mut rig = Rig::with_readers();
    rig.set("switching", "off");
    assert_eq!(rig.refused("active", "2"), EPERM);
    rig.press("56 f2");
    rig.press("30");
    assert_eq!(rig.typed(1), "a");
}

#[test]
fn a_program_can_allow_refuse_or_ignore_a_release() {
    let mut rig = Rig::new();
    let mut switch = rig.open("1/switch", "rw").unwrap();
    assert_eq!(rig.read("1/switch").unwrap_err().errno(), EBUSY);
    assert_eq!(rig.read_from(&mut switch), Err(Refusal::WAIT));
    for (answer, active) in [(Some("no"), "1"), (None, "1"), (Some("ok"), "2")] {
        rig.set("active", "2");
        assert_eq!(
            (rig.read_from(&mut switch).unwrap(), rig.get("active")),
            (b"release\n".into(), "1".into())
        );
        rig.wait(4900);
        assert_eq!(rig.refused("active", "3"), EBUSY);
        answer.inspect(|answer| _ = rig.write_to(&mut switch, answer).unwrap());
        rig.wait(200);
        assert_eq!(rig.get("active"), active);
    }
}

#[test]
fn an_unanswered_acquire_is_rolled_back_and_a_dead_program_holds_nothing() {
    let mut rig = Rig::new();
    let mut switch = rig.open("2/switch", "rw").unwrap();
    rig.set("switch-timeout", "1");
    rig.set("active", "2");
    assert_eq!(rig.read_from(&mut switch).unwrap(), b"acquire\n");
    rig.wait(1100);
    assert_eq!(rig.get("active"), "1");

    rig.set("active", "2");
    rig.write_to(&mut switch, "ok\n").unwrap();
    rig.wait(2000);
    rig.set("active", "3");
    assert_eq!(rig.get("active"), "2");
    rig.close(switch);
    assert_eq!(rig.get("active"), "3");
}

#[test]
fn the_log_keeps_to_its_screen_and_obeys_no_controls() {
    let mut rig = Rig::new();
    rig.set("log-colors", "yellow blue");
    let mut log = rig.open("log", "w").unwrap();
    rig.write_to(&mut log, "one\ntw").unwrap();
    rig.write_to(&mut log, "o \x1b[2J\n").unwrap();
    assert_eq!((rig.get("12/text"), rig.get("1/text")), ("one\ntwo ^[[2J".into(), "".into()));

    assert_eq!(rig.refused("log-screen", "13"), ENOENT);
    rig.set("log-screen", "active");
    rig.set("1/tty", "prompt\x1b[");
    rig.set("log", "late\n");
    rig.set("1/tty", "Cx");
    assert_eq!(rig.get("1/text"), "prompt\nlate\n x");
    assert_eq!(rig.picture().cell(0, 1, 'l'), Some((YELLOW, BLUE)));
}

#[test]
fn a_screen_reader_gets_cells_hears_of_changes_and_types() {
    let mut rig = Rig::new();
    let (mut changes, text) = (rig.open("3/changes", "r").unwrap(), rig.open("3/text", "r").unwrap());
    rig.read_from(&mut changes).unwrap();
    assert_eq!(rig.read_from(&mut changes), Err(Refusal::WAIT));
    rig.set("3/tty", "a\x1b[1;4;31m字b\x1b[m\r\n\x1b[48;2;1;2;3m \x1b[?25l");
    assert!(rig.world.woken.contains(&changes.id) && rig.world.woken.contains(&text.id));
    assert!(rig.read_from(&mut changes).is_ok());
    let runs =
        "0\t0\tdefault\tdefault\t-\ta\n0\t1\t1\tdefault\tbold,underline\t字b\n1\t0\tdefault\t#010203\t-";
    assert_eq!(rig.get("3/cells"), format!("screen 40 12 cursor 1 1 hidden\n{runs}"));

    rig.world.woken.clear();
    rig.set("3/tty", "\x1b[H");
    rig.wait(30);
    assert!(rig.world.woken.contains(&changes.id), "a change right after another is announced too");
    rig.set("3/keys", "ls\r");
    assert_eq!(rig.typed(3), "ls\r");
}

#[test]
fn a_dump_has_the_header_and_cells_of_the_manual() {
    let mut rig = Rig::new();
    rig.set("1/reverse-colors", "green red");
    rig.set("1/tty", "\x1b[5;93;44mA\x1b[0;7mé");
    let dump = rig.read("1/dump").unwrap();
    assert_eq!(dump[..18], *b"SCRSHOT_\x01\x02\x28\x0cA\x9e\x82\x42 \x07");
    assert_eq!(dump.len(), 12 + 2 * 40 * 12);
}

#[test]
fn the_third_chord_switches_whoever_holds_the_switch_and_is_not_rolled_back() {
    let mut rig = Rig::new();
    let _hung = ["1/switch", "2/switch"].map(|path| rig.open(path, "rw").unwrap());
    for active in ["1", "1", "2"] {
        rig.press("56 f2");
        assert_eq!(rig.get("active"), active);
    }
    rig.wait(6000);
    assert_eq!(rig.get("active"), "2");
}

#[test]
fn a_line_feed_also_returns_on_the_bsd_name_alone() {
    let mut rig = Rig::new();
    rig.set("1/tty-crlf", "one\ntwo\r\n");
    rig.set("1/tty", "a\nb");
    assert_eq!(rig.get("1/text"), "one\ntwo\na\n b");
}
