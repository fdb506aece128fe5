//! QEMU's monitor and the pictures that it takes, for the launcher and for the tests.

mod picture;
mod qmp;

pub use picture::Picture;
pub use qmp::Qmp;
