//! A screenful of cells. It knows nothing of cursors, margins or sequences.
//!
//! Scrolling moves small [`Line`] records and no cells, and erasing to the end of a row only
//! shortens it, so neither costs more for a wider screen.

mod changes;

use core::ops::Range;

pub(crate) use changes::Changes;

use crate::buffer::{Buffer, Memory};
use crate::packed::{Content, Traits};
use crate::{Cell, Error, LineSize, Row, Size, Style, vector};

/// Where a row's cells are, and what is known about them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    /// The index of its first cell.
    start: u32,
    /// The background of all that lies beyond `len`; see [`Style::background_bits`].
    fill: u32,
    /// The cells in use. Those after them hold stale text.
    len: u16,
    dirty_start: u16,
    dirty_end: u16,
    flags: u8,
    size: LineSize,
}

/// The low flags are the [`Content`] of the cells in use. With all of them set, those may be anything.
const MIXED: u8 = Content::all().bits();
const WRAPPED: u8 = 8;
const PROMPT: u8 = 16;

impl Line {
    pub(crate) const ZERO: Self =
        Self { start: 0, fill: 0, len: 0, dirty_start: 0, dirty_end: 0, flags: 0, size: LineSize::Normal };

    /// An erased line, all of it dirty.
    #[inline]
    fn erased(start: u32, cols: usize, fill: Style) -> Self {
        Self { start, fill: fill.background_bits(), dirty_end: cols as u16, ..Self::ZERO }
    }

    #[inline]
    fn blank(&self) -> Cell {
        Cell::blank(Style::from_background_bits(self.fill))
    }

    #[inline]
    fn touch(&mut self, cols: Range<usize>) {
        if (cols.start as u16) < self.dirty_start {
            self.dirty_start = cols.start as u16;
        }
        if cols.end as u16 > self.dirty_end {
            self.dirty_end = cols.end as u16;
        }
    }

    /// Brings the first `len` of the line's `cells` into use.
    #[inline]
    fn extend(&mut self, cells: &mut [Cell], len: usize) {
        if len > self.len.into() {
            vector::fill(&mut cells[self.len.into()..len], self.blank());
            self.len = len as u16;
            if self.fill != 0 {
                self.flags |= MIXED;
            }
        }
    }

    /// Erases the outer halves of wide characters whose other half lay in `replaced`.
    #[inline]
    fn erase_orphans(&mut self, cells: &mut [Cell], replaced: Range<usize>) {
        let cells = &mut cells[..self.len.into()];
        let before = replaced.start.wrapping_sub(1);
        if let Some(cell) = cells.get_mut(before).filter(|cell| cell.is_wide()) {
            cell.erase();
            self.touch(before..replaced.start);
        }
        if let Some(cell) = cells.get_mut(replaced.end).filter(|cell| cell.is_wide_tail()) {
            cell.erase();
            self.touch(replaced.end..replaced.end + 1);
        }
    }
}

/// Which way the text moves: towards row or column 0, or away from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Toward {
    Start,
    End,
}

pub(crate) struct Grid<'a> {
    cells: Buffer<'a, Cell>,
    /// Twice as many as there are rows. The rows are a window that slides along as the screen scrolls.
    lines: Buffer<'a, Line>,
    window: usize,
    size: Size,
    pub(crate) changes: Changes,
}

impl<'a> Grid<'a> {
    /// A grid with no rows, which stands for one that is not needed yet.
    pub(crate) fn absent() -> Self {
        let (cells, lines) = (Buffer::empty(Memory::Fixed), Buffer::empty(Memory::Fixed));
        Self { cells, lines, window: 0, size: Size::new(0, 0), changes: Changes::NONE }
    }

    pub(crate) fn is_absent(&self) -> bool {
        self.size.rows == 0
    }

    pub(crate) fn new(memory: Memory, size: Size) -> Result<Self, Error> {
        Self::over(Buffer::empty(memory), Buffer::empty(memory), size)
    }

