//! The kernel's heap, of a fixed size.

use alloc::vec::Vec;

use syscall::{ENOMEM, Error, Result};
use talc::{ErrOnOom, Span, Talc, Talck};

const HEAP_BYTES: usize = 16 << 20;
const KEPT_FOR_ROOT: usize = 6 << 20;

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

/// Refuses a user's call that may take some of the heap, unless there would be room for root afterwards.
///
/// The room must be in one piece, so that scattered blocks cannot starve a large one. No single call takes
/// half of it, and what calls take without asking here is bounded by the number of processes.
pub(crate) fn admit(uid: u32) -> Result<()> {
    if uid == 0 {
        return Ok(());
    }
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(KEPT_FOR_ROOT);
    // Or the compiler would take the unused block to have been given.
    core::hint::black_box(probe);
    outcome.map_err(|_| Error::new(ENOMEM))
}
