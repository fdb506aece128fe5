//! Whole-system tests: each boots QEMU through the `viscons` executable. `harness` has the tools.

mod harness;
