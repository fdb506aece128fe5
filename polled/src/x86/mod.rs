//! What every kernel for x86_64 needs in order to stop and show why.
//!
//! The kernel keeps one [`Standby`], tells it of each display with [`Standby::register`], and calls
//! [`Standby::panic`] from its panic handler. Everything here runs in ring 0 with interrupts off.
#![allow(unsafe_code)]

mod heads;
mod mapping;
mod ports;
mod standby;
mod state;
mod uart;

pub use mapping::Mapping;
pub use ports::IoPorts;
pub use standby::Standby;
pub use state::{Registers, State};
pub use uart::Com1;
