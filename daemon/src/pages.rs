//! Mapped memory.

use alloc::sync::{Arc, Weak};
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU8, AtomicU64, Ordering};

use libredox::call::{self, MmapArgs};
use syscall::MapFlags;

use crate::{File, Refusal, Result};

/// How the memory may be borrowed at present. Words change behind a shared borrow, and bytes must not.
const UNSEEN: u8 = 0;
const BYTES: u8 = 1;
const WORDS: u8 = 2;

/// Whole pages of memory, unmapped when dropped. Unlike the heap, they can be lent to a client by
/// [`Service::map`](crate::Service::map). Whoever shares them can change their bytes at any time, so copy what
/// must stay as it was checked.
///
/// They are seen either as bytes or as [`words`](Self::words). A mutable borrow ends both views.
#[derive(Debug)]
pub struct Pages {
    start: NonNull<u8>,
    length: usize,
    view: AtomicU8,
    /// Tells a [`Remapper`] that the pages are still there.
    presence: Option<Arc<()>>,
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
        // SAFETY: the kernel chooses the address, so no memory in use is replaced.
        let start = unsafe { call::mmap(arguments(fd, offset, length, sharing)) }?;
        let start = NonNull::new(start.cast()).ok_or(Refusal::bare(syscall::ENOMEM))?;
        Ok(Self { start, length, view: AtomicU8::new(UNSEEN), presence: None })
    }

    /// The memory as words that two processes can use at once.
    ///
    /// # Panics
    /// If it has been seen as bytes since it was last borrowed mutably. Seeing it as bytes after this panics too.
    #[inline]
    pub fn words(&self) -> &[AtomicU64] {
        self.see_as(WORDS);
        // SAFETY: pages are aligned for words, and any bits are a valid word. `see_as` has made sure that no
        // byte slice can see their stores.
        unsafe { core::slice::from_raw_parts(self.start.as_ptr().cast(), self.length / 8) }
    }

    #[inline]
    fn see_as(&self, view: u8) {
        if self.view.load(Ordering::Relaxed) != view {
            self.begin_view(view);
        }
    }

    #[cold]
    fn begin_view(&self, view: u8) {
        assert!(
            self.view.load(Ordering::Relaxed) == UNSEEN,
            "pages are seen as bytes or as words, not as both"
        );
        self.view.store(view, Ordering::Relaxed);
    }

    pub(crate) fn remapper(&mut self) -> Remapper {
        let presence = Arc::downgrade(self.presence.get_or_insert_default());
        Remapper { start: self.start, length: self.length, presence }
    }
}

fn arguments(fd: usize, offset: u64, length: usize, flags: MapFlags) -> MmapArgs {
    let prot = ((MapFlags::PROT_READ | MapFlags::PROT_WRITE).bits() >> 16) as u32;
    MmapArgs { addr: ptr::null_mut(), length, prot, flags: flags.bits() as u32, fd, offset }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.see_as(BYTES);
        // SAFETY: `length` readable bytes stay mapped at `start` for as long as `self` lives, and `see_as` has
        // made sure that they are not lent as words.
        unsafe { core::slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        *self.view.get_mut() = UNSEEN;
        // SAFETY: the bytes stay mapped and writable while `self` lives, and no other borrow of it is left.
        unsafe { core::slice::from_raw_parts_mut(self.start.as_ptr(), self.length) }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: every borrow of the memory ended with the borrow of `self`.
        let _ = unsafe { call::munmap(self.start.as_ptr().cast(), self.length) };
    }
}

/// Puts other memory behind some [`Pages`] without their owner's help.
#[derive(Debug)]
pub(crate) struct Remapper {
    start: NonNull<u8>,
    length: usize,
    presence: Weak<()>,
}

impl Remapper {
    pub(crate) fn is_in_use(&self) -> bool {
        self.presence.strong_count() > 0
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// Copies the pages to `file`, and maps that in their place. Call it only between a service's calls.
    pub(crate) fn move_to(&self, file: &File) -> Result<()> {
        if !self.is_in_use() {
            return Ok(());
        }
        let copy = Pages::map(file, 0, self.length)?;
        let in_place = arguments(file.raw(), 0, self.length, MapFlags::MAP_SHARED | MapFlags::MAP_FIXED);
        // SAFETY: the pages are still mapped, and no code of their owner's is running: they never leave this
        // thread. Afterwards the same addresses hold the same bytes.
        unsafe {
            copy.start.copy_from(self.start, self.length);
            call::mmap(MmapArgs { addr: self.start.as_ptr().cast(), ..in_place })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "not as both"]
    fn words_cannot_change_borrowed_bytes() {
        let pages = Pages::zeroed(1).unwrap();
        let bytes: &[u8] = &pages;
        pages.words()[0].store(1, Ordering::Relaxed);
        assert_eq!(bytes[0], 0);
    }

    #[test]
    #[should_panic = "not as both"]
    fn bytes_cannot_be_borrowed_beside_words() {
        let pages = Pages::zeroed(1).unwrap();
        let words = pages.words();
        let bytes: &[u8] = &pages;
        words[0].store(1, Ordering::Relaxed);
        assert_eq!(bytes[0], 0);
    }

    #[test]
    fn a_mutable_borrow_lets_the_view_change() {
        let mut pages = Pages::zeroed(1).unwrap();
        pages[0] = 7;
        assert_eq!(pages.words()[0].fetch_add(1, Ordering::Relaxed).to_ne_bytes()[0], 7);
        assert_ne!(pages.deref_mut()[..8], [7, 0, 0, 0, 0, 0, 0, 0]);
    }
}
