//! A picture with shades of ink, and bringing bitmaps and colour glyphs to its size.

use alloc::vec;
use alloc::vec::Vec;

use tem_font::Bitmap;

/// How much of each pixel is inked, and for a colour glyph, with what.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    height: usize,
    coverage: Vec<u8>,
    /// Empty if the ink is the text's.
    colors: Vec<[u8; 3]>,
}

impl Picture {
    /// A picture whose coverage, from 0 to 255, is `coverage(x, y)`.
    pub fn from_fn(width: usize, height: usize, coverage: impl Fn(usize, usize) -> u8) -> Picture {
        let mut picture = Picture::blank(width, height);
        for (y, row) in picture.coverage.chunks_mut(width.max(1)).enumerate() {
            row.iter_mut().enumerate().for_each(|(x, pixel)| *pixel = coverage(x, y));
        }
        picture
    }

    /// A bitmap at another size. Pixels that straddle an edge of it are partly inked.
    pub fn from_bitmap(bitmap: &Bitmap, width: usize, height: usize) -> Picture {
        let (from, ink) = ((bitmap.width(), bitmap.height()), |x, y| 255 * u32::from(bitmap.get(x, y)));
        if width.is_multiple_of(from.0) && height.is_multiple_of(from.1) {
            let (across, down) = ((width / from.0).max(1), (height / from.1).max(1));
            return Picture::from_fn(width, height, |x, y| ink(x / across, y / down) as u8);
        }
        Picture::from_fn(width, height, |x, y| {
            mean((x, y), (width, height), from, |x, y| [ink(x, y)])[0] as u8
        })
    }

    /// A colour glyph, as large as fits, in the middle.
    pub(crate) fn from_colors(glyph: &tem_outline::Picture, width: usize, height: usize) -> Picture {
        let (from, pixels) = ((glyph.width(), glyph.height()), Vec::from_iter(glyph.pixels()));
        let to =
            (width.min((height * from.0).div_ceil(from.1)), height.min((width * from.1).div_ceil(from.0)));
        let corner = (height - to.1) / 2 * width + (width - to.0) / 2;
        let mut picture = Picture { colors: vec![[0; 3]; width * height], ..Picture::blank(width, height) };
        for (x, y) in (0..to.1).flat_map(|y| (0..to.0).map(move |x| (x, y))) {
            let [red, green, blue, opacity] = mean((x, y), to, from, |x, y| {
                let [red, green, blue, opacity] = pixels[y * from.0 + x].map(u32::from);
                [red * opacity, green * opacity, blue * opacity, 255 * opacity]
            });
            picture.coverage[corner + y * width + x] = (opacity / 255) as u8;
            picture.colors[corner + y * width + x] =
                [red, green, blue].map(|sum| (sum * 255 / opacity.max(1)) as u8);
        }
        picture
    }

    pub(crate) fn blank(width: usize, height: usize) -> Picture {
        Picture { width, height, coverage: vec![0; width * height], colors: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// From 0 to 255 for each pixel, row by row.
    pub fn coverage(&self) -> &[u8] {
        &self.coverage
    }

    pub(crate) fn coverage_mut(&mut self) -> &mut [u8] {
        &mut self.coverage
    }

    /// The red, green and blue of each pixel of a colour glyph.
    pub fn colors(&self) -> Option<&[[u8; 3]]> {
        (!self.colors.is_empty()).then_some(&self.colors)
    }

    /// The part of this size whose top left pixel is at `left`, `top`.
    ///
    /// # Panics
    /// If that part leaves the picture.
    pub fn part(&self, left: usize, top: usize, width: usize, height: usize) -> Picture {
        fn cut<T: Copy>(all: &[T], stride: usize, [left, top, width, height]: [usize; 4]) -> Vec<T> {
            let rows = all.chunks(stride).skip(top).take(height);
            Vec::from_iter(rows.map(|row| &row[left..left + width])).concat()
        }
        assert!(top + height <= self.height);
        let area = [left, top, width, height];
        Picture {
            width,
            height,
            coverage: cut(&self.coverage, self.width, area),
            colors: cut(&self.colors, self.width, area),
        }
    }

    /// The picture with each column repeated so many times.
    pub fn stretched(&self, times: usize) -> Picture {
        fn repeated<T: Copy>(all: &[T], times: usize) -> Vec<T> {
            all.iter().flat_map(|&pixel| core::iter::repeat_n(pixel, times)).collect()
        }
        let (coverage, colors) = (repeated(&self.coverage, times), repeated(&self.colors, times));
        Picture { width: self.width * times, height: self.height, coverage, colors }
    }

    /// The memory that its pixels take.
    pub fn bytes(&self) -> usize {
        self.coverage.len() + self.colors.as_flattened().len()
    }

    /// Adds the ink of a picture of the same height, from column `left` on.
    pub fn overlay(&mut self, other: &Picture, left: usize) {
        for (row, added) in self.coverage.chunks_mut(self.width).zip(other.coverage.chunks(other.width)) {
            row.iter_mut().skip(left).zip(added).for_each(|(pixel, &added)| *pixel = added.max(*pixel));
        }
    }

    /// Thickens strokes to the right by this many sixteenths of a pixel.
    pub(crate) fn embolden(&mut self, mut sixteenths: usize) {
        while sixteenths != 0 {
            let step = sixteenths.min(16);
            for row in self.coverage.chunks_mut(self.width) {
                for x in (1..row.len()).rev() {
                    row[x] = row[x].saturating_add((usize::from(row[x - 1]) * step / 16) as u8);
                }
            }
            sixteenths -= step;
        }
    }

    /// The pixels that are well inked. The bar is below a half, so that thin strokes stay whole.
    pub fn to_bitmap(&self) -> Bitmap {
        let mut bitmap = Bitmap::new(self.width, self.height);
        bitmap.paint(|x, y| self.coverage.get(y * self.width + x).is_some_and(|&coverage| coverage >= 100));
        bitmap
    }
}

/// The mean of `value` over the pixels of a picture of size `from` that lie under one pixel of it at size `to`.
fn mean<const N: usize>(
    (x, y): (usize, usize),
    to: (usize, usize),
    from: (usize, usize),
    value: impl Fn(usize, usize) -> [u32; N],
) -> [u32; N] {
    let shares = |at: usize, to: usize, from: usize| {
        let (start, end) = (at * from, (at + 1) * from);
        (start / to..end.div_ceil(to))
            .map(move |old| (old, (end.min((old + 1) * to) - start.max(old * to)) as u32))
    };
    let mut sums = [0; N];
    for (old_y, down) in shares(y, to.1, from.1) {
        for (old_x, across) in shares(x, to.0, from.0) {
            sums.iter_mut().zip(value(old_x, old_y)).for_each(|(sum, value)| *sum += value * across * down);
        }
    }
    sums.map(|sum| sum / (from.0 * from.1) as u32)
}
