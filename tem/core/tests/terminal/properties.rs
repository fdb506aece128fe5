//! What holds for any output. Each `feed` also checks that the terminal is sound.

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use tem_core::{Cell, Emulation, FixedStorage, LineSize, Row, Scroll, Size, Span, Terminal};

use crate::streams::{TEXT, output, seeded, size};
use crate::{Screen, emulating, screen};

type Picture = (Vec<Cell>, LineSize, Range<usize>);

fn picture(row: &Row<'_>, cols: usize) -> Picture {
    ((0..cols).map(|col| row.cell(col)).collect(), row.size, row.selected.clone())
}

fn display(terminal: &Terminal<'_>) -> Vec<Picture> {
    let Size { cols, rows } = terminal.display_size();
    (0..rows).map(|row| picture(&terminal.display_row(row), cols)).collect()
}

/// All that can be seen of a terminal, and all that it said.
pub(crate) fn state(screen: &Screen) -> impl PartialEq + std::fmt::Debug {
    let mut lines = Vec::new();
    screen
        .visit_lines(screen.lines(), &mut |row| lines.push((picture(&row, screen.size().cols), row.wrapped)))
        .unwrap();
    let settings =
        (screen.cursor(), screen.modes(), screen.style(), screen.palette(), screen.unknown_sequences());
    (lines, display(screen), settings, &screen.heard)
}

/// The lines of text, however they are wrapped.
fn unwrapped(screen: &Screen) -> String {
    let mut text = String::new();
    let mut add = |row: Row<'_>| {
        let cells =
            &row.cells[..row.cells.iter().rposition(|cell| !cell.is_erased()).map_or(0, |last| last + 1)];
        let cells = cells.iter().filter(|cell| !cell.is_wide_tail());
        text.extend(cells.map(|cell| screen.cluster(*cell).to_string()));
        text.extend((!row.wrapped).then_some('\n'));
    };
    screen.visit_lines(screen.lines(), &mut add).unwrap();
    Vec::from_iter(text.trim_end().lines().map(str::trim_end)).join("\n")
}

/// The arguments for a terminal of any kind.
fn setup() -> impl Strategy<Value = (Emulation, Size, bool)> {
    let emulation =
        prop_oneof![6 => Just(Emulation::Vt), 1 => select(&[Emulation::Sun, Emulation::Dumb][..])];
    (emulation, size(), prop::bool::weighted(0.2))
}

fn start((emulation, size, labels): (Emulation, Size, bool)) -> Screen {
    let mut screen = emulating(emulation, size.cols, size.rows);
    screen.set_history_limit(8).unwrap();
    screen.set_labels(labels).unwrap();
    screen
}

#[derive(Clone, Debug)]
enum Step {
    Write(Vec<u8>),
    View(usize),
    Select(usize, usize),
    Resize(Size),
    Draw,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        12 => output(5).prop_map(Step::Write),
        2 => select(&[0, 0, 1, 9][..]).prop_map(Step::View),
        1 => (0..7usize, 0..3usize).prop_map(|(row, more)| Step::Select(row, row + more)),
        1 => size().prop_map(Step::Resize),
        10 => Just(Step::Draw),
    ]
}

