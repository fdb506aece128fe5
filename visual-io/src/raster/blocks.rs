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

/// The first byte of each of the three frames.
pub(super) struct Frames {
    pub(super) new: *const u8,
    /// The copy of video memory.
    pub(super) shown: *mut u8,
    pub(super) video: *mut u8,
    /// From one line of video memory to the next.
    pub(super) line_bytes: usize,
}

/// Some lines, from the one numbered `top` on, by their offsets in the two frames that are in RAM.
pub(super) struct Lines<'l> {
    pub(super) top: usize,
    pub(super) new: &'l [usize],
    pub(super) shown: &'l [usize],
}

/// Stores each block that differs from what is shown, there and in video memory, and gives the number of bytes.
/// `columns` starts on a block, and a block that starts inside it is taken whole. `note` gets the number of each
/// line that changed, and the bounds of its changes.
///
/// # Safety
/// Each of those blocks can be read in the new frame, and is aligned and can be written in the other two.
#[inline(always)]
pub(super) unsafe fn store_changed(
    frames: &Frames,
    lines: Lines<'_>,
    columns: Range<usize>,
    note: impl FnMut(usize, Range<usize>),
    simd: Simd,
) -> usize {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(
        frames: &Frames,
        lines: Lines<'_>,
        columns: Range<usize>,
        note: impl FnMut(usize, Range<usize>),
    ) -> usize {
        // SAFETY: the caller's promise, and this function's feature.
        unsafe { in_blocks::<[super::x86::Wide; 2]>(frames, lines, columns, note) }
    }
    #[inline(never)]
    unsafe fn with<B: Block>(
        frames: &Frames,
        lines: Lines<'_>,
        columns: Range<usize>,
        note: impl FnMut(usize, Range<usize>),
    ) -> usize {
        // SAFETY: the caller's promise.
        unsafe { in_blocks::<B>(frames, lines, columns, note) }
    }
    // SAFETY: the caller's promise, and `simd` vouches for the instructions.
    unsafe {
        match simd {
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => with_avx2(frames, lines, columns, note),
            #[cfg(target_arch = "x86_64")]
            Simd::Sse2 => with::<[super::x86::Narrow; 4]>(frames, lines, columns, note),
            Simd::Portable => with::<[u64; 8]>(frames, lines, columns, note),
        }
    }
}

/// # Safety
/// As for [`store_changed`], and the processor has the instructions of `B`.
#[inline(always)]
unsafe fn in_blocks<B: Block>(
    frames: &Frames,
    lines: Lines<'_>,
    columns: Range<usize>,
    note: impl FnMut(usize, Range<usize>),
) -> usize {
    // SAFETY: the caller's promise. With the number of blocks a constant, the echo of a key has no inner loop.
    unsafe {
        match columns.len().div_ceil(BLOCK_BYTES) {
            0 => 0,
            1 => in_lines::<B>(frames, lines, columns.start, 1, note),
            2 => in_lines::<B>(frames, lines, columns.start, 2, note),
            count => in_lines::<B>(frames, lines, columns.start, count, note),
        }
    }
}

/// # Safety
/// As for [`in_blocks`], for `count` blocks from the byte `left`.
#[inline(always)]
unsafe fn in_lines<B: Block>(
    frames: &Frames,
    lines: Lines<'_>,
    left: usize,
    count: usize,
    mut note: impl FnMut(usize, Range<usize>),
) -> usize {
    /// The blocks in one turn of the inner loop.
    const GROUP: usize = 4;
    let Frames { new, shown, video, line_bytes } = *frames;
    let (mut video, mut stored) = (video.wrapping_add(lines.top * line_bytes + left), 0);
    for ((&new_start, &shown_start), number) in lines.new.iter().zip(lines.shown).zip(lines.top..) {
        let (new, shown) = (new.wrapping_add(left + new_start), shown.wrapping_add(left + shown_start));
        let (mut first, mut last) = (usize::MAX, 0);
        let mut step = |at: usize| {
            // SAFETY: the caller's promise.
            if unsafe { store_if_changed::<B>(new.add(at), shown.add(at), video.add(at)) } {
                stored += BLOCK_BYTES;
                first = first.min(at);
                last = at;
            }
        };
        let mut at = 0;
        while at + GROUP * BLOCK_BYTES <= count * BLOCK_BYTES {
            for index in 0..GROUP {
                step(at + index * BLOCK_BYTES);
            }
            at += GROUP * BLOCK_BYTES;
        }
        while at < count * BLOCK_BYTES {
            step(at);
            at += BLOCK_BYTES;
        }
        if first <= last {
            note(number, left + first..left + last + BLOCK_BYTES);
        }
        video = video.wrapping_add(line_bytes);
    }
    stored
}

/// The block is loaded once, so both places get the same bytes even while a borrower is drawing in them.
///
/// # Safety
/// As for [`in_blocks`], for one block.
#[inline(always)]
unsafe fn store_if_changed<B: Block>(new: *const u8, shown: *mut u8, video: *mut u8) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        let block = new.cast::<B>().read_unaligned();
        let differs = block.differs(shown.cast::<B>().read());
        if differs {
            shown.cast::<B>().write(block);
            block.store(video);
        }
        differs
    }
}
