//! History: keeping, viewing, selecting, searching and rewrapping.

use tem_core::{Direction, Point, Size, Span, Unit};

use crate::{Screen, lettered, screen};

/// The lines 0 to `count - 1`, on a screen of 6 by 3.
fn numbered(count: usize) -> Screen {
    let mut screen = screen(6, 3);
    screen.feed((0..count).map(|line| line.to_string()).collect::<Vec<_>>().join("\r\n"));
    screen
}

fn at(line: u64, col: usize) -> Point {
    Point { line, col }
}

fn resized(screen: &mut Screen, cols: usize, rows: usize) -> (String, (usize, usize)) {
    screen.resize(Size::new(cols, rows)).unwrap();
    assert!(screen.is_sound());
    (screen.all_lines(), screen.at())
}

#[test]
fn history_keeps_the_newest_lines_under_their_numbers() {
    let mut screen = numbered(5000);
    assert_eq!((screen.history_len(), screen.lines()), (100, 4897..5000));
    screen.set_history_limit(2).unwrap();
    assert_eq!(screen.all_lines(), "4995|4996|4997|4998|4999");
    assert_eq!(screen.feed("\x1b[3J").all_lines(), "4997|4998|4999");
}

#[test]
fn history_keeps_styles_marks_and_wide_characters() {
    let mut screen = screen(9, 1);
    screen.feed("\x1b[1;38;2;1;2;3ma\x1b[m漢\u{301}\x1b[C😀\x1b[44m\x1b[K");
    let cells: Vec<_> = (0..9).map(|col| screen.cell(0, col)).collect();
    let mut kept = Vec::new();
    screen.feed("\n").visit_lines(0..1, &mut |row| kept.extend((0..9).map(|col| row.cell(col)))).unwrap();
    assert_eq!(kept, cells);
}

#[test]
fn only_the_top_of_the_primary_screen_scrolls_into_history() {
    for (output, lines) in [("\x1b[1;2r", 1), ("\x1b[2;3r", 0), ("\x1b[?47h", 0), ("\x1b[?69h\x1b[1;3s", 0)] {
        assert_eq!(lettered().feed(output).feed("\x1b[S").history_len(), lines, "{output:?}");
    }
}

#[test]
fn the_view_stays_with_its_text_until_that_is_gone() {
    let mut screen = numbered(6);
    screen.set_view_offset(1).unwrap();
    assert_eq!((screen.displayed().as_str(), screen.display_cursor().visible), ("2|3|4", false));
    assert_eq!((screen.feed("\r\n6\r\n7\r\n8").displayed().as_str(), screen.view_offset()), ("2|3|4", 4));
    screen.clear_damage();
    assert!(!screen.feed("\r\n9").is_damaged());

    screen.set_view_offset(usize::MAX).unwrap();
    assert_eq!(screen.displayed(), "0|1|2");
    screen.set_history_limit(2).unwrap();
    assert_eq!(screen.displayed(), "5|6|7");
    assert_eq!((screen.feed("\x1b[3J").displayed().as_str(), screen.view_offset()), ("7|8|9", 0));
}

#[test]
fn a_selection_grows_to_words_and_lines_over_wraps() {
    let mut screen = screen(8, 2);
    screen.feed("ls /usr/bin (漢字)  \r\nnext\r\n");
    let text = |from, to, unit| screen.text(screen.span(from, to, unit).unwrap()).unwrap();
    assert_eq!(text(at(1, 1), at(0, 6), Unit::Char), "r/bi");
    assert_eq!(text(at(1, 6), at(2, 0), Unit::Char), "漢字");
    assert_eq!(text(at(1, 1), at(1, 1), Unit::Word), "/usr/bin");
    assert_eq!(text(at(2, 1), at(2, 1), Unit::Word), "漢字");
    assert_eq!(text(at(1, 0), at(1, 0), Unit::Line), "ls /usr/bin (漢字)\n");
    assert_eq!(text(at(2, 2), at(3, 1), Unit::Char), ")\nne");
}

#[test]
fn a_selection_scrolls_with_its_text_and_ends_when_that_changes() {
    let mut screen = numbered(3);
    screen.set_selection(Some(Span { start: at(1, 2), end: at(2, 0) }));
    screen.clear_damage();
    screen.feed("\r\nx");
    assert_eq!([0, 1, 2].map(|row| screen.display_row(row).selected), [2..6, 0..1, 0..0]);
    assert_eq!(screen.feed("\x1b[2Hy").selection(), None);
}

#[test]
fn a_search_goes_both_ways_and_over_wraps() {
    let mut screen = screen(6, 2);
    screen.feed("Fault\r\nsegfault 漢\r\n\r\n\r\nend");
    let find =
        |needle, from, direction| screen.search(needle, from, direction).unwrap().map(|s| (s.start, s.end));
    assert_eq!(find("fault", at(99, 0), Direction::Backward), Some((at(1, 3), at(2, 1))));
    assert_eq!(find("fault", at(1, 3), Direction::Backward), Some((at(0, 0), at(0, 4))));
    assert_eq!(find("fault", at(0, 0), Direction::Backward), None);
    assert_eq!(find("Fault", at(0, 0), Direction::Forward), None);
    assert_eq!(find("漢", at(0, 0), Direction::Forward), Some((at(2, 3), at(2, 4))));
    assert_eq!(find("end", at(0, 0), Direction::Forward), Some((at(5, 0), at(5, 2))));
    screen.reveal(2).unwrap();
    assert_eq!(screen.displayed(), "segfau|lt 漢");
}

