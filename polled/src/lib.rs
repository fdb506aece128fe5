//! The console that a kernel draws by itself when no process runs.
//!
//! It shows the cause, the backtrace and the log through the terminal server's own emulator and renderer, then
//! reads the keyboard and a serial port for a small monitor. Nothing here allocates, locks, takes an interrupt
//! or asks a process for anything.
//!
//! A kernel for x86_64 implements [`Kernel`] and keeps an `x86::Standby`; `examples/bare.rs` is the least that it
//! has to write. Any other kernel fills in a [`Report`] and calls [`run`] with interrupts off.
#![no_std]

mod chord;
mod command;
mod console;
mod kernel;
mod monitor;
mod qr;
mod report;
mod serial;
mod symbols;
mod window;
#[cfg(target_arch = "x86_64")]
pub mod x86;

pub use chord::Chord;
pub use command::Stop;
pub use console::{MAX_SIZE, STACK_BYTES, Storage, run, run_with_serial};
pub use kernel::{Kernel, write_backtrace};
pub use ps2_protocol::Ports;
pub use report::{MAX_FRAMES, MAX_MESSAGE, Report};
pub use serial::Serial;
pub use symbols::find_symbol;
pub use visual_io::polled::{Access, Bus, Descriptor, Region, RegisterWrite};
pub use visual_io::{Format, Geometry};
