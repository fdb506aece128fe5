//! Drawing an octet at a time.

use super::Simd;
use super::octet::Octet;
#[cfg(target_arch = "x86_64")]
use super::x86::{Narrow, Triples, Wide};
use crate::{Color, Glyphs};

/// The bytes that have to be writable after the end of each line.
pub(super) const SLACK: usize = 32;
/// The greatest scale that is drawn here.
pub(super) const MAX_SCALE: u8 = 8;

/// A rectangle of the shadow that starts and ends on a byte.
#[derive(Clone, Copy)]
pub(super) struct Target<'s> {
    /// The shadow's first byte, moved right to the rectangle's left edge.
    pub(super) left: *mut u8,
    /// The offset of each of the rectangle's lines.
    pub(super) starts: &'s [usize],
    pub(super) row_bytes: usize,
}

/// Something to draw, at any depth.
pub(super) trait Job {
    /// # Safety
    /// The processor has the instructions of `O`. Each line of `target`, and [`SLACK`] bytes
    /// after it, can be read and written, and `target` has the size of what is drawn.
    unsafe fn run<O: Octet>(self, target: Target<'_>);
}

/// Runs `job` with the best octet for pixels of `bits`.
///
/// # Safety
/// As for [`Job::run`], but for the instructions.
#[inline(always)]
pub(super) unsafe fn run(job: impl Job, target: Target<'_>, bits: usize, simd: Simd) {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(job: impl Job, target: Target<'_>) {
        // SAFETY: the caller's promise, and this function's feature.
        unsafe { job.run::<Wide>(target) }
    }
    #[inline(never)]
    unsafe fn with<O: Octet>(job: impl Job, target: Target<'_>) {
        // SAFETY: the caller's promise.
        unsafe { job.run::<O>(target) }
    }
    // SAFETY: the caller's promise, and `simd` vouches for the instructions.
    unsafe {
        match (bits, simd) {
            #[cfg(target_arch = "x86_64")]
            (32, Simd::Avx2) => with_avx2(job, target),
            #[cfg(target_arch = "x86_64")]
            (32, Simd::Sse2) => with::<[Narrow; 2]>(job, target),
            #[cfg(target_arch = "x86_64")]
            (24, Simd::Sse2 | Simd::Avx2) => with::<Triples>(job, target),
            #[cfg(target_arch = "x86_64")]
            (16, Simd::Sse2 | Simd::Avx2) => with::<Narrow>(job, target),
            (32, Simd::Portable) => with::<[u64; 4]>(job, target),
            (24, Simd::Portable) => with::<[u64; 3]>(job, target),
            (16, Simd::Portable) => with::<[u64; 2]>(job, target),
            (8, _) => with::<u64>(job, target),
            (4, _) => with::<u32>(job, target),
            _ => with::<u8>(job, target),
        }
    }
}

/// Fills a rectangle at least 8 pixels wide.
pub(super) struct Fill(pub(super) u32);

impl Job for Fill {
    #[inline(always)]
    unsafe fn run<O: Octet>(self, target: Target<'_>) {
        let (whole, last) = ((target.row_bytes - 1) / O::BYTES, target.row_bytes - O::BYTES);
        // SAFETY: every store is inside its line; the last one overlaps those before it.
        unsafe {
            let octet = O::splat(self.0);
            if whole == 0 {
                let store = |&start| target.left.add(start).cast::<O>().write_unaligned(octet);
                return target.starts.iter().for_each(store);
            }
            for &start in target.starts {
                let line = target.left.add(start);
                for index in 0..whole {
                    line.cast::<O>().add(index).write_unaligned(octet);
                }
                line.add(last).cast::<O>().write_unaligned(octet);
            }
        }
    }
}

/// XORs a rectangle that is a whole number of octets wide.
pub(super) struct Invert(pub(super) u32);

impl Job for Invert {
    #[inline(always)]
    unsafe fn run<O: Octet>(self, target: Target<'_>) {
        // SAFETY: every access is inside its line.
        unsafe {
            let mask = O::splat(self.0);
            for index in 0..target.row_bytes / O::BYTES {
                let column = target.left.add(index * O::BYTES);
                for &start in target.starts {
                    let place = column.add(start).cast::<O>();
                    place.write_unaligned(place.read_unaligned().xor(mask));
                }
            }
        }
    }
}

/// Draws a run of glyphs whose cells start on bytes, at a scale up to [`MAX_SCALE`].
pub(super) struct Expand<'j, R> {
    pub(super) glyphs: &'j Glyphs<'j>,
    /// Gives the pixel for a colour.
    pub(super) resolve: R,
}

impl<R: FnMut(Color) -> u32> Job for Expand<'_, R> {
    #[inline(always)]
    unsafe fn run<O: Octet>(self, target: Target<'_>) {
        let size = self.glyphs.size;
        // SAFETY: the caller's promise.
        unsafe {
            match (size.width, size.height, size.scale) {
                // With the height a constant the compiler unrolls the cell.
                (8, 16, 1) if self.glyphs.count > 1 => self.narrow::<O>(target, 16),
                (8, height, 1) => self.narrow::<O>(target, height.into()),
                _ => self.any::<O>(target),
            }
        }
    }
}

