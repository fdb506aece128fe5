//! A heap with something put by. Programs check their large allocations and survive a refusal, but a small one
//! that fails ends them.

use core::alloc::{GlobalAlloc, Layout};
use core::ops::Range;

use talc::{ErrOnOom, Span, Talc, Talck};

/// Larger blocks never come from the reserve, so that it lasts.
const SMALL_BYTES: usize = 16 << 10;

/// `Main`, and a reserve for the small blocks that it refuses.
pub(crate) struct WithReserve<Main> {
    main: Main,
    reserve: Talck<spin::Mutex<()>, ErrOnOom>,
    addresses: spin::Once<Range<usize>>,
}

impl<Main> WithReserve<Main> {
    /// With an empty reserve.
    pub(crate) const fn new(main: Main) -> Self {
        Self { main, reserve: Talc::new(ErrOnOom).lock(), addresses: spin::Once::new() }
    }

    /// Makes `memory` the reserve, unless there is one.
    pub(crate) fn put_by(&self, memory: &'static mut [u8]) {
        self.addresses.call_once(|| {
            // Redox gives a page when it is first written, which would be too late.
            memory.fill(0xff);
            let span = Span::from_base_size(memory.as_mut_ptr(), memory.len());
            // SAFETY: the memory has been handed over for good.
            let claimed = unsafe { self.reserve.lock().claim(span) };
            claimed.ok().and_then(Span::get_base_acme).map_or(0..0, |(base, end)| base.addr()..end.addr())
        });
    }

    fn is_reserved(&self, block: *mut u8) -> bool {
        self.addresses.get().is_some_and(|addresses| addresses.contains(&block.addr()))
    }
}

// SAFETY: each block comes from one of two sound heaps, and its address says which to give it back to.
unsafe impl<Main: GlobalAlloc> GlobalAlloc for WithReserve<Main> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise, passed on.
        unsafe {
            let block = self.main.alloc(layout);
            if block.is_null() && layout.size() <= SMALL_BYTES { self.reserve.alloc(layout) } else { block }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise, passed on.
        unsafe {
            let block = self.main.alloc_zeroed(layout);
            if block.is_null() && layout.size() <= SMALL_BYTES {
                self.reserve.alloc_zeroed(layout)
            } else {
                block
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise, passed on to the heap that the block is from.
        unsafe {
            if self.is_reserved(block) {
                self.reserve.dealloc(block, layout)
            } else {
                self.main.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the block is ours, and that `size` makes a valid layout. A heap that
        // refuses leaves the block as it was, and a new one does not overlap it.
        unsafe {
            if !self.is_reserved(block) {
                let grown = self.main.realloc(block, layout, size);
                if !grown.is_null() {
                    return grown;
                }
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use core::cell::Cell;
    use std::alloc::System;

    use super::*;

    #[derive(Default)]
    struct Failing(Cell<bool>);

    // SAFETY: it is the system's heap, or refuses.
    unsafe impl GlobalAlloc for Failing {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller's promise, passed on.
            if self.0.get() { core::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: the caller's promise, passed on.
            unsafe { System.dealloc(block, layout) }
        }
    }

    #[test]
    fn small_blocks_are_given_and_keep_their_bytes_while_the_main_heap_refuses() {
        let heap = WithReserve::new(Failing::default());
        heap.put_by(std::vec![0; 64 << 10].leak());
        let layout = |size| Layout::from_size_align(size, 8).unwrap();
        // SAFETY: each block is used within its size, and given back with its layout.
        unsafe {
            // Far more in all than the reserve holds.
            for round in 0..100 {
                heap.main.0.set(false);
                let block = heap.alloc(layout(8));
                block.write(round);
                heap.main.0.set(true);
                assert!(heap.alloc(layout(SMALL_BYTES + 1)).is_null());
                let block = heap.realloc(block, layout(8), SMALL_BYTES);
                assert!(heap.is_reserved(block) && block.read() == round);
                heap.main.0.set(false);
                let block = heap.realloc(block, layout(SMALL_BYTES), 16);
                assert!(!heap.is_reserved(block) && block.read() == round);
                heap.dealloc(block, layout(16));
            }
        }
    }
}
