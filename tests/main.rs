//! Whole-system tests: each boots QEMU through the `viscons` executable. `harness` has the tools.

mod consctl;
mod console;
mod display;
mod drawing;
mod emulation;
mod files;
mod harness;
mod input;
mod launcher;
mod manual;
mod panic;
mod redox;
mod reliability;
mod screens;
mod shell;
mod soak;
mod stored;
