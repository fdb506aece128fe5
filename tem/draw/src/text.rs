//! Cells in a text mode: a glyph number and an attribute each.

use core::ops::Range;

use tem_core::{Attrs, Cell, CursorShape, LineSize, Size, Style, Terminal};
use visual_io::{Cursor, CursorAction, Error, Rect, Request, TextCell};

use crate::ascii;
use crate::canvas::{Canvas, CursorMark, Output, Pen, Survey, is_even, standalone};
use crate::glyph::GlyphMaker;
use crate::ink::{Highlight, Ink, Inks, Memo};
use crate::layout::Layout;
use crate::slots::{Sacrifice, Slots};
use crate::variant::Variant;

/// With 512 glyphs, the attribute bit that picks the second half.
const SECOND_HALF: u8 = 0x08;

pub(crate) struct TextCanvas<'a, 'o, 'b> {
    pub(crate) output: Output<'o, 'b>,
    pub(crate) layout: &'a Layout,
    pub(crate) inks: Inks<'a>,
    pub(crate) maker: &'a GlyphMaker<'a>,
    pub(crate) slots: &'a mut Slots,
}

impl TextCanvas<'_, '_, '_> {
    /// Deals the slots to the cells that show, giving up no more than it must.
    #[inline(never)]
    pub(crate) fn deal(&mut self, terminal: &Terminal) {
        for sacrifice in [Sacrifice::Nothing, Sacrifice::Brightness, Sacrifice::Decoration] {
            self.slots.redeal(sacrifice);
            for row in (0..self.layout.size.rows).map(|row| terminal.display_row(row)) {
                let halves: &[bool] = if row.size == LineSize::Normal { &[false] } else { &[false, true] };
                for col in 0..row.cells.len().min(self.layout.size.cols.div_ceil(halves.len())) {
                    let (cell, is_tail) = standalone(row.cells, col);
                    for &half in halves.iter().filter(|_| !cell.style().attrs().contains(Attrs::CONCEAL)) {
                        let variant =
                            Variant::of(cell.style().attrs()).magnified(row.size, half).tail(is_tail);
                        self.slots.slot(self.maker, cell, variant);
                    }
                }
            }
            if !self.slots.overflowed {
                break;
            }
        }
        self.inks.scheme.dim_only = self.slots.sacrifice != Sacrifice::Nothing;
        *self.inks.memo = Memo::EMPTY;
    }

    /// Sends the glyphs that the frame needs.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.slots.send(self.maker, &mut self.output)
    }
}

/// Converts `cells`, and says whether one of them blinks.
#[inline(always)]
fn convert(
    out: &mut [TextCell],
    cells: &[Cell],
    pen: Pen,
    inks: &mut Inks,
    slots: &mut Slots,
    maker: &GlyphMaker,
) -> bool {
    let mut done = 0;
    if cells.len() >= ascii::GROUP && (cells[0].style().attrs() - Attrs::BOLD - Attrs::REVERSE).is_empty() {
        let ink = inks.ink(cells[0].style(), pen.highlight);
        if !ink.hidden {
            done = ascii::convert(out, cells, cells[0].style(), ink.attribute);
        }
    }
    done < cells.len() && convert_from(out, cells, done, pen, inks, slots, maker)
}

#[inline(never)]
fn convert_from(
    out: &mut [TextCell],
    cells: &[Cell],
    mut index: usize,
    pen: Pen,
    inks: &mut Inks,
    slots: &mut Slots,
    maker: &GlyphMaker,
) -> bool {
    let mut blinks = false;
    while let Some(style) = cells.get(index).map(|cell| cell.style()) {
        let &Ink { attribute, variant, hidden, .. } = inks.ink(style, pen.highlight);
        let variant = variant.without(Attrs::BOLD).and(pen.share());
        let plain = variant == Variant::PLAIN && !hidden;
        blinks |= style.attrs().contains(Attrs::BLINK);
        while let Some(cell) = cells.get(index).filter(|cell| cell.style() == style) {
            let slot = match cell.latin1() {
                Some(code @ 0..0x80) if plain => code.max(b' ').into(),
                _ if hidden => b' '.into(),
                _ => {
                    let (cell, is_tail) = standalone(cells, index);
                    slots.slot(maker, cell, variant.tail(is_tail))
                }
            };
            let half = if slot > 0xff { SECOND_HALF } else { 0 };
            out[index] = TextCell { glyph: slot as u8, attribute: attribute | half };
            index += 1;
        }
    }
    blinks
}

