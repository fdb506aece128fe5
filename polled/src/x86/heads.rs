//! The table of heads. A stop may come at any instruction of a registration, and still finds each head whole.

use core::cell::{Cell, UnsafeCell};
use core::mem::MaybeUninit;
use core::sync::atomic::{Ordering, compiler_fence};

use visual_io::MAX_HEADS;
use visual_io::polled::Descriptor;

use super::Mapping;

struct Head {
    /// One is in force while the other is written.
    copies: [UnsafeCell<MaybeUninit<(Descriptor, Mapping)>>; 2],
    /// How often it has been registered. The lowest bit selects the copy in force.
    registrations: Cell<usize>,
}

pub(super) struct Heads([Head; MAX_HEADS]);

impl Heads {
    pub(super) const fn new() -> Heads {
        const fn head() -> Head {
            let copies = [const { UnsafeCell::new(MaybeUninit::zeroed()) }; 2];
            Head { copies, registrations: Cell::new(0) }
        }
        Heads([const { head() }; MAX_HEADS])
    }

    /// # Safety
    ///
    /// No other call of this runs meanwhile, and nothing that [`iter`](Self::iter) gave is still in use.
    pub(super) unsafe fn set(&self, descriptor: Descriptor, mapping: Mapping) {
        let Some(head) = self.0.get(usize::from(descriptor.head)) else { return };
        let count = head.registrations.get() + 1;
        // SAFETY: a reader takes the other copy, and there is no other writer.
        unsafe { head.copies[count % 2].get().write(MaybeUninit::new((descriptor, mapping))) };
        // The processor keeps its stores in order, and it is itself interrupted for the stop.
        compiler_fence(Ordering::Release);
        head.registrations.set(count);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &(Descriptor, Mapping)> {
        self.0.iter().filter_map(|head| {
            let count = head.registrations.get();
            // SAFETY: the copy was written before the count, and is not written again while it is in use.
            (count > 0).then(|| unsafe { (*head.copies[count % 2].get()).assume_init_ref() })
        })
    }
}
