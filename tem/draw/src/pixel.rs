//! Cells on a pixel display: runs of glyphs, and fills.

use core::ops::Range;

use tem_core::{Attrs, Cell, CursorShape, Row, Style};
use visual_io::{Color, Error, GlyphSize, Rect, Request, SmoothSize};
use zerocopy::IntoBytes;

use crate::cache::Cache;
use crate::canvas::{Canvas, CursorMark, Output, Pen, standalone};
use crate::glyph::GlyphMaker;
use crate::ink::{Highlight, Inks};
use crate::layout::Layout;
use crate::variant::Variant;

/// A cell's two colours come before its glyph.
const COLOR_BYTES: usize = 8;

/// Makes glyphs, and afterwards draws whatever a glyph in two colours cannot show. By itself it makes bitmaps.
pub(crate) trait Finisher {
    /// The size of its glyphs, if they have shades.
    #[inline(always)]
    fn smooth_size(&self) -> Option<SmoothSize> {
        None
    }

    /// Comes before a frame in which every cell is drawn.
    fn restart(&mut self, _glyphs_are_stale: bool) {}

    /// Writes the glyph of a standalone cell at `col`, and says whether it may be kept.
    fn glyph(
        &mut self,
        maker: &GlyphMaker,
        _col: usize,
        cell: Cell,
        variant: Variant,
        out: &mut [u8],
    ) -> bool {
        maker.write(cell, variant, out);
        maker.is_lasting(cell)
    }

    /// Follows the drawing of these cells.
    #[inline(always)]
    fn touch_up(&mut self, _: &mut Surface, _row: usize, _cols: Range<usize>, _: Pen) -> Result<(), Error> {
        Ok(())
    }

    /// As [`Canvas::reach`].
    #[inline(always)]
    fn reach(&self, _: &Row, cols: Range<usize>) -> Range<usize> {
        cols
    }
}

/// The finisher that a kernel has.
pub(crate) struct Bitmaps;

impl Finisher for Bitmaps {}

/// What cells are drawn on and with.
pub(crate) struct Surface<'a, 'o, 'b> {
    pub(crate) output: Output<'o, 'b>,
    pub(crate) layout: &'a Layout,
    pub(crate) inks: Inks<'a>,
    pub(crate) maker: &'a GlyphMaker<'a>,
}

pub(crate) struct PixelCanvas<'a, 'o, 'b, F> {
    pub(crate) surface: Surface<'a, 'o, 'b>,
    pub(crate) size: GlyphSize,
    pub(crate) glyphs: Glyphs<'a, F>,
}

pub(crate) struct Glyphs<'a, F> {
    pub(crate) cache: &'a mut Cache,
    pub(crate) memory: &'a mut [u8],
    pub(crate) finisher: F,
}

/// Cells that are drawn together, from `first` on.
struct Run<'r> {
    maker: &'r GlyphMaker<'r>,
    /// The column of `cells[0]`.
    col: usize,
    cells: &'r [Cell],
    first: usize,
    pen: Pen,
}

impl<F: Finisher> Glyphs<'_, F> {
    /// Fills `out` with the colours and the glyphs, of `bytes` each, of a run, and says whether any blinks.
    #[inline(always)]
    fn write(&mut self, out: &mut [u8], bytes: usize, run: &Run, inks: &mut Inks) -> bool {
        // No style has these bits.
        let (mut style, mut colors, mut variant) = (u64::MAX, [Color::BLACK; 2], Variant::PLAIN);
        let (mut blinks, share) = (false, run.pen.share());
        for (out, cell) in out.chunks_exact_mut(COLOR_BYTES + bytes).zip(&run.cells[run.first..]) {
            if cell.style().bits() != style {
                let ink = inks.ink(cell.style(), run.pen.highlight);
                (style, colors) = (cell.style().bits(), [if ink.hidden { ink.bg } else { ink.fg }, ink.bg]);
                variant = ink.variant.and(share);
                blinks |= cell.style().attrs().contains(Attrs::BLINK);
            }
            let (head, glyph) = out.split_at_mut(COLOR_BYTES);
            head.copy_from_slice(colors.as_bytes());
            match self.cache.find(*cell, variant) {
                Some(offset) => glyph.copy_from_slice(&self.memory[offset..offset + bytes]),
                None => self.fetch(glyph, run, cell, variant),
            }
        }
        blinks
    }

    #[cold]
    #[inline(never)]
    fn fetch(&mut self, glyph: &mut [u8], run: &Run, cell: &Cell, variant: Variant) {
        let index = run.cells.element_offset(cell).unwrap_or(0);
        let (cell, is_tail) = standalone(run.cells, index);
        let variant = variant.tail(is_tail);
        let make = |out: &mut [u8]| self.finisher.glyph(run.maker, run.col + index, cell, variant, out);
        self.cache.fetch(self.memory, cell, variant, glyph, make);
    }
}

