//! What pixel and text modes have in common: where requests go, and what a frame asks of either.

use core::ops::Range;

use tem_core::{Cell, CursorShape, LineSize, Row, Size, Style, Terminal};
use visual_io::{Batch, Error, Rect, Request, Transport};

use crate::ink::Highlight;
use crate::variant::Variant;

/// The smallest batch that a renderer can work with: the longest request is a row of a text mode.
pub const MIN_BATCH_BYTES: usize = 2 * Size::MAX.cols + 64;

/// A batch that is sent whenever it is full.
pub(crate) struct Output<'o, 'b> {
    pub(crate) batch: &'o mut Batch<'b>,
    pub(crate) transport: &'o mut dyn Transport,
}

impl Output<'_, '_> {
    /// What a request takes beyond its data, at most.
    const OVERHEAD: usize = 32;

    /// Makes room for a request with this much data.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, data_bytes: usize) -> Result<(), Error> {
        if self.batch.room() < data_bytes + Self::OVERHEAD { self.flush() } else { Ok(()) }
    }

    /// The data that one more request can have.
    pub(crate) fn room(&self) -> usize {
        self.batch.room().saturating_sub(Self::OVERHEAD)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, request: Request, data_bytes: usize) -> Result<(), Error> {
        self.reserve(data_bytes)?;
        self.batch.push(request)
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        self.batch.submit(self.transport)
    }
}

/// How cells are drawn.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pen {
    pub(crate) highlight: Highlight,
    pub(crate) size: LineSize,
    /// On a row of double size, the right half of each character.
    pub(crate) second_half: bool,
    /// On such a row, the second cell of a wide character.
    pub(crate) is_tail: bool,
}

impl Pen {
    /// The part of its picture that each cell shows.
    #[inline]
    pub(crate) fn share(self) -> Variant {
        Variant::PLAIN.magnified(self.size, self.second_half).tail(self.is_tail)
    }
}

/// The cursor as it is to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CursorMark {
    pub(crate) row: usize,
    /// The terminal's columns: two on a wide character.
    pub(crate) cols: Range<usize>,
    pub(crate) shape: CursorShape,
    pub(crate) lines: Option<(u8, u8)>,
}

impl CursorMark {
    /// The lines that it covers in a cell of `height`, if it spans the cell's width.
    pub(crate) fn lines(&self, height: usize) -> Range<usize> {
        match (self.lines, self.shape) {
            (Some((first, last)), _) => {
                let last = usize::from(last).min(height - 1);
                usize::from(first).min(last)..last + 1
            }
            (None, CursorShape::Underline) => height - height.div_ceil(8)..height,
            (None, CursorShape::Block | CursorShape::Bar) => 0..height,
        }
    }
}

/// What was noticed in drawing every row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Survey {
    pub(crate) blinks: bool,
    /// Some row is selected or of double size.
    pub(crate) uneven: bool,
}

/// Whether all of a row's cells are drawn with one pen.
#[inline(always)]
pub(crate) fn is_even(row: &Row) -> bool {
    row.size == LineSize::Normal && row.selected.is_empty()
}

/// A display's cells, by their place on it.
pub(crate) trait Canvas {
    /// Whether the cursor is painted over its cell, which then has to be painted again to remove it.
    const PAINTS_CURSOR: bool;

    /// Moves whole lines of the display, so that `source` starts at line `y`.
    fn copy(&mut self, source: Rect, y: u16) -> Result<(), Error>;

    /// Draws `cells`, and says whether any of them blinks. Those of a row of double size come one by one.
    fn cells(&mut self, col: usize, row: usize, cells: &[Cell], pen: Pen) -> Result<bool, Error>;

    /// The columns whose pictures may change when the text in `cols` does.
    #[inline(always)]
    fn reach(&self, _row: &Row, cols: Range<usize>) -> Range<usize> {
        cols
    }

    /// Draws every even row, if this canvas has a quicker way than one by one.
    fn all_rows(&mut self, _terminal: &Terminal) -> Result<Option<Survey>, Error> {
        Ok(None)
    }

    /// Draws `count` cells that have only a background.
    fn blanks(&mut self, col: usize, row: usize, count: usize, style: Style, pen: Pen) -> Result<(), Error>;

    /// Shows a cursor that is not a painted block, over the display's columns `cols`, whose text has `style`.
    fn cursor(&mut self, mark: &CursorMark, cols: Range<usize>, style: Style, pen: Pen) -> Result<(), Error>;

    /// Takes away a cursor that is not painted.
    fn hide_cursor(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Draws the mouse as an arrow, if this display has one, and says whether it did.
    fn arrow(&mut self, _col: usize, _row: usize, _style: Style) -> Result<bool, Error> {
        Ok(false)
    }
}

/// A cell to be drawn by itself, and whether it is the second half of a wide character. That half of a cluster is
/// drawn from the first, which has the text.
pub(crate) fn standalone(cells: &[Cell], index: usize) -> (Cell, bool) {
    match cells[..=index] {
        [.., head, tail] if tail.is_wide_tail() && head.is_cluster() => (head.with_style(tail.style()), true),
        _ => (cells[index], cells[index].is_wide_tail()),
    }
}
