//! Runs of anti-aliased glyphs. A display in direct colour takes them beside the [`Request`](crate::Request)s.

use crate::{Color, Error, Geometry, Kind, Rect, Rgb};
use zerocopy::FromBytes;

/// The size of the glyphs in a smooth run, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmoothSize {
    pub width: u8,
    pub height: u8,
}

impl SmoothSize {
    /// The bytes in a row: each pixel is a shade of 4 bits, and the left one of two has the high bits.
    #[inline]
    pub const fn row_bytes(self) -> usize {
        (self.width as usize).div_ceil(2)
    }

    /// The bytes that a cell takes in a batch: its two colours, then its rows.
    #[inline]
    pub const fn cell_bytes(self) -> usize {
        8 + self.row_bytes() * self.height as usize
    }
}

/// Glyphs side by side, each in shades between its own two colours.
/// [`Batch::smooth_glyphs`](crate::Batch::smooth_glyphs) writes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmoothGlyphs<'a> {
    /// The pixels that the run covers.
    pub area: Rect,
    pub size: SmoothSize,
    pub(crate) cells: &'a [u8],
}

impl<'a> SmoothGlyphs<'a> {
    /// The shade that is all foreground. Shade 0 is all background.
    pub const FULL: u8 = 15;

    /// Reads the body of the request, if a device of this geometry can carry it out.
    #[inline]
    pub fn decode(body: &'a [u8], geometry: &Geometry) -> Result<Self, Error> {
        let ([x, y, count], rest) = <[u16; 3]>::read_from_prefix(body).map_err(|_| Error::Short)?;
        let ([width, height], cells) = <[u8; 2]>::read_from_prefix(rest).map_err(|_| Error::Short)?;
        let size = SmoothSize { width, height };
        let area = Rect::new(x, y, count.saturating_mul(width.into()), height.into());
        if geometry.format.kind != Kind::Direct {
            Err(Error::WrongKind)
        } else if width == 0 || height == 0 {
            Err(Error::Invalid)
        } else if cells.len() != usize::from(count) * size.cell_bytes() {
            Err(Error::Short)
        } else if area.right() > geometry.width.into() || area.bottom() > geometry.height.into() {
            Err(Error::OffScreen)
        } else {
            Ok(Self { area, size, cells })
        }
    }

    /// The foreground, background and rows of each cell.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Color, Color, &'a [u8])> + use<'a> {
        self.cells.chunks_exact(self.size.cell_bytes()).filter_map(|cell| {
            let ([foreground, background], rows) = <[Color; 2]>::read_from_prefix(cell).ok()?;
            Some((foreground, background, rows))
        })
    }

    /// The colour of a shade.
    #[inline(always)]
    pub fn blend(foreground: Rgb, background: Rgb, shade: u8) -> Rgb {
        let weight = 17 * u32::from(shade) + u32::from(shade) / 8;
        let mix = |fore: u8, back: u8| {
            ((u32::from(fore) * weight + u32::from(back) * (256 - weight) + 128) >> 8) as u8
        };
        Rgb::new(
            mix(foreground.red, background.red),
            mix(foreground.green, background.green),
            mix(foreground.blue, background.blue),
        )
    }
}
