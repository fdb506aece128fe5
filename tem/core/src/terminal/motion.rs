//! Moving the cursor, and the margins that bound it. Any move cancels a pending wrap; a tab does not.

use super::{Area, Pen, SavedCursor, Terminal};
use crate::grid::Toward;
use crate::{Emulation, Modes};

impl Terminal<'_> {
    #[inline(always)]
    pub(super) fn place(&mut self, row: usize, col: usize) {
        let pen = &mut self.regs.pen;
        (pen.row, pen.col, pen.wrap_pending) = (row, col, false);
    }

    /// What addresses count from, and cannot leave: the margins in origin mode, else the screen.
    #[inline(always)]
    pub(super) fn addressable(&self) -> Area {
        if self.mode(Modes::ORIGIN) { self.regs.margins } else { Area::whole(self.size()) }
    }

    /// The cursor's row and column as a program addresses them.
    pub(super) fn address(&self) -> (usize, usize) {
        let (Pen { row, col, .. }, area) = (self.regs.pen, self.addressable());
        (row.saturating_sub(area.top), col.saturating_sub(area.left))
    }

    #[inline(always)]
    pub(super) fn go_to(&mut self, row: usize, col: usize) {
        let area = self.addressable();
        self.place((area.top + row).min(area.bottom - 1), (area.left + col).min(area.right - 1));
    }

    #[inline(always)]
    pub(super) fn is_between_side_margins(&self) -> bool {
        self.regs.margins.cols().contains(&self.regs.pen.col)
    }

    pub(super) fn is_inside_margins(&self) -> bool {
        self.is_between_side_margins() && self.regs.margins.rows().contains(&self.regs.pen.row)
    }

    /// Stops at the top margin, unless the cursor is above it. The other three ways are alike.
    pub(super) fn move_up(&mut self, count: usize) {
        let (Pen { row, col, .. }, top) = (self.regs.pen, self.regs.margins.top);
        self.place(row.saturating_sub(count).max(if row < top { 0 } else { top }), col);
    }

    #[inline]
    pub(super) fn move_down(&mut self, count: usize) {
        let (Pen { row, col, .. }, bottom) = (self.regs.pen, self.regs.margins.bottom);
        self.place((row + count).min(if row < bottom { bottom } else { self.size().rows } - 1), col);
    }

    pub(super) fn move_right(&mut self, count: usize) {
        self.place(self.regs.pen.row, (self.regs.pen.col + count).min(self.line_end() - 1));
    }

    /// With reverse wrap it goes on at the end of the row above, and from the top row to the bottom one.
    pub(super) fn move_left(&mut self, count: usize) {
        let (Pen { row, col, wrap_pending, .. }, margins) = (self.regs.pen, self.regs.margins);
        let left = if col < margins.left { 0 } else { margins.left };
        if !self.mode(Modes::REVERSE_WRAP | Modes::AUTO_WRAP) {
            return self.place(row, col.saturating_sub(count).max(left));
        }
        let count = count - usize::from(wrap_pending);
        let Some(beyond) = count.checked_sub(col - left + 1) else { return self.place(row, col - count) };
        let rows = if margins.rows().contains(&row) { margins.rows() } else { 0..self.size().rows };
        let width = margins.right - left;
        let up = (1 + beyond / width) % rows.len();
        let row = rows.start + (row - rows.start + rows.len() - up) % rows.len();
        self.place(row, margins.right - 1 - beyond % width);
    }

    #[inline(always)]
    pub(super) fn carriage_return(&mut self) {
        let (Pen { row, col, .. }, left) = (self.regs.pen, self.regs.margins.left);
        self.place(row, if col >= left || self.mode(Modes::ORIGIN) { left } else { 0 });
    }

    /// IND: down a row, scrolling at the bottom margin.
    #[inline(never)]
    pub(super) fn index(&mut self) {
        if self.regs.sun_scroll != 1 {
            self.sun_index();
        } else if self.regs.pen.row + 1 == self.regs.margins.bottom && self.is_between_side_margins() {
            self.regs.pen.wrap_pending = false;
            self.scroll_up(1);
        } else {
            self.move_down(1);
        }
    }

    /// RI: up a row, scrolling at the top margin.
    pub(super) fn reverse_index(&mut self) {
        if self.regs.pen.row == self.regs.margins.top && self.is_between_side_margins() {
            self.scroll(self.regs.margins, 1, Toward::End);
        }
        self.move_up(1);
    }

    #[inline]
    pub(super) fn line_feed(&mut self) {
        self.index();
        if self.mode(Modes::NEW_LINE) {
            self.carriage_return();
        }
    }

    pub(super) fn next_line(&mut self) {
        self.index();
        self.carriage_return();
    }

    /// DECBI and DECFI: a column sideways, scrolling at the margin.
    pub(super) fn index_sideways(&mut self, toward: Toward) {
        let (Pen { row, col, .. }, Area { left, right, .. }) = (self.regs.pen, self.regs.margins);
        match toward {
            Toward::Start if col == left => self.shift_columns(left, 1, Toward::End),
            Toward::Start => self.place(row, col.saturating_sub(1)),
            Toward::End if col + 1 == right => self.shift_columns(left, 1, Toward::Start),
            Toward::End => self.move_right(1),
        }
    }

    pub(super) fn tab_forward(&mut self, count: usize) {
        if self.regs.pen.wrap_pending && self.mode(Modes::TAB_WRAPS) {
            self.wrap();
        }
        let Pen { row, col, .. } = self.regs.pen;
        let last = self.regs.margins.right.min(self.grid.width(row)) - 1;
        let stop = (col + 1..last).filter(|col| self.regs.tabs.is_set(*col)).nth(count - 1).unwrap_or(last);
        self.regs.pen.col = stop;
    }

    pub(super) fn tab_back(&mut self, count: usize) {
        let (col, first) = (self.regs.pen.col, self.addressable().left);
        let stop = (first..col).rev().filter(|col| self.regs.tabs.is_set(*col)).nth(count - 1);
        self.regs.pen.col = stop.unwrap_or(first);
    }

    /// DECSTBM. A region of less than two rows is refused.
    pub(super) fn set_row_margins(&mut self, top: usize, bottom: usize) {
        let bottom = bottom.min(self.size().rows);
        if top + 1 < bottom {
            (self.regs.margins.top, self.regs.margins.bottom) = (top, bottom);
            self.go_to(0, 0);
        }
    }

    /// DECSLRM, likewise.
    pub(super) fn set_side_margins(&mut self, left: usize, right: usize) {
        let right = right.min(self.size().cols);
        if left + 1 < right {
            (self.regs.margins.left, self.regs.margins.right) = (left, right);
            self.go_to(0, 0);
        }
    }

    /// Each of the two screens has a saved cursor of its own.
    pub(super) fn saved_cursor(&mut self) -> &mut SavedCursor {
        let screen = self.screen_index();
        &mut self.regs.saved_cursors[screen]
    }

    pub(super) fn save_cursor(&mut self) {
        *self.saved_cursor() = SavedCursor { pen: self.regs.pen, origin: self.mode(Modes::ORIGIN) };
    }

    pub(super) fn restore_cursor(&mut self) {
        let SavedCursor { pen, origin } = *self.saved_cursor();
        if self.emulation == Emulation::Sun {
            return self.place(pen.row, pen.col);
        }
        self.regs.modes.set(Modes::ORIGIN, origin);
        let area = self.addressable();
        let (row, col) = (pen.row.clamp(area.top, area.bottom - 1), pen.col.min(area.right - 1));
        self.regs.pen = Pen { row, col, ..pen };
        self.choose_printer();
    }
}
