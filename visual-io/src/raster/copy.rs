//! Copying lines with the widest stores there are, in rising order, as write combining wants.

use super::Simd;
use core::arch::x86_64::{__m128i, __m256i};

/// Copies `length` bytes for each target and source that `lines` gives.
///
/// # Safety
/// Each target can be written and each source read for `length` bytes, and they do not overlap.
#[inline(always)]
pub(super) unsafe fn lines(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize, simd: Simd) {
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize) {
        // SAFETY: the caller's promise.
        unsafe { in_units::<__m256i>(lines, length) }
    }
    // SAFETY: the caller's promise; each unit fits in `length`, and `simd` vouches for AVX2.
    unsafe {
        match length {
            32.. if simd.avx2 => with_avx2(lines, length),
            16.. => in_units::<__m128i>(lines, length),
            4.. => in_units::<u32>(lines, length),
            2.. => in_units::<u16>(lines, length),
            1 => in_units::<u8>(lines, length),
            0 => {}
        }
    }
}

/// # Safety
/// As for [`lines`], and `length` is at least a `Unit`.
#[inline(always)]
unsafe fn in_units<Unit>(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize) {
    let unit = size_of::<Unit>();
    let copy = |(target, source): (*mut u8, *const u8), offset: usize, units: usize| {
        for at in (0..units).map(|index| offset + index * unit) {
            // SAFETY: every use below ends inside `length`.
            unsafe {
                target.add(at).cast::<Unit>().write_unaligned(source.add(at).cast::<Unit>().read_unaligned())
            }
        }
    };
    // The end of a line overlaps what comes before it, so that no line has a tail of bytes.
    if length == unit {
        lines.for_each(|line| copy(line, 0, 1));
    } else if length <= 2 * unit {
        lines.for_each(|line| [0, length - unit].into_iter().for_each(|offset| copy(line, offset, 1)));
    } else if length <= 4 * unit {
        lines.for_each(|line| [0, length - 2 * unit].into_iter().for_each(|offset| copy(line, offset, 2)));
    } else {
        let (long_end, last) = (length - length % (16 * unit), length - 4 * unit);
        for line in lines {
            let mut offset = 0;
            while offset < long_end {
                copy(line, offset, 16);
                offset += 16 * unit;
            }
            while offset < length {
                copy(line, offset.min(last), 4);
                offset += 4 * unit;
            }
        }
    }
}
