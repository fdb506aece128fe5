//! Drawing anti-aliased glyphs: each pixel is one of 16 shades, looked up in a table made for the cell's colours.

use super::Shadow;
use super::vector::Target;
use crate::{Color, ColorMap, Format, Rgb, SmoothGlyphs, SmoothSize};

/// The pixel for each shade.
type Ramp = [u32; 16];

impl Shadow {
    /// `format` is this frame's, and is direct.
    pub(crate) fn smooth_glyphs(&mut self, glyphs: &SmoothGlyphs<'_>, colors: &ColorMap, format: Format) {
        let SmoothGlyphs { area, size, cells } = *glyphs;
        assert_eq!(cells.len() / size.cell_bytes() * usize::from(size.width), area.width.into());
        assert_eq!(area.height, size.height.into());
        let bits = self.bits;
        #[cfg(target_arch = "x86_64")]
        if self.simd == super::Simd::Avx2 && bits == 32 && size.width >= 8 && size.width.is_multiple_of(2) {
            // SAFETY: `simd` vouches for AVX2, the target is the size of the run, and the rest was just tested.
            return unsafe { avx2::draw(glyphs, self.target(area), colors, format) };
        }
        let target = self.target(area);
        // SAFETY: the target is the size of the run, in pixels of this many bytes.
        unsafe {
            match bits {
                32 => draw::<4>(glyphs, target, colors, format),
                24 => draw::<3>(glyphs, target, colors, format),
                16 => draw::<2>(glyphs, target, colors, format),
                _ => unreachable!("a direct format has 16, 24 or 32 bits"),
            }
        }
    }
}

/// Calls `draw` with the number, the ramp and the rows of each cell.
#[inline(always)]
fn each_cell(
    glyphs: &SmoothGlyphs<'_>,
    colors: &ColorMap,
    format: Format,
    mut draw: impl FnMut(usize, &Ramp, &[u8]),
) {
    let light =
        |color: Color| color.as_index().map_or(Rgb::from_u32(color.0), |index| colors.0[usize::from(index)]);
    let (mut known, mut ramp) = (None, [0; 16]);
    for (index, (foreground, background, rows)) in glyphs.iter().enumerate() {
        if known.replace((foreground, background)) != Some((foreground, background)) {
            let (foreground, background) = (light(foreground), light(background));
            for (shade, pixel) in (0..).zip(&mut ramp) {
                *pixel = format.pack(SmoothGlyphs::blend(foreground, background, shade));
            }
        }
        draw(index, &ramp, rows);
    }
}

/// # Safety
/// `target` is the size of the run, and its pixels take `BYTES`.
#[inline(never)]
unsafe fn draw<const BYTES: usize>(
    glyphs: &SmoothGlyphs<'_>,
    target: Target<'_>,
    colors: &ColorMap,
    format: Format,
) {
    let size @ SmoothSize { width, .. } = glyphs.size;
    let cell_bytes = usize::from(width) * BYTES;
    each_cell(glyphs, colors, format, |index, ramp, rows| {
        let pixel = |shade: u8| -> [u8; BYTES] {
            core::array::from_fn(|at| ramp[usize::from(shade)].to_le_bytes()[at])
        };
        let blank = [pixel(0); 4];
        for (row, &start) in rows.chunks_exact(size.row_bytes()).zip(target.starts) {
            // SAFETY: this is the cell's share of a line of the target, and nothing else refers to it.
            let line = unsafe {
                core::slice::from_raw_parts_mut(target.left.add(start + index * cell_bytes), cell_bytes)
            };
            let (fours, rest) = line.as_chunks_mut::<BYTES>().0.as_chunks_mut::<4>();
            for (four, &shades) in fours.iter_mut().zip(row.as_chunks().0) {
                *four = match shades {
                    [0, 0] => blank,
                    [left, right] => {
                        [pixel(left >> 4), pixel(left & 15), pixel(right >> 4), pixel(right & 15)]
                    }
                };
            }
            for (x, place) in (4 * fours.len()..).zip(rest) {
                *place = pixel(crate::pixels::get(row, x, 4) as u8);
            }
        }
    });
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use core::arch::x86_64::*;

    use super::{ColorMap, Format, SmoothGlyphs, Target, each_cell};

    /// Draws columns of eight pixels. The last of a cell overlaps the one before it.
    ///
    /// # Safety
    /// The processor has AVX2. `target` is the size of the run, in pixels of 32 bits. The width of a cell is even,
    /// and at least 8.
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn draw(
        glyphs: &SmoothGlyphs<'_>,
        target: Target<'_>,
        colors: &ColorMap,
        format: Format,
    ) {
        let (width, pitch) = (usize::from(glyphs.size.width), glyphs.size.row_bytes());
        // For each pixel, what brings its shade to the low bits, and the shade's high bit to the sign.
        let down = _mm256_setr_epi32(4, 0, 12, 8, 20, 16, 28, 24);
        let up = _mm256_sub_epi32(_mm256_set1_epi32(28), down);
        each_cell(glyphs, colors, format, |index, ramp, rows| {
            // SAFETY: a ramp is two vectors. Each column lies inside its cell, in `rows` and in `target` alike.
            unsafe {
                let [low, high] = [0, 8].map(|first| _mm256_loadu_ps(ramp.as_ptr().add(first).cast()));
                for x in (0..width).step_by(8).map(|x| x.min(width - 8)) {
                    let (column, mut source) =
                        (target.left.add(4 * (index * width + x)), rows.as_ptr().add(x / 2));
                    let mut line = |start: usize| {
                        let eight = _mm256_set1_epi32(source.cast::<i32>().read_unaligned());
                        let (shades, signs) = (_mm256_srlv_epi32(eight, down), _mm256_sllv_epi32(eight, up));
                        let [dark, light] = [low, high].map(|half| _mm256_permutevar8x32_ps(half, shades));
                        let pixels = _mm256_blendv_ps(dark, light, _mm256_castsi256_ps(signs));
                        _mm256_storeu_ps(column.add(start).cast(), pixels);
                        source = source.wrapping_add(pitch);
                    };
                    let (eights, rest) = target.starts.as_chunks::<8>();
                    eights.iter().for_each(|starts| starts.iter().copied().for_each(&mut line));
                    rest.iter().copied().for_each(line);
                }
            }
        });
    }
}
