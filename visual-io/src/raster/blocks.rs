//! The inner loop of storing only what changed: compare a block, and store it if it differs.

use super::Simd;
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};

/// A processor's write-combining buffer. A whole one crosses the bus in one burst, a part of one in many.
pub(crate) const BLOCK_BYTES: usize = 64;

/// [`BLOCK_BYTES`] in registers.
pub(super) trait Block: Copy {
    /// # Safety
    /// The processor has the type's instructions.
    unsafe fn differs(self, other: Self) -> bool;

    /// # Safety
    /// `target` can be written, and is aligned to [`BLOCK_BYTES`].
    unsafe fn store(self, target: *mut u8);
}

/// Stores `units` in rising order, as write combining wants.
///
/// # Safety
/// `target` can be written for all of them, and is aligned for one.
#[inline(always)]
pub(super) unsafe fn store_rising<Unit: Copy, const COUNT: usize>(units: [Unit; COUNT], target: *mut u8) {
    for (index, &unit) in units.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { target.cast::<Unit>().add(index).write(unit) };
        compiler_fence(Ordering::Release);
    }
}

impl Block for [u64; 8] {
    #[inline(always)]
    unsafe fn differs(self, other: Self) -> bool {
        self.iter().zip(other).fold(0, |bits, (own, other)| bits | own ^ other) != 0
    }

    #[inline(always)]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { store_rising(self, target) }
    }
}

/// The first byte of one line in each of the three places that have it, and the bytes to look at.
pub(super) struct Line {
    pub(super) number: usize,
    pub(super) new: *const u8,
    /// The copy of video memory.
    pub(super) shown: *mut u8,
    pub(super) video: *mut u8,
    /// It starts on a block. A block that starts inside it is taken whole.
    pub(super) columns: Range<usize>,
}

/// Stores each block that differs from `shown`, there and in video memory, and gives the number of bytes.
/// `note` gets the number of each line that changed, and the bounds of its changes.
///
/// # Safety
/// For each block of each line, `new` can be read, and `shown` and `video` are aligned and can be written.
#[inline(always)]
pub(super) unsafe fn store_changed(
    lines: impl Iterator<Item = Line>,
    note: impl FnMut(usize, Range<usize>),
    simd: Simd,
) -> usize {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(lines: impl Iterator<Item = Line>, note: impl FnMut(usize, Range<usize>)) -> usize {
        // SAFETY: the caller's promise, and this function's feature.
        unsafe { in_blocks::<[super::x86::Wide; 2]>(lines, note) }
    }
    #[inline(never)]
    unsafe fn with<B: Block>(
        lines: impl Iterator<Item = Line>,
        note: impl FnMut(usize, Range<usize>),
    ) -> usize {
        // SAFETY: the caller's promise.
        unsafe { in_blocks::<B>(lines, note) }
    }
    // SAFETY: the caller's promise, and `simd` vouches for the instructions.
    unsafe {
        match simd {
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => with_avx2(lines, note),
            #[cfg(target_arch = "x86_64")]
            Simd::Sse2 => with::<[super::x86::Narrow; 4]>(lines, note),
            Simd::Portable => with::<[u64; 8]>(lines, note),
        }
    }
}

/// # Safety
/// As for [`store_changed`], and the processor has the instructions of `B`.
#[inline(always)]
unsafe fn in_blocks<B: Block>(
    lines: impl Iterator<Item = Line>,
    mut note: impl FnMut(usize, Range<usize>),
) -> usize {
    let mut stored = 0;
    for Line { number, new, shown, video, columns } in lines {
        let (mut first, mut last) = (usize::MAX, 0);
        let mut at = columns.start;
        while at < columns.end {
            // SAFETY: the caller's promise. The block is loaded once, so both places get the same bytes even
            // while a borrower is drawing in them.
            unsafe {
                let block = new.add(at).cast::<B>().read_unaligned();
                if block.differs(shown.add(at).cast::<B>().read()) {
                    shown.add(at).cast::<B>().write(block);
                    block.store(video.add(at));
                    stored += BLOCK_BYTES;
                    first = first.min(at);
                    last = at;
                }
            }
            at += BLOCK_BYTES;
        }
        if first <= last {
            note(number, first..last + BLOCK_BYTES);
        }
    }
    stored
}
