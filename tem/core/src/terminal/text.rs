//! History and the screen as text: reading, selecting and searching.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::Terminal;
use crate::buffer::Buffer;
use crate::{Cell, Direction, Error, Point, Row, Span, Unit};

/// Reads lines by number, wherever they are.
struct Reader<'t, 'a> {
    terminal: &'t Terminal<'a>,
    scratch: Buffer<'a, Cell>,
    /// The line that `scratch` holds, its length, and whether it wraps.
    loaded: Option<(u64, usize, bool)>,
}

impl Reader<'_, '_> {
    fn row(&mut self, line: u64) -> Option<Row<'_>> {
        self.loaded = None;
        let Terminal { history, grid, .. } = self.terminal;
        match line.checked_sub(history.next_line) {
            Some(row) => (row < grid.size().rows as u64).then(|| grid.row(row as usize)),
            None => history.row(line, &mut self.scratch),
        }
    }

    /// A line's cells without the erased ones at its end, and whether it wraps. Asking again is free.
    fn load(&mut self, line: u64) -> Option<(&[Cell], bool)> {
        if self.loaded.is_none_or(|loaded| loaded.0 != line) {
            let row = self.row(line)?;
            let len = row.cells.iter().rposition(|cell| !cell.is_erased()).map_or(0, |last| last + 1);
            self.loaded = Some((line, len, row.wrapped));
            if let Some(row) = line.checked_sub(self.terminal.history.next_line) {
                self.scratch[..len].copy_from_slice(&self.terminal.row(row as usize).cells[..len]);
            }
        }
        self.loaded.map(|(_, len, wrapped)| (&self.scratch[..len], wrapped))
    }

    fn cell(&mut self, at: Point) -> Cell {
        self.load(at.line).and_then(|(cells, _)| cells.get(at.col).copied()).unwrap_or_default()
    }

    /// The neighbour of `at` in the same line of text, which may be on another row.
    fn neighbour(&mut self, at: Point, direction: Direction) -> Option<Point> {
        match direction {
            Direction::Backward if at.col > 0 => Some(Point { col: at.col - 1, ..at }),
            Direction::Backward => {
                let line = at.line.checked_sub(1)?;
                let (cells, _) = self.load(line).filter(|(_, wrapped)| *wrapped)?;
                Some(Point { line, col: cells.len().saturating_sub(1) })
            }
            Direction::Forward => match self.load(at.line)? {
                (cells, _) if at.col + 1 < cells.len() => Some(Point { col: at.col + 1, ..at }),
                (_, wrapped) => {
                    let line = at.line + 1;
                    (wrapped && line < self.terminal.lines().end).then_some(Point { line, col: 0 })
                }
            },
        }
    }

    /// The last place from `at` in `direction` that is in the same unit.
    fn edge(&mut self, mut at: Point, unit: Unit, direction: Direction) -> Point {
        let class = word_class(self.cell(at));
        while let Some(next) = self.neighbour(at, direction) {
            let same = match unit {
                Unit::Char => self.cell(at.max(next)).is_wide_tail(),
                Unit::Word => word_class(self.cell(next)) == class,
                Unit::Line => true,
            };
            if !same {
                break;
            }
            at = next;
        }
        at
    }
}

#[inline]
fn push(text: &mut String, ch: char) -> Result<(), Error> {
    text.try_reserve(ch.len_utf8()).map_err(|_| Error::OutOfMemory)?;
    text.push(ch);
    Ok(())
}

/// Neighbours of one class make a word. Paths and addresses count as words, since they are what gets pasted.
fn word_class(cell: Cell) -> char {
    match cell.ch() {
        ch if ch.is_alphanumeric() || "_-./~+:@%#?&=".contains(ch) => 'a',
        ch => ch,
    }
}

impl<'a> Terminal<'a> {
    fn reader(&self) -> Result<Reader<'_, 'a>, Error> {
        Ok(Reader { terminal: self, scratch: self.scratch()?, loaded: None })
    }

    fn existing(&self, lines: Range<u64>) -> Range<u64> {
        lines.start.max(self.lines().start)..lines.end.min(self.lines().end)
    }

