//! Mapped video memory.

use super::{Simd, copy};
use crate::Update;
use core::ptr::NonNull;

/// Video memory that can be written and cannot be read: reading it is slow, or has side effects.
///
/// Its methods panic on a write that leaves it.
#[derive(Debug)]
pub struct VideoMemory {
    start: NonNull<u8>,
    length: usize,
    simd: Simd,
}

impl VideoMemory {
    /// # Safety
    /// `memory` stays writable while the result lives, and no reference to it is used meanwhile.
    pub unsafe fn new(memory: NonNull<[u8]>) -> Self {
        Self { start: memory.cast(), length: memory.len(), simd: Simd::best() }
    }

    /// Keeps to SSE2 from now on. That suits memory that is a device's registers in disguise, as a
    /// VGA's is: a hypervisor cannot emulate wider stores to it.
    pub fn emulated(self) -> Self {
        Self { simd: Simd { avx2: false }, ..self }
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
        let end = (area.bottom() - 1).checked_mul(line_bytes).and_then(|last| last.checked_add(origin));
        assert!(end.is_some_and(|last| last <= self.length && columns.end <= self.length - last));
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
        // SAFETY: every x86_64 has SSE.
        unsafe { core::arch::x86_64::_mm_sfence() }
    }
}
