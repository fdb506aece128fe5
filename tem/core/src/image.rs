//! The pixels of an image, and the piece of them that one cell shows.
#![cfg_attr(not(feature = "alloc"), allow(dead_code))]

use core::ops::Range;

use crate::Rgb;

/// The most pixels that an image has across, and down.
pub const MAX_IMAGE_SIDE: usize = 4096;
/// The memory that one screen's images may take.
pub const MAX_IMAGE_BYTES: usize = 16 << 20;

pub(crate) const BAND_HEIGHT: usize = 6;
pub(crate) const REGISTERS: usize = 256;

/// Six pixels, one above the other: a byte with the colour register of each, then a bit for each that is painted.
pub(crate) type Sixel = u64;
pub(crate) const PAINTED_SHIFT: usize = 8 * BAND_HEIGHT;

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// An image in the shape in which it arrives: bands of sixels, each only as long as it is painted.
#[derive(Clone, Copy)]
pub(crate) struct Raster<'a> {
    pub(crate) sixels: &'a [Sixel],
    /// Where each band starts in `sixels`.
    pub(crate) bands: &'a [u32],
    pub(crate) registers: &'a [Rgb],
    /// Within this, a pixel that is not painted has the colour of register 0. Beyond, it is transparent.
    pub(crate) opaque: Extent,
}

impl<'a> Raster<'a> {
    /// The sixels at `xs` of the band that holds line `y`, as far as there are any.
    fn band(&self, xs: Range<usize>, y: usize) -> &'a [Sixel] {
        let start = |band: usize| self.bands.get(band).map_or(self.sixels.len(), |start| *start as usize);
        let band = &self.sixels[start(y / BAND_HEIGHT)..start(y / BAND_HEIGHT + 1)];
        &band[xs.start.min(band.len())..xs.end.min(band.len())]
    }

    #[inline]
    fn line(self, xs: Range<usize>, y: usize) -> impl Iterator<Item = Option<Rgb>> + use<'a> {
        let (band, line) = (self.band(xs.clone(), y), y % BAND_HEIGHT);
        let opaque_width = if y < self.opaque.height { self.opaque.width } else { 0 };
        xs.enumerate().map(move |(index, x)| {
            let painted = band.get(index).filter(|sixel| *sixel >> (PAINTED_SHIFT + line) & 1 != 0);
            let register = painted.map(|sixel| (sixel >> (8 * line)) as u8);
            self.registers.get(usize::from(register.or((x < opaque_width).then_some(0))?)).copied()
        })
    }
}

/// What one cell shows of an image.
#[derive(Clone, Copy)]
pub struct ImagePiece<'a> {
    pub(crate) raster: Raster<'a>,
    pub(crate) left: usize,
    pub(crate) top: usize,
    pub(crate) size: Extent,
}

impl<'a> ImagePiece<'a> {
    /// The width that a cell had when the image came, in pixels.
    pub fn width(&self) -> usize {
        self.size.width
    }

    pub fn height(&self) -> usize {
        self.size.height
    }

    /// `None` where the image is transparent, so that the cell's background shows.
    #[inline]
    pub fn pixel(&self, x: usize, y: usize) -> Option<Rgb> {
        self.raster.line(self.left + x..self.left + x + 1, self.top + y).next()?
    }

    /// The [`width`](Self::width) pixels of line `y`.
    #[inline]
    pub fn row(&self, y: usize) -> impl Iterator<Item = Option<Rgb>> + use<'a> {
        self.raster.line(self.left..self.left + self.size.width, self.top + y)
    }

    pub(crate) fn is_transparent(&self) -> bool {
        let Self { raster, left, top, size } = *self;
        let is_painted = |y: usize| {
            let bit = 1 << (PAINTED_SHIFT + y % BAND_HEIGHT);
            raster.band(left..left + size.width, y).iter().any(|sixel| sixel & bit != 0)
        };
        (left >= raster.opaque.width || top >= raster.opaque.height)
            && !(top..top + size.height).any(is_painted)
    }
}
