//! The short cuts that nearly all output takes. Each deals with a row once for many characters, and
//! does what [`Terminal::print_char`] and the parser would do a byte at a time.

use super::{Area, Pen, Terminal, sgr};
use crate::packed::Content;
use crate::parser::read_number;
use crate::run::{Run, copy_ascii};
use crate::{Cell, Emulation, Modes, widen};

impl Terminal<'_> {
    /// Prints as much of the printable ASCII that `bytes` start with as fits the row, and returns the rest.
    #[inline(always)]
    pub(super) fn print_ascii<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let end = self.prepare_to_print();
        let Pen { row, col, style, .. } = self.regs.pen;
        let count = self.grid.write(
            row,
            col..end,
            #[inline(always)]
            |cells| (widen::printable(bytes, cells, style), Content::of_ascii(style)),
        );
        let (text, rest) = bytes.split_at(count);
        if let Some(&last) = text.last() {
            self.regs.last_char = last.into();
        }
        self.advance(count, end);
        rest
    }

    /// If `bytes`, which follow a CSI, start with a whole CUP, EL or SGR of the usual kind, obeys that
    /// and returns the rest. These three are most of what full-screen programs send.
    #[inline(always)]
    pub(super) fn take_usual_csi<'b>(&mut self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        if self.emulation != Emulation::Vt {
            return None;
        }
        let mut rest = bytes;
        match read_number(&mut rest)? {
            (row @ 1.., b';') if let Some((col @ 1.., b'H')) = read_number(&mut rest) => {
                self.go_to(row as usize - 1, col as usize - 1);
            }
            (0, b'K') => self.erase_in_line(0, false),
            (_, b';' | b'm') => {
                (self.regs.pen.style, rest) =
                    sgr::read_usual(self.regs.pen.style, bytes, self.defaults.attrs)?;
                self.regs.last_char = '\0';
                // Text in one colour is seldom long, and others tend to follow.
                return Some(if let [b' '..=0xff, ..] = rest { self.print_mixed(rest) } else { rest });
            }
            _ => return None,
        }
        self.regs.last_char = '\0';
        Some(rest)
    }

    /// Takes spacing characters and SGR sequences for as long as they fit the row, and returns the
    /// rest, which may be all of `bytes`.
    #[inline(always)]
    pub(super) fn print_mixed<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let Pen { row, col, style, wrap_pending, .. } = self.regs.pen;
        let end = self.line_end();
        if wrap_pending || col >= end || !self.takes_runs() {
            return bytes;
        }
        let (mut run, last_char) = (Run::new(bytes, style, self.defaults.attrs), &mut self.regs.last_char);
        let count = self.grid.write(row, col..end, |cells| (fill(&mut run, cells, last_char), run.content));
        self.regs.pen.style = run.style;
        self.advance(count, end);
        run.bytes
    }

    #[inline(always)]
    fn takes_runs(&self) -> bool {
        self.mode(Modes::UTF8) && self.emulation == Emulation::Vt
    }

    /// Whether a CR and a line feed would scroll the whole of the primary screen.
    #[inline(always)]
    pub(super) fn is_about_to_scroll(&self) -> bool {
        self.regs.pen.row + 1 == self.size().rows
            && self.regs.margins == Area::whole(self.size())
            && !self.mode(Modes::ALTERNATE_SCREEN)
            && self.takes_runs()
    }

    /// Does such a CR and line feed, and goes on while `bytes` are whole lines that fit: the way of
    /// a listing or a log. What would not change from line to line is not looked at again.
    #[inline(never)]
    pub(super) fn scroll_and_print_lines<'b>(&mut self, mut bytes: &'b [u8]) -> &'b [u8] {
        loop {
            self.copy_to_history(0);
            let (mut run, mut last_char) = (Run::new(bytes, self.regs.pen.style, self.defaults.attrs), '\0');
            let count = self.grid.scroll_and_write(run.style, |cells| {
                let mut count = copy_ascii(&mut run.bytes, cells, run.style);
                if !run.bytes.starts_with(b"\r\n") {
                    last_char = cells[..count].last().map_or('\0', |cell| cell.ch());
                    count += fill(&mut run, &mut cells[count..], &mut last_char);
                    self.regs.pen.style = run.style;
                }
                (count, run.content)
            });
            let Some(rest) = run.bytes.strip_prefix(b"\r\n") else {
                self.regs.last_char = last_char;
                self.place(self.regs.pen.row, 0);
                self.advance(count, self.size().cols);
                return run.bytes;
            };
            bytes = rest;
        }
    }
}

/// Fills `cells` from `run`, keeps track of what REP would repeat, and counts them.
#[inline(always)]
fn fill(run: &mut Run<'_>, cells: &mut [Cell], last_char: &mut char) -> usize {
    let (count, before_sgr) = run.fill(cells);
    match cells[..count].last() {
        _ if before_sgr == Some(count) => *last_char = '\0',
        Some(cell) => *last_char = cell.ch(),
        None => {}
    }
    count
}
