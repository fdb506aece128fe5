//! Erasing, inserting, deleting and scrolling. What is uncovered takes the current background.

use core::ops::Range;

use super::{Area, Pen, Terminal};
use crate::grid::Toward;
#[cfg(feature = "alloc")]
use crate::packed::Content;
use crate::{Attrs, LineSize, Modes};

impl Terminal<'_> {
    /// Scrolls the text within the margins up. Rows that leave the top of the primary screen go to history.
    #[inline(always)]
    pub(super) fn scroll_up(&mut self, count: usize) {
        let area = self.regs.margins;
        let count = count.min(area.bottom - area.top);
        if area.top != 0 || !self.is_full_width(area) || self.mode(Modes::ALTERNATE_SCREEN) {
            return self.scroll(area, count, Toward::Start);
        }
        self.copy_rows_to_history(count);
        if area.bottom != self.size().rows {
            self.drop_selection();
        }
        self.grid.scroll(area.rows(), count, Toward::Start, self.regs.pen.style);
    }

    #[inline(never)]
    fn copy_rows_to_history(&mut self, count: usize) {
        for row in 0..count {
            self.copy_to_history(row);
        }
    }

    #[inline(always)]
    pub(super) fn copy_to_history(&mut self, row: usize) {
        let (row, traits) = (self.grid.row(row), self.grid.traits(row));
        self.history.push(&row, traits);
        #[cfg(feature = "alloc")]
        if traits.content.contains(Content::EXTRAS) && !self.extras.is_empty() {
            self.extras.keep(row.cells, self.history.next_line);
        }
    }

    /// Puts the rows down to the last that has text into history, before they are erased.
    fn copy_screen_to_history(&mut self) {
        let has_text =
            |row: &usize| self.grid.row(*row).cells.iter().any(|cell| cell.ch() != ' ' || !cell.is_simple());
        if let Some(last) = (0..self.size().rows).rfind(has_text) {
            self.grid.set_wrapped(last, false);
            self.copy_rows_to_history(last + 1);
            self.drop_selection();
        }
    }

    #[inline(always)]
    fn is_full_width(&self, area: Area) -> bool {
        area.right - area.left == self.size().cols
    }

    /// Scrolls without keeping what leaves. Lines change their numbers, so a selection cannot stay.
    #[inline(never)]
    pub(super) fn scroll(&mut self, area: Area, count: usize, toward: Toward) {
        self.drop_selection();
        let count = count.min(area.bottom - area.top);
        if self.is_full_width(area) {
            self.grid.scroll(area.rows(), count, toward, self.regs.pen.style);
        } else {
            self.scroll_between_margins(area, count, toward);
        }
    }

    #[inline(never)]
    fn scroll_between_margins(&mut self, area: Area, count: usize, toward: Toward) {
        let height = area.rows().len();
        let row = |step| if toward == Toward::Start { area.top + step } else { area.bottom - 1 - step };
        for step in 0..height {
            if step + count < height {
                self.grid.copy(row(step + count), area.cols(), row(step), area.left);
            } else {
                self.grid.erase(row(step), area.cols(), self.regs.pen.style);
            }
        }
    }

    /// IL and DL. They do nothing outside the margins, and go to the left one.
    pub(super) fn shift_lines(&mut self, count: usize, toward: Toward) {
        if self.is_inside_margins() {
            let area = Area { top: self.regs.pen.row, ..self.regs.margins };
            self.scroll(area, count, toward);
            self.place(area.top, area.left);
        }
    }

    /// ICH and DCH. They do nothing outside the side margins.
    pub(super) fn shift_characters(&mut self, count: usize, toward: Toward) {
        let (Pen { row, col, style, .. }, end) = (self.regs.pen, self.line_end());
        if self.is_between_side_margins() && col < end {
            self.grid.shift(row, col..end, count, toward, style);
            self.regs.pen.wrap_pending = false;
        }
    }

    /// DECIC, DECDC, SL and SR: moves all from `col` to the right margin, if the cursor is inside the margins.
    pub(super) fn shift_columns(&mut self, col: usize, count: usize, toward: Toward) {
        if self.is_inside_margins() {
            for row in self.regs.margins.rows() {
                self.grid.shift(row, col..self.regs.margins.right, count, toward, self.regs.pen.style);
            }
        }
    }

    /// Whether an erase leaves protected cells: a selective one does, and after SPA any does.
    #[inline]
    fn spares(&self, selective: bool) -> bool {
        (selective && self.mode(Modes::DEC_PROTECTION)) || self.mode(Modes::ISO_PROTECTION)
    }

    #[inline]
    pub(super) fn erase_cells(&mut self, row: usize, cols: Range<usize>, spare_protected: bool) {
        if spare_protected {
            self.erase_unprotected(row, cols);
        } else {
            self.grid.erase(row, cols, self.regs.pen.style);
        }
    }

    fn erase_unprotected(&mut self, row: usize, mut cols: Range<usize>) {
        while !cols.is_empty() {
            let line = self.grid.row(row);
            let end = cols.clone().find(|col| line.cell(*col).style.attrs().contains(Attrs::PROTECTED));
            let end = end.unwrap_or(cols.end);
            if cols.start < end {
                self.grid.erase(row, cols.start..end, self.regs.pen.style);
            }
            cols.start = end + 1;
        }
    }

    /// ECH. Margins do not bound it.
    pub(super) fn erase_characters(&mut self, count: usize) {
        let Pen { row, col, .. } = self.regs.pen;
        self.erase_cells(row, col..self.size().cols.min(col + count), self.spares(false));
        self.regs.pen.wrap_pending = false;
    }

    /// EL and DECSEL: 0 from the cursor on, 1 up to it, 2 all.
    #[inline]
    pub(super) fn erase_in_line(&mut self, part: usize, selective: bool) {
        let Pen { row, col, .. } = self.regs.pen;
        let cols = match part {
            0 => col..self.size().cols,
            1 => 0..col + 1,
            2 => 0..self.size().cols,
            _ => return self.unknown(),
        };
        self.erase_cells(row, cols, self.spares(selective));
        self.regs.pen.wrap_pending = false;
    }

    /// ED and DECSED: as [`Self::erase_in_line`], and 3 for history.
    pub(super) fn erase_in_display(&mut self, part: usize, selective: bool) {
        let (Pen { row, col, style, .. }, size) = (self.regs.pen, self.size());
        let rows = match part {
            0 if (row, col) != (0, 0) => row + 1..size.rows,
            1 if (row + 1, col + 1) != (size.rows, size.cols) => 0..row,
            0..=2 => 0..size.rows,
            3 => return self.erase_history(),
            _ => return self.unknown(),
        };
        if rows.len() == size.rows && !self.mode(Modes::ALTERNATE_SCREEN) {
            self.displaced = 0;
            if part == 2 && self.options.clear_to_history && !self.spares(selective) {
                self.copy_screen_to_history();
            }
        }
        // A shell marks its prompt, and then erases all from the cursor on to make room for it.
        let is_prompt = part != 2 && self.grid.traits(row).prompt;
        self.erase_in_line(part, selective);
        if self.spares(selective) {
            rows.for_each(|row| self.erase_unprotected(row, 0..size.cols));
        } else {
            self.grid.clear(rows, style);
            self.grid.set_prompt(row, is_prompt);
        }
    }

    /// Erases every row, protected or not.
    pub(super) fn clear_screen(&mut self) {
        self.grid.clear(0..self.size().rows, self.regs.pen.style);
        self.regs.pen.wrap_pending = false;
        if !self.mode(Modes::ALTERNATE_SCREEN) {
            self.displaced = 0;
        }
    }

    pub(super) fn erase_history(&mut self) {
        self.history.clear();
        self.sweep_images();
        self.displaced = 0;
    }

    /// DECSWL, DECDWL and DECDHL. An enlarged row hides its right half. Side margins rule them out.
    pub(super) fn set_line_size(&mut self, size: LineSize) {
        let (Pen { row, col, .. }, cols) = (self.regs.pen, self.size().cols);
        if self.mode(Modes::SIDE_MARGINS) {
            return;
        }
        self.grid.set_line_size(row, size);
        self.regs.pen.col = col.min(size.columns(cols) - 1);
    }
}
