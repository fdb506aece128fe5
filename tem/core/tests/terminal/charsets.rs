//! Character sets, soft fonts, screen maps, and controls that are shown.

use tem_core::{Attrs, Color, Style};

use crate::{cases, screen};

cases! { screen(12, 1);
    line_drawing: "\x1b(0lqk\x1b(Bq" => "┌─┐q", (0, 4);
    shift_out_and_in: "\x1b)0q\x0eq\x0fq" => "q─q", (0, 3);
    single_shifts_last_one_character: "\x1b*0\x1b+A\x1bNqq\x1bO##" => "─q£#", (0, 4);
    locking_shifts: "\x1b*0\x1b+K\x1bnq\x1bo[" => "─Ä", (0, 2);
    national_sets: "\x1b(R@\x1b(%6[\x1b(7]\x1b(=#" => "àÃÅù", (0, 4);
    the_supplemental_set_is_not_latin_1: "\x1b(%5(W]a" => "¤ŒŸá", (0, 4);
    the_technical_set: "\x1b(>aDV{" => "αΔ√←", (0, 4);
    a_set_of_96_has_space_and_delete: "\x1b-A\x0e a\x7f" => "\u{a0}áÿ", (0, 3);
    the_right_half_is_latin_1_outside_utf_8: b"\x1b%@\xe9\x1b%G\xc3\xa9" => "éé", (0, 2);
    a_set_moves_to_the_right_half: b"\x1b%@\x1b)0\x1b~q\xf1" => "q─", (0, 2);
    in_utf_8_such_a_set_gets_the_malformed_bytes: b"\x1b*0\xf1\xea\xc3\xa9\xb1\x80" => "─┘é1�", (0, 5);
    a_saved_cursor_keeps_the_sets: "\x1b(0\x1b7\x1b(B\x1b8q" => "─", (0, 1);
    an_unknown_set_changes_nothing: "\x1b(0\x1b(%zq" => "─", (0, 1);
    controls_are_shown_until_the_mode_ends: "\x1b[3h\x07\r\x1b[3l\x08x" => "␇␍␛[3x", (0, 6);
}

#[test]
fn a_shown_line_feed_also_acts() {
    let mut screen = screen(6, 2);
    screen.set_display_controls(true);
    assert_eq!(screen.feed("é\u{9b}\nb").shown(), "é␛[␊|b");
}

#[test]
fn a_soft_font_is_loaded_selected_and_forgotten() {
    let mut screen = screen(6, 1);
    screen.clear_damage();
    screen.feed("\x1bP1;1;1;4{ @~?A/@;?~\x1b\\\x1b( @!\"#");
    assert!(screen.damage().soft_font);
    let [first, second, third] = [0, 1, 2].map(|col| screen.cell(0, col).ch());
    let glyph = screen.soft_glyph(first).unwrap();
    assert_eq!(glyph.width, 8);
    assert_eq!(glyph.rows, [0x8000, 0xa000, 0x8000, 0x8000, 0x8000, 0x8000, 0x8000, 0, 0, 0]);
    assert_eq!(screen.soft_glyph(second).unwrap().rows[0], 0x4000);
    assert_eq!(screen.soft_glyph(third), None);

    screen.feed("\x1bP1;3;1;4{ @~\x1b\\");
    assert!(screen.soft_glyph(first).is_some() && screen.soft_glyph(third).is_some());
    screen.feed("\x1bP1;3;0;12;0;2;20{ @~\x1b\\");
    assert_eq!(screen.soft_glyph(first), None);
    assert_eq!(screen.soft_glyph(third).map(|glyph| (glyph.width, glyph.rows.len())), Some((12, 20)));
    screen.wipe();
    assert_eq!(screen.soft_glyph(third), None);
}

#[test]
fn a_screen_map_gives_each_byte_a_character() {
    let mut map: [char; 256] = std::array::from_fn(|byte| char::from(byte as u8));
    (map[usize::from(b'a')], map[0xc3], map[0x9b]) = ('b', 'Ж', '░');
    let mut screen = screen(6, 1);
    screen.set_screen_map(Some(&map)).unwrap();
    assert_eq!(screen.feed(b"a\xc3\x9b\x1b[C").shown(), "bЖ░");
    screen.set_screen_map(None).unwrap();
    assert_eq!(screen.feed("aé").shown(), "bЖ░ aé");
}

#[test]
fn a_message_obeys_nothing_and_disturbs_nothing() {
    let style = Style::new(Color::Indexed(2), Color::Default, Attrs::empty());
    let mut screen = screen(12, 4);
    screen.feed("$ \x1b(0\x1b[3");
    screen.write_message("q\x1b[2J\u{9b}\r\nq", style);
    assert_eq!(screen.feed("1mq").shown(), "$|q^[[2J\u{fffd}|q|─");
    assert_eq!((screen.cell(1, 0).style(), screen.cell(3, 0).style().fg()), (style, Color::Indexed(1)));
}
