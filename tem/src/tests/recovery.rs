//! The server's own death.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use daemon::attached::TALLY_CALL;
use visual_io::Mode;

use super::rig::{Rig, font_file, numbered_lines};
use super::settings::all_values;
use crate::store::{JOURNAL_BYTES, Store};

#[test]
fn text_settings_and_pixels_come_back_however_often_the_server_dies() {
    let mut rig = Rig::new();
    rig.set("fonts/bars", font_file(8, 0xf0));
    let changes = [
        ("1/mode", "160x64x32"),
        ("1/font", "bars"),
        ("1/colors", "yellow blue bold"),
        ("1/cursor", "1-3"),
        ("1/history", "77"),
        ("1/owner", "5"),
        ("1/locks", "caps"),
        ("screens", "delete 7 quiet"),
        ("screens", "add 30 emul=sun"),
        ("keymaps/mine", "021 'q' 'Q' nop nop nop nop nop nop C\n"),
        ("keymap", "mine"),
        ("keyboard/key", "030 'z' 'Z' nop nop nop nop nop nop C"),
        ("keyboard/strings", "1 \"help\\n\""),
        ("keyboard/chords", "alt+f3 none"),
        ("keyboard/repeat", "1000 2"),
        ("bell", "both 100Hz"),
        ("blank", "600"),
        ("log-colors", "red"),
        ("log", "a message\n"),
        ("1/tty", &(numbered_lines(1..=40) + "A")),
    ];
    changes.iter().for_each(|(path, value)| rig.set(path, value));
    let state = |rig: &mut Rig| {
        // Where the pointer is, is not kept.
        rig.set("mouse/position", "0 0");
        (
            all_values(rig),
            ["1/scrollback", "1/cells", "12/cells", "font-list"].map(|path| rig.get(path)),
            rig.picture(),
        )
    };
    let before = state(&mut rig);
    for _ in 0..2 {
        rig = rig.restart();
        assert!(state(&mut rig) == before);
    }
    rig.listen(1);
    rig.set("keyboard/events", "tap 21 30 f1");
    assert_eq!((rig.typed(1), rig.world.log.len()), ("QZhelp\n".into(), 0));
}

#[test]
fn a_sequence_that_was_half_read_goes_on_and_old_queries_are_not_answered_again() {
    let mut rig = Rig::new();
    rig.set("active", "2");
    rig.set("2/tty", b"\x1b[6n\x1b[3");
    rig = rig.restart();
    rig.set("2/tty", b"Cx\xc3");
    rig = rig.restart();
    rig.set("2/tty", b"\xa9");
    assert_eq!((rig.get("active"), rig.get("2/text"), rig.typed(2)), ("2".into(), "   xé".into(), "".into()));
}

const LONG: usize = 60_000;
const LINE_BYTES: usize = 41;

fn long_line(number: usize) -> String {
    format!("{number:>39}")
}

fn write_lines(rig: &mut Rig, numbers: Range<usize>) {
    for first in numbers.step_by(100) {
        rig.set("2/tty", (first..first + 100).map(|number| long_line(number) + "\r\n").collect::<String>());
    }
}

fn with_long_history() -> Rig {
    let mut rig = Rig::new();
    rig.set("2/history", "1000000");
    write_lines(&mut rig, 0..LONG);
    rig
}

#[track_caller]
fn expect_lines(rig: &mut Rig, count: usize) {
    let text = rig.get("2/scrollback") + "\n" + &rig.get("2/text");
    assert!(text.lines().eq((0..count).map(long_line)));
}

#[test]
fn no_line_is_lost_or_doubled_and_a_long_history_is_stored_once_and_in_pieces() {
    let mut rig = with_long_history();
    const { assert!(LONG * LINE_BYTES > 4 * JOURNAL_BYTES) };
    rig.set("2/colors", "red");
    assert!(rig.world.stored_bytes < 3 * LONG * LINE_BYTES / 2, "{}", rig.world.stored_bytes);
    assert!(rig.world.longest_stored < 600 << 10, "{}", rig.world.longest_stored);
    rig = rig.restart();
    expect_lines(&mut rig, LONG);

    rig.set("2/owner", "0");
    assert!(rig.world.stored.keys().all(|name| !name.starts_with("history")), "a session's text is left");
}