/// The octets for a cell's two colours, made again only when the colours change.
struct Ink<O> {
    colors: u64,
    difference: O,
    background: O,
    /// The background's pixel is 0.
    on_black: bool,
}

impl<O: Octet> Ink<O> {
    #[inline(always)]
    unsafe fn new(colors: u64, resolve: &mut impl FnMut(Color) -> u32) -> Self {
        let (foreground, background) = (resolve(Color(colors as u32)), resolve(Color((colors >> 32) as u32)));
        // SAFETY: the caller has the instructions of `O`.
        let [difference, octet] = unsafe { [O::splat(foreground ^ background), O::splat(background)] };
        Self { colors, difference, background: octet, on_black: background == 0 }
    }
}

impl<R: FnMut(Color) -> u32> Expand<'_, R> {
    /// Cells of one octet.
    #[inline(always)]
    unsafe fn narrow<O: Octet>(mut self, target: Target<'_>, height: usize) {
        let (mut cell, mut column) = (self.glyphs.cells.as_ptr(), target.left);
        let starts = &target.starts[..height];
        // SAFETY: the run is not empty, `cells` holds `count` cells, and `target` is their size.
        unsafe {
            let mut ink = Ink::<O>::new(cell.cast::<u64>().read_unaligned(), &mut self.resolve);
            for _ in 0..self.glyphs.count {
                let colors = cell.cast::<u64>().read_unaligned();
                if colors != ink.colors {
                    ink = Ink::new(colors, &mut self.resolve);
                }
                // With the background a constant 0, an instruction less makes each vector.
                if ink.on_black {
                    column_of_octets(cell.add(8), column, starts, ink.difference, O::splat(0));
                } else {
                    column_of_octets(cell.add(8), column, starts, ink.difference, ink.background);
                }
                (cell, column) = (cell.add(8 + height), column.add(O::BYTES));
            }
        }
    }

    /// Cells of any width, a column of octets at a time.
    #[inline(always)]
    unsafe fn any<O: Octet>(mut self, target: Target<'_>) {
        let size = self.glyphs.size;
        let (scale, pitch) = (usize::from(size.scale), usize::from(size.width).div_ceil(8));
        let width = usize::from(size.width) * scale;
        for (index, cell) in self.glyphs.cells.chunks_exact(size.cell_bytes()).enumerate() {
            // SAFETY: a cell starts with 8 bytes of colours, and has `pitch` bytes for each of its
            // lines. An octet starts inside its line of `target`, so it ends inside the slack.
            unsafe {
                let ink = Ink::<O>::new(cell.as_ptr().cast::<u64>().read_unaligned(), &mut self.resolve);
                for octet in 0..width.div_ceil(8) {
                    let column = target.left.add((index * width + octet * 8) * O::BYTES / 8);
                    let source = cell.as_ptr().add(8 + octet / scale);
                    let stretch = &STRETCH[scale - 1][octet % scale];
                    // The pixels of a last, partial octet that belong to whatever comes next.
                    let beyond = 0xff_u8.unbounded_shr((width - octet * 8) as u32);
                    if scale == 1 && beyond == 0 {
                        for (line, &start) in target.starts.iter().enumerate() {
                            let pixels = O::select(*source.add(line * pitch), ink.difference, ink.background);
                            column.add(start).cast::<O>().write_unaligned(pixels);
                        }
                        continue;
                    }
                    for (line, starts) in target.starts.chunks_exact(scale).enumerate() {
                        let bits = stretch[usize::from(*source.add(line * pitch))];
                        let pixels = O::select(bits, ink.difference, ink.background);
                        for &start in starts {
                            let place = column.add(start).cast::<O>();
                            place.write_unaligned(match beyond {
                                0 => pixels,
                                _ => O::select(beyond, place.read_unaligned().xor(pixels), pixels),
                            });
                        }
                    }
                }
            }
        }
    }
}

/// Draws a byte of `bitmap` on each line.
///
/// # Safety
/// The processor has the instructions of `O`. `bitmap` has a byte, and `column` an octet, for each of `starts`.
#[inline(always)]
unsafe fn column_of_octets<O: Octet>(
    bitmap: *const u8,
    column: *mut u8,
    starts: &[usize],
    difference: O,
    background: O,
) {
    for (line, &start) in starts.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe {
            let octet = O::select(*bitmap.add(line), difference, background);
            column.add(start).cast::<O>().write_unaligned(octet);
        }
    }
}

/// By scale less one, then by place: the bytes that a byte becomes when each bit is repeated.
static STRETCH: [[[u8; 256]; MAX_SCALE as usize]; MAX_SCALE as usize] = {
    const SCALES: usize = MAX_SCALE as usize;
    let mut table = [[[0; 256]; SCALES]; SCALES];
    let mut entry = 0;
    while entry < SCALES * 256 {
        let (scale, bits) = (entry / 256 + 1, entry % 256);
        let mut bit = 0;
        while bit < scale * 8 {
            if bits & 0x80 >> (bit / scale) != 0 {
                table[scale - 1][bit / 8][bits] |= 0x80 >> (bit % 8);
            }
            bit += 1;
        }
        entry += 1;
    }
    table
};
