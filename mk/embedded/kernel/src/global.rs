//! The kernel's mutable statics.

use core::cell::RefCell;
use core::ops::Deref;

/// A static that need not be `Sync`.
pub(crate) struct Local<T>(pub(crate) T);

// SAFETY: there is one processor, and the kernel runs with interrupts off, so there is no second thread.
unsafe impl<T> Sync for Local<T> {}

impl<T> Deref for Local<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A mutable static. A panic can start while it is borrowed, so the panic path uses `try_borrow`.
pub(crate) type Global<T> = Local<RefCell<T>>;

pub(crate) const fn global<T>(value: T) -> Global<T> {
    Local(RefCell::new(value))
}
