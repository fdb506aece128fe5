//! The VT52, the Sun console, the dumb terminal, and HP labels.

use tem_core::{Attrs, Emulation, Key, Modes, Modifiers, Style};

use crate::{Screen, cases, empty, emulating, lettered, screen};

fn lettered_as(emulation: Emulation) -> Screen {
    let mut screen = lettered();
    screen.set_emulation(emulation);
    screen
}

cases! { lettered();
    vt52_moves: "\x1b[?2l\x1bY\"#\x1bA\x1bD\x1bD\x1bC\x1bBX\x1bHY" => "Ybcde|fghij|klXno|pqrst", (0, 1);
    vt52_erases: "\x1b[?2l\x1bC\x1bK\x1bY\"\"\x1bJ" => "a|fghij|kl|", (2, 2);
    vt52_scrolls_back: "\x1b[?2l\x1bI" => "|abcde|fghij|klmno", (0, 0);
    vt52_ignores_a_row_out_of_range: "\n\x1b[?2l\x1bY~~" => "abcde|fghij|klmno|pqrst", (1, 4);
    vt52_graphics: "\x1b[?2l\x1bFfh\x1bGf" => "°→fde|fghij|klmno|pqrst", (0, 3);
    vt52_has_no_csi_until_it_is_left: "\x1b[?2l\x1b[K\x1b<\x1b[K" => "K|fghij|klmno|pqrst", (0, 1);
}

#[test]
fn vt52_identifies_itself() {
    assert_eq!(empty().ask("\x1b[?2l\x1bZ"), "\x1b/Z");
}

#[test]
fn vt52_mode_ends_in_a_vt100() {
    let mut screen = empty();
    assert_eq!(screen.ask("\x1b[?2l\x1b<\x1b G\x1bP$qr\x1b\\\x1b[5n"), "\x1b[0n");
    assert_eq!(screen.ask("\x1b[64;1\"p\x1bP$qr\x1b\\"), "\x1bP1$r1;4r\x1b\\");
}

cases! { lettered_as(Emulation::Sun);
    sun_wraps_at_once: "\x1b[4;5HX" => "fghij|klmno|pqrsX|", (3, 0);
    sun_form_feed_clears: "\x1b[2;2H\x0cx" => "x|||", (0, 1);
    sun_group_separator_tabs_back: "\x1b[4G\x1d" => "abcde|fghij|klmno|pqrst", (0, 0);
    sun_jump_scrolls: "\x1b[2r\x1b[4H\nx" => "klmno|pqrst|x|", (2, 1);
    sun_scrolling_by_the_height_clears: "\x1b[34r\x1b[4H\nx" => "x|||", (0, 1);
    sun_wrap_mode_erases_the_row_entered: "\x1b[r\x1b[4H\nx\r\n" => "x||klmno|pqrst", (1, 0);
    sun_reset_leaves_text_and_cursor: "\x1b[r\x1b[4;2H\x1b[s\n" => "fghij|klmno|pqrst|", (3, 1);
    sun_saves_the_position: "\x1b[2;2H\x1b7\x1b[H\x1b[uX\x1b8" => "abcde|fXhij|klmno|pqrst", (1, 1);
    sun_lacks_what_a_vt_adds: "\x1b[?1049h\x1b[4h\x1b(0\x1bMq\x1b[b" => "qbcde|fghij|klmno|pqrst", (0, 1);
    sun_takes_the_single_csi: "\u{9b}2P" => "cde|fghij|klmno|pqrst", (0, 0);
}

#[test]
fn sun_reverses_and_clears_the_screen() {
    let mut screen = lettered_as(Emulation::Sun);
    assert!(screen.feed("\x1b[q").modes().contains(Modes::REVERSE_SCREEN));
    assert_eq!(screen.shown(), "|||");
    assert!(!screen.feed("\x1b[p").modes().contains(Modes::REVERSE_SCREEN));
}

#[test]
fn sun_has_its_own_attributes_and_one_report() {
    let mut screen = emulating(Emulation::Sun, 80, 34);
    assert_eq!(screen.feed("\x1b[1;2;3;4;9m").style(), Style::PLAIN.with_attrs(Attrs::UNDERLINE));
    assert_eq!(screen.ask("\x1b[6n\x1b[c\x1b]4;1;?\x07\x1b[18t"), "\x1b[8;34;80t");
}

cases! { emulating(Emulation::Dumb, 5, 2);
    dumb_has_no_sequences: "\x1b[2Jx" => "[2Jx|", (0, 4);
    dumb_obeys_ascii_controls: "ab\x08c\r\nd\te\x0bf" => "f   e|", (0, 1);
    dumb_form_feed_clears: "ab\x0cc" => "c|", (0, 1);
    dumb_wraps_at_once_and_keeps_marks: "abcde\u{301}" => "abcde\u{301}|", (1, 0);
}

#[test]
fn labels_show_below_the_text_and_define_their_keys() {
    let mut screen = screen(80, 2);
    screen.set_labels(true).unwrap();
    screen.feed("\x1b&f0a2k12d3LList    dirsls\r\x1b&j5Lhelloab");
    assert_eq!((screen.shown().as_str(), screen.display_size().rows), ("ab|", 5));
    let words = |screen: &Screen, row| {
        screen.display_row(row).to_string().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!([2, 3, 4].map(|row| words(&screen, row)), ["f1 List f3 f4 f5 f6 f7 f8", "dirs", "hello 1,3"]);
    assert_eq!(screen.key(Key::Function(2), Modifiers::empty()), "ls\r");

    assert_eq!(screen.feed("\x1b&j@").displayed(), "ab||||");
    assert_eq!(words(screen.feed("\x1b&jC\r\n"), 4), "2,1");
    screen.wipe();
    assert_eq!(words(&screen, 2), "f1 f2 f3 f4 f5 f6 f7 f8");
    assert_eq!(screen.key(Key::Function(2), Modifiers::empty()), "\x1bOQ");
}
