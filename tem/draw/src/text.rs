//! Cells in a text mode: a glyph number and an attribute each.

use core::ops::Range;

use tem_core::{Attrs, Cell, CursorShape, LineSize, Style, Terminal};
use visual_io::{Cursor, CursorAction, Error, Rect, Request, TextCell};

use crate::canvas::{Canvas, CursorMark, Output, Pen, standalone};
use crate::glyph::{Artist, Variant};
use crate::ink::{Highlight, Inks, attribute};
use crate::layout::Layout;
use crate::slots::{Economy, Slots};

/// The cells that the quick loop takes at a time.
const GROUP: usize = 16;
/// With 512 glyphs, the attribute bit that picks the second half.
const SECOND_HALF: u8 = 0x08;

pub(crate) struct TextCanvas<'a, 'o, 'b> {
    pub(crate) output: Output<'o, 'b>,
    layout: &'a Layout,
    inks: &'a Inks<'a>,
    artist: &'a Artist<'a>,
    pub(crate) slots: &'a mut Slots,
    /// The last style that was asked for, since most rows have only one.
    last: Option<(Style, Highlight, Brush)>,
}

#[derive(Clone, Copy)]
struct Brush {
    attribute: u8,
    variant: Variant,
    hidden: bool,
}

impl<'a, 'o, 'b> TextCanvas<'a, 'o, 'b> {
    pub(crate) fn new(
        output: Output<'o, 'b>,
        layout: &'a Layout,
        inks: &'a Inks<'a>,
        artist: &'a Artist<'a>,
        slots: &'a mut Slots,
    ) -> Self {
        TextCanvas { output, layout, inks, artist, slots, last: None }
    }

    /// Deals the slots to the cells that show, giving up no more than it must.
    #[inline(never)]
    pub(crate) fn deal(&mut self, terminal: &Terminal) {
        self.last = None;
        for economy in [Economy::None, Economy::Brightness, Economy::Decoration] {
            self.slots.redeal(economy);
            for row in (0..self.layout.size.rows).map(|row| terminal.display_row(row)) {
                let halves: &[bool] = if row.size == LineSize::Normal { &[false] } else { &[false, true] };
                for col in 0..row.cells.len().min(self.layout.size.cols.div_ceil(halves.len())) {
                    let cell = standalone(row.cells, col);
                    for &half in halves.iter().filter(|_| !cell.style().attrs().contains(Attrs::CONCEAL)) {
                        let variant = Variant::of(cell.style().attrs()).magnified(row.size, half);
                        self.slots.slot(self.artist, cell, variant);
                    }
                }
            }
            if !self.slots.overflowed {
                break;
            }
        }
    }

    /// Sends the glyphs that the frame needs.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.slots.send(self.artist, &mut self.output)
    }
}

#[inline(always)]
fn brush(
    last: &mut Option<(Style, Highlight, Brush)>,
    inks: &Inks,
    economy: Economy,
    style: Style,
    pen: Pen,
) -> Brush {
    match *last {
        Some((known, highlight, brush)) if known == style && highlight == pen.highlight => brush,
        _ => last.insert((style, pen.highlight, new_brush(inks, economy, style, pen.highlight))).2,
    }
}

#[inline(never)]
fn new_brush(inks: &Inks, economy: Economy, style: Style, highlight: Highlight) -> Brush {
    let ink = inks.ink(style, highlight);
    let mut attribute = attribute(&ink, style);
    let hidden = ink.hidden || ink.fg == ink.bg;
    // Without the bright colours, or under the cursor, a colour must still show against the background.
    if economy != Economy::None {
        attribute &= 0x77;
    }
    if attribute & 0xf == attribute >> 4 {
        attribute ^= 7;
    }
    Brush { attribute, variant: ink.variant.without_bold(), hidden }
}

/// Converts groups of cells for as long as they hold only ASCII in `style`, and says how many cells that was.
#[inline(never)]
fn ascii_groups(out: &mut [TextCell], cells: &[Cell], style: Style, attribute: u8) -> usize {
    let mut done = 0;
    for (out, cells) in out.as_chunks_mut::<GROUP>().0.iter_mut().zip(cells.as_chunks::<GROUP>().0) {
        let differences = cells.iter().fold([0, 0], |[text, styles], cell| {
            [text | cell.text_bits(), styles | cell.style().bits() ^ style.bits()]
        });
        if differences[0] >> 7 | differences[1] != 0 {
            break;
        }
        *out = cells.map(|cell| TextCell { glyph: (cell.text_bits() as u8).max(b' '), attribute });
        done += GROUP;
    }
    done
}

impl Canvas for TextCanvas<'_, '_, '_> {
    const PAINTS_CURSOR: bool = false;

    fn copy(&mut self, source: Rect, y: u16) -> Result<(), Error> {
        self.output.push(Request::Copy { source, x: 0, y }, 0)
    }

    #[inline]
    fn cells(&mut self, col: usize, row: usize, cells: &[Cell], pen: Pen) -> Result<bool, Error> {
        self.output.reserve(size_of::<TextCell>() * cells.len())?;
        let out = self.output.batch.cells(self.layout.area(col, row, cells.len()))?;
        let (mut index, mut blinks) = (0, false);
        while let Some(style) = cells.get(index).map(|cell| cell.style()) {
            let Brush { attribute, variant, hidden } =
                brush(&mut self.last, self.inks, self.slots.economy, style, pen);
            let variant = variant.magnified(pen.size, pen.second_half);
            let plain = variant == Variant::PLAIN && !hidden;
            blinks |= style.attrs().contains(Attrs::BLINK);
            if plain && cells.len() - index >= GROUP {
                index += ascii_groups(&mut out[index..], &cells[index..], style, attribute);
            }
            while let Some(cell) = cells.get(index).filter(|cell| cell.style() == style) {
                let slot = match cell.latin1() {
                    Some(code @ 0..0x80) if plain => code.max(b' ').into(),
                    _ if hidden => b' '.into(),
                    _ => self.slots.slot(self.artist, standalone(cells, index), variant),
                };
                let half = if slot > 0xff { SECOND_HALF } else { 0 };
                out[index] = TextCell { glyph: slot as u8, attribute: attribute | half };
                index += 1;
            }
        }
        Ok(blinks)
    }

    fn blanks(&mut self, col: usize, row: usize, count: usize, style: Style, pen: Pen) -> Result<(), Error> {
        // A fill would not do: the cursor takes the foreground colour of its cell.
        let attribute = brush(&mut self.last, self.inks, self.slots.economy, style, pen).attribute;
        self.output.reserve(size_of::<TextCell>() * count)?;
        self.output.batch.cells(self.layout.area(col, row, count))?.fill(TextCell { glyph: b' ', attribute });
        Ok(())
    }

    #[inline]
    fn cursor(&mut self, mark: &CursorMark, cols: Range<usize>, _: Style, _: Pen) -> Result<(), Error> {
        let height = self.artist.height;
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
        let attribute = new_brush(self.inks, self.slots.economy, style, Highlight::default()).attribute;
        self.output.reserve(size_of::<TextCell>())?;
        self.output.batch.cells(self.layout.area(col, row, 1))?.fill(TextCell { glyph, attribute });
        Ok(true)
    }
}
