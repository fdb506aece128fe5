//! Erasing, inserting, deleting, scrolling, rectangles, and wide characters among them.

use tem_core::{Attrs, Color, LineSize, Size};

use crate::{cases, empty, lettered, screen};

const BOX: &str = "\x1b[?69h\x1b[2;3r\x1b[2;4s";

cases! { lettered();
    erase_right: "\x1b[2;3H\x1b[K" => "abcde|fg|klmno|pqrst", (1, 2);
    erase_left: "\x1b[2;3H\x1b[1K" => "abcde|   ij|klmno|pqrst", (1, 2);
    erase_line: "\x1b[2;3H\x1b[2K" => "abcde||klmno|pqrst", (1, 2);
    erase_below: "\x1b[2;3H\x1b[J" => "abcde|fg||", (1, 2);
    erase_above: "\x1b[2;3H\x1b[1J" => "|   ij|klmno|pqrst", (1, 2);
    erase_all: "\x1b[2;3H\x1b[2J" => "|||", (1, 2);
    erase_characters: "\x1b[2G\x1b[2X" => "a  de|fghij|klmno|pqrst", (0, 1);
    erased_text_does_not_come_back: "\x1b[K\x1b[4Gx" => "   x|fghij|klmno|pqrst", (0, 4);
    insert_characters: "\x1b[2G\x1b[2@" => "a  bc|fghij|klmno|pqrst", (0, 1);
    delete_characters: "\x1b[2G\x1b[2P" => "ade|fghij|klmno|pqrst", (0, 1);
    insert_mode: "\x1b[4hXY\x1b[4lZ" => "XYZbc|fghij|klmno|pqrst", (0, 3);
    insert_mode_is_idle_left_of_the_margin: format!("{BOX}\x1b[4hXY") => "XYbce|fghij|klmno|pqrst", (0, 2);
    insert_lines: "\x1b[2;3H\x1b[2L" => "abcde|||fghij", (1, 0);
    delete_lines: "\x1b[2;3H\x1b[2M" => "abcde|pqrst||", (1, 0);
    lines_outside_the_margins_stay: "\x1b[2;3r\x1b[4H\x1b[L\x1b[M" => "abcde|fghij|klmno|pqrst", (3, 0);
    scroll_up: "\x1b[S" => "fghij|klmno|pqrst|", (0, 0);
    scroll_down: "\x1b[2T" => "||abcde|fghij", (0, 0);
    scroll_left: "\x1b[2 @" => "cde|hij|mno|rst", (0, 0);
    scroll_right: "\x1b[ A" => " abcd| fghi| klmn| pqrs", (0, 0);
    a_region_scrolls_alone: "\x1b[2;3r\x1b[3H\n" => "abcde|klmno||pqrst", (2, 0);
    a_box_scrolls_up_alone: format!("{BOX}\x1b[3;2H\n") => "abcde|flmnj|k   o|pqrst", (2, 1);
    a_box_scrolls_down_alone: format!("{BOX}\x1b[2;2H\x1bM") => "abcde|f   j|kghio|pqrst", (1, 1);
    nothing_scrolls_from_beside_a_box: format!("{BOX}\x1b[3;5H\n") => "abcde|fghij|klmno|pqrst", (2, 4);
    characters_shift_within_a_box: format!("{BOX}\x1b[2;2H\x1b[@\n\x1b[P") => "abcde|f ghj|kmn o|pqrst", (2, 1);
    insert_columns: format!("{BOX}\x1b[2;3H\x1b['}}") => "abcde|fg hj|kl mo|pqrst", (1, 2);
    delete_columns: format!("{BOX}\x1b[2;2H\x1b['~") => "abcde|fhi j|kmn o|pqrst", (1, 1);
    back_index_scrolls_at_the_margin: "\x1b[2G\x1b6\x1b6" => " abcd| fghi| klmn| pqrs", (0, 0);
    forward_index_scrolls_at_the_margin: "\x1b[4G\x1b9\x1b9" => "bcde|ghij|lmno|qrst", (0, 4);
    repeat: "x\x1b[6b" => "xxxxx|xxhij|klmno|pqrst", (1, 2);
    repeat_needs_a_character_just_before: "x\r\x1b[3b" => "xbcde|fghij|klmno|pqrst", (0, 0);
    alignment_pattern: "\x1b[2;3r\x1b[3;3H\x1b#8" => "EEEEE|EEEEE|EEEEE|EEEEE", (0, 0);
    fill_rectangle: "\x1b[42;2;2;3;4$x" => "abcde|f***j|k***o|pqrst", (0, 0);
    erase_rectangle: "\x1b[3;4$z" => "abcde|fghij|klm|pqr", (0, 0);
    an_inside_out_rectangle_is_ignored: "\x1b[3;3;2;2$z" => "abcde|fghij|klmno|pqrst", (0, 0);
    rectangles_obey_origin_mode: format!("{BOX}\x1b[?6h\x1b[1;2;9;9$z") => "abcde|fg  j|kl  o|pqrst", (1, 1);
    copy_over_itself_down: "\x1b[1;1;3;3;1;2;2;1$v" => "abcde|fabcj|kfgho|pklmt", (0, 0);
    copy_over_itself_up: "\x1b[2;2;4;4;1;1;1;1$v" => "ghide|lmnij|qrsno|pqrst", (0, 0);
    a_copy_is_clipped: "\x1b[1;1;4;5;1;4;4;1$v" => "abcde|fghij|klmno|pqrab", (0, 0);
    selective_erase_spares: "\x1b[2G\x1b[1\"qX\x1b[\"q\x1b[?2J" => " X|||", (0, 2);
    selective_line_erase_spares: "\x1b[2G\x1b[1\"qX\x1b[?2K" => " X|fghij|klmno|pqrst", (0, 2);
    selective_rectangle_erase_spares: "\x1b[2G\x1b[1\"qX\x1b[1;1;1;3${" => " X de|fghij|klmno|pqrst", (0, 2);
    a_soft_reset_ends_protection: "\x1b[1\"qX\x1b[!p\x1b[?2J" => "|||", (0, 1);
    plain_erase_spares_nothing: "\x1b[1\"qX\x1b[2J" => "|||", (0, 1);
    plain_erase_spares_a_guarded_area: "\x1bVX\x1bW\x1b[2J" => "X|||", (0, 1);
    the_alternate_screen_starts_empty: "\x1b[2;2H\x1b[?1049hx" => "| x||", (1, 2);
    the_primary_screen_comes_back: "\x1b[2;2H\x1b[?1049hx\x1b[?1049l" => "abcde|fghij|klmno|pqrst", (1, 1);
    mode_47_keeps_the_alternate_text: "\x1b[?47hx\x1b[?47l\x1b[?47h" => "x|||", (0, 1);
    mode_1047_clears_it_on_leaving: "\x1b[?1047hx\x1b[?1047l\x1b[?47h" => "|||", (0, 1);
    a_reset_clears_both_screens: "\x1b[?47hx\x1bc\x1b[?47h" => "|||", (0, 0);
    a_double_row_keeps_what_it_hides: "\x1b[5G\x1b#6\x1b#5" => "abcde|fghij|klmno|pqrst", (0, 1);
    printer_output_is_not_shown: "\x1b[5ix\x1b[2J\x1b[4iy" => "ybcde|fghij|klmno|pqrst", (0, 1);
    a_reset_ends_printer_output: "\x1b[5ix\x1bcy" => "y|||", (0, 1);
    the_column_mode_is_ignored_until_allowed: "\x1b[?3h" => "abcde|fghij|klmno|pqrst", (0, 0);
}

