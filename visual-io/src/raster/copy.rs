//! Copying lines with the widest stores there are, in rising order, as write combining wants.

use super::Simd;
#[cfg(target_arch = "x86_64")]
use super::x86::{Narrow, Wide};
use core::sync::atomic::{Ordering, compiler_fence};

/// Copies `length` bytes for each target and source that `lines` gives.
///
/// # Safety
/// Each target can be written and each source read for `length` bytes, and they do not overlap.
#[inline(always)]
pub(super) unsafe fn lines(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize, simd: Simd) {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(lines: impl Iterator<Item = (*mut u8, *const u8)>, length: usize) {
        // SAFETY: the caller's promise.
        unsafe { in_units::<Wide, 8>(lines, length) }
    }
    // SAFETY: the caller's promise; each unit fits in `length`, and `simd` vouches for AVX2.
    unsafe {
        match (length, simd) {
            #[cfg(target_arch = "x86_64")]
            (32.., Simd::Avx2) => with_avx2(lines, length),
            #[cfg(target_arch = "x86_64")]
            (16.., Simd::Sse2 | Simd::Avx2) => in_units::<Narrow, 16>(lines, length),
            (16.., Simd::Portable) => in_units::<[u64; 2], 4>(lines, length),
            (4.., _) => in_units::<u32, 4>(lines, length),
            (2.., _) => in_units::<u16, 4>(lines, length),
            (1, _) => in_units::<u8, 4>(lines, length),
            (0, _) => {}
        }
    }
}

/// Long lines go `LONG` units at a time.
///
/// # Safety
/// As for [`lines`], and `length` is at least a `Unit`.
#[inline(always)]
unsafe fn in_units<Unit: Copy, const LONG: usize>(
    lines: impl Iterator<Item = (*mut u8, *const u8)>,
    length: usize,
) {
    let unit = size_of::<Unit>();
    // SAFETY: every group ends inside `length`. The last overlaps what comes before it, so that no line
    // has a tail of bytes.
    unsafe {
        if length == unit {
            lines.for_each(|line| group::<Unit, 1>(line, 0));
        } else if length <= 2 * unit {
            lines.for_each(|line| [0, length - unit].into_iter().for_each(|at| group::<Unit, 1>(line, at)));
        } else if length <= 4 * unit {
            let last = length - 2 * unit;
            lines.for_each(|line| [0, last].into_iter().for_each(|at| group::<Unit, 2>(line, at)));
        } else {
            let (long_end, last) = (length - length % (LONG * unit), length - 4 * unit);
            for line in lines {
                let mut offset = 0;
                while offset < long_end {
                    group::<Unit, LONG>(line, offset);
                    offset += LONG * unit;
                }
                while offset < length {
                    group::<Unit, 4>(line, offset.min(last));
                    offset += 4 * unit;
                }
            }
        }
    }
}

/// Loads `COUNT` units and then stores them. Under QEMU's emulation that takes half the time of a load
/// and a store by turns.
///
/// # Safety
/// As for [`lines`], for that many units from `offset`.
#[inline(always)]
unsafe fn group<Unit: Copy, const COUNT: usize>((target, source): (*mut u8, *const u8), offset: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        let (target, source) = (target.add(offset).cast::<Unit>(), source.add(offset).cast::<Unit>());
        let units: [Unit; COUNT] = core::array::from_fn(|index| source.add(index).read_unaligned());
        for (index, &unit) in units.iter().enumerate() {
            target.add(index).write_unaligned(unit);
            // The compiler would turn the order round.
            compiler_fence(Ordering::Release);
        }
    }
}
