//! The console that a kernel draws by itself when no process runs.
//!
//! A kernel fills in a [`Report`], implements [`Kernel`], and calls [`run`] with interrupts off. That shows
//! the cause, the backtrace and the log through the terminal server's own emulator and renderer, then reads
//! the keyboard for a small monitor. Nothing here allocates, locks, takes an interrupt or asks a process for
//! anything. `examples/bare.rs` is the least that a kernel has to write.
#![no_std]
#![forbid(unsafe_code)]

mod chord;
mod console;
mod kernel;
mod monitor;
mod report;
mod symbols;
mod window;

pub use chord::Chord;
pub use console::{MAX_SIZE, STACK_BYTES, Storage, run};
pub use kernel::{Kernel, write_backtrace};
pub use monitor::Stop;
pub use ps2_protocol::Ports;
pub use report::{MAX_FRAMES, MAX_MESSAGE, Report};
pub use symbols::find_symbol;
pub use visual_io::polled::{Access, Bus, Descriptor, Region, RegisterWrite};
