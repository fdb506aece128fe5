//! A line of the console's own and a cursor of its own, laid over the text while a user moves through it.

use super::Terminal;
use crate::grid::Grid;
use crate::{Cursor, CursorShape, CursorStyle, Error, Point, Row, Size};

pub(super) struct Banner<'a> {
    row: usize,
    text: Grid<'a>,
    cursor: Point,
}

impl Terminal<'_> {
    /// Displays `text` in place of a row, and the cursor at a place in the text, until
    /// [`remove_banner`](Self::remove_banner). The program sees nothing of either, and they are not saved.
    pub fn show_banner(&mut self, row: usize, text: &Row<'_>, cursor: Point) -> Result<(), Error> {
        let mut grid = Grid::new(self.memory, Size::new(self.size().cols, 1))?;
        grid.set_row(0, text);
        self.remove_banner();
        self.banner = Some(Banner { row, text: grid, cursor });
        self.redraw_banner();
        Ok(())
    }

    pub fn remove_banner(&mut self) {
        self.redraw_banner();
        self.banner = None;
    }

    fn redraw_banner(&mut self) {
        if let Some(banner) = self.banner.as_ref().filter(|banner| banner.row < self.size().rows) {
            self.grid.changes.redraw(banner.row..banner.row + 1);
        }
    }

    /// The banner's text, if it lies on `row`. One from before a change of width does not show.
    pub(super) fn banner_on(&self, row: usize) -> Option<Row<'_>> {
        let banner = self.banner.as_ref()?;
        (banner.row == row && banner.text.size().cols == self.size().cols).then(|| banner.text.row(0))
    }

    /// The banner's cursor, when line number `top` is in the first row.
    pub(super) fn banner_cursor(&self, banner: &Banner<'_>, top: u64) -> Cursor {
        let Size { cols, rows } = self.size();
        let row = banner.cursor.line.checked_sub(top).map(|row| row as usize).filter(|&row| row < rows);
        Cursor {
            row: row.unwrap_or(0),
            col: banner.cursor.col.min(cols - 1),
            visible: row.is_some(),
            style: CursorStyle { shape: CursorShape::Block, blinking: false },
        }
    }
}
