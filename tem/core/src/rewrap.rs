//! Turns rows of any width into rows of one width.

use alloc::vec::Vec;
use core::ops::Range;

use crate::buffer::{Buffer, Memory};
use crate::history::History;
use crate::packed::{Content, Traits};
use crate::{Cell, Error, LineSize, Point, Row, Size};

/// It also finds where `PLACES` places of the old text are in the new, whose lines count from 0.
pub(crate) struct Rewrapper<'a, const PLACES: usize> {
    cols: usize,
    memory: Memory,
    out: History<'a>,
    /// The row being filled.
    cells: Vec<Cell>,
    size: LineSize,
    blank: Cell,
    is_prompt: bool,
    /// The number of the old line after the last that was added.
    next_line: u64,
    /// Each place, and where it is now if it has been passed.
    places: [(Point, Option<Point>); PLACES],
}

impl<'a, const PLACES: usize> Rewrapper<'a, PLACES> {
    pub(crate) fn new(memory: Memory, cols: usize, places: [Point; PLACES]) -> Result<Self, Error> {
        let mut cells = Vec::new();
        cells.try_reserve(Size::MAX.cols).map_err(|_| Error::OutOfMemory)?;
        Ok(Self {
            cols,
            memory,
            out: History::new(memory, 0),
            cells,
            size: LineSize::Normal,
            blank: Cell::BLANK,
            is_prompt: false,
            next_line: 0,
            places: places.map(|place| (place, None)),
        })
    }

    pub(crate) fn add_history(&mut self, history: &History<'_>, mut lines: Range<u64>) -> Result<(), Error> {
        let mut scratch = Buffer::with_len(self.memory, Size::MAX.cols)?;
        lines.try_for_each(|line| {
            self.add(line, &history.row(line, &mut scratch).ok_or(Error::Corrupt)?, history.is_prompt(line))
        })
    }

    pub(crate) fn add(&mut self, line: u64, row: &Row<'_>, is_prompt: bool) -> Result<(), Error> {
        (self.size, self.blank, self.next_line) = (row.size, row.blank, line + 1);
        let is_text = |cell: &Cell| !cell.is_erased() || (!row.wrapped && *cell != row.blank);
        let cells = &row.cells[..row.cells.iter().rposition(is_text).map_or(0, |last| last + 1)];
        // Never less than a wide character, or one could not be placed at all.
        let width = row.size.columns(self.cols).max(2);
        // An image at the end of a row is left to stick out, since in pieces it would show nothing.
        let image = cells.iter().rposition(|cell| !cell.is_image()).map_or(0, |last| last + 1);
        let mut col = 0;
        while col < cells.len() {
            let room = if col < image { width } else { Size::MAX.cols }.saturating_sub(self.cells.len());
            let mut end = cells.len().min(col + room);
            end -= usize::from(end > col && cells[end - 1].is_wide());
            if end == col {
                // Erased cells at the end of a wrapped row are no text, but these are a gap in it.
                if let Some(gap) = self.cells.last_mut().filter(|cell| cell.is_erased()) {
                    *gap = Cell::new(' ', gap.style);
                }
                self.flush(true)?;
                continue;
            }
            self.is_prompt |= is_prompt && col == 0;
            self.note(line, col..end);
            self.cells.extend_from_slice(&cells[col..end]);
            col = end;
        }
        self.is_prompt |= is_prompt && cells.is_empty();
        self.note(line, col..usize::MAX);
        if row.wrapped { Ok(()) } else { self.flush(false) }
    }

    /// Records the places in `cols` of `line`, which are about to be added.
    fn note(&mut self, line: u64, cols: Range<usize>) {
        for (old, new) in &mut self.places {
            if old.line == line && cols.contains(&old.col) {
                *new = Some(Point { line: self.out.next_line, col: self.cells.len() + old.col - cols.start });
            }
        }
    }

    fn flush(&mut self, wrapped: bool) -> Result<(), Error> {
        let row = Row { cells: &self.cells, blank: self.blank, size: self.size, wrapped, selected: 0..0 };
        self.out
            .append(&row, Traits { content: Content::all(), prompt: core::mem::take(&mut self.is_prompt) })?;
        self.cells.clear();
        Ok(())
    }

    /// The new rows and places. A place below the text keeps its distance from it.
    pub(crate) fn finish(mut self) -> Result<(History<'a>, [Point; PLACES]), Error> {
        if !self.cells.is_empty() {
            self.flush(true)?;
        }
        let below = |old: Point| Point { line: self.out.next_line + old.line - self.next_line, ..old };
        let places = self.places.map(|(old, new)| new.unwrap_or_else(|| below(old)));
        Ok((self.out, places))
    }
}
