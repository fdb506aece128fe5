//! Mapped memory.

use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::sync::atomic::AtomicU64;

use libredox::call::{self, MmapArgs};
use syscall::MapFlags;

use crate::{File, Refusal, Result};

/// Whole pages of memory, unmapped when dropped. Unlike the heap, they can be lent to a client by
/// [`Service::map`](crate::Service::map). Whoever shares them can change their bytes at any time.
#[derive(Debug)]
pub struct Pages {
    start: NonNull<u8>,
    length: usize,
}

impl Pages {
    /// The size of a page.
    pub const SIZE: usize = 4096;

    /// At least `length` bytes of zeroes.
    pub fn zeroed(length: usize) -> Result<Self> {
        const NO_FILE: usize = usize::MAX;
        Self::map_descriptor(NO_FILE, 0, length, MapFlags::MAP_PRIVATE)
    }

    /// At least `length` bytes of `file` from the page at `offset`, shared with its server.
    pub fn map(file: &File, offset: u64, length: usize) -> Result<Self> {
        Self::map_descriptor(file.raw(), offset, length, MapFlags::MAP_SHARED)
    }

    fn map_descriptor(fd: usize, offset: u64, length: usize, sharing: MapFlags) -> Result<Self> {
        let length = length.checked_next_multiple_of(Self::SIZE).ok_or(Refusal::bare(syscall::ENOMEM))?;
        let prot = ((MapFlags::PROT_READ | MapFlags::PROT_WRITE).bits() >> 16) as u32;
        let flags = sharing.bits() as u32;
        // SAFETY: the kernel chooses the address, so no memory in use is replaced.
        let start =
            unsafe { call::mmap(MmapArgs { addr: core::ptr::null_mut(), length, prot, flags, fd, offset }) }?;
        Ok(Self { start: NonNull::new(start.cast()).ok_or(Refusal::bare(syscall::ENOMEM))?, length })
    }

    /// The memory as words that two processes can use at once.
    pub fn words(&self) -> &[AtomicU64] {
        // SAFETY: pages are aligned for words, and any bits are a valid word. Callers keep to either
        // words or bytes for one mapping, so no byte slice sees these stores.
        unsafe { core::slice::from_raw_parts(self.start.as_ptr().cast(), self.length / 8) }
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: `length` readable bytes stay mapped at `start` for as long as `self` lives.
        unsafe { core::slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`; the mapping is writable, and this process has no other view of it.
        unsafe { core::slice::from_raw_parts_mut(self.start.as_ptr(), self.length) }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: every borrow of the memory ended with the borrow of `self`.
        let _ = unsafe { call::munmap(self.start.as_ptr().cast(), self.length) };
    }
}
