//! The picture as colours, made without reading the adapter.

use super::Device;
use crate::raster::zeros;
use crate::{Cursor, Error, Format, Geometry, Kind, Rect, Rgb, TextStyle, pixels};

/// Draws a text mode as a VGA does, with all that blinks in its visible phase.
pub(crate) struct TextPainter<'p> {
    pub(crate) geometry: &'p Geometry,
    /// The glyphs, one after another.
    pub(crate) font: &'p [u8],
    pub(crate) style: TextStyle,
    pub(crate) cursor: Option<&'p Cursor>,
}

impl TextPainter<'_> {
    /// The colour numbers, from left to right, of line `y` of the picture where it crosses `cell`
    /// in `column`.
    pub(crate) fn line(&self, cell: u32, column: usize, y: usize) -> impl Iterator<Item = u32> + use<> {
        let [width, height] = [self.geometry.cell_width, self.geometry.cell_height].map(usize::from);
        let (glyph, attribute, line) = (cell as usize & 0xff, cell >> 8, y % height);
        let colors = if self.style.glyphs_512 { 7 } else { 15 };
        let (foreground, background) =
            (attribute & colors, attribute >> 4 & if self.style.blink { 7 } else { colors });
        let half = if self.style.glyphs_512 && attribute & 8 != 0 { 256 } else { 0 };
        let underlined = self.geometry.format.kind == Kind::MonochromeText && attribute & 0x77 == 1;
        let under_cursor = self.cursor.is_some_and(|cursor| {
            (usize::from(cursor.area.x), usize::from(cursor.area.y)) == (column, y / height)
                && (cursor.first_line..=cursor.last_line).contains(&(line as u8))
        });
        let solid = under_cursor || underlined && line == height - 1;
        let bits = if solid { 0xff } else { u32::from(self.font[(half + glyph) * height + line]) };
        // The ninth column repeats the eighth for the line-drawing glyphs.
        let bits = bits << 1 | bits & u32::from(solid || (0xc0..0xe0).contains(&glyph));
        let stretch = if width >= 16 { 2 } else { 1 };
        (0..width).map(move |x| if bits << (x / stretch) & 0x100 != 0 { foreground } else { background })
    }
}

impl Geometry {
    /// The pixels of the picture that `area` takes: the same, but in a text mode.
    pub fn in_pixels(&self, area: Rect) -> Rect {
        let (across, down) = if self.format.is_text() { (self.cell_width, self.cell_height) } else { (1, 1) };
        let Rect { x, y, width, height } = area;
        let [x, width] = [x, width].map(|cells| cells.saturating_mul(across));
        let [y, height] = [y, height].map(|cells| cells.saturating_mul(down));
        Rect::new(x, y, width, height)
    }
}

impl Device {
    /// Calls `each` with the colour of every pixel that the head shows when it is on, row by row.
    /// [`Geometry::in_pixels`] gives the size.
    pub fn picture(&self, mut each: impl FnMut(Rgb)) -> Result<(), Error> {
        let geometry = &self.scene.geometry;
        let mut line = zeros(geometry.format.row_bytes(geometry.width.into()))?;
        for y in 0..geometry.height {
            self.picture_row(Rect::new(0, y, geometry.width, 1), &mut line, |_, _, color| each(color));
        }
        Ok(())
    }

    /// The same for one row of pixels or cells, with each pixel's position. `line` is for scratch.
    pub(super) fn picture_row(&self, span: Rect, line: &mut [u8], mut each: impl FnMut(usize, usize, Rgb)) {
        let scene = &self.scene;
        let (geometry, format) = (&scene.geometry, scene.geometry.format);
        scene.compose(span, scene.pointer_values(), line);
        let values = || (span.x.into()..span.right()).map(|x| (x, pixels::get(line, x, format.bits())));
        let color = |value| scene.adjusted(scene.colors.color(value, format));
        if format == Format::standard(32) {
            // The usual format, and that of the largest frames, during which no request is served.
            let pixels = (span.x.into()..).zip(&line.as_chunks::<4>().0[span.x.into()..span.right()]);
            return pixels.for_each(|(x, &[blue, green, red, _])| {
                each(x, span.y.into(), scene.adjusted(Rgb::new(red, green, blue)));
            });
        } else if !format.is_text() {
            return values().for_each(|(x, value)| each(x, span.y.into(), color(value)));
        }
        let palette: [Rgb; 16] = core::array::from_fn(|number| color(number as u32));
        let painter =
            TextPainter { geometry, font: &scene.font, style: scene.style, cursor: scene.shown_cursor() };
        let area = geometry.in_pixels(span);
        for y in area.y.into()..area.bottom() {
            let numbers = values().flat_map(|(column, cell)| painter.line(cell, column, y));
            (area.x.into()..).zip(numbers).for_each(|(x, number)| each(x, y, palette[number as usize]));
        }
    }
}