cases! { empty();
    wide_characters_take_two_cells: "漢字a" => "漢字a|||", (0, 4);
    a_wide_character_wraps_whole: "abcd漢" => "abcd|漢||", (1, 2);
    without_autowrap_a_wide_character_may_not_fit: "\x1b[?7labcd漢" => "abcd|||", (0, 4);
    writing_on_a_first_half_erases_the_second: "漢字\rx" => "x 字|||", (0, 1);
    writing_on_a_second_half_erases_the_first: "漢字\x1b[2Gx" => " x字|||", (0, 2);
    a_wide_character_across_two_erases_both: "漢字a\x1b[2G端" => " 端 a|||", (0, 3);
    erasing_half_erases_both: "漢字a\x1b[2G\x1b[2X" => "    a|||", (0, 1);
    deleting_half_erases_both: "漢字a\x1b[2G\x1b[P" => " 字a|||", (0, 1);
    inserting_pushes_a_wide_character_off_whole: "a漢字\r\x1b[@" => " a漢|||", (0, 0);
    a_margin_cuts_no_character_in_two: "\n漢字\x1b[?69h\x1b[2;3s\x1b[S" => "|||", (0, 0);
    marks_join_the_character_before: "e\u{301}\u{323}x" => "e\u{301}\u{323}x|||", (0, 2);
    a_mark_joins_a_wide_character: "か\u{3099}x" => "か\u{3099}x|||", (0, 3);
    a_mark_joins_the_last_column: "abcde\u{301}" => "abcde\u{301}|||", (0, 4);
    marks_beyond_three_are_dropped: "e\u{300}\u{301}\u{302}\u{303}" => "e\u{300}\u{301}\u{302}|||", (0, 1);
    an_emoji_is_wide_and_a_soft_hyphen_narrow: "😀\u{ad}" => "😀\u{ad}|||", (0, 3);
    a_spacing_vowel_takes_a_cell_and_a_hangul_vowel_none: "\u{b95}\u{bbe}\u{1100}\u{1161}" => "\u{b95}\u{bbe}\u{1100}\u{1161}|||", (0, 4);
    a_wide_character_repeats: "漢\x1b[2b" => "漢漢|漢||", (1, 2);
}

