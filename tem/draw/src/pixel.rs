//! Cells on a pixel display: runs of 1-bit glyphs, and fills.

use core::ops::Range;

use tem_core::{Attrs, Cell, CursorShape, Style};
use visual_io::{Color, Error, GlyphSize, Rect, Request};
use zerocopy::IntoBytes;

use crate::cache::Cache;
use crate::canvas::{Canvas, CursorMark, Output, Pen, standalone};
use crate::glyph::{Artist, Variant};
use crate::ink::{Highlight, Inks};
use crate::layout::Layout;

/// A cell's two colours come before its bitmap.
const COLOR_BYTES: usize = 8;

pub(crate) struct PixelCanvas<'a, 'o, 'b> {
    pub(crate) output: Output<'o, 'b>,
    pub(crate) layout: &'a Layout,
    pub(crate) size: GlyphSize,
    pub(crate) inks: Inks<'a>,
    pub(crate) glyphs: Glyphs<'a>,
}

pub(crate) struct Glyphs<'a> {
    pub(crate) artist: &'a Artist<'a>,
    pub(crate) cache: &'a mut Cache,
    pub(crate) memory: &'a mut [u8],
}

impl Glyphs<'_> {
    /// Fills `out` with the colours and bitmaps of `cells` from `first` on, and says whether any blinks.
    #[inline(always)]
    fn write(
        &mut self,
        out: &mut [u8],
        bytes: usize,
        cells: &[Cell],
        first: usize,
        inks: &mut Inks,
        pen: Pen,
    ) -> bool {
        // No style has these bits.
        let (mut style, mut colors, mut variant) = (u64::MAX, [Color::BLACK; 2], Variant::PLAIN);
        let mut blinks = false;
        for (out, cell) in out.chunks_exact_mut(COLOR_BYTES + bytes).zip(&cells[first..]) {
            if cell.style().bits() != style {
                let ink = inks.ink(cell.style(), pen.highlight);
                (style, colors) = (cell.style().bits(), [if ink.hidden { ink.bg } else { ink.fg }, ink.bg]);
                variant = ink.variant.magnified(pen.size, pen.second_half);
                blinks |= cell.style().attrs().contains(Attrs::BLINK);
            }
            let (head, bitmap) = out.split_at_mut(COLOR_BYTES);
            head.copy_from_slice(colors.as_bytes());
            match self.cache.find(*cell, variant) {
                Some(offset) => bitmap.copy_from_slice(&self.memory[offset..offset + bytes]),
                None => self.fetch(bitmap, cells, cell, variant),
            }
        }
        blinks
    }

    #[cold]
    #[inline(never)]
    fn fetch(&mut self, bitmap: &mut [u8], cells: &[Cell], cell: &Cell, variant: Variant) {
        let cell = cells.element_offset(cell).map_or(*cell, |index| standalone(cells, index));
        self.cache.fetch(self.memory, self.artist, cell, variant, bitmap);
    }
}

impl Canvas for PixelCanvas<'_, '_, '_> {
    const PAINTS_CURSOR: bool = true;

    fn copy(&mut self, source: Rect, y: u16) -> Result<(), Error> {
        self.output.push(Request::Copy { source, x: 0, y }, 0)
    }

    #[inline]
    fn cells(&mut self, col: usize, row: usize, cells: &[Cell], pen: Pen) -> Result<bool, Error> {
        let (mut first, mut blinks) = (0, false);
        while first < cells.len() {
            self.output.reserve(self.size.cell_bytes())?;
            let Rect { x, y, .. } = self.layout.area(col + first, row, 0);
            let mut run = self.output.batch.glyphs(x, y, self.size)?;
            let count = (cells.len() - first).min(run.room());
            let out = run.cells(count)?;
            // With the size a constant, the copy of a bitmap is a vector move or three instead of a call.
            blinks |= match self.size.bitmap_bytes() {
                16 => self.glyphs.write(out, 16, cells, first, &mut self.inks, pen),
                48 => self.glyphs.write(out, 48, cells, first, &mut self.inks, pen),
                bytes => self.glyphs.write(out, bytes, cells, first, &mut self.inks, pen),
            };
            first += count;
        }
        Ok(blinks)
    }

    #[inline]
    fn blanks(&mut self, col: usize, row: usize, count: usize, style: Style, pen: Pen) -> Result<(), Error> {
        let color = self.inks.ink(style, pen.highlight).bg;
        self.output.push(Request::Fill { area: self.layout.area(col, row, count), color }, 0)
    }

    fn cursor(&mut self, mark: &CursorMark, cols: Range<usize>, style: Style, pen: Pen) -> Result<(), Error> {
        let color = self.inks.ink(style, Highlight { cursor: true, ..pen.highlight }).bg;
        let (lines, scale) = (mark.lines(self.size.height.into()), u16::from(self.size.scale));
        let mut area = self.layout.area(cols.start, mark.row, cols.len());
        (area.y, area.height) = (area.y + lines.start as u16 * scale, lines.len() as u16 * scale);
        if mark.shape == CursorShape::Bar && mark.lines.is_none() {
            area.width = u16::from(self.size.width).div_ceil(6) * scale;
        }
        self.output.push(Request::Fill { area, color }, 0)
    }
}
