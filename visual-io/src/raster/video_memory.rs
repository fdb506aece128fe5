//! Mapped video memory.

use super::{BLOCK_BYTES, Changes, Simd, copy};
use crate::Update;
use core::ops::Range;
use core::ptr::NonNull;

/// Video memory that can be written and cannot be read: reading it is slow, or has side effects.
///
/// Its methods panic on a write that leaves it.
#[derive(Debug)]
pub struct VideoMemory {
    start: NonNull<u8>,
    length: usize,
    pub(super) simd: Simd,
}

impl VideoMemory {
    /// # Safety
    /// `memory` stays writable while the result lives, and no reference to it is used meanwhile.
    pub unsafe fn new(memory: NonNull<[u8]>) -> Self {
        Self { start: memory.cast(), length: memory.len(), simd: Simd::best() }
    }

    /// Keeps to 16-byte stores from now on. That suits memory that is a device's registers in disguise, as a
    /// VGA's is: a hypervisor cannot emulate wider stores to it.
    pub fn emulated(self) -> Self {
        Self { simd: self.simd.min(Simd::BASELINE), ..self }
    }

    /// Its size in bytes.
    pub fn size(&self) -> usize {
        self.length
    }

    /// Stores `update` in a linear frame that starts at `origin`, a whole line at a time.
    #[inline]
    pub fn present(&mut self, origin: usize, line_bytes: usize, update: &Update<'_>) {
        let (columns, area) = (update.columns(), update.area);
        if area.is_empty() {
            return;
        }
        self.check(origin, line_bytes, update);
        let mut next =
            self.start.as_ptr().wrapping_add(origin + usize::from(area.y) * line_bytes + columns.start);
        let source = update.bytes.as_ptr().wrapping_add(columns.start);
        let lines = update.starts.iter().map(move |&start| {
            let target = next;
            next = next.wrapping_add(line_bytes);
            (target, source.wrapping_add(start))
        });
        // SAFETY: the last line was checked above, and an update's lines lie inside its bytes.
        unsafe { copy::lines(lines, columns.len(), self.simd) }
    }

    /// Stores those 64-byte blocks of a linear frame at `origin` that `changes` changes. `note` gets the number
    /// of each line that was stored in, with bounds of the bytes; it may get a line more than once.
    #[inline]
    pub fn present_changes(
        &mut self,
        origin: usize,
        mut changes: Changes<'_>,
        mut note: impl FnMut(usize, Range<usize>),
    ) {
        let (update, line_bytes) = (changes.update(), changes.line_bytes());
        if update.area.is_empty() {
            return;
        }
        self.check(origin, line_bytes, update);
        let (frame, columns) = (self.start.as_ptr().wrapping_add(origin), update.columns());
        let whole = columns.start.next_multiple_of(BLOCK_BYTES)..columns.end / BLOCK_BYTES * BLOCK_BYTES;
        if whole.is_empty() || !(frame.addr() | line_bytes).is_multiple_of(BLOCK_BYTES) {
            return self.present_runs(origin, &mut changes, columns, note);
        }
        // SAFETY: the frame has been checked, and the alignments have just been.
        unsafe { changes.store_blocks(whole.clone(), frame, &mut note, self.simd) };
        if whole != columns {
            for edge in [columns.start..whole.start, whole.end..columns.end] {
                self.present_runs(origin, &mut changes, edge, &mut note);
            }
        }
    }

    /// The slower way, for columns that are not whole blocks on every line.
    #[inline(never)]
    fn present_runs(
        &mut self,
        origin: usize,
        changes: &mut Changes<'_>,
        columns: Range<usize>,
        mut note: impl FnMut(usize, Range<usize>),
    ) {
        let (frame, line_bytes) = (self.start.addr().get() + origin, changes.line_bytes());
        changes.runs(columns, frame, |run| {
            self.present(origin, line_bytes, run);
            note(run.area.y.into(), run.columns());
        });
    }

    /// Panics unless the last line of an update that is not empty lies inside.
    #[inline(always)]
    fn check(&self, origin: usize, line_bytes: usize, update: &Update<'_>) {
        let last =
            (update.area.bottom() - 1).checked_mul(line_bytes).and_then(|last| last.checked_add(origin));
        assert!(last.is_some_and(|last| last <= self.length && update.columns().end <= self.length - last));
    }

    /// Stores `bytes` at `offset`.
    pub fn write(&mut self, offset: usize, bytes: &[u8]) {
        assert!(offset <= self.length && bytes.len() <= self.length - offset);
        let line = (self.start.as_ptr().wrapping_add(offset), bytes.as_ptr());
        // SAFETY: inside the memory, as just checked.
        unsafe { copy::lines(core::iter::once(line), bytes.len(), self.simd) }
    }

    /// Drains the processor's write-combining buffers, so that all that was stored has arrived.
    #[inline]
    pub fn drain(&mut self) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86_64 has SSE.
        unsafe {
            core::arch::x86_64::_mm_sfence()
        };
        #[cfg(not(target_arch = "x86_64"))]
        core::sync::atomic::fence(core::sync::atomic::Ordering::SeqCst);
    }
}
