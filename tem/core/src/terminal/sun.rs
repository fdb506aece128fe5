//! Where the illumos console differs from a VT. It also wraps as soon as the last column is written.

use super::{Pen, Terminal};
use crate::{Color, Host, Modes, Style};

impl Terminal<'_> {
    pub(super) fn sun_csi(&mut self, command: u8, host: &mut dyn Host) {
        let first = self.parser.params.get(0);
        match command {
            b'@'..=b'G'
            | b'J'..=b'M'
            | b'P'
            | b'S'
            | b'T'
            | b'X'
            | b'Z'
            | b'`'
            | b'a'
            | b'd'..=b'g'
            | b'u' => {
                self.ansi_csi(command, host);
            }
            b'I' => {}
            b'p' | b'q' => {
                self.set_reverse_screen(command == b'q');
                self.clear_and_home();
            }
            b'r' => self.regs.sun_scroll = first,
            b's' => {
                self.set_reverse_screen(false);
                self.regs.pen.style = Style::PLAIN.with_attrs(self.defaults.attrs);
                self.regs.pen.underline_color = Color::Default;
                self.choose_printer();
                self.regs.modes.insert(Modes::CURSOR_VISIBLE);
                self.regs.sun_scroll = 1;
            }
            b't' if first == 18 => self.window_operation(first, host),
            _ => self.unknown(),
        }
    }

    /// A line feed in jump-scroll or wrap mode.
    #[cold]
    pub(super) fn sun_index(&mut self) {
        let (Pen { row, col, style, .. }, rows) = (self.regs.pen, self.size().rows);
        match self.regs.sun_scroll.min(rows) {
            0 => {
                let next = (row + 1) % rows;
                self.grid.clear(next..next + 1, style);
                self.place(next, col);
            }
            jump if row + 1 == rows => {
                self.scroll_up(jump);
                self.place(rows - jump, col);
            }
            _ => self.place(row + 1, col),
        }
    }

    pub(super) fn clear_and_home(&mut self) {
        self.clear_screen();
        self.place(0, 0);
    }
}
