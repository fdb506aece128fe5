//! The kernel's heap, of a fixed size.

use talc::{ErrOnOom, Span, Talc, Talck};

const HEAP_BYTES: usize = 16 << 20;

#[global_allocator]
pub(crate) static HEAP: Talck<spin::Mutex<()>, ErrOnOom> = Talc::new(ErrOnOom).lock();

pub(super) fn init() {
    let start = super::frames::reserve(HEAP_BYTES).expect("no memory for the kernel's heap");
    // SAFETY: the memory has just been reserved for this.
    unsafe { HEAP.lock().claim(Span::from_base_size(start as *mut u8, HEAP_BYTES)) }
        .expect("the heap is large enough");
}

pub(crate) fn used_bytes() -> usize {
    HEAP.lock().get_counters().allocated_bytes
}
