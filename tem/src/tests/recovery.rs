//! The server's own death.

use alloc::format;
use alloc::string::String;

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

#[test]
fn no_line_is_lost_or_doubled_and_a_long_history_is_not_stored_again_and_again() {
    const LINES: usize = 60_000;
    let line = |number: usize| format!("{number:>39}");
    let mut rig = Rig::new();
    rig.set("2/history", "1000000");
    let mut tty = rig.open("2/tty", "w").unwrap();
    for first in (0..LINES).step_by(100) {
        let lines: String = (first..first + 100).map(|number| line(number) + "\r\n").collect();
        rig.write_to(&mut tty, lines).unwrap();
    }
    assert!(rig.world.stored.get("journal.0").is_some_and(|segment| !segment.is_empty()));
    assert!(
        LINES * 41 > 4 * JOURNAL_BYTES && rig.world.stored_bytes < 3 * LINES * 41,
        "{}",
        rig.world.stored_bytes
    );
    rig = rig.restart();
    let text = rig.get("2/scrollback") + "\n" + &rig.get("2/text");
    assert!(text.lines().eq((0..LINES).map(line)));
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
