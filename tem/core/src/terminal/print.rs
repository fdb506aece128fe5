//! Putting characters on the screen.

use super::feed::{CSI, ESC};
use super::{Pen, Terminal};
use crate::grid::Toward;
use crate::packed::Content;
use crate::{Attrs, Cell, Color, Emulation, MAX_MARKS, Modes, Style, char_width};

impl Terminal<'_> {
    pub(super) fn can_print_directly(&self) -> bool {
        self.regs.modes & (Modes::INSERT | Modes::DISPLAY_CONTROLS | Modes::ANSI) == Modes::ANSI
            && self.regs.pen.charsets.is_transparent()
            && self.screen_map.is_empty()
            && self.regs.pen.underline_color == Color::Default
            && !self.regs.cluster_is_open
    }

    /// To be called after any change to what [`Self::can_print_directly`] looks at, so that
    /// printing need not look at it all.
    pub(super) fn choose_printer(&mut self) {
        self.direct = self.can_print_directly();
    }

    /// The column after the last that the cursor can write to without wrapping.
    #[inline(always)]
    pub(super) fn line_end(&self) -> usize {
        let (Pen { row, col, .. }, right) = (self.regs.pen, self.regs.margins.right);
        let width = self.grid.width(row);
        if col < right { right.min(width) } else { width }
    }

    /// Carries out a pending wrap, and returns the line's end, which is then beyond the cursor.
    #[inline(always)]
    pub(super) fn prepare_to_print(&mut self) -> usize {
        if self.regs.pen.wrap_pending {
            self.wrap();
        }
        let end = self.line_end();
        self.regs.pen.col = self.regs.pen.col.min(end - 1);
        end
    }

    #[inline(never)]
    pub(super) fn wrap(&mut self) {
        self.regs.pen.wrap_pending = false;
        if self.mode(Modes::AUTO_WRAP) {
            let row = self.regs.pen.row;
            if self.regs.margins.left == 0 && self.line_end() == self.grid.width(row) {
                self.grid.set_wrapped(row, true);
            }
            self.index();
            self.regs.pen.col = self.regs.margins.left;
        }
    }

    /// Moves past `count` cells that were just written.
    #[inline(always)]
    pub(super) fn advance(&mut self, count: usize, end: usize) {
        self.regs.pen.col += count;
        if self.regs.pen.col == end {
            (self.regs.pen.col, self.regs.pen.wrap_pending) = (end - 1, true);
            if self.emulation != Emulation::Vt {
                self.wrap();
            }
        }
    }

    /// Prints a byte through the character sets.
    pub(super) fn print_byte(&mut self, byte: u8) {
        if let Some(ch) = self.regs.pen.charsets.translate(byte) {
            self.print_char(ch);
        }
        self.choose_printer();
    }

    /// Prints a screen map's entry, which takes one cell whatever it is.
    pub(super) fn print_mapped(&mut self, ch: char) {
        self.put(if ch.is_control() { char::REPLACEMENT_CHARACTER } else { ch }, 1);
    }

    pub(super) fn print_char(&mut self, ch: char) {
        if core::mem::take(&mut self.regs.pen.charsets.single_shift) != 0 {
            self.choose_printer();
        }
        #[cfg(feature = "alloc")]
        if self.mode(Modes::GRAPHEME_CLUSTERS) {
            return self.print_in_cluster(ch);
        }
        match char_width(ch) {
            0 => self.combine(ch, 1 + MAX_MARKS),
            width => self.put(ch, width),
        }
    }

    pub(super) fn put(&mut self, ch: char, width: usize) {
        let Pen { style, underline_color, .. } = self.regs.pen;
        let color = if style.attrs().contains(Attrs::UNDERLINE) { underline_color } else { Color::Default };
        self.put_cell(Cell::new(ch, style).with_underline_color(color), width);
    }

    pub(super) fn put_cell(&mut self, cell: Cell, width: usize) {
        let mut end = self.prepare_to_print();
        if self.regs.pen.col + width > end {
            self.wrap();
            end = self.prepare_to_print();
        }
        // A wide character has no place if wrapping is off, or if the next row is too narrow as well.
        if self.regs.pen.col + width > end {
            return;
        }
        let Pen { row, col, style, .. } = self.regs.pen;
        if self.mode(Modes::INSERT) && col >= self.regs.margins.left {
            self.grid.shift(row, col..end, width, Toward::End, style);
        }
        let is_plain = width == 1 && cell.text < 0x80 && cell.style == Style::PLAIN;
        self.grid.write(row, col..end, |cells| {
            if width == 1 {
                cells[0] = cell.narrow();
            } else {
                cells[..2].copy_from_slice(&cell.halves());
            }
            (width, if is_plain { Content::empty() } else { Content::all() })
        });
        self.regs.last_char = cell.ch();
        self.advance(width, end);
    }

    /// The row and the first column of the character before the cursor.
    pub(super) fn previous_character(&self) -> Option<(usize, usize)> {
        let Pen { row, col, wrap_pending, .. } = self.regs.pen;
        let (row, col) = match (row, col) {
            _ if wrap_pending => (row, col),
            (1.., 0) if self.grid.row(row - 1).wrapped => (row - 1, self.grid.width(row - 1) - 1),
            _ => (row, col.checked_sub(1)?),
        };
        Some((row, self.grid.row(row).whole_characters(col..col + 1).start))
    }

    /// Adds a mark to the character before the cursor, unless that has `limit` characters already.
    pub(super) fn combine(&mut self, mark: char, limit: usize) {
        let (row, col) = self.previous_character().unwrap_or((self.regs.pen.row, 0));
        if let Some(cell) = self.lengthened(self.grid.row(row).cell(col), mark, limit) {
            self.grid.edit(row, col..col + 1)[0] = cell;
        }
    }

    /// `cell` with one more character, if there is room for it.
    pub(super) fn lengthened(&mut self, cell: Cell, ch: char, limit: usize) -> Option<Cell> {
        Some(cell.with_mark(ch))
            .filter(|marked| *marked != cell)
            .or_else(|| self.with_longer_tail(cell, ch, limit))
    }

    /// REP. Whole rows beyond a screenful are left out: they would only scroll by.
    pub(super) fn repeat(&mut self, ch: char, count: usize) {
        if ch == '\0' {
            return;
        }
        let width = char_width(ch).max(1);
        let per_row = self.regs.margins.cols().len() / width;
        let screenful = self.size().cols + per_row * self.size().rows;
        let mut count = count.checked_sub(screenful).map_or(count, |more| screenful + more % per_row);
        if cfg!(feature = "alloc") && self.direct && ch.is_ascii() {
            let run = [ch as u8; 128];
            while count > 0 {
                let part = count.min(run.len());
                count -= part - self.print_ascii(&run[..part]).len();
            }
        }
        (0..count).for_each(|_| self.put(ch, width));
        self.regs.last_char = '\0';
    }

    /// Shows a byte in display-controls mode, where only a line feed and the mode's own end act.
    pub(super) fn display_byte(&mut self, byte: u8) {
        self.print_visibly(byte.into());
        match self.parser.remember(byte) {
            [ESC, b'[', b'3', b'l'] | [_, CSI, b'3', b'l'] => self.set_display_controls(false),
            [.., b'\n' | 0x0b | 0x0c] => self.next_line(),
            _ => {}
        }
    }

    /// Prints any character; a control as its picture, a C1 control as those of its 7-bit form.
    fn print_visibly(&mut self, ch: char) {
        const PICTURES: u32 = 0x2400;
        match ch {
            ..' ' => self.put(char::from_u32(PICTURES + u32::from(ch)).unwrap_or('?'), 1),
            '\x7f' => self.put('␡', 1),
            '\u{80}'..'\u{a0}' => ['␛', (ch as u8 - 0x40).into()].into_iter().for_each(|ch| self.put(ch, 1)),
            _ => self.print_char(ch),
        }
    }

    /// Shows a message in `style`, on lines of its own. Controls other than line feeds and tabs are
    /// shown as `^[` and the like. The program's modes, style and half-read sequence stay as they are.
    pub fn write_message(&mut self, text: &str, style: Style) {
        let (pen, modes) = (self.regs.pen, self.regs.modes);
        self.regs.modes = (modes - Modes::INSERT) | Modes::AUTO_WRAP;
        if pen.col > self.regs.margins.left {
            self.next_line();
        }
        for line in text.lines() {
            (self.regs.pen.style, self.regs.pen.underline_color) = (style, Color::Default);
            for ch in line.chars() {
                match ch {
                    '\t' => self.tab_forward(1),
                    ..' ' | '\x7f' => {
                        ['^', (ch as u8 ^ 0x40).into()].into_iter().for_each(|ch| self.put(ch, 1))
                    }
                    '\u{80}'..'\u{a0}' => self.put(char::REPLACEMENT_CHARACTER, 1),
                    _ => self.print_char(ch),
                }
            }
            (self.regs.pen.style, self.regs.pen.underline_color) = (pen.style, pen.underline_color);
            self.next_line();
        }
        (self.regs.pen.charsets, self.regs.modes) = (pen.charsets, modes);
        self.choose_printer();
        self.finish_change();
    }
}