    /// Calls `visit` with each of `lines` that still exists, in history or on the screen.
    ///
    /// A line of history may be wider than the screen, if a program has changed the width since.
    pub fn visit_lines(&self, lines: Range<u64>, visit: &mut dyn FnMut(Row<'_>)) -> Result<(), Error> {
        let mut reader = self.reader()?;
        self.existing(lines).try_for_each(|line| reader.row(line).map(&mut *visit)).ok_or(Error::Corrupt)
    }

    /// The text of `span`. Wrapped rows are joined; others lose their trailing blanks, and end in
    /// `\n` if the span goes on past them or reaches the last column.
    pub fn text(&self, span: Span) -> Result<String, Error> {
        let (mut reader, mut text) = (self.reader()?, String::new());
        for line in self.existing(span.start.line..span.end.line.saturating_add(1)) {
            let (cells, wrapped) = reader.load(line).ok_or(Error::Corrupt)?;
            let cols = span.columns(line, usize::MAX).unwrap_or(0..0);
            let ends_line = !wrapped && cols.end >= self.size().cols.max(cells.len());
            let split = cells.get(cols.start).is_some_and(|cell| cell.is_wide_tail());
            let part =
                cells.get(cols.start - usize::from(split)..cols.end.min(cells.len())).unwrap_or_default();
            let start = text.len();
            part.iter().try_for_each(|cell| self.for_each_char(*cell, |ch| push(&mut text, ch)))?;
            if ends_line {
                text.truncate(start + text[start..].trim_end_matches(' ').len());
                push(&mut text, '\n')?;
            }
        }
        Ok(text)
    }

    /// The span between two points in either order, grown to whole units.
    pub fn span(&self, anchor: Point, end: Point, unit: Unit) -> Result<Span, Error> {
        let (mut reader, last_col) = (self.reader()?, self.size().cols - 1);
        let [first, last] =
            [anchor.min(end), anchor.max(end)].map(|at| Point { col: at.col.min(last_col), ..at });
        let start = reader.edge(first, unit, Direction::Backward);
        let mut end = reader.edge(last, unit, Direction::Forward);
        if unit == Unit::Line {
            end.col = end.col.max(last_col);
        }
        Ok(Span { start, end })
    }

    /// The nearest line before number `from`, or after it, on which a shell has marked a prompt (OSC 133).
    pub fn find_prompt(&self, from: u64, direction: Direction) -> Option<u64> {
        let is_prompt = |line: &u64| match line.checked_sub(self.history.next_line) {
            Some(row) => self.grid.traits(row as usize).prompt,
            None => self.history.is_prompt(*line),
        };
        match direction {
            Direction::Backward => self.existing(0..from).rfind(is_prompt),
            Direction::Forward => self.existing(from.saturating_add(1)..u64::MAX).find(is_prompt),
        }
    }

    /// The nearest match that starts before `from`, or after it. A match may run over a wrap, and a
    /// needle without capitals ignores case.
    pub fn search(&self, needle: &str, from: Point, direction: Direction) -> Result<Option<Span>, Error> {
        self.search_in(self.lines(), needle, from, direction)
    }

    /// The same in `lines` alone, which is all that it reads.
    pub fn search_in(
        &self,
        lines: Range<u64>,
        needle: &str,
        from: Point,
        direction: Direction,
    ) -> Result<Option<Span>, Error> {
        let ignore_case = !needle.chars().any(char::is_uppercase);
        let fold = |ch: char| match ch {
            _ if !ignore_case => ch,
            ..'\u{80}' => ch.to_ascii_lowercase(),
            _ => ch.to_lowercase().next().unwrap_or(ch),
        };
        let (mut reader, mut passage) = (self.reader()?, Passage::default());
        let lines = self.existing(lines);
        let mut line = from.line.min(lines.end.saturating_sub(1)).max(lines.start);
        while !needle.is_empty() && lines.contains(&line) {
            let rows = passage.read(&mut reader, line, &lines, fold).ok_or(Error::OutOfMemory)?;
            let span = |(start, _)| passage.span(start..start + needle.len());
            let found = match direction {
                // Much quicker than listing the matches, and nearly always the answer.
                _ if !passage.text.contains(needle) => None,
                Direction::Backward => passage.text.rmatch_indices(needle).map(span).find(|s| s.start < from),
                Direction::Forward => passage.text.match_indices(needle).map(span).find(|s| s.start > from),
            };
            if found.is_some() {
                return Ok(found);
            }
            line = if direction == Direction::Backward { rows.start.wrapping_sub(1) } else { rows.end };
        }
        Ok(None)
    }
}

/// A line of text with all the rows that it wraps over, as one string.
#[derive(Default)]
struct Passage {
    text: String,
    first_line: u64,
    /// For each cell: where its characters start in `text`, its row from the first, and its column.
    cells: Vec<(u32, u32, u16)>,
}

impl Passage {
    /// Reads the passage that `line` is a part of, as far as it lies `within`, and returns its lines.
    fn read(
        &mut self,
        reader: &mut Reader<'_, '_>,
        line: u64,
        within: &Range<u64>,
        fold: impl Fn(char) -> char,
    ) -> Option<Range<u64>> {
        self.text.clear();
        self.cells.clear();
        let mut wraps = |line: &u64| reader.load(*line).is_some_and(|(_, wrapped)| wrapped);
        self.first_line = (within.start..line).rev().take_while(&mut wraps).last().unwrap_or(line);
        let (mut end, terminal) = (self.first_line, reader.terminal);
        while let Some((cells, wrapped)) = reader.load(end) {
            self.cells.try_reserve(cells.len()).ok()?;
            for (col, cell) in cells.iter().enumerate() {
                // The second half of a wide character counts as starting inside its first.
                let start = self.text.len().saturating_sub(cell.is_wide_tail().into());
                self.cells.push((start as u32, (end - self.first_line) as u32, col as u16));
                terminal.for_each_char(*cell, |ch| push(&mut self.text, fold(ch))).ok()?;
            }
            end += 1;
            if !wrapped || end == within.end {
                break;
            }
        }
        Some(self.first_line..end.max(line + 1))
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        let point = |byte| {
            let (_, row, col) = self.cells[self.cells.partition_point(|cell| cell.0 as usize <= byte) - 1];
            Point { line: self.first_line + u64::from(row), col: col.into() }
        };
        Span { start: point(bytes.start), end: point(bytes.end - 1) }
    }
}
