//! What a renderer reads: rows, the cursor, and what changed.

use core::{fmt, ops::Range};

use crate::Cell;

/// How large a row's characters are drawn. All but `Normal` show only the first half of the columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineSize {
    #[default]
    Normal,
    DoubleWidth,
    /// The upper half of characters twice as wide and high.
    DoubleTop,
    DoubleBottom,
}

impl LineSize {
    pub(crate) const ALL: [Self; 4] = [Self::Normal, Self::DoubleWidth, Self::DoubleTop, Self::DoubleBottom];

    /// How many characters such a row shows on a screen of `cols` columns.
    #[inline(always)]
    pub fn columns(self, cols: usize) -> usize {
        if self == Self::Normal { cols } else { cols / 2 }
    }
}

/// A row of the screen.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// The cells from column 0. Often fewer than the screen is wide: all the rest are `blank`.
    pub cells: &'a [Cell],
    /// An erased cell, with the background of the rest of the row.
    pub blank: Cell,
    pub size: LineSize,
    /// The text runs on into the next row.
    pub wrapped: bool,
    /// The columns to show as selected.
    pub selected: Range<usize>,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn cell(&self, col: usize) -> Cell {
        self.cells.get(col).copied().unwrap_or(self.blank)
    }

    /// `cols`, widened so that it splits no wide character.
    #[inline]
    pub fn whole_characters(&self, cols: Range<usize>) -> Range<usize> {
        let splits = |col| usize::from(self.cells.get(col).is_some_and(|cell: &Cell| cell.is_wide_tail()));
        cols.start - splits(cols.start)..cols.end + splits(cols.end)
    }

    /// The cells up to the last that is not a blank.
    pub(crate) fn text_cells(&self) -> &'a [Cell] {
        let last = self.cells.iter().rposition(|cell| cell.ch() != ' ' || cell.is_cluster());
        &self.cells[..last.map_or(0, |last| last + 1)]
    }
}

/// The row's text, without trailing blanks. Of a long cluster it has only the first character; see
/// [`Terminal::row_text`](crate::Terminal::row_text).
impl fmt::Display for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text_cells()
            .iter()
            .flat_map(|cell| cell.chars())
            .try_for_each(|ch| fmt::Write::write_char(f, ch))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CursorShape {
    #[default]
    Block,
    Underline,
    Bar,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CursorStyle {
    pub shape: CursorShape,
    pub blinking: bool,
}

/// The text cursor. While a wrap is pending it is on the last column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub row: usize,
    pub col: usize,
    pub visible: bool,
    pub style: CursorStyle,
}

/// Whole rows `top..bottom` moved up by `lines`, or down if it is negative.
///
/// `lines` is never 0, and is less than the region is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scroll {
    pub top: usize,
    pub bottom: usize,
    pub lines: isize,
}

/// What changed since the damage was last cleared, apart from the dirty rows.
///
/// To catch up, carry out `scroll`, then draw the [dirty rows](crate::Terminal::dirty_rows), which
/// include those that the scroll uncovered. The cursor leaves no damage: compare it with the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    /// Every row is dirty from end to end, and there is no scroll.
    pub everything: bool,
    /// The palette or the reverse-screen mode changed. Implies `everything`.
    pub colors: bool,
    /// The soft font changed. Implies `everything`.
    pub soft_font: bool,
    pub scroll: Option<Scroll>,
}
