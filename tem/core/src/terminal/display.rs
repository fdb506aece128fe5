//! What is displayed: the screen or a part of history, the selection, the labels, and their damage.

use core::ops::Range;

use super::Terminal;
use crate::buffer::Buffer;
use crate::grid::Grid;
use crate::{Cell, Cursor, Damage, Error, Point, Row, Size, Span};

/// The lines of history that are in view, unpacked.
pub(super) struct View<'a> {
    /// The number of the line in the top row.
    top: u64,
    /// How many rows of `grid` hold their line.
    filled: usize,
    grid: Grid<'a>,
    scratch: Buffer<'a, Cell>,
}

impl Terminal<'_> {
    /// The size of what is displayed: [`size`](Self::size), and the label rows if they are on.
    #[inline]
    pub fn display_size(&self) -> Size {
        Size::new(self.size().cols, self.size().rows + self.labels.grid.size().rows)
    }

    /// A row as displayed: history when scrolled back, labels at the bottom, the selection marked.
    #[inline]
    pub fn display_row(&self, row: usize) -> Row<'_> {
        if self.view.is_none() && self.selection.is_none() && self.banner.is_none() && row < self.size().rows
        {
            self.grid.row(row)
        } else {
            self.composed_row(row)
        }
    }

    fn composed_row(&self, row: usize) -> Row<'_> {
        let Size { cols, rows } = self.size();
        let mut shown = match &self.view {
            _ if row >= rows => return self.labels.grid.row(row - rows),
            _ if let Some(banner) = self.banner_on(row) => return banner,
            Some(view) if row < view.filled => view.grid.row(row),
            _ => self.grid.row(row - self.view_offset()),
        };
        let line = self.top_line() + row as u64;
        if let Some(selected) = self.selection.and_then(|span| span.columns(line, cols)) {
            shown.selected = shown.whole_characters(selected);
        }
        shown
    }

    /// The cursor as displayed: moved down or hidden when scrolled back.
    #[inline]
    pub fn display_cursor(&self) -> Cursor {
        if let Some(banner) = &self.banner {
            return self.banner_cursor(banner, self.top_line());
        }
        let cursor = self.cursor();
        let row = cursor.row + self.view_offset();
        if row < self.size().rows { Cursor { row, ..cursor } } else { Cursor { visible: false, ..cursor } }
    }

    /// Whether there may be anything to draw, the cursor apart.
    #[inline]
    pub fn is_damaged(&self) -> bool {
        !self.damaged_rows().is_empty()
    }

    #[inline]
    pub fn damage(&self) -> Damage {
        let damage = self.grid.changes.damage();
        Damage { scroll: damage.scroll.filter(|_| self.view.is_none()), ..damage }
    }

    #[inline]
    fn damaged_rows(&self) -> Range<usize> {
        let (touched, stale) = (self.grid.changes.rows(), self.grid.changes.stale_rows());
        match self.view {
            _ if self.grid.changes.everything => 0..self.display_size().rows,
            Some(_) => stale,
            None => touched.start.min(stale.start)..touched.end.max(stale.end),
        }
    }

    /// Each displayed row that changed, from the top, with its columns. They never split a wide character.
    #[inline]
    pub fn dirty_rows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let changes = &self.grid.changes;
        self.damaged_rows().filter_map(move |row| {
            if changes.everything || changes.stale_rows().contains(&row) {
                return Some((row, 0..self.size().cols));
            }
            let cols = changes.rows().contains(&row).then(|| self.grid.dirty(row))?;
            (!cols.is_empty()).then(|| (row, self.grid.row(row).whole_characters(cols)))
        })
    }

    #[inline]
    pub fn clear_damage(&mut self) {
        self.grid.clear_changes();
    }

    pub fn damage_everything(&mut self) {
        self.grid.changes.everything = true;
    }

    pub(super) fn damage_colors(&mut self) {
        self.grid.changes.colors = true;
        self.damage_everything();
    }

    /// Ends each public call that changes text, and brings what is laid over the text up to date.
    #[inline]
    pub(super) fn finish_change(&mut self) {
        if self.selection.is_some() {
            self.check_selection();
        }
        if self.view.is_some() {
            self.refresh_view();
        }
        // Scrolling would carry the banner along.
        if self.banner.is_some() {
            self.damage_everything();
        }
        if self.has_labels() {
            self.update_position();
        }
    }

    /// The numbers of all lines: history, then the screen.
    pub fn lines(&self) -> Range<u64> {
        self.history.lines().start..self.history.next_line + self.size().rows as u64
    }

    #[inline]
    fn top_line(&self) -> u64 {
        self.view.as_ref().map_or(self.history.next_line, |view| view.top)
    }

    /// How many lines the display is scrolled back. It stays with its text as output arrives.
    #[inline]
    pub fn view_offset(&self) -> usize {
        (self.history.next_line - self.top_line()) as usize
    }

    /// Scrolls the display back by `lines` from the live screen, as far as history goes.
    pub fn set_view_offset(&mut self, lines: usize) -> Result<(), Error> {
        let top = self.history.next_line - lines.min(self.history.len()) as u64;
        if top == self.top_line() {
            return Ok(());
        }
        self.view = Some(match self.view.take() {
            Some(view) => View { top, filled: 0, ..view },
            None => {
                View { top, filled: 0, grid: Grid::new(self.memory, self.size())?, scratch: self.scratch()? }
            }
        });
        self.refresh_view();
        Ok(())
    }

    /// Scrolls so that `line` is displayed: in the middle, if it is not displayed already.
    pub fn reveal(&mut self, line: u64) -> Result<(), Error> {
        let rows = self.size().rows as u64;
        if (self.top_line()..self.top_line() + rows).contains(&line) {
            return Ok(());
        }
        self.set_view_offset((self.history.next_line + rows / 2).saturating_sub(line) as usize)
    }

    /// Room to unpack any line of history, which may be wider than the screen is now.
    pub(super) fn scratch<'s>(&self) -> Result<Buffer<'s, Cell>, Error> {
        Buffer::with_len(self.memory, Size::MAX.cols)
    }

    fn refresh_view(&mut self) {
        let Some(view) = &mut self.view else { return };
        let (lines, rows) = (self.history.lines(), view.grid.size().rows);
        if view.top < lines.start {
            (view.top, view.filled) = (lines.start, 0);
        }
        if view.filled < rows {
            self.grid.changes.everything = true;
        }
        while view.filled < rows
            && let Some(row) = self.history.row(view.top + view.filled as u64, &mut view.scratch)
        {
            view.grid.set_row(view.filled, &row);
            view.filled += 1;
        }
        if view.filled == 0 {
            self.view = None;
        }
    }

    /// Follows the lines of `old`, which have been rewrapped to end where they did and begin at `start`.
    #[cfg(feature = "alloc")]
    pub(super) fn renumber_display(&mut self, old: Range<u64>, start: u64) {
        if self.selection.is_some_and(|span| span.start.line < old.end) {
            self.drop_selection();
        }
        if let Some(view) = self.view.as_mut().filter(|view| view.top < old.end) {
            (view.top, view.filled) = (start - old.start.saturating_sub(view.top), 0);
        }
    }

    /// The place in the text that is displayed at this cell, or at the nearest that holds text.
    pub fn point_at(&self, row: usize, col: usize) -> Point {
        let row = row.min(self.size().rows - 1);
        let (size, cols) = (self.display_row(row).size, self.size().cols);
        let col = if size.columns(cols) == cols { col } else { col / 2 };
        Point { line: self.top_line() + row as u64, col: col.min(size.columns(cols) - 1) }
    }

    pub fn selection(&self) -> Option<Span> {
        self.selection
    }

    /// Highlights a span, until the text under it changes.
    pub fn set_selection(&mut self, span: Option<Span>) {
        if span != self.selection {
            for span in [core::mem::replace(&mut self.selection, span), span].into_iter().flatten() {
                self.grid.changes.redraw(self.rows_of(span, self.top_line()));
            }
        }
    }

    /// The rows that `span` lies on, when line number `top` is in the first.
    fn rows_of(&self, span: Span, top: u64) -> Range<usize> {
        let row = |line: u64| line.saturating_sub(top).min(self.size().rows as u64) as usize;
        row(span.start.line)..row(span.end.line.saturating_add(1))
    }

    /// Drops the selection if its text has changed or is gone.
    fn check_selection(&mut self) {
        let Some(span) = self.selection else { return };
        let mut rows = self.rows_of(span, self.history.next_line);
        if span.start.line < self.lines().start || rows.any(|row| !self.grid.dirty(row).is_empty()) {
            self.drop_selection();
        }
    }

    #[inline]
    pub(super) fn drop_selection(&mut self) {
        if self.selection.take().is_some() {
            self.damage_everything();
        }
    }
}
