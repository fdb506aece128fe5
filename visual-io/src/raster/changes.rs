//! Finding what an update changes, by comparing it with a copy of what the display shows.

use super::blocks::{self, BLOCK_BYTES, Frames, Lines};
use super::extent::{Extent, extend, overwrite};
use super::{Shadow, Simd};
use crate::{Rect, Update};
use core::ops::Range;

/// The lines that are compared up to one column: a row of text ends at the same on all of its.
const BAND: usize = 16;

/// What has gone to a driver.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stored {
    pub(crate) pixels: u64,
    pub(crate) bytes: u64,
}

impl Stored {
    #[inline]
    pub(crate) fn add(&mut self, update: &Update<'_>) {
        self.pixels += update.area.area() as u64;
        self.bytes += (update.row_bytes * update.starts.len()) as u64;
    }
}

/// An update of which only some parts differ from what the display shows. They are found as they are stored:
/// by [`VideoMemory::present_changes`](crate::VideoMemory::present_changes), or else by [`Changes::for_each`].
pub struct Changes<'c> {
    update: &'c Update<'c>,
    shown: &'c mut Shadow,
    line_bytes: usize,
    stored: &'c mut Stored,
}

impl<'c> Changes<'c> {
    /// `shown` is the copy of a frame whose lines are `line_bytes` apart.
    #[inline]
    pub(crate) fn new(
        update: &'c Update<'c>,
        shown: &'c mut Shadow,
        line_bytes: usize,
        stored: &'c mut Stored,
    ) -> Self {
        Self { update, shown, line_bytes, stored }
    }

    /// Gives each run of changed 64-byte blocks to `present`, as an update of one line.
    pub fn for_each(mut self, present: impl FnMut(&Update<'_>)) {
        self.runs(self.update.columns(), 0, present);
    }

    #[inline]
    pub(super) fn update(&self) -> &'c Update<'c> {
        self.update
    }

    /// The runs within `columns`, in a frame that starts at the address `frame`.
    #[inline(never)]
    pub(super) fn runs(&mut self, columns: Range<usize>, frame: usize, mut present: impl FnMut(&Update<'_>)) {
        let update = self.update;
        for ((y, &start), &extent) in (usize::from(update.area.y)..).zip(update.starts).zip(update.extents) {
            let new = &update.bytes[start..][..columns.end];
            let end = overwrite(core::slice::from_mut(self.shown.extent_mut(y)), [extent], &columns);
            let phase = frame.wrapping_add(y.wrapping_mul(self.line_bytes)) % BLOCK_BYTES;
            let mut at = columns.start;
            while let Some(run) = next_run(new, self.shown.raw_line_mut(y), &mut at, end, phase) {
                let changed = self.shown.update(self.pixels_around(run, y));
                self.stored.add(&changed);
                present(&changed);
            }
        }
    }

    /// The least rectangle that an update can have around some bytes of a line.
    fn pixels_around(&self, bytes: Range<usize>, y: usize) -> Rect {
        let bits = self.shown.bits;
        let step = if bits < 8 { 8 } else { 1 };
        let left = bytes.start * 8 / bits / step * step;
        let right = (bytes.end * 8).div_ceil(bits).next_multiple_of(step).min(self.shown.width());
        Rect::new(left as u16, y as u16, (right - left) as u16, 1)
    }

    /// Stores the changed blocks within `columns` straight into the frame at `frame`.
    ///
    /// # Safety
    /// `columns` lies within those of the update. It, `frame` and the length of a line are multiples of a
    /// block, and the frame can be written wherever the update lies.
    #[inline(always)]
    pub(super) unsafe fn store_blocks(
        &mut self,
        columns: Range<usize>,
        frame: *mut u8,
        mut note: impl FnMut(usize, Range<usize>),
        simd: Simd,
    ) {
        let (update, line_bytes, bits) = (self.update, self.line_bytes, self.shown.bits);
        let (shown, starts, extents) = self.shown.lines_mut(update.area);
        let frames = Frames { new: update.bytes.as_ptr(), shown, video: frame, line_bytes };
        let top = usize::from(update.area.y);
        let mut store = |lines: Range<usize>, end: usize| {
            let lines =
                Lines { top: top + lines.start, new: &update.starts[lines.clone()], shown: &starts[lines] };
            // SAFETY: the caller's promise. An update has its columns, and a shadow's lines start on blocks.
            unsafe { blocks::store_changed(&frames, lines, columns.start..end, &mut note, simd) }
        };
        let bytes = if columns.len() <= 2 * BLOCK_BYTES {
            // Too narrow for anything to be saved by the extents.
            extend(extents, columns.end);
            store(0..starts.len(), columns.end)
        } else {
            in_bands(extents, update.extents, &columns, &mut store)
        };
        self.stored.bytes += bytes as u64;
        self.stored.pixels += (bytes * 8 / bits) as u64;
    }

    #[inline]
    pub(super) fn line_bytes(&self) -> usize {
        self.line_bytes
    }
}

/// Calls `store` with each band of lines and the column at which it ends, and adds up the results.
#[inline(never)]
fn in_bands(
    shown: &mut [Extent],
    new: &[Extent],
    columns: &Range<usize>,
    mut store: impl FnMut(Range<usize>, usize) -> usize,
) -> usize {
    let bands = shown.chunks_mut(BAND).zip(new.chunks(BAND)).zip((0..).step_by(BAND));
    bands
        .map(|((shown, new), first)| {
            store(first..first + shown.len(), overwrite(shown, new.iter().copied(), columns))
        })
        .sum()
}

/// Copies the next run of blocks that differ, from `at` on and starting before `end`, and gives its bytes. The
/// line starts `phase` bytes into a block. The run is of whole blocks even where `new` covers only a part.
fn next_run(new: &[u8], shown: &mut [u8], at: &mut usize, end: usize, phase: usize) -> Option<Range<usize>> {
    let mut run: Option<Range<usize>> = None;
    while *at < end {
        let block_end = *at + BLOCK_BYTES - (*at + phase) % BLOCK_BYTES;
        let part = *at..block_end.min(new.len());
        *at = block_end;
        if new[part.clone()] != shown[part.clone()] {
            shown[part.clone()].copy_from_slice(&new[part]);
            let start = run.map_or(block_end.saturating_sub(BLOCK_BYTES), |run| run.start);
            run = Some(start..block_end.min(shown.len()));
        } else if run.is_some() {
            break;
        }
    }
    run
}
