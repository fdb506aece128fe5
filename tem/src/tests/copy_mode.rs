//! History without a mouse, and the chords for the size of text.

use alloc::format;
use core::time::Duration;

use visual_io::Mode;

use super::rig::{BLACK, Rig, WHITE, font_file, numbered_lines};

const ENTER_MODE: &str = "29 42 57";

/// Taps the keys of a US keyboard that give these characters.
fn type_text(rig: &mut Rig, text: &str) {
    const ROWS: [(usize, &str, &str); 5] = [
        (1, "\x1b1234567890-=\x08", "\0!@#$%^&*()_+"),
        (16, "qwertyuiop[]\r", "QWERTYUIOP{}"),
        (30, "asdfghjkl;", "ASDFGHJKL:"),
        (44, "zxcvbnm,./", "ZXCVBNM<>?"),
        (57, " ", ""),
    ];
    for ch in text.chars() {
        let chord =
            ROWS.iter().find_map(|(first, plain, shifted)| match (plain.find(ch), shifted.find(ch)) {
                (Some(index), _) => Some(format!("{:#x}", first + index)),
                (_, index) => index.map(|index| format!("42 {:#x}", first + index)),
            });
        rig.press(&chord.unwrap());
    }
}

fn in_copy_mode(text: &str) -> Rig {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", text);
    rig.press(ENTER_MODE);
    rig
}

#[test]
fn text_is_selected_with_keys_and_none_of_them_reaches_the_program() {
    for (keys, copied) in [
        ("kk0wv$\r", "two three"),
        ("kkVy", "one two three\n"),
        ("gwWwy", "two three"),
        ("k0lvly", "字字"),
        ("k$vbb\r", "three\na字字b"),
        ("gvjj\x1bvly", "% "),
    ] {
        let mut rig = in_copy_mode("one two three\r\na字字b\r\n% x");
        type_text(&mut rig, keys);
        type_text(&mut rig, "z");
        let selection = rig.read("mouse/selection").unwrap();
        assert_eq!((str::from_utf8(&selection), rig.typed(1)), (Ok(copied), "z".into()), "{keys:?}");
    }
}

#[test]
fn the_banner_and_the_cursor_show_until_the_mode_is_left() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", numbered_lines(1..=50));
    let before = rig.picture();
    rig.press(ENTER_MODE);
    type_text(&mut rig, "k");
    assert_eq!(rig.picture().cell(0, 0, 'C'), Some((BLACK, WHITE)));
    assert_eq!(rig.picture().cell(0, 10, 'l'), Some((BLACK, WHITE)));
    type_text(&mut rig, "g");
    assert!(rig.picture().shows(0, "line1") && rig.picture().shows(11, "Copy"));
    rig.press("pagedown");
    assert!(rig.picture().shows(0, "line13"));
    type_text(&mut rig, "q");
    assert!(rig.picture() == before);
}

#[test]
fn output_does_not_carry_the_banner_away() {
    let mut rig = in_copy_mode(&numbered_lines(1..=20));
    rig.set("1/tty", numbered_lines(21..=22));
    let picture = rig.picture();
    assert!(picture.shows(0, "Copy") && picture.shows(1, "line13") && picture.shows(10, "line22"));
}

#[test]
fn a_search_follows_each_key_goes_round_and_can_be_taken_back() {
    let mut rig = in_copy_mode(&numbered_lines(1..=100));
    let marked = |rig: &mut Rig| {
        let terminal = rig.screen(1).terminal();
        terminal.selection().map(|span| span.start.line + 1)
    };
    for (keys, line) in [("?e", Some(100)), ("2", Some(29)), ("5", Some(25)), ("x", None)] {
        type_text(&mut rig, keys);
        assert_eq!(marked(&mut rig), line, "{keys}");
    }
    assert!(rig.picture().shows(0, "Not"));
    for (keys, line) in [("\x08\x08\r", 29), ("n", 28), ("NN", 2)] {
        type_text(&mut rig, keys);
        assert_eq!(marked(&mut rig), Some(line), "{keys:?}");
    }
    type_text(&mut rig, "/line77\x1bVy");
    assert_eq!(rig.get("mouse/selection"), "line2");
    rig.press(ENTER_MODE);
    type_text(&mut rig, "/line1\r\r");
    assert_eq!(rig.get("mouse/selection"), "line1");
}

#[test]
fn a_long_search_goes_on_by_itself_in_slices() {
    let mut rig = in_copy_mode(&format!("z\r\n{}", numbered_lines(1..=900)));
    type_text(&mut rig, "?");
    rig.world.tick = Duration::from_millis(10);
    type_text(&mut rig, "z");
    rig.world.tick = Duration::ZERO;
    assert!(rig.picture().shows(0, "Searching"));
    rig.wait(100);
    assert!(rig.picture().shows(0, "z"));
}

#[test]
fn the_cursor_jumps_between_prompts() {
    let command = |name| format!("\x1b]133;A\x07% {name}\r\n{}", numbered_lines(1..=20));
    let mut rig = in_copy_mode(&["one", "two", "three"].map(command).concat());
    type_text(&mut rig, "[[[[]Vy");
    assert_eq!(rig.get("mouse/selection"), "% two");
}

#[test]
fn the_mode_ends_with_the_focus_the_size_the_session_or_the_screen() {
    for (path, value) in [
        ("active", "2"),
        ("1/size", "20x8"),
        ("1/owner", "5"),
        ("1/tty", "\x1bc"),
        ("screens", "delete 1 force"),
    ] {
        let mut rig = in_copy_mode("text");
        rig.set(path, value);
        let _ = rig.write("screens", "add 1");
        rig.listen(1);
        rig.set("active", "1");
        type_text(&mut rig, "j");
        assert!(
            rig.typed(1) == "j" && !rig.picture().shows(0, "Copy") && !rig.picture().shows(11, "Copy"),
            "{path}"
        );
    }
}

#[test]
fn the_page_chords_go_to_a_program_on_the_alternate_screen() {
    let mut rig = Rig::with_readers();
    rig.set("1/tty", numbered_lines(1..=50) + "\x1b[?1049h");
    rig.press("42 pageup");
    assert_eq!((rig.typed(1), rig.get("1/view")), ("\x1b[5;2~".into(), "0".into()));
}

#[test]
fn chords_step_through_the_sizes_of_text_and_a_logout_undoes_that() {
    let cell = |rig: &mut Rig| rig.get("1/status").lines().nth(1).unwrap().replace("cell: ", "");
    let mut rig = Rig::new();
    let mut heights = [0; 4].map(|_| {
        rig.press("29 56 pageup");
        rig.screen(1).layout().cell().1
    });
    assert!(heights[0] > 8 && heights.is_sorted_by(|one, other| one < other), "{heights:?}");
    heights.reverse();
    for height in &heights[1..] {
        rig.press("29 56 pagedown");
        assert_eq!(rig.screen(1).layout().cell().1, *height);
    }
    rig.set("1/owner", "0");
    assert_eq!(cell(&mut rig), "8x8");

    rig.set("fonts/bars", font_file(8, 0xf0));
    rig.set("1/font", "bars");
    rig.press("29 56 pageup");
    assert_eq!([rig.get("1/font"), cell(&mut rig)], ["bars", "16x16"]);
    rig.press("29 56 kpstar");
    assert_eq!(cell(&mut rig), "8x8");

    let mut rig = Rig::with_heads(&[Mode::text(80, 25)]);
    rig.press("29 56 pagedown");
    assert_eq!(rig.mode(), Mode::text(80, 50));
}
