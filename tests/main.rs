//! Whole-system tests: each boots QEMU through the `viscons` executable. `harness` has the tools.

mod console;
mod harness;
mod launcher;
mod shell;
mod soak;
