//! The text of cells and rows, with clusters whole.

use core::fmt::{self, Write};

use super::Terminal;
use crate::{Cell, Cluster, Row};

impl Terminal<'_> {
    /// All the characters of one of this terminal's cells. The second half of a wide one has only the first.
    pub fn cluster(&self, cell: Cell) -> Cluster {
        let mut cluster = Cluster::new(cell.ch());
        cluster.extend(cell.marks().chain(self.stored_tail(cell)));
        cluster
    }

    /// The cell as text: its cluster, or nothing for the second half of a wide one.
    #[inline]
    pub(super) fn for_each_char<E>(
        &self,
        cell: Cell,
        mut take: impl FnMut(char) -> Result<(), E>,
    ) -> Result<(), E> {
        match cell {
            _ if cell.is_wide_tail() => Ok(()),
            _ if cell.is_simple() => take(cell.ch()),
            _ => self.cluster(cell).iter().copied().try_for_each(take),
        }
    }

    /// The text of one of this terminal's rows, without trailing blanks. Unlike the row's own
    /// `Display`, it has every cluster whole.
    pub fn row_text(&self, row: &Row<'_>) -> impl fmt::Display {
        let cells = row.text_cells();
        fmt::from_fn(move |f| {
            cells.iter().try_for_each(|cell| self.for_each_char(*cell, |ch| f.write_char(ch)))
        })
    }
}

/// The screen's text: a line for each row, without trailing blanks.
impl fmt::Display for Terminal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.size().rows).try_for_each(|row| writeln!(f, "{}", self.row_text(&self.row(row))))
    }
}