#[test]
fn a_long_history_is_rewrapped_and_stored_anew_in_slices_and_no_death_in_between_loses_a_line() {
    for (milliseconds, more) in [(3, 100), (1000, 15_000)] {
        let mut rig = with_long_history();
        let stored = rig.world.stored_bytes;
        rig.set("2/size", "20x8");
        assert!(rig.screen(2).terminal().is_rewrapping());
        assert!(rig.world.stored_bytes - stored < LONG * LINE_BYTES / 2);
        rig.set("2/owner", "7 keep");
        rig.wait(milliseconds);
        write_lines(&mut rig, LONG..LONG + more);
        rig = rig.restart();
        assert_eq!([rig.get("2/size"), rig.get("2/owner")], ["20x8", "7"]);
        rig.set("2/size", "auto");
        rig.wait(5000);
        assert_eq!(rig.wait(1000), 0);
        expect_lines(&mut rig, LONG + more);
        rig.set("screens", "delete 2");
        assert!(rig.world.stored.keys().all(|name| !name.starts_with("history")));
    }
}

#[test]
fn a_writer_learns_from_the_next_server_how_much_of_its_output_was_taken() {
    let ask = |rig: &mut Rig, name, start| {
        let mut tty = rig.open("fbcon:1", "w").unwrap();
        let count = tty.file.call(&mut rig.console, &mut rig.world, [TALLY_CALL, name, start]).unwrap();
        (tty, count)
    };
    let mut rig = Rig::with_heads(&[Mode::pixel(800, 96, 32)]);
    let mut written = 100;
    assert_eq!(ask(&mut rig, 7, 100).1, written);
    for (locks, output) in
        [("none", "plain"), ("none", "\x1b[?40h\x1b[?3h"), ("scroll", "held"), ("none", "more")]
    {
        rig.set("1/locks", locks);
        let (mut tty, count) = ask(&mut rig, 7, 0);
        assert_eq!(count, written);
        written += rig.write_to(&mut tty, output).unwrap();
        rig.set("fbcon:1", "another's");
        rig = rig.restart();
    }
    assert_eq!([ask(&mut rig, 7, 0).1, ask(&mut rig, 8, 5).1], [written, 5]);
    assert_eq!(ask(&mut rig.restart(), 8, 0).1, 5);
}

#[test]
fn a_change_of_width_is_replayed_and_costs_no_checkpoint() {
    let mut rig = Rig::with_heads(&[Mode::pixel(800, 144, 32)]);
    rig.set("1/geometry", "90x12");
    let stored = rig.world.stored_bytes;
    rig.set("1/tty", "\x1b[?40h\x1b[?3h\x1b[999Cx");
    assert_eq!(rig.world.stored_bytes, stored);
    let before = (rig.get("1/size"), rig.picture());
    rig = rig.restart();
    assert!(before.0 == "132x12" && (rig.get("1/size"), rig.picture()) == before);
    rig.set("1/tty", "\x1bc");
    assert_eq!(rig.get("1/size"), "90x12");
}

#[test]
fn a_deleted_screens_output_does_not_come_back_on_its_successor() {
    let mut rig = Rig::new();
    rig.set("2/tty", "old");
    rig.set("screens", "delete 2");
    rig.set("screens", "add 2");
    rig.set("2/tty", "new");
    assert_eq!(rig.restart().get("2/text"), "new");
}

#[test]
fn a_damaged_checkpoint_costs_only_its_own_screen() {
    let mut rig = Rig::new();
    rig.set("1/tty", "one");
    rig.set("2/tty", "two");
    rig.world.stored.get_mut("screen.1").unwrap().pop();
    rig = rig.restart();
    assert_eq!((rig.get("1/text"), rig.get("2/text"), rig.world.log.len()), ("".into(), "two".into(), 1));
}

#[test]
fn state_that_has_killed_ten_servers_is_given_up() {
    let mut rig = Rig::new();
    rig.set("2/tty", "poison");
    let mut memory = rig.console.into_memory();
    for _ in 0..10 {
        let mut store = Store::open(memory);
        store.begin_attempt(&mut rig.world).unwrap();
        memory = store.into_memory();
    }
    assert_eq!(Rig::take_over(rig.world, memory, 0, 0).restart().get("2/text"), "");
}
