//! The picture of one cell, and the ways in which attributes change it.

use core::ops::Range;

use crate::vfnt::MAX_SIDE;

const LEFTMOST: u128 = 1 << 127;

/// One bit for each of up to [`MAX_SIDE`] by [`MAX_SIDE`] pixels.
#[derive(Clone, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    height: usize,
    /// The leftmost pixel is the top bit. Whatever lies outside the picture is clear.
    rows: [u128; MAX_SIDE],
}

impl Bitmap {
    /// A blank picture; sides are clamped to 1..=[`MAX_SIDE`].
    pub fn new(width: usize, height: usize) -> Bitmap {
        Bitmap { width: width.clamp(1, MAX_SIDE), height: height.clamp(1, MAX_SIDE), rows: [0; MAX_SIDE] }
    }

    /// Reads rows of whole bytes, the leftmost pixel in the top bit.
    pub fn from_bytes(width: usize, height: usize, bytes: &[u8]) -> Bitmap {
        let mut bitmap = Bitmap::new(width, height);
        let (stride, inside) = (bitmap.width.div_ceil(8), span(0..bitmap.width));
        for (row, bytes) in bitmap.rows_mut().iter_mut().zip(bytes.chunks_exact(stride)) {
            let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
            *row = bits << (128 - 8 * stride) & inside;
        }
        bitmap
    }

    /// Writes the form that [`Bitmap::from_bytes`] reads, as far as `bytes` has room.
    pub fn to_bytes(&self, bytes: &mut [u8]) {
        for (bytes, row) in bytes.chunks_exact_mut(self.width.div_ceil(8)).zip(&self.rows[..self.height]) {
            bytes.iter_mut().zip(row.to_be_bytes()).for_each(|(byte, value)| *byte = value);
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn is_blank(&self) -> bool {
        self.rows[..self.height].iter().all(|&row| row == 0)
    }

    pub fn get(&self, x: usize, y: usize) -> bool {
        x < self.width && y < self.height && self.rows[y] & LEFTMOST >> x != 0
    }

    /// Sets the pixels of a rectangle, as far as it is inside the picture.
    pub fn fill(&mut self, xs: Range<usize>, ys: Range<usize>) {
        self.change(xs, ys, |row, bits| row | bits);
    }

    pub fn clear(&mut self, xs: Range<usize>, ys: Range<usize>) {
        self.change(xs, ys, |row, bits| row & !bits);
    }

    pub fn invert(&mut self, xs: Range<usize>, ys: Range<usize>) {
        self.change(xs, ys, |row, bits| row ^ bits);
    }

    /// Sets each pixel for which `inked(x, y)` holds.
    pub fn paint(&mut self, inked: impl Fn(usize, usize) -> bool) {
        let width = self.width;
        for (y, row) in self.rows_mut().iter_mut().enumerate() {
            *row = (0..width).filter(|&x| inked(x, y)).fold(*row, |row, x| row | LEFTMOST >> x);
        }
    }

    /// Adds the pixels of `other`, whose top left corner goes to `x`, `y`.
    pub fn overlay(&mut self, other: &Bitmap, x: isize, y: isize) {
        let inside = span(0..self.width);
        for (line, row) in self.rows_mut().iter_mut().enumerate() {
            if let Some(&bits) = line.checked_add_signed(-y).and_then(|line| other.rows.get(line)) {
                *row |= shifted(bits, x) & inside;
            }
        }
    }

    /// The thickness of a thin line in a cell of this size.
    pub fn stroke(&self) -> usize {
        ((self.width.min(self.height / 2) + 4) / 8).max(1)
    }

    /// Thickens upright strokes to the right and level ones inwards. It leaves open the one-pixel gaps that tell
    /// an m from an n, and the last column, which keeps letters apart.
    pub fn embolden(&mut self) {
        let inside = span(0..self.width - 1);
        for _ in 0..self.stroke().div_ceil(2) {
            let rows = self.rows_mut();
            rows.iter_mut().for_each(|row| *row |= *row >> 1 & !(*row << 1) & inside);
            let top = rows.iter().position(|&row| row != 0).unwrap_or(0);
            let bottom = rows.iter().rposition(|&row| row != 0).unwrap_or(0);
            if bottom > top + 2 {
                // From the bottom up, so that each row takes from one that has yet to change.
                (top + 1..bottom - 1).rev().for_each(|y| rows[y] |= rows[y - 1] & !rows[y + 1]);
                rows[bottom - 1] |= rows[bottom] & !rows[bottom - 2];
            }
        }
    }

    /// Leans the picture to the right. A row moves only as far as it can without losing a pixel.
    pub fn slant(&mut self) {
        let (width, height, stroke) = (self.width, self.height, self.stroke());
        for (y, row) in self.rows_mut().iter_mut().enumerate().filter(|(_, row)| **row != 0) {
            let lean = stroke as isize - (y * (3 * stroke + 1) / height) as isize + 1;
            let (left, right) = (row.leading_zeros() as usize, row.trailing_zeros() as usize + width - 128);
            *row = shifted(*row, lean.min(stroke as isize).clamp(-(left as isize), right as isize));
        }
    }

    /// The part `xs` by `ys` at another size. In shrinking, a pixel is set if any that it stands for is.
    pub fn resized(&self, xs: Range<usize>, ys: Range<usize>, width: usize, height: usize) -> Bitmap {
        fn sources(all: &Range<usize>, at: usize, size: usize) -> Range<usize> {
            let start = all.start + at * all.len() / size;
            start..(all.start + (at + 1) * all.len() / size).max(start + 1)
        }
        let mut resized = Bitmap::new(width, height);
        let (width, height) = (resized.width, resized.height);
        let mut previous = (0, 0);
        for (y, row) in resized.rows_mut().iter_mut().enumerate() {
            let bits = sources(&ys, y, height).filter_map(|y| self.rows.get(y)).fold(0, |all, row| all | row);
            *row = if xs.len() == width {
                shifted(bits & span(xs.clone()), -(xs.start as isize))
            } else if bits == previous.0 {
                previous.1
            } else {
                let inked = (0..width).filter(|&x| bits & span(sources(&xs, x, width)) != 0);
                inked.fold(0, |row, x| row | LEFTMOST >> x)
            };
            previous = (bits, *row);
        }
        resized
    }

    /// Brings the whole picture to another size.
    pub fn resize(&mut self, width: usize, height: usize) {
        if (width, height) != (self.width, self.height) {
            *self = self.resized(0..self.width, 0..self.height, width, height);
        }
    }

    fn change(&mut self, xs: Range<usize>, ys: Range<usize>, combine: impl Fn(u128, u128) -> u128) {
        let bits = span(xs.start..xs.end.min(self.width));
        self.rows_mut().iter_mut().take(ys.end).skip(ys.start).for_each(|row| *row = combine(*row, bits));
    }

    fn rows_mut(&mut self) -> &mut [u128] {
        &mut self.rows[..self.height]
    }
}

fn span(xs: Range<usize>) -> u128 {
    shifted(u128::MAX, xs.start as isize) & !shifted(u128::MAX, xs.end as isize)
}

fn shifted(row: u128, right: isize) -> u128 {
    let distance = right.unsigned_abs().min(128) as u32;
    if right < 0 { row.unbounded_shl(distance) } else { row.unbounded_shr(distance) }
}

impl core::fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        (0..self.height).try_for_each(|y| {
            f.write_str("\n")?;
            (0..self.width).try_for_each(|x| f.write_str(if self.get(x, y) { "#" } else { "." }))
        })
    }
}
