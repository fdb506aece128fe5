//! Shows some rows of a text of any length, with no buffer to hold it.

use core::fmt::{self, Write};
use core::ops::Range;

use tem_core::{Terminal, char_width};

/// Anything that can write its text again, alike each time.
pub(crate) type Source<'a> = &'a dyn Fn(&mut dyn Write) -> fmt::Result;

/// The rows that `source` fills at this width.
pub(crate) fn measure(source: Source, cols: usize) -> usize {
    let mut wrapper = Wrapper { cols, row: 0, col: 0, place: |_, _, _| {} };
    // A source that fails is shown as far as it got.
    _ = source(&mut Visible(&mut wrapper));
    wrapper.row + usize::from(wrapper.col > 0)
}

/// Some rows of the page, and the columns after which their text wraps.
pub(crate) struct Window {
    pub(crate) rows: Range<usize>,
    pub(crate) cols: usize,
}

/// Fills a window with `source` from its row `first` on, in the SGR `style`.
pub(crate) fn show(terminal: &mut Terminal, window: Window, style: &str, source: Source, first: usize) {
    let Window { rows, cols } = window;
    let mut output = Output(terminal);
    for row in rows.clone() {
        _ = write!(output, "\x1b[{};1H\x1b[0;{style}m\x1b[K", row + 1);
    }
    let place = |row: usize, col: usize, ch: char| {
        if (first..first + rows.len()).contains(&row) {
            if col == 0 {
                _ = write!(output, "\x1b[{};1H", rows.start + row - first + 1);
            }
            _ = output.write_char(ch);
        }
    };
    _ = source(&mut Visible(&mut Wrapper { cols, row: 0, col: 0, place }));
}

struct Output<'t, 'a>(&'t mut Terminal<'a>);

impl Write for Output<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(text.as_bytes(), &mut ());
        Ok(())
    }
}

/// Makes controls visible, so that none but a line feed or a tab reaches a terminal.
pub(crate) struct Visible<W>(pub(crate) W);

impl<W: Write> Write for Visible<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|ch| self.write_char(ch))
    }

    fn write_char(&mut self, ch: char) -> fmt::Result {
        match ch {
            '\n' | '\t' => self.0.write_char(ch),
            '\r' => Ok(()),
            '\0'..' ' | '\x7f' => write!(self.0, "^{}", char::from(ch as u8 ^ 0x40)),
            '\u{80}'..'\u{a0}' => self.0.write_char(char::REPLACEMENT_CHARACTER),
            _ => self.0.write_char(ch),
        }
    }
}

/// Breaks [`Visible`] text into rows.
struct Wrapper<F> {
    cols: usize,
    row: usize,
    col: usize,
    place: F,
}

impl<F: FnMut(usize, usize, char)> Wrapper<F> {
    fn put(&mut self, ch: char) {
        let width = char_width(ch);
        if self.col + width > self.cols {
            (self.row, self.col) = (self.row + 1, 0);
        }
        (self.place)(self.row, self.col, ch);
        self.col += width;
    }
}

impl<F: FnMut(usize, usize, char)> Write for Wrapper<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|ch| self.write_char(ch))
    }

    fn write_char(&mut self, ch: char) -> fmt::Result {
        match ch {
            '\n' => (self.row, self.col) = (self.row + 1, 0),
            '\t' => (self.col % 8..8).for_each(|_| self.put(' ')),
            _ => self.put(ch),
        }
        Ok(())
    }
}
