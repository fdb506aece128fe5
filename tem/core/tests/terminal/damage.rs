//! Damage is no more than what changed. `properties` shows that it is no less.

use std::ops::Range;

use tem_core::Scroll;

use crate::lettered;

type Spans = Vec<(usize, Range<usize>)>;

fn damage_of(output: &str) -> (Option<Scroll>, Spans) {
    let mut screen = lettered();
    screen.clear_damage();
    screen.feed(output);
    (screen.damage().scroll, screen.dirty_rows().collect())
}

#[test]
fn moving_and_asking_damage_nothing() {
    let mut screen = lettered();
    screen.clear_damage();
    assert!(!screen.feed("\x1b[2;2H\x1b[1m\x1b[6n\r\n").is_damaged());
}

#[test]
fn writing_damages_its_cells() {
    assert_eq!(damage_of("\x1b[2Gx\x1b[3;3Hy\x1b[K"), (None, vec![(0, 1..2), (2, 2..5)]));
}

#[test]
fn scrolls_of_one_region_merge_and_carry_the_dirty_spans() {
    let scroll = Scroll { top: 0, bottom: 4, lines: 2 };
    assert_eq!(damage_of("\x1b[4Hx\n\n"), (Some(scroll), vec![(1, 0..1), (2, 0..5), (3, 0..5)]));
    let scroll = Scroll { top: 1, bottom: 4, lines: -1 };
    assert_eq!(damage_of("\x1b[2H\x1b[L"), (Some(scroll), vec![(1, 0..5)]));
}

#[test]
fn a_scroll_by_the_whole_height_is_only_dirty_rows() {
    assert_eq!(damage_of("\x1b[2;3r\x1b[2S"), (None, vec![(1, 0..5), (2, 0..5)]));
}