impl<F: Finisher> PixelCanvas<'_, '_, '_, F> {
    /// Draws as much of a run as the batch holds, and gives the number of those cells and whether any blinks.
    #[inline(always)]
    fn bitmaps(&mut self, run: &Run, Rect { x, y, .. }: Rect) -> Result<(usize, bool), Error> {
        let Surface { output, inks, .. } = &mut self.surface;
        output.reserve(self.size.cell_bytes())?;
        let mut request = output.batch.glyphs(x, y, self.size)?;
        let count = (run.cells.len() - run.first).min(request.room());
        let out = request.cells(count)?;
        // With the size a constant, the copy of a bitmap is a vector move or three instead of a call.
        let blinks = match self.size.bitmap_bytes() {
            16 => self.glyphs.write(out, 16, run, inks),
            48 => self.glyphs.write(out, 48, run, inks),
            bytes => self.glyphs.write(out, bytes, run, inks),
        };
        Ok((count, blinks))
    }

    #[inline(never)]
    fn shades(
        &mut self,
        run: &Run,
        Rect { x, y, .. }: Rect,
        size: SmoothSize,
    ) -> Result<(usize, bool), Error> {
        let Surface { output, inks, .. } = &mut self.surface;
        output.reserve(size.cell_bytes())?;
        let count = (run.cells.len() - run.first).min(output.room() / size.cell_bytes()).max(1);
        let out = output.batch.smooth_glyphs(x, y, size, count as u16)?;
        let blinks = match size.cell_bytes() - COLOR_BYTES {
            144 => self.glyphs.write(out, 144, run, inks),
            bytes => self.glyphs.write(out, bytes, run, inks),
        };
        Ok((count, blinks))
    }
}

impl<F: Finisher> Canvas for PixelCanvas<'_, '_, '_, F> {
    const PAINTS_CURSOR: bool = true;

    fn copy(&mut self, source: Rect, y: u16) -> Result<(), Error> {
        self.surface.output.push(Request::Copy { source, x: 0, y }, 0)
    }

    #[inline]
    fn cells(&mut self, col: usize, row: usize, cells: &[Cell], pen: Pen) -> Result<bool, Error> {
        let (mut run, mut any_blinks) = (Run { maker: self.surface.maker, col, cells, first: 0, pen }, false);
        while run.first < cells.len() {
            let corner = self.surface.layout.area(col + run.first, row, 0);
            let (count, blinks) = match self.glyphs.finisher.smooth_size() {
                Some(size) => self.shades(&run, corner, size)?,
                None => self.bitmaps(&run, corner)?,
            };
            (run.first, any_blinks) = (run.first + count, any_blinks | blinks);
        }
        self.glyphs.finisher.touch_up(&mut self.surface, row, col..col + cells.len(), pen)?;
        Ok(any_blinks)
    }

    #[inline]
    fn blanks(&mut self, col: usize, row: usize, count: usize, style: Style, pen: Pen) -> Result<(), Error> {
        let (area, color) =
            (self.surface.layout.area(col, row, count), self.surface.inks.ink(style, pen.highlight).bg);
        self.surface.output.push(Request::Fill { area, color }, 0)?;
        self.glyphs.finisher.touch_up(&mut self.surface, row, col..col + count, pen)
    }

    #[inline(always)]
    fn reach(&self, row: &Row, cols: Range<usize>) -> Range<usize> {
        self.glyphs.finisher.reach(row, cols)
    }

    fn cursor(&mut self, mark: &CursorMark, cols: Range<usize>, style: Style, pen: Pen) -> Result<(), Error> {
        let color = self.surface.inks.ink(style, Highlight { cursor: true, ..pen.highlight }).bg;
        let (lines, scale) = (mark.lines(self.size.height.into()), u16::from(self.size.scale));
        let mut area = self.surface.layout.area(cols.start, mark.row, cols.len());
        (area.y, area.height) = (area.y + lines.start as u16 * scale, lines.len() as u16 * scale);
        if mark.shape == CursorShape::Bar && mark.lines.is_none() {
            area.width = u16::from(self.size.width).div_ceil(6) * scale;
        }
        self.surface.output.push(Request::Fill { area, color }, 0)
    }
}
