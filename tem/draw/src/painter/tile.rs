//! One cell as finished pixels, in the display's format.

use alloc::vec::Vec;

use tem_core::ImagePiece;
use tem_smooth::Picture;
use visual_io::{Color, ColorMap, Error, Format, Kind, Rect, Request, Rgb, SmoothGlyphs, pixels};

use crate::canvas::Output;
use crate::variant::Variant;

static COLORS: ColorMap = ColorMap::DEFAULT;

/// The shade for a coverage. Half-inked pixels get a little more, since half a level is far less than half the light.
pub(super) fn shade(coverage: u8) -> u8 {
    let coverage = u32::from(coverage);
    ((coverage + coverage * (255 - coverage) / 768 + 8) / 17) as u8
}

pub(super) struct Tile {
    pub(super) area: Rect,
    pub(super) format: Format,
    pub(super) background: Color,
}

impl Tile {
    /// A character in its colour, over an underline in another.
    pub(super) fn text(
        &self,
        (picture, color): (&Picture, Color),
        under: Option<(&Picture, Color)>,
        out: &mut Vec<u8>,
    ) {
        let is_under = |at: usize| under.is_some_and(|(line, _)| line.coverage()[at] >= 128);
        let inks = [color, under.map_or(color, |(_, color)| color), self.background];
        if self.format.kind != Kind::Direct {
            let [text, line, background] = inks.map(|color| COLORS.pixel(color, self.format));
            let behind = |at| if is_under(at) { line } else { background };
            return self.fill(out, |at, _, _| if picture.coverage()[at] >= 128 { text } else { behind(at) });
        }
        let exact = Format::standard(32);
        let [text, line, background] = inks.map(|color| exact.unpack(COLORS.pixel(color, exact)));
        self.fill(out, |at, _, _| {
            let (coverage, behind) = (picture.coverage()[at], if is_under(at) { line } else { background });
            self.format.pack(match picture.colors().map(|colors| colors[at]) {
                _ if coverage == 0 => behind,
                Some([red, green, blue]) => {
                    SmoothGlyphs::blend(Rgb::new(red, green, blue), behind, coverage / 17)
                }
                None => SmoothGlyphs::blend(text, behind, shade(coverage)),
            })
        });
    }

    /// A piece of an image, which was made for cells that may have had another size.
    pub(super) fn image(&self, piece: &ImagePiece, variant: Variant, out: &mut Vec<u8>) {
        let (width, height) = (usize::from(self.area.width), usize::from(self.area.height));
        let (([across, down], [col, row]), background) =
            (variant.magnification(), COLORS.pixel(self.background, self.format));
        let mut line = Vec::new();
        let mut known = None;
        self.fill(out, |_, x, y| {
            if x == 0 {
                line.clear();
                line.extend(piece.row((row * height + y) * piece.height() / (down * height)));
            }
            let color = line.get((col * width + x) * piece.width() / (across * width)).copied().flatten();
            let Some(tem_core::Rgb { r, g, b }) = color else { return background };
            let color = Rgb::new(r, g, b);
            match (self.format.kind, self.format.depth) {
                (Kind::Direct, _) => self.format.pack(color),
                (_, 1) => u32::from(is_light(color, (x, y))),
                _ => match known {
                    Some((last, pixel)) if last == color => pixel,
                    _ => known.insert((color, self.nearest(color))).1,
                },
            }
        });
    }

    fn nearest(&self, color: Rgb) -> u32 {
        // The colour cube's levels are 0, then 95 and up in steps of 40.
        let step = |level: u8| if level < 48 { 0 } else { (u32::from(level).saturating_sub(35) / 40).max(1) };
        match self.format.depth {
            8 => 16 + 36 * step(color.red) + 6 * step(color.green) + step(color.blue),
            _ => COLORS.pixel(color.into(), self.format),
        }
    }

    /// Sets each pixel to `value(index, x, y)`, row by row.
    #[inline(always)]
    fn fill(&self, out: &mut Vec<u8>, mut value: impl FnMut(usize, usize, usize) -> u32) {
        let (width, bits) = (usize::from(self.area.width), self.format.bits());
        out.resize(self.format.row_bytes(width) * usize::from(self.area.height), 0);
        for (y, line) in out.chunks_mut(self.format.row_bytes(width)).enumerate() {
            (0..width).for_each(|x| pixels::put(line, x, bits, value(y * width + x, x, y)));
        }
    }

    /// In strips, if the batch is a small one.
    pub(super) fn send(&self, mut pixels: &[u8], output: &mut Output) -> Result<(), Error> {
        let (pitch, mut y) = (self.format.row_bytes(self.area.width.into()), self.area.y);
        while !pixels.is_empty() {
            output.reserve(pixels.len())?;
            let (data, rest) = pixels.split_at(pixels.len().min((output.room() / pitch).max(1) * pitch));
            let height = (data.len() / pitch) as u16;
            output.batch.push(Request::Display { area: Rect { y, height, ..self.area }, data })?;
            (pixels, y) = (rest, y + height);
        }
        Ok(())
    }
}

/// Ordered dithering, for a display in black and white.
fn is_light(color: Rgb, (x, y): (usize, usize)) -> bool {
    const ORDER: [[u32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    crate::ink::luminance(tem_core::Rgb::new(color.red, color.green, color.blue))
        > 16 * ORDER[y % 4][x % 4] + 8
}
