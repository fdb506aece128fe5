//! What stands for I/O ports on an architecture that has none.

use core::convert::Infallible;

use crate::{Refusal, Result};

/// Proof that this thread may use I/O ports, which here cannot be had.
#[derive(Clone, Copy, Debug)]
pub struct Ports(Infallible);

macro_rules! port_width {
    ($type:ty, $read:ident, $write:ident) => {
        /// Reads a port.
        pub fn $read(self, _port: u16) -> $type {
            match self.0 {}
        }

        /// Writes a port.
        pub fn $write(self, _port: u16, _value: $type) {
            match self.0 {}
        }
    };
}

impl Ports {
    /// Whether this architecture has ports.
    pub const EXIST: bool = false;

    /// Fails.
    pub fn acquire() -> Result<Self> {
        Err(Refusal::new(syscall::ENODEV, "only x86 has I/O ports"))
    }

    port_width!(u8, read8, write8);
    port_width!(u16, read16, write16);
    port_width!(u32, read32, write32);
}
