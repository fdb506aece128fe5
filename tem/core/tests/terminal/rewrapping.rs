//! Rewrapping a long history a slice at a time.

use tem_core::{Size, Span, Terminal};

use crate::{Screen, screen};

fn long(lines: usize, limit: usize) -> Screen {
    let mut screen = screen(40, 5);
    screen.set_history_limit(limit).unwrap();
    let line =
        |number: usize| format!("\x1b[3{}m{number} 漢 {}\r\n", number % 8, "word ".repeat(number % 13));
    screen.feed(String::from_iter((0..lines).map(line)));
    screen
}

fn text(screen: &Screen) -> String {
    let (lines, mut span) = (screen.lines(), Span { start: Default::default(), end: Default::default() });
    (span.start.line, span.end.line, span.end.col) = (lines.start, lines.end, 0);
    screen.text(span).unwrap().split_whitespace().collect()
}

/// Returns the number of slices.
fn finish(screen: &mut Screen) -> usize {
    std::iter::from_fn(|| screen.is_rewrapping().then(|| screen.rewrap_more())).count()
}

#[test]
fn slices_end_in_what_one_rewrapping_gives_across_further_changes_and_a_restart() {
    let (mut lazy, mut eager) = (long(4000, 50_000), long(4000, 50_000));
    for size in [Size::new(25, 5), Size::new(31, 9), Size::new(31, 4)] {
        eager.resize(size).unwrap();
        lazy.resize_lazily(size).unwrap();
        lazy.rewrap_more();
        assert_eq!((lazy.shown(), lazy.at(), lazy.is_rewrapping()), (eager.shown(), eager.at(), true));
        for screen in [&mut lazy, &mut eager] {
            screen.feed("more\r\n");
        }
    }
    let mut saved = Vec::new();
    lazy.save(&mut saved).unwrap();
    lazy.terminal = Terminal::restore(&saved).unwrap();
    assert!(finish(&mut lazy) > 2);
    assert!(lazy.all_lines() == eager.all_lines());
}

#[test]
fn a_tiny_screen_neither_multiplies_history_nor_loses_any() {
    let mut screen = long(7000, 10_000);
    let (before, lines) = (text(&screen), screen.all_lines());
    screen.resize_lazily(Size::new(2, 1)).unwrap();
    finish(&mut screen);
    assert!(screen.history_len() <= 15_000, "{}", screen.history_len());
    assert!(text(&screen) == before);
    screen.resize_lazily(Size::new(40, 5)).unwrap();
    finish(&mut screen);
    assert!(screen.all_lines() == lines);
}

#[test]
fn one_endless_line_is_rewrapped_in_slices_too() {
    let mut screen = long(0, 50_000);
    let before = text(screen.feed("abcdefg".repeat(40_000)));
    screen.resize_lazily(Size::new(33, 5)).unwrap();
    assert!(finish(&mut screen) > 4 && text(&screen) == before);
}

#[test]
fn a_view_of_lines_that_wait_stays_near_them() {
    let mut screen = long(4000, 50_000);
    screen.resize_lazily(Size::new(20, 5)).unwrap();
    screen.set_view_offset(usize::MAX).unwrap();
    finish(&mut screen);
    assert!(screen.displayed().starts_with("0 漢|1 漢 word|"), "{}", screen.displayed());
}