    pub(crate) fn over(
        mut cells: Buffer<'a, Cell>,
        mut lines: Buffer<'a, Line>,
        size: Size,
    ) -> Result<Self, Error> {
        cells.grow(size.cols * size.rows)?;
        lines.grow(2 * size.rows)?;
        for (row, line) in lines[..size.rows].iter_mut().enumerate() {
            *line = Line::erased((row * size.cols) as u32, size.cols, Style::PLAIN);
        }
        Ok(Self { cells, lines, window: 0, size, changes: Changes::everything(size.rows) })
    }

    /// A copy of another size, cut off at the right and the bottom.
    pub(crate) fn cropped(&self, memory: Memory, size: Size) -> Result<Self, Error> {
        if self.is_absent() {
            return Ok(Self::absent());
        }
        let mut grid = Self::new(memory, size)?;
        for row in 0..size.rows.min(self.size.rows) {
            grid.set_row(row, &self.row(row));
            grid.set_prompt(row, self.traits(row).prompt);
        }
        Ok(grid)
    }

    #[inline]
    pub(crate) fn size(&self) -> Size {
        self.size
    }

    #[inline(always)]
    fn line(&self, row: usize) -> &Line {
        &self.lines[self.window + row]
    }

    /// A line that is about to change, and all its cells.
    #[inline(always)]
    fn open(&mut self, row: usize) -> (&mut Line, &mut [Cell]) {
        self.changes.touch(row);
        let line = &mut self.lines[self.window + row];
        let start = line.start as usize;
        (line, &mut self.cells[start..start + self.size.cols])
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> Row<'_> {
        assert!(row < self.size.rows, "no such row");
        let line = self.line(row);
        Row {
            cells: &self.cells[line.start as usize..][..line.len.into()],
            blank: line.blank(),
            size: line.size,
            wrapped: line.flags & WRAPPED != 0,
            selected: 0..0,
        }
    }

    #[inline]
    pub(crate) fn traits(&self, row: usize) -> Traits {
        let flags = self.line(row).flags;
        Traits { content: Content::from_bits_truncate(flags), prompt: flags & PROMPT != 0 }
    }