#[test]
fn text_and_cursor_are_rewrapped_and_come_back() {
    let mut screen = screen(8, 3);
    screen.feed("abcdefghij\r\nk漢字");
    assert_eq!(resized(&mut screen, 4, 3), ("abcd|efgh|ij|k漢|字".into(), (2, 2)));
    assert_eq!(resized(&mut screen, 12, 3), ("abcdefghij|k漢字|".into(), (1, 5)));
    assert_eq!(resized(&mut screen, 8, 3), ("abcdefgh|ij|k漢字".into(), (2, 5)));
}

#[test]
fn a_cursor_after_a_full_row_goes_on_with_the_line() {
    let mut screen = screen(8, 3);
    screen.feed("abcd");
    resized(&mut screen, 4, 3);
    assert_eq!(screen.feed("efgh").shown(), "abcd|efgh|");
    resized(&mut screen, 9, 3);
    assert_eq!(screen.feed("i").shown(), "abcdefghi||");
}

#[test]
fn a_smaller_screen_loses_no_text_even_without_history() {
    let mut screen = lettered();
    screen.set_history_limit(0).unwrap();
    resized(&mut screen, 2, 1);
    assert_eq!(resized(&mut screen, 5, 4).0, "abcde|fghij|klmno|pqrst");
}

#[test]
fn a_cleared_screen_stays_clear_when_it_grows() {
    let mut screen = numbered(9);
    screen.feed("\x1b[H\x1b[2J$");
    resized(&mut screen, 9, 5);
    assert_eq!(screen.shown(), "$||||");
}

#[test]
fn the_primary_screen_is_rewrapped_behind_the_alternate_one() {
    let mut screen = screen(8, 3);
    screen.feed("abcdef\x1b[?1049h\x1b[Hvim text");
    assert_eq!(resized(&mut screen, 4, 3).0, "vim||");
    assert_eq!(screen.feed("\x1b[?1049lg").shown(), "abcd|efg|");
}

#[test]
fn nothing_of_a_session_outlasts_a_wipe() {
    let mut screen = numbered(9);
    screen.feed("secret\r\n\n\n\x1b[?1049hsecret\x1bP|17/736563726574\x1b\\\x1b]0;secret");
    screen.set_selection(Some(Span { start: at(0, 0), end: at(1, 0) }));
    screen.wipe();
    let mut saved = Vec::new();
    screen.save(&mut saved).unwrap();
    assert!(!crate::latin1(&saved).contains("secret"));
    assert_eq!((screen.feed("x").all_lines().as_str(), screen.selection()), ("x||", None));
}

#[test]
fn prompts_are_found_in_history_and_on_the_screen_and_follow_a_rewrap() {
    let mut screen = screen(6, 3);
    screen.feed("\x1b]133;A\x07\x1b[J$ \x1b]133;B\x07cat it\r\n\x1b]133;C\x07text\r\n".repeat(3));
    let prompts = |screen: &Screen| {
        Vec::from_iter(
            std::iter::successors(Some(u64::MAX), |line| screen.find_prompt(*line, Direction::Backward))
                .skip(1),
        )
    };
    assert_eq!(prompts(&screen), [6, 3, 0]);
    assert_eq!([0, 6].map(|line| screen.find_prompt(line, Direction::Forward)), [Some(3), None]);
    resized(&mut screen, 9, 3);
    assert_eq!(prompts(&screen), [4, 2, 0]);
    assert_eq!(prompts(screen.feed("\x1b[2J")), [2, 0]);
}

#[test]
fn a_cleared_screen_goes_to_history_if_the_owner_says_so() {
    let (mut screen, mut options) = (numbered(2), tem_core::Options::default());
    assert_eq!(numbered(2).feed("\x1b[2J").history_len(), 0);
    options.clear_to_history = true;
    screen.set_options(options);
    assert_eq!(screen.feed("\x1b[H\x1b[2J\x1b[2J$").all_lines(), "0|1|$||");
    assert_eq!(screen.feed("\x1b[?1049hvim\x1b[2J\x1b[?1049l\x1b[H\x1b[J").history_len(), 2);
}

#[test]
fn history_is_saved_in_pieces_of_which_only_what_it_held_comes_back() {
    let (mut screen, mut pieces) = (numbered(90), Vec::new());
    let mut save_from = |screen: &Screen, mut line: u64| {
        while line < screen.history_log().1.end {
            let mut piece = Vec::new();
            line = screen.save_history(line..u64::MAX, 64, &mut piece).unwrap();
            pieces.push(piece);
        }
        line
    };
    save_from(&screen, 0);
    screen.feed("\r\nwrapped").resize(Size::new(4, 3)).unwrap();
    assert_eq!(screen.history_log().0, 1);
    let reached = save_from(&screen, 0);
    let (mut saved, expected) = (Vec::new(), screen.feed("\r\nx".repeat(30)).all_lines());
    screen.save_without_history(&mut saved).unwrap();
    save_from(screen.feed("\r\nlater"), reached);

    assert_eq!(tem_core::Terminal::restore(&saved).unwrap().history_len(), 0);
    screen.terminal =
        tem_core::Terminal::restore_with_history(&saved, pieces.iter().map(Vec::as_slice)).unwrap();
    assert_eq!((screen.all_lines(), pieces.len() > 10), (expected, true));
}

#[test]
fn the_gaps_that_tabs_leave_outlast_a_narrow_screen() {
    let mut screen = screen(20, 1);
    resized(screen.feed("a\tb\tc"), 2, 1);
    assert_eq!(resized(&mut screen, 20, 1).0, "a       b       c");
}
