//! The heap: small blocks from `talc`, large ones straight from the kernel so that freeing returns them.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;

use mk_abi::Syscall;
use syscall::MapFlags;
use talc::{OomHandler, Span, Talc, Talck};

use super::syscall;

const PAGE_SIZE: usize = 4096;
const LARGE_BYTES: usize = 64 * 1024;
/// Room for the largest small block, its alignment, and `talc`'s own tables.
const GROWTH_BYTES: usize = 2 * LARGE_BYTES;

pub struct Heap(Talck<spin::Mutex<()>, Grow>);

struct Grow;

impl OomHandler for Grow {
    fn handle_oom(talc: &mut Talc<Self>, _: Layout) -> Result<(), ()> {
        let start = ptr::NonNull::new(map(GROWTH_BYTES)).ok_or(())?;
        // SAFETY: the pages are new, and nothing else knows of them.
        unsafe { talc.claim(Span::from_base_size(start.as_ptr(), GROWTH_BYTES)) }.map(drop)
    }
}

/// Zeroed pages, or null.
fn map(length: usize) -> *mut u8 {
    let flags = MapFlags::PROT_READ | MapFlags::PROT_WRITE | MapFlags::MAP_PRIVATE;
    // SAFETY: no address is passed.
    let result = unsafe { syscall(Syscall::Map, [usize::MAX, 0, length, flags.bits()]) };
    syscall::Error::demux(result).map_or(ptr::null_mut(), |address| address as *mut u8)
}

fn is_large(size: usize) -> bool {
    size >= LARGE_BYTES
}

impl Heap {
    #[expect(clippy::new_without_default, reason = "it is only ever a static")]
    pub const fn new() -> Self {
        Self(Talc::new(Grow).lock())
    }
}

// SAFETY: a block goes back to where it came from, because its size alone decides that. Both sources give
// memory that is aligned as asked and used by nothing else.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match layout.size() {
            _ if layout.align() > PAGE_SIZE => ptr::null_mut(),
            size if is_large(size) => map(size),
            // SAFETY: the caller's promise, passed on.
            _ => unsafe { self.0.alloc(layout) },
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise, passed on; a block that is not null has room for its size.
        unsafe {
            let block = self.alloc(layout);
            if !block.is_null() && !is_large(layout.size()) {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that the block is ours, of this layout, and no longer used.
        unsafe {
            if is_large(layout.size()) {
                syscall(Syscall::Unmap, [block as usize, layout.size()]);
            } else {
                self.0.dealloc(block, layout);
            }
        }
    }
}
