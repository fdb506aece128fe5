//! The short cuts that nearly all output takes. Each deals with a row once for many characters, and
//! does what [`Terminal::print_char`] and the parser would do a byte at a time.

use super::feed::ESC;
use super::{Pen, Terminal, sgr};
use crate::parser::read_number;
use crate::unicode::{self, is_narrow_in_two_bytes};
use crate::{Cell, Emulation, Modes, Style, vector};

impl Terminal<'_> {
    /// Prints as much of the printable ASCII that `bytes` start with as fits the row, and returns the rest.
    #[inline(always)]
    pub(super) fn print_ascii<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let end = self.prepare_to_print();
        let Pen { row, col, style, .. } = self.regs.pen;
        let (text, rest) = bytes.split_at(vector::printable_prefix(bytes, end - col));
        let Some(last) = text.last() else { return rest };
        self.regs.last_char = (*last).into();
        self.grid.write(row, col..col + text.len(), style == Style::PLAIN, |cells| {
            for (cell, byte) in cells.iter_mut().zip(text) {
                *cell = Cell::new((*byte).into(), style);
            }
            text.len()
        });
        self.advance(text.len(), end);
        rest
    }

    /// If `bytes`, which follow a CSI, start with a whole CUP, EL or SGR of the usual kind, obeys that
    /// and returns the rest. These three are most of what full-screen programs send.
    #[inline(always)]
    pub(super) fn take_usual_csi<'b>(&mut self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let mut rest = Some(bytes).filter(|_| self.emulation == Emulation::Vt)?;
        match read_number(&mut rest)? {
            (row @ 1.., b';') if let Some((col @ 1.., b'H')) = read_number(&mut rest) => {
                self.go_to(usize::from(row) - 1, usize::from(col) - 1);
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
    #[inline(never)]
    pub(super) fn print_mixed<'b>(&mut self, mut bytes: &'b [u8]) -> &'b [u8] {
        let Pen { row, col, mut style, wrap_pending, .. } = self.regs.pen;
        let end = self.line_end();
        if wrap_pending || col >= end || !self.mode(Modes::UTF8) || self.emulation != Emulation::Vt {
            return bytes;
        }
        let Self { grid, regs, defaults, .. } = self;
        let count = grid.write(row, col..end, false, |cells| {
            // The cells written, and how many of them came before the last SGR.
            let (mut count, mut before_sgr) = (0, 0);
            loop {
                count += copy_ascii(&mut bytes, &mut cells[count..], style);
                if bytes.first().is_some_and(|byte| !byte.is_ascii()) {
                    count += decode(&mut bytes, &mut cells[count..], style);
                }
                match bytes {
                    // Once the row is full, a scroll may have to come first, in the present background.
                    _ if count == cells.len() => break,
                    [ESC, b'[', b'0', b'm', rest @ ..] | [ESC, b'[', b'm', rest @ ..] => {
                        (style, bytes) = (sgr::normal(style, defaults.attrs), rest);
                    }
                    [ESC, b'[', rest @ ..]
                        if let Some(read) = sgr::read_usual(style, rest, defaults.attrs) =>
                    {
                        (style, bytes) = read;
                    }
                    _ => break,
                }
                (before_sgr, regs.last_char) = (count, '\0');
            }
            if count > before_sgr {
                regs.last_char = cells[count - 1].ch();
            }
            count
        });
        self.regs.pen.style = style;
        self.advance(count, end);
        bytes
    }
}

/// Moves printable ASCII from the front of `input` into `cells`, and counts it.
#[inline(always)]
fn copy_ascii(input: &mut &[u8], cells: &mut [Cell], style: Style) -> usize {
    let (len, mut count) = (cells.len().min(input.len()), 0);
    while count < len && matches!(input[count], b' '..=b'~') {
        cells[count] = Cell::new(input[count].into(), style);
        count += 1;
    }
    *input = &input[count..];
    count
}

/// Moves spacing characters of up to three bytes from the front of `input` into `cells`, and counts
/// the cells. It leaves the last two bytes alone, which saves checking the length of each character.
#[inline(always)]
fn decode(input: &mut &[u8], cells: &mut [Cell], style: Style) -> usize {
    let low = |byte: u8| u32::from(byte & 0x3f);
    let (mut bytes, total, mut free) = (*input, cells.len(), cells.iter_mut());
    let mut unused = 1;
    loop {
        let Some(cell) = free.next() else {
            unused = 0;
            break;
        };
        match *bytes {
            [a @ b' '..=b'~', _, _, ..] => (*cell, bytes) = (Cell::new(a.into(), style), &bytes[1..]),
            [a @ 0xc0..0xe0, b @ 0x80..0xc0, _, ..] => {
                let code = u32::from(a & 0x1f) << 6 | low(b);
                if !is_narrow_in_two_bytes(code) {
                    break;
                }
                (*cell, bytes) = (Cell { text: code.into(), style }, &bytes[2..]);
            }
            [a @ 0xe0..0xf0, b @ 0x80..0xc0, c @ 0x80..0xc0, ..] => {
                let code = u32::from(a & 0x0f) << 12 | low(b) << 6 | low(c);
                let Some(ch) = char::from_u32(code).filter(|_| code >= 0x800) else { break };
                match unicode::class(ch) {
                    1 => *cell = Cell::new(ch, style),
                    2 if let Some(tail) = free.next() => [*cell, *tail] = Cell::wide(ch, style),
                    _ => break,
                }
                bytes = &bytes[3..];
            }
            _ => break,
        }
    }
    *input = bytes;
    total - free.len() - unused
}
