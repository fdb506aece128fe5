//! One frame on any canvas: the scroll, the damaged cells, and what lies over the text.

use core::ops::Range;

use tem_core::{Attrs, Cell, Cursor, CursorShape, LineSize, Row, Scroll, Terminal};
use visual_io::{Error, Geometry, Rect};

use crate::canvas::{Canvas, CursorMark, Pen, Survey, is_even, standalone};
use crate::ink::Highlight;
use crate::layout::Layout;
use crate::view::View;

/// Some columns of a terminal's row.
type Stretch = (usize, Range<usize>);

/// What a display shows that its terminal does not record.
#[derive(Debug)]
pub(crate) struct Shown {
    cursor: Option<CursorMark>,
    pointer: Option<Stretch>,
    pub(crate) blink_on: bool,
    /// Blinking text may be on the display. The next change of phase finds out.
    pub(crate) blinks: bool,
}

impl Shown {
    pub(crate) const NOTHING: Shown = Shown { cursor: None, pointer: None, blink_on: true, blinks: false };
}

pub(crate) struct Frame<'f, C> {
    pub(crate) canvas: &'f mut C,
    pub(crate) terminal: &'f Terminal<'f>,
    pub(crate) view: &'f View<'f>,
    pub(crate) layout: &'f Layout,
    pub(crate) shown: &'f mut Shown,
}