    /// The cells of the rows that may refer to extras.
    #[cfg(feature = "alloc")]
    pub(crate) fn mixed_cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.size.rows)
            .filter(|row| self.traits(*row).content.contains(Content::EXTRAS))
            .flat_map(|row| self.row(row).cells)
            .copied()
    }

    /// The columns that the row shows: half of them if its characters are enlarged.
    #[inline(always)]
    pub(crate) fn width(&self, row: usize) -> usize {
        self.line(row).size.columns(self.size.cols)
    }

    pub(crate) fn set_wrapped(&mut self, row: usize, wrapped: bool) {
        self.set_flag(row, WRAPPED, wrapped);
    }

    pub(crate) fn set_prompt(&mut self, row: usize, prompt: bool) {
        self.set_flag(row, PROMPT, prompt);
    }

    fn set_flag(&mut self, row: usize, flag: u8, on: bool) {
        let line = &mut self.lines[self.window + row];
        line.flags = line.flags & !flag | if on { flag } else { 0 };
    }

    pub(crate) fn set_line_size(&mut self, row: usize, size: LineSize) {
        let (line, cells) = self.open(row);
        if line.size != size {
            line.size = size;
            line.touch(0..cells.len());
        }
    }

    /// Replaces a row with as much of `source` as fits.
    pub(crate) fn set_row(&mut self, row: usize, source: &Row<'_>) {
        let (line, cells) = self.open(row);
        let len = source.cells.len().min(cells.len());
        cells[..len].copy_from_slice(&source.cells[..len]);
        if let Some(cut) = cells[..len].last_mut().filter(|cell| cell.is_wide()) {
            cut.erase();
        }
        let flags = MIXED | if source.wrapped { WRAPPED } else { 0 };
        let erased = Line::erased(line.start, cells.len(), source.blank.style);
        *line = Line { len: len as u16, flags, size: source.size, ..erased };
    }

    /// Lets `write` replace cells from the start of `cols` with whole characters. That says how many
    /// it wrote, which is returned, and what they hold.
    #[inline(always)]
    pub(crate) fn write(
        &mut self,
        row: usize,
        cols: Range<usize>,
        write: impl FnOnce(&mut [Cell]) -> (usize, Content),
    ) -> usize {
        let (line, cells) = self.open(row);
        let (count, content) = write(&mut cells[cols.clone()]);
        if count == 0 {
            return 0;
        }
        let written = cols.start..cols.start + count;
        if written.start >= line.len.into() {
            line.extend(cells, written.start);
        } else if line.flags & Content::UNICODE.bits() != 0 {
            line.erase_orphans(cells, written.clone());
        }
        line.len = line.len.max(written.end as u16);
        line.flags |= content.bits();
        line.touch(written);
        count
    }

    /// The same where `write` gives only the count.
    pub(crate) fn write_anything(
        &mut self,
        row: usize,
        cols: Range<usize>,
        write: impl FnOnce(&mut [Cell]) -> usize,
    ) {
        self.write(row, cols, |cells| (write(cells), Content::all()));
    }

    /// The cells of `cols`, widened to whole characters, to be changed in place.
    pub(crate) fn edit(&mut self, row: usize, cols: Range<usize>) -> &mut [Cell] {
        let cols = self.row(row).whole_characters(cols);
        let (line, cells) = self.open(row);
        line.extend(cells, cols.end);
        line.flags |= MIXED;
        line.touch(cols.clone());
        &mut cells[cols]
    }

    /// Erases `cols` to the background of `fill`.
    #[inline]
    pub(crate) fn erase(&mut self, row: usize, cols: Range<usize>, fill: Style) {
        let (line, cells) = self.open(row);
        let (len, fill) = (usize::from(line.len), fill.background_bits());
        if cols.end == cells.len() {
            line.flags &= !WRAPPED;
        }
        if fill == line.fill && cols.end >= len {
            if cols.start >= len {
                return;
            }
            line.len = cols.start as u16;
            line.touch(cols.start..len);
        } else if cols.end == cells.len() {
            line.extend(cells, cols.start);
            (line.len, line.fill) = (cols.start as u16, fill);
            line.touch(cols.clone());
        } else {
            line.extend(cells, cols.end);
            cells[cols.clone()].fill(Cell::blank(Style::from_background_bits(fill)));
            line.flags |= if fill == 0 { 0 } else { MIXED };
            line.touch(cols.clone());
        }
        line.erase_orphans(cells, cols);
    }

    /// Erases whole rows and returns them to the normal size.
    pub(crate) fn clear(&mut self, rows: Range<usize>, fill: Style) {
        for row in rows {
            self.erase(row, 0..self.size.cols, fill);
            self.set_line_size(row, LineSize::Normal);
            self.lines[self.window + row].flags = 0;
        }
    }

    /// Copies `cols` of row `from` to row `to` at column `col`. The two may overlap.
    pub(crate) fn copy(&mut self, from: usize, cols: Range<usize>, to: usize, col: usize) {
        if cols.is_empty() {
            return;
        }
        let target = col..col + cols.len();
        for (row, len) in [(from, cols.end), (to, target.end)] {
            let (line, cells) = self.open(row);
            line.extend(cells, len);
        }
        let (source, start) = (self.line(from).start as usize, self.line(to).start as usize);
        self.cells.copy_within(source + cols.start..source + cols.end, start + col);

        let (line, cells) = self.open(to);
        if cells[target.start].is_wide_tail() {
            cells[target.start].erase();
        }
        if cells[target.end - 1].is_wide() {
            cells[target.end - 1].erase();
        }
        line.flags |= MIXED;
        line.touch(target.clone());
        line.erase_orphans(cells, target);
    }

    /// Moves the text within `cols` sideways, erasing what it uncovers.
    pub(crate) fn shift(
        &mut self,
        row: usize,
        cols: Range<usize>,
        count: usize,
        toward: Toward,
        fill: Style,
    ) {
        let Range { start, end } = cols;
        let count = count.min(end - start);
        let wrapped = self.row(row).wrapped;
        match toward {
            Toward::Start => {
                self.copy(row, start + count..end, row, start);
                self.erase(row, end - count..end, fill);
            }
            Toward::End => {
                self.copy(row, start..end - count, row, start + count);
                self.erase(row, start..start + count, fill);
            }
        }
        self.set_wrapped(row, wrapped);
    }

    /// Scrolls whole `rows` by `count`, which is at most their number.
    #[inline(always)]
    pub(crate) fn scroll(&mut self, rows: Range<usize>, count: usize, toward: Toward, fill: Style) {
        self.changes.scroll(rows.clone(), count, toward);
        self.move_lines(rows, count, toward, fill);
    }

    /// Scrolls all rows up by one, and lets `write` fill the new one from its start with whole
    /// characters. That says how many cells it wrote, and what they hold.
    #[inline(always)]
    pub(crate) fn scroll_and_write(
        &mut self,
        fill: Style,
        write: impl FnOnce(&mut [Cell]) -> (usize, Content),
    ) -> usize {
        let Size { cols, rows } = self.size;
        self.changes.scroll(0..rows, 1, Toward::Start);
        let line = self.slide_up(0..rows, fill).start as usize;
        let (count, content) = write(&mut self.cells[line..][..cols]);
        let line = &mut self.lines[self.window + rows - 1];
        (line.len, line.flags) = (count as u16, content.bits());
        count
    }

    #[inline(never)]
    fn move_lines(&mut self, rows: Range<usize>, count: usize, toward: Toward, fill: Style) {
        match toward {
            _ if count != 1 || 2 * rows.len() <= self.size.rows => self.rotate(rows, count, toward, fill),
            Toward::Start => _ = self.slide_up(rows, fill),
            Toward::End => self.slide_down(rows, fill),
        }
    }

    /// Scrolls by one by moving the window, and with it only the lines that are not in `rows`. Returns the new line.
    #[inline(always)]
    fn slide_up(&mut self, rows: Range<usize>, fill: Style) -> Line {
        let Size { cols, rows: height } = self.size;
        if self.window == height {
            self.move_window(height / 4);
        }
        let lines = &mut self.lines[self.window..][..height + 1];
        let uncovered = Line::erased(lines[rows.start].start, cols, fill);
        for outside in [0..rows.start, rows.end..height] {
            for row in outside.rev() {
                lines[row + 1] = lines[row];
            }
        }
        lines[rows.end] = uncovered;
        self.window += 1;
        uncovered
    }

    fn slide_down(&mut self, rows: Range<usize>, fill: Style) {
        let Size { cols, rows: height } = self.size;
        if self.window == 0 {
            self.move_window(height - height / 4);
        }
        self.window -= 1;
        let lines = &mut self.lines[self.window..][..height + 1];
        let uncovered = Line::erased(lines[rows.end].start, cols, fill);
        for outside in [0..rows.start, rows.end..height] {
            for row in outside {
                lines[row] = lines[row + 1];
            }
        }
        lines[rows.start] = uncovered;
    }

    /// Not quite to the other end, so that scrolling to and fro does not move it each time.
    #[cold]
    fn move_window(&mut self, to: usize) {
        self.lines.copy_within(self.window..self.window + self.size.rows, to);
        self.window = to;
    }

    fn rotate(&mut self, rows: Range<usize>, count: usize, toward: Toward, fill: Style) {
        let lines = &mut self.lines[self.window..][rows];
        let kept = lines.len() - count;
        let uncovered = match toward {
            Toward::Start => {
                lines.rotate_left(count);
                &mut lines[kept..]
            }
            Toward::End => {
                lines.rotate_right(count);
                &mut lines[..count]
            }
        };
        for line in uncovered {
            *line = Line::erased(line.start, self.size.cols, fill);
        }
    }

    /// The columns of `row` that changed. Empty if none did.
    #[inline]
    pub(crate) fn dirty(&self, row: usize) -> Range<usize> {
        let line = self.line(row);
        line.dirty_start.into()..line.dirty_end.into()
    }

    #[inline]
    pub(crate) fn clear_changes(&mut self) {
        for row in self.changes.rows() {
            let line = &mut self.lines[self.window + row];
            (line.dirty_start, line.dirty_end) = (u16::MAX, 0);
        }
        self.changes = Changes::NONE;
    }

    /// Whether each wide character is whole, and what the lines claim about their cells is true.
    pub(crate) fn is_sound(&self) -> bool {
        (0..self.size.rows).all(|row| {
            let cells = self.row(row).cells;
            Cell::are_whole(cells)
                && self.traits(row).content.contains(Content::of(cells))
                && (self.dirty(row).is_empty() || self.changes.rows().contains(&row))
        })
    }
}
