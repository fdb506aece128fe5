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
            1.. => in_units::<u8>(lines, length),
            0 => {}
        }
    }
}

/// # Safety
/// As for [`lines`], and `length` is at least a `Unit`.
#[inline(always)]
unsafe fn in_units<Unit>(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize) {
    let unit = size_of::<Unit>();
    // The last unit of a line overlaps the one before it, so that no line has a tail of bytes.
    let last = length - unit;
    // SAFETY: no offset is beyond `last`.
    let copy = |(target, source): (*mut u8, *const u8), offset: usize| unsafe {
        target.add(offset).cast::<Unit>().write_unaligned(source.add(offset).cast::<Unit>().read_unaligned());
    };
    if length <= 2 * unit {
        for line in lines {
            copy(line, 0);
            copy(line, last);
        }
        return;
    }
    for line in lines {
        let mut offset = 0;
        for unrolled in [16, 4] {
            while offset + unrolled * unit <= length {
                for index in 0..unrolled {
                    copy(line, offset + index * unit);
                }
                offset += unrolled * unit;
            }
        }
        while offset < last {
            copy(line, offset);
            offset += unit;
        }
        copy(line, last);
    }
}