impl Canvas for TextCanvas<'_, '_, '_> {
    const PAINTS_CURSOR: bool = false;

    fn copy(&mut self, source: Rect, y: u16) -> Result<(), Error> {
        self.output.push(Request::Copy { source, x: 0, y }, 0)
    }

    #[inline(always)]
    fn cells(&mut self, col: usize, row: usize, cells: &[Cell], pen: Pen) -> Result<bool, Error> {
        self.output.reserve(size_of::<TextCell>() * cells.len())?;
        let out = self.output.batch.cells(self.layout.area(col, row, cells.len()))?;
        Ok(convert(out, cells, pen, &mut self.inks, self.slots, self.maker))
    }

    /// One request for the whole screen costs the driver far less than one a row.
    #[inline(never)]
    fn all_rows(&mut self, terminal: &Terminal) -> Result<Option<Survey>, Error> {
        let Size { cols, rows } = self.layout.size;
        let area = Rect { height: rows as u16, ..self.layout.area(0, 0, cols) };
        let Ok(out) = self.output.batch.cells(area) else { return Ok(None) };
        let (mut survey, pen) = (Survey::default(), Pen::default());
        for (index, out) in out.chunks_exact_mut(cols.max(1)).enumerate() {
            let row = terminal.display_row(index);
            // Such a row is drawn again, and must not use up glyphs that it will not show.
            let cells = if is_even(&row) { &row.cells[..row.cells.len().min(cols)] } else { &[] };
            let (text, rest) = out.split_at_mut(cells.len());
            survey.uneven |= !is_even(&row);
            survey.blinks |= convert(text, cells, pen, &mut self.inks, self.slots, self.maker);
            if !rest.is_empty() {
                rest.fill(TextCell {
                    glyph: b' ',
                    attribute: self.inks.ink(row.blank.style(), pen.highlight).attribute,
                });
            }
        }
        Ok(Some(survey))
    }

    fn blanks(&mut self, col: usize, row: usize, count: usize, style: Style, pen: Pen) -> Result<(), Error> {
        // A fill would not do: the cursor takes the foreground colour of its cell.
        let attribute = self.inks.ink(style, pen.highlight).attribute;
        self.output.reserve(size_of::<TextCell>() * count)?;
        self.output.batch.cells(self.layout.area(col, row, count))?.fill(TextCell { glyph: b' ', attribute });
        Ok(())
    }

    #[inline]
    fn cursor(&mut self, mark: &CursorMark, cols: Range<usize>, _: Style, _: Pen) -> Result<(), Error> {
        let height = self.maker.height;
        // The adapter's cursor always spans its cell, so the lower half stands for a bar.
        let lines = if mark.shape == CursorShape::Bar && mark.lines.is_none() {
            height / 2..height
        } else {
            mark.lines(height)
        };
        let cursor = Cursor {
            area: self.layout.area(cols.start, mark.row, 1),
            action: CursorAction::Display,
            first_line: lines.start as u8,
            last_line: lines.end as u8 - 1,
            ..Cursor::default()
        };
        self.output.push(Request::Cursor(cursor), 0)
    }

    fn hide_cursor(&mut self) -> Result<(), Error> {
        self.output.push(Request::Cursor(Cursor::default()), 0)
    }

    fn arrow(&mut self, col: usize, row: usize, style: Style) -> Result<bool, Error> {
        let Some(glyph) = self.slots.arrow else { return Ok(false) };
        let attribute = self.inks.ink(style, Highlight::default()).attribute;
        self.output.reserve(size_of::<TextCell>())?;
        self.output.batch.cells(self.layout.area(col, row, 1))?.fill(TextCell { glyph, attribute });
        Ok(true)
    }
}
