//! Changing size: history and the primary screen are rewrapped as one text.
//!
//! That can be done a slice at a time, from the newest lines back. Until its turn comes, a line of
//! history keeps the width that it had.

use core::ops::Range;

use super::{Pen, Terminal};
use crate::grid::Grid;
use crate::history::History;
use crate::rewrap::Rewrapper;
use crate::{Cell, Error, MAX_HISTORY_LINES, Modes, Point, Size};

/// A slice is at most this many bytes of history,
const SLICE_BYTES: usize = 48 * 1024;
/// and makes about this many rows at most.
const SLICE_ROWS: usize = 4096;
/// The number of the oldest line while slices are to come, which number the lines that they add downwards.
const FIRST_NUMBER: u64 = 2 * MAX_HISTORY_LINES as u64;

impl<'a> Terminal<'a> {
    /// Rewraps the primary screen and history to another size, losing no text: what no longer fits
    /// goes to history, past its limit if need be. The alternate screen is cropped, since its
    /// program draws it again. Margins are reset.
    pub fn resize(&mut self, size: Size) -> Result<(), Error> {
        self.resize_from(self.history.lines().start, size.checked()?)
    }

    /// The same in a time that does not depend on the length of history: only its newest lines are
    /// rewrapped now. [`rewrap_more`](Self::rewrap_more) does the others.
    pub fn resize_lazily(&mut self, size: Size) -> Result<(), Error> {
        self.resize_from(self.slice_before(self.first_of_screen(), size.checked()?.cols).start, size)
    }

    /// Whether [`rewrap_more`](Self::rewrap_more) has work to do.
    #[inline]
    pub fn is_rewrapping(&self) -> bool {
        self.rewrapped_from > self.history.lines().start
    }

    /// Rewraps the next slice of history, which gives the lines before it new numbers.
    ///
    /// Rewrapping ends early when memory is short, or when history would be half as long again as its
    /// limit. The oldest lines then stay wider than the screen, with all their text.
    pub fn rewrap_more(&mut self) {
        if !self.is_rewrapping() {
            return;
        }
        let slice = self.slice_before(self.rewrapped_from, self.size().cols);
        let start = self.rewrap_slice(slice.clone());
        self.rewrapped_from = start.unwrap_or(0);
        if let Some(start) = start {
            self.renumber_display(slice, start);
            self.finish_change();
        }
    }

    /// Returns the new number of the slice's first line.
    fn rewrap_slice(&mut self, slice: Range<u64>) -> Option<u64> {
        let mut rewrapper = Rewrapper::new(self.memory, self.size().cols, []).ok()?;
        rewrapper.add_history(&self.history, slice.clone()).ok()?;
        let (rows, []) = rewrapper.finish().ok()?;
        let (limit, len) = (self.history.limit, self.history.len());
        let new_len = len - (slice.end - slice.start) as usize + rows.len();
        if new_len > len.max(limit + SLICE_ROWS.max(limit / 2)) || new_len as u64 > self.history.next_line {
            return None;
        }
        self.history.reserve_for(&rows).ok()?;
        self.history.replace(slice.clone(), &rows);
        Some(slice.end - rows.len() as u64)
    }

    /// The lines before `end` that are one slice's work.
    fn slice_before(&self, end: u64, cols: usize) -> Range<u64> {
        self.history.paragraphs_before(end, SLICE_BYTES.min(SLICE_ROWS * cols))..end
    }

    /// The first line that is on the screen, or that comes back to it when there is room.
    fn first_of_screen(&self) -> u64 {
        self.history.next_line - self.displaced.min(self.history.len()) as u64
    }

    /// Takes another size, and rewraps all from line number `from` on.
    fn resize_from(&mut self, from: u64, size: Size) -> Result<(), Error> {
        if size == self.size() {
            return Ok(());
        }
        let swapped = self.mode(Modes::ALTERNATE_SCREEN) && !self.hidden.is_absent();
        let (primary, alternate) =
            if swapped { (&self.hidden, &self.grid) } else { (&self.grid, &self.hidden) };
        let saved = self.regs.saved_cursors[0].pen;
        let pens = [if swapped { saved } else { self.regs.pen }, saved];

        let (mut rows, [first, places @ ..]) = self.rewrap(from, primary, pens, size.cols)?;
        let top = first.line.max(rows.next_line.saturating_sub(size.rows as u64));
        let (mut rewrapped, mut scratch) = (Grid::new(self.memory, size)?, self.scratch()?);
        for (row, line) in (top..rows.next_line).enumerate() {
            rewrapped.set_row(row, &rows.row(line, &mut scratch).ok_or(Error::Corrupt)?);
            rewrapped.set_prompt(row, rows.is_prompt(line));
        }
        rows.truncate(top);
        let cropped = alternate.cropped(self.memory, size)?;
        let waiting_end = if size.cols == self.size().cols { self.rewrapped_from.min(from) } else { from };
        let waiting = waiting_end.saturating_sub(self.history.lines().start);
        self.history.reserve_for(&rows)?;
        if swapped {
            self.replace_grids(cropped, rewrapped)
        } else {
            self.replace_grids(rewrapped, cropped)
        }?;

        self.history.replace(from..self.history.next_line, &rows);
        let oldest = if waiting > 0 { FIRST_NUMBER } else { 0 };
        (self.history.next_line, self.rewrapped_from) =
            (oldest + self.history.len() as u64, oldest + waiting);
        self.extras.keep_all(self.history.next_line);
        self.displaced = (top - first.line) as usize;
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

    /// The text from line `from` at a width of `cols`, down to the cursor or the last row in use. With
    /// it come the new places of the first line that belongs on the screen, and of `pens`.
    fn rewrap(
        &self,
        from: u64,
        screen: &Grid<'_>,
        pens: [Pen; 2],
        cols: usize,
    ) -> Result<(History<'a>, [Point; 3]), Error> {
        let top = self.history.next_line;
        let [cursor, saved] = pens
            .map(|pen| Point { line: top + pen.row as u64, col: pen.col + usize::from(pen.wrap_pending) });
        let places = [Point { line: self.first_of_screen(), col: 0 }, cursor, saved];
        let mut rewrapper = Rewrapper::new(self.memory, cols, places)?;
        rewrapper.add_history(&self.history, from..top)?;

        let in_use = |row: &usize| {
            let row = screen.row(*row);
            row.blank != Cell::BLANK || row.cells.iter().any(|cell| *cell != Cell::BLANK)
        };
        let last = (0..screen.size().rows).rfind(in_use).unwrap_or(0).max(pens[0].row);
        for index in 0..=last {
            let mut row = screen.row(index);
            row.wrapped &= index != last;
            rewrapper.add(top + index as u64, &row, screen.traits(index).prompt)?;
        }
        rewrapper.finish()
    }
}