impl<C: Canvas> Frame<'_, C> {
    /// Draws every cell.
    pub(crate) fn repaint(&mut self) -> Result<(), Error> {
        *self.shown = Shown { blink_on: self.view.blink_on, ..Shown::NOTHING };
        match self.canvas.all_rows(self.terminal)? {
            Some(Survey { blinks, uneven: false }) => self.shown.blinks = blinks,
            _ => (0..self.layout.size.rows)
                .try_for_each(|index| self.redraw(index, 0..self.layout.size.cols))?,
        }
        self.overlay()?;
        if self.shown.cursor.is_none() { self.canvas.hide_cursor() } else { Ok(()) }
    }

    /// Draws what has changed since the last frame.
    #[inline]
    pub(crate) fn update(&mut self, scroll: Option<Scroll>, geometry: &Geometry) -> Result<(), Error> {
        let blinked = core::mem::replace(&mut self.shown.blink_on, self.view.blink_on) != self.view.blink_on
            && self.shown.blinks;
        if !blinked && !self.terminal.is_damaged() && self.overlay_is_current() {
            return Ok(());
        }
        if let Some(scroll) = scroll {
            self.scroll(scroll, geometry)?;
        }
        let follow = |row: usize| scroll.map_or(Some(row), |scroll| moved(row, scroll));
        let painted = self.shown.cursor.as_ref().filter(|_| C::PAINTS_CURSOR);
        let mut under_cursor = painted.and_then(|mark| Some((follow(mark.row)?, mark.cols.clone())));
        for (index, cols) in self.terminal.dirty_rows() {
            // Typing writes just where the cursor was.
            under_cursor
                .take_if(|(row, old)| *row == index && cols.start <= old.start && old.end <= cols.end);
            if index < self.layout.size.rows {
                let row = self.terminal.display_row(index);
                self.paint(index, &row, self.canvas.reach(&row, cols), Highlight::default())?;
            }
        }
        if let Some((index, cols)) = under_cursor {
            self.redraw(index, cols)?;
        }
        if let Some((index, cols)) = self.shown.pointer.take() {
            follow(index).map_or(Ok(()), |index| self.redraw(index, cols))?;
        }
        if blinked {
            self.repaint_blinking()?;
        }
        self.overlay()
    }

    #[inline(never)]
    fn redraw(&mut self, index: usize, cols: Range<usize>) -> Result<(), Error> {
        let row = self.terminal.display_row(index);
        self.paint(index, &row, row.whole_characters(cols), Highlight::default())
    }

    /// Moves whole lines of the display, margins and all, which a driver can do by panning.
    fn scroll(&mut self, scroll: Scroll, geometry: &Geometry) -> Result<(), Error> {
        let (distance, height) = (scroll.lines.unsigned_abs(), self.layout.cell_height);
        let [upper, lower] = [scroll.top, scroll.top + distance].map(|row| self.layout.area(0, row, 0).y);
        let (from, to) = if scroll.lines > 0 { (lower, upper) } else { (upper, lower) };
        let source =
            Rect::new(0, from, geometry.width, ((scroll.bottom - scroll.top - distance) * height) as u16);
        self.canvas.copy(source, to)
    }

    #[inline(never)]
    fn repaint_blinking(&mut self) -> Result<(), Error> {
        self.shown.blinks = false;
        let blinks = |cell: &Cell| cell.style().attrs().contains(Attrs::BLINK);
        for index in 0..self.layout.size.rows {
            let row = self.terminal.display_row(index);
            if let (Some(first), Some(last)) =
                (row.cells.iter().position(blinks), row.cells.iter().rposition(blinks))
            {
                self.redraw(index, first..last + 1)?;
            }
        }
        Ok(())
    }

    /// Draws the mouse and the cursor over the text.
    #[inline(always)]
    fn overlay(&mut self) -> Result<(), Error> {
        if self.view.pointer.is_some() {
            self.draw_pointer()?;
        }
        let cursor = self.terminal.display_cursor();
        if !self.view.cursor_on || !cursor.visible || cursor.row >= self.layout.size.rows {
            return if self.shown.cursor.take().is_some() { self.canvas.hide_cursor() } else { Ok(()) };
        }
        let row = self.terminal.display_row(cursor.row);
        let mark = self.mark(cursor, &row);
        let cols = self.place(&row, mark.cols.clone());
        let pointed = self.shown.pointer.as_ref().is_some_and(|at| at.0 == mark.row && at.1 == mark.cols);
        if cols.is_empty() {
            self.canvas.hide_cursor()?;
        } else if C::PAINTS_CURSOR && mark.shape == CursorShape::Block && mark.lines.is_none() {
            self.paint(mark.row, &row, mark.cols.clone(), Highlight { inverted: pointed, cursor: true })?;
        } else {
            let inverted = pointed ^ row.selected.contains(&cursor.col);
            let pen = Pen { highlight: Highlight { inverted, cursor: false }, ..Pen::default() };
            self.canvas.cursor(&mark, cols, row.cell(cursor.col).style(), pen)?;
        }
        self.shown.cursor = Some(mark);
        Ok(())
    }

    #[inline(never)]
    fn draw_pointer(&mut self) -> Result<(), Error> {
        self.shown.pointer = self.pointer();
        let Some((index, cols)) = self.shown.pointer.clone() else { return Ok(()) };
        let row = self.terminal.display_row(index);
        if self.canvas.arrow(self.place(&row, cols.clone()).start, index, row.cell(cols.start).style())? {
            return Ok(());
        }
        self.paint(index, &row, cols, Highlight { inverted: true, cursor: false })
    }

    #[inline]
    fn pointer(&self) -> Option<Stretch> {
        let (col, index) = self.view.pointer?;
        (col < self.layout.size.cols && index < self.layout.size.rows).then(|| {
            let row = self.terminal.display_row(index);
            (index, whole_character(&row, col / magnification(&row)))
        })
    }

    fn overlay_is_current(&self) -> bool {
        let cursor = self.terminal.display_cursor();
        let shows = self.view.cursor_on && cursor.visible && cursor.row < self.layout.size.rows;
        let mark = shows.then(|| self.mark(cursor, &self.terminal.display_row(cursor.row)));
        self.shown.cursor == mark && self.shown.pointer == self.pointer()
    }

    #[inline(always)]
    fn mark(&self, cursor: Cursor, row: &Row) -> CursorMark {
        let (cols, lines) = (whole_character(row, cursor.col), self.view.cursor_lines);
        CursorMark { row: cursor.row, cols, shape: cursor.style.shape, lines }
    }

    /// The display's columns that show `cols` of `row`.
    #[inline(always)]
    fn place(&self, row: &Row, cols: Range<usize>) -> Range<usize> {
        let edge = |col: usize| col.saturating_mul(magnification(row)).min(self.layout.size.cols);
        edge(cols.start)..edge(cols.end)
    }

    #[inline(always)]
    fn paint(
        &mut self,
        index: usize,
        row: &Row,
        cols: Range<usize>,
        highlight: Highlight,
    ) -> Result<(), Error> {
        if is_even(row) {
            self.paint_evenly(index, row, cols, highlight)
        } else {
            self.paint_unevenly(index, row, cols, highlight)
        }
    }

    #[inline(always)]
    fn paint_evenly(
        &mut self,
        index: usize,
        row: &Row,
        cols: Range<usize>,
        highlight: Highlight,
    ) -> Result<(), Error> {
        let (end, pen) = (cols.end.min(self.layout.size.cols), Pen { highlight, ..Pen::default() });
        let written = row.cells.len().min(end);
        if cols.start < written {
            self.shown.blinks |=
                self.canvas.cells(cols.start, index, &row.cells[cols.start..written], pen)?;
        }
        let first_blank = cols.start.max(written);
        if first_blank < end {
            self.canvas.blanks(first_blank, index, end - first_blank, row.blank.style(), pen)?;
        }
        Ok(())
    }

    /// Paints a row that is partly selected or of double size.
    #[inline(never)]
    fn paint_unevenly(
        &mut self,
        index: usize,
        row: &Row,
        cols: Range<usize>,
        base: Highlight,
    ) -> Result<(), Error> {
        let highlight = |col| Highlight { inverted: base.inverted ^ row.selected.contains(&col), ..base };
        if row.size == LineSize::Normal {
            let [first, end] =
                [row.selected.start, row.selected.end].map(|col| col.max(cols.start).min(cols.end));
            return [cols.start..first, first..end, end..cols.end]
                .into_iter()
                .try_for_each(|part| self.paint_evenly(index, row, part.clone(), highlight(part.start)));
        }
        for place in self.place(row, cols) {
            let col = place / 2;
            let (cell, is_tail) =
                if col < row.cells.len() { standalone(row.cells, col) } else { (row.blank, false) };
            let pen = Pen { highlight: highlight(col), size: row.size, second_half: place % 2 == 1, is_tail };
            self.shown.blinks |= self.canvas.cells(place, index, &[cell], pen)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn magnification(row: &Row) -> usize {
    if row.size == LineSize::Normal { 1 } else { 2 }
}

/// The columns of the character at `col`.
#[inline(always)]
fn whole_character(row: &Row, col: usize) -> Range<usize> {
    row.whole_characters(col..col + 1)
}

/// Where a scroll takes what was on `row`, unless that is off the region.
fn moved(row: usize, scroll: Scroll) -> Option<usize> {
    let region = scroll.top..scroll.bottom;
    if !region.contains(&row) {
        return Some(row);
    }
    row.checked_add_signed(-scroll.lines).filter(|row| region.contains(row))
}