#[test]
fn what_is_uncovered_takes_the_background_alone() {
    for erase in ["2J", "K", "9X", "9@", "9P", "L", "9M", "9S", "T", "$z"] {
        let style = lettered().feed(format!("\x1b[4;31;44m\x1b[{erase}")).cell(0, 4).style();
        assert_eq!(
            (style.fg(), style.bg(), style.attrs()),
            (Color::Default, Color::Indexed(4), Attrs::empty())
        );
    }
}

#[test]
fn text_beyond_an_erased_stretch_leaves_its_background() {
    let mut screen = empty();
    screen.feed("\x1b[44m\x1b[K\x1b[m\x1b[3Gx\x1b[K");
    let backgrounds: Vec<_> = (0..5).map(|col| screen.cell(0, col).style().bg()).collect();
    assert_eq!(
        backgrounds,
        [Color::Indexed(4), Color::Indexed(4), Color::Default, Color::Default, Color::Default]
    );
}

#[test]
fn attributes_change_over_a_stream_or_a_rectangle() {
    let bold = |output: &str| {
        let mut screen = lettered();
        screen.feed(output);
        let cells = (0..20).map(|at| screen.cell(at / 5, at % 5));
        cells
            .filter(|cell| cell.style().attrs().contains(Attrs::BOLD))
            .map(|cell| cell.ch())
            .collect::<String>()
    };
    assert_eq!(bold("\x1b[2;3;3;4;1$r"), "hijklmn");
    assert_eq!(bold("\x1b[2;4;3;2;1$r"), "ijkl");
    assert_eq!(bold("\x1b[2*x\x1b[2;3;3;4;1$r"), "himn");
    assert_eq!(bold("\x1b[1;1;1;5;1$r\x1b[1;2;1;3;22$r"), "ade");
    assert_eq!(bold("\x1b[1;1;1;2;1$r\x1b[1;2;1;3;1$t"), "ac");
}

#[test]
fn line_sizes_scroll_with_their_rows_and_end_with_an_erase() {
    let mut screen = empty();
    let sizes = |screen: &crate::Screen| [0, 1, 2].map(|row| screen.row(row).size);
    screen.feed("\n\x1b#3\n\x1b#4\n\x1b#6\n");
    assert_eq!(sizes(&screen), [LineSize::DoubleTop, LineSize::DoubleBottom, LineSize::DoubleWidth]);
    assert_eq!(sizes(screen.feed("\x1b[2J")), [LineSize::Normal; 3]);
}

#[test]
fn the_column_mode_changes_the_width_if_the_host_agrees() {
    let mut screen = screen(80, 4);
    assert_eq!(screen.feed("abc\x1b[?40h\x1b[?3h").size(), Size::new(132, 4));
    assert_eq!((screen.shown().as_str(), screen.feed("\x1b[999C").at()), ("|||", (0, 131)));
    assert_eq!(screen.feed("\x1bc").size().cols, 80);
    assert_eq!(screen.heard.resets, 1);
    assert_eq!((screen.feed("abc\x1b[132$|").size().cols, screen.shown().as_str()), (132, "abc|||"));

    screen.heard.refuses_resize = true;
    assert_eq!((screen.feed("\x1b[?40h\x1b[?3l").size().cols, screen.shown().as_str()), (132, "|||"));
}
