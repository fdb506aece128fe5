//! Where a step takes the cursor of the copy mode.

use tem_core::{Direction, Error, Point, Span, Terminal, Unit};

#[derive(Clone, Copy)]
pub(super) enum Motion {
    Char(Direction),
    Word(Direction),
    Line(Direction),
    HalfPage(Direction),
    Page(Direction),
    LineEnd(Direction),
    TextEnd(Direction),
    /// To a line that the shell has marked with OSC 133.
    Prompt(Direction),
}

/// Where the program's own cursor is.
pub(super) fn live_cursor(terminal: &Terminal) -> Point {
    let cursor = terminal.cursor();
    Point { line: terminal.lines().end - (terminal.size().rows - cursor.row) as u64, col: cursor.col }
}

/// The nearest place that there is. Lines drop out of history while the mode is on.
pub(super) fn clamp(terminal: &Terminal, point: Point) -> Point {
    let lines = terminal.lines();
    Point { line: point.line.clamp(lines.start, lines.end - 1), col: point.col.min(terminal.size().cols - 1) }
}

impl Motion {
    /// Nothing if there is no such place.
    pub(super) fn from(self, terminal: &Terminal, from: Point) -> Result<Option<Point>, Error> {
        let by_lines = |direction, count: usize| {
            let line = match direction {
                Direction::Backward => from.line.saturating_sub(count as u64),
                Direction::Forward => from.line + count as u64,
            };
            Point { line, ..from }
        };
        let rows = terminal.size().rows;
        let to = match self {
            Self::Char(direction) => {
                beyond(terminal, terminal.span(from, from, Unit::Char)?, direction).unwrap_or(from)
            }
            Self::Word(direction) => word_start(terminal, from, direction)?,
            Self::Line(direction) => by_lines(direction, 1),
            Self::HalfPage(direction) => by_lines(direction, rows.div_ceil(2)),
            Self::Page(direction) => by_lines(direction, rows),
            Self::LineEnd(Direction::Backward) => Point { col: 0, ..from },
            Self::LineEnd(Direction::Forward) => {
                Point { col: text_width(terminal, from.line)?.saturating_sub(1), ..from }
            }
            Self::TextEnd(Direction::Backward) => Point::default(),
            Self::TextEnd(Direction::Forward) => live_cursor(terminal),
            Self::Prompt(direction) => match terminal.find_prompt(from.line, direction) {
                Some(line) => Point { line, col: 0 },
                None => return Ok(None),
            },
        };
        let to = clamp(terminal, to);
        Ok(Some(terminal.span(to, to, Unit::Char)?.start))
    }
}

/// The cell before or after a span, which may be on the next line.
fn beyond(terminal: &Terminal, span: Span, direction: Direction) -> Option<Point> {
    let last_col = terminal.size().cols - 1;
    let point = match direction {
        Direction::Backward if span.start.col > 0 => Point { col: span.start.col - 1, ..span.start },
        Direction::Backward => Point { line: span.start.line.checked_sub(1)?, col: last_col },
        Direction::Forward if span.end.col < last_col => Point { col: span.end.col + 1, ..span.end },
        Direction::Forward => Point { line: span.end.line + 1, col: 0 },
    };
    terminal.lines().contains(&point.line).then_some(point)
}

/// The columns of a line up to the end of its text.
fn text_width(terminal: &Terminal, line: u64) -> Result<usize, Error> {
    let mut width = 0;
    terminal.visit_lines(line..line + 1, &mut |row| {
        width = (0..terminal.size().cols).rfind(|&col| !is_blank(row.cell(col))).map_or(0, |col| col + 1);
    })?;
    Ok(width)
}

fn is_blank(cell: tem_core::Cell) -> bool {
    !cell.is_wide_tail() && (cell.is_erased() || cell.ch() == ' ')
}

/// The start of the nearest word in that direction. It looks no further than a screenful of blank lines.
fn word_start(terminal: &Terminal, from: Point, direction: Direction) -> Result<Point, Error> {
    let word = terminal.span(from, from, Unit::Word)?;
    let mut next = match direction {
        Direction::Backward => beyond(terminal, Span { start: from, end: from }, direction),
        Direction::Forward => beyond(terminal, word, direction),
    };
    while let Some(at) = next.filter(|at| at.line.abs_diff(from.line) <= terminal.size().rows as u64) {
        let mut found = None;
        terminal.visit_lines(at.line..at.line + 1, &mut |row| {
            let has_text = |&col: &usize| !is_blank(row.cell(col));
            found = match direction {
                Direction::Backward => (0..=at.col).rfind(has_text),
                Direction::Forward => (at.col..terminal.size().cols).find(has_text),
            };
        })?;
        if let Some(col) = found {
            let at = Point { col, ..at };
            return Ok(terminal.span(at, at, Unit::Word)?.start);
        }
        let line = Span { start: Point { col: 0, ..at }, end: Point { col: terminal.size().cols, ..at } };
        next = beyond(terminal, line, direction);
    }
    Ok(from)
}
