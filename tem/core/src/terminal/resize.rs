//! Changing size: history and the primary screen are rewrapped as one text.

use alloc::vec::Vec;

use super::{Pen, Terminal};
use crate::grid::Grid;
use crate::history::History;
use crate::{Cell, Error, Modes, Point, Row, Size};

/// Takes rows of any width and appends them to a history as rows of one width.
struct Rewrapper<'a> {
    cols: usize,
    out: History<'a>,
    /// The row being filled.
    cells: Vec<Cell>,
    /// Places in the old text, and where those already passed are in the new.
    places: [(Point, Option<Point>); 3],
}

impl Rewrapper<'_> {
    fn add(&mut self, line: u64, row: &Row<'_>, is_last: bool) -> Result<(), Error> {
        let runs_on = row.wrapped && !is_last;
        let is_text = |cell: &Cell| !cell.is_erased() || (!runs_on && *cell != row.blank);
        let len = row.cells.iter().rposition(is_text).map_or(0, |last| last + 1);
        // Never less than a wide character, or one could not be placed at all.
        let width = row.size.columns(self.cols).max(2);
        for (col, cell) in row.cells[..len].iter().enumerate() {
            if self.cells.len() + usize::from(cell.is_wide()) >= width && !cell.is_wide_tail() {
                self.flush(row, true)?;
            }
            self.note(line, |place| (place == col).then_some(0));
            self.cells.push(*cell);
        }
        self.note(line, |place| place.checked_sub(len));
        if runs_on { Ok(()) } else { self.flush(row, false) }
    }

    /// Records each place on `line` for which `beyond` gives a distance from the next cell to be filled.
    fn note(&mut self, line: u64, beyond: impl Fn(usize) -> Option<usize>) {
        for (old, new) in self.places.iter_mut().filter(|place| place.0.line == line) {
            if let Some(distance) = beyond(old.col) {
                *new = Some(Point { line: self.out.next_line, col: self.cells.len() + distance });
            }
        }
    }

    fn flush(&mut self, like: &Row<'_>, wrapped: bool) -> Result<(), Error> {
        self.out.append(&Row { cells: &self.cells, wrapped, ..like.clone() }, false)?;
        self.cells.clear();
        Ok(())
    }
}

impl<'a> Terminal<'a> {
    /// Rewraps the primary screen and history to another size, losing no text: what no longer fits
    /// goes to history, past its limit if need be. The alternate screen is cropped, since its
    /// program draws it again. Margins are reset.
    pub fn resize(&mut self, size: Size) -> Result<(), Error> {
        if size.checked()? == self.size() {
            return Ok(());
        }
        let swapped = self.mode(Modes::ALTERNATE_SCREEN) && !self.hidden.is_absent();
        let (primary, alternate) =
            if swapped { (&self.hidden, &self.grid) } else { (&self.grid, &self.hidden) };
        let saved = self.regs.saved_cursors[0].pen;
        let pens = [if swapped { saved } else { self.regs.pen }, saved];

        let (mut history, [first, places @ ..]) = self.rewrap(primary, pens, size.cols)?;
        let top = first.line.max(history.next_line.saturating_sub(size.rows as u64));
        let (mut rewrapped, mut scratch) = (Grid::new(self.memory, size)?, self.scratch()?);
        for (row, line) in (top..history.next_line).enumerate() {
            rewrapped.set_row(row, &history.row(line, &mut scratch).ok_or(Error::Corrupt)?);
        }
        history.truncate(top);
        let cropped = alternate.cropped(self.memory, size)?;
        if swapped {
            self.replace_grids(cropped, rewrapped)
        } else {
            self.replace_grids(rewrapped, cropped)
        }?;

        (self.history, self.displaced) = (history, (top - first.line) as usize);
        let [cursor, saved] = [0, 1].map(|index| {
            let Point { line, col } = places[index];
            let row = (line.saturating_sub(top) as usize).min(size.rows - 1);
            Pen { row, col: col.min(size.cols - 1), wrap_pending: col == size.cols, ..pens[index] }
        });
        self.regs.saved_cursors[0].pen = saved;
        if !swapped {
            self.regs.pen = cursor;
        }
        self.finish_change();
        Ok(())
    }

    /// All the text at a width of `cols`, down to the cursor or the last row in use. With it come the
    /// new places of the first line that belongs on the screen, and of `pens`.
    fn rewrap(
        &self,
        screen: &Grid<'_>,
        pens: [Pen; 2],
        cols: usize,
    ) -> Result<(History<'a>, [Point; 3]), Error> {
        let top = self.history.next_line;
        let first = Point { line: top - self.displaced.min(self.history.len()) as u64, col: 0 };
        let [cursor, saved] = pens
            .map(|pen| Point { line: top + pen.row as u64, col: pen.col + usize::from(pen.wrap_pending) });
        let mut rewrapper = Rewrapper {
            cols,
            out: History::new(self.memory, self.history.limit),
            cells: Vec::new(),
            places: [first, cursor, saved].map(|place| (place, None)),
        };
        rewrapper.cells.try_reserve(cols + 1).map_err(|_| Error::OutOfMemory)?;

        let mut scratch = self.scratch()?;
        for line in self.history.lines() {
            rewrapper.add(line, &self.history.row(line, &mut scratch).ok_or(Error::Corrupt)?, false)?;
        }
        let in_use = |row: &usize| {
            let row = screen.row(*row);
            row.blank != Cell::BLANK || row.cells.iter().any(|cell| *cell != Cell::BLANK)
        };
        let last = (0..screen.size().rows).rfind(in_use).unwrap_or(0).max(pens[0].row);
        for row in 0..=last {
            rewrapper.add(top + row as u64, &screen.row(row), row == last)?;
        }
        // A saved cursor below the text keeps its distance from it.
        let (end, below) = (rewrapper.out.next_line, top + last as u64 + 1);
        let places = rewrapper
            .places
            .map(|(old, new)| new.unwrap_or_else(|| Point { line: end + old.line - below, ..old }));
        Ok((rewrapper.out, places))
    }
}
