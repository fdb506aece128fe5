//! Sizes and positions. Rows and columns count from 0.

use core::{fmt, str::FromStr};

use crate::Error;

/// A screen's size in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub cols: usize,
    pub rows: usize,
}

impl Size {
    /// The smallest screen: it holds one wide character.
    pub const MIN: Self = Self::new(2, 1);
    pub const MAX: Self = Self::new(2048, 1024);

    pub const fn new(cols: usize, rows: usize) -> Self {
        Self { cols, rows }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        let fits = (Self::MIN.cols..=Self::MAX.cols).contains(&self.cols)
            && (Self::MIN.rows..=Self::MAX.rows).contains(&self.rows);
        if fits { Ok(self) } else { Err(Error::BadSize) }
    }
}

/// `COLSxROWS`.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.cols, self.rows)
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (cols, rows) = text.split_once(['x', 'X']).ok_or(Error::BadSize)?;
        let number = |digits: &str| digits.parse().map_err(|_| Error::BadSize);
        Self::new(number(cols)?, number(rows)?).checked()
    }
}

/// A place in the text that stays with it as it scrolls into history.
///
/// Lines are numbered from the first that the screen ever showed. A resize numbers them anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub line: u64,
    pub col: usize,
}

/// The text from `start` to `end`, both included, in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: Point,
    pub end: Point,
}

impl Span {
    /// The columns of line number `line` that are in the span, if the line has `cols` of them.
    pub(crate) fn columns(self, line: u64, cols: usize) -> Option<core::ops::Range<usize>> {
        let start = if line == self.start.line { self.start.col } else { 0 };
        let end = if line == self.end.line { cols.min(self.end.col.saturating_add(1)) } else { cols };
        ((self.start.line..=self.end.line).contains(&line) && start < end).then_some(start..end)
    }
}

/// How far a selection grows around its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Word,
    /// A whole line, with the rows that it wraps over.
    Line,
}

/// Which way a search goes: backward is towards older text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Backward,
    Forward,
}