/// Brings `shown` up to date as a renderer would, looking at nothing but the damage.
fn draw(shown: &mut Vec<Picture>, terminal: &mut Terminal<'_>) {
    let now = display(terminal);
    if terminal.damage().everything {
        *shown = now;
    } else if terminal.is_damaged() {
        match terminal.damage().scroll {
            Some(Scroll { top, bottom, lines: up @ 1.. }) => shown[top..bottom].rotate_left(up as usize),
            Some(Scroll { top, bottom, lines }) => shown[top..bottom].rotate_right(-lines as usize),
            None => {}
        }
        for (row, cols) in terminal.dirty_rows() {
            shown[row].0[cols.clone()].copy_from_slice(&now[row].0[cols.clone()]);
            if cols.len() == terminal.size().cols {
                shown[row] = now[row].clone();
            }
        }
    }
    terminal.clear_damage();
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_cutting_gives_the_same_terminal(setup in setup(), output in output(60), piece in 1..9usize) {
        let (mut whole, mut cut) = (start(setup), start(setup));
        whole.feed(&output);
        output.chunks(piece).for_each(|piece| _ = cut.feed(piece));
        prop_assert_eq!(state(&whole), state(&cut));
    }

    #[test]
    fn a_restored_terminal_goes_on_as_the_saved_one(setup in setup(), output in output(60), cut: Index, size in size()) {
        let (before, after) = output.split_at(cut.index(output.len() + 1));
        let (mut original, mut restored, mut saved) = (start(setup), start(setup), Vec::new());
        restored.feed(before).save(&mut saved).unwrap();
        restored.terminal = Terminal::restore(&saved).unwrap();
        original.feed(&output).resize(size).unwrap();
        restored.feed(after).resize(size).unwrap();
        prop_assert_eq!(state(&original), state(&restored));
    }

    #[test]
    fn fixed_storage_gives_the_same_screen(size in size(), output in output(60)) {
        let (mut storage, mut on_heap) = (FixedStorage::<200, 8>::new(), screen(size.cols, size.rows));
        let mut fixed = Terminal::with_storage(&mut storage, size).unwrap();
        // Mode 47 and its kin need a second screen, and images and clusters a heap.
        let mut output = crate::latin1(&output);
        for needs_heap in ["47h", "1049h", "2027h", "Pq"] {
            output = output.replace(needs_heap, "1h");
        }
        fixed.write(output.as_bytes(), &mut ());
        prop_assert_eq!(display(&fixed), display(on_heap.feed(output)));
    }

    #[test]
    fn drawing_the_damage_equals_drawing_everything(setup in setup(), steps in prop::collection::vec(step(), 0..50)) {
        let (mut screen, mut shown) = (start(setup), Vec::new());
        for step in steps {
            match step {
                Step::Write(output) => _ = screen.feed(output),
                Step::View(lines) => screen.set_view_offset(lines).unwrap(),
                Step::Select(first, last) => {
                    let span = Span { start: screen.point_at(first, 1), end: screen.point_at(last, 3) };
                    screen.set_selection(Some(span));
                }
                Step::Resize(size) => screen.resize(size).unwrap(),
                Step::Draw => {
                    draw(&mut shown, &mut screen);
                    prop_assert_eq!(&shown, &display(&screen));
                }
            }
        }
    }

    #[test]
    fn rewrapping_loses_no_text(setup in setup(), output in output(60), sizes in prop::collection::vec(size(), 1..4)) {
        let mut screen = start(setup);
        // An image is no text: what sticks out of the screen is cut off.
        let mut options = screen.options();
        options.images = false;
        screen.set_options(options);
        screen.feed(output).feed("\x18\x1b<\x1b[3l\x1b[?47l");
        let text = unwrapped(&screen);
        for size in sizes {
            screen.resize(size).unwrap();
            prop_assert!(screen.is_sound());
            prop_assert_eq!(&unwrapped(&screen), &text);
        }
    }

    #[test]
    fn rewrapped_text_is_as_if_written_at_that_size(
        words in prop::collection::vec(select(TEXT), 0..12),
        first in size(),
        second in size(),
    ) {
        let [mut resized, mut direct] = [first, second].map(|size| screen(size.cols, size.rows));
        for screen in [&mut resized, &mut direct] {
            screen.set_history_limit(1000).unwrap();
            screen.feed(words.concat()).resize(second).unwrap();
            screen.feed("end");
        }
        let lines = |screen: &Screen| screen.all_lines().trim_end_matches('|').to_owned();
        prop_assert_eq!(lines(&resized), lines(&direct));
    }
}
