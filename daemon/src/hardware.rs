//! I/O ports and physical memory. Both are for root, and are got before the namespace is given up.

#[cfg_attr(any(target_arch = "x86", target_arch = "x86_64"), path = "hardware/ports.rs")]
#[cfg_attr(not(any(target_arch = "x86", target_arch = "x86_64")), path = "hardware/no_ports.rs")]
mod ports;

pub use ports::Ports;

use syscall::O_RDWR;

use crate::{File, Pages, Result};

/// How the processor may cache a mapping of device memory.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Caching {
    /// Stores are gathered and may be reordered: for video memory.
    WriteCombining,
    /// Every access reaches the device, in order: for registers.
    Uncached,
}

/// The right to map physical memory. Drop it once everything is mapped.
#[derive(Debug)]
pub struct PhysicalMemory(File);

impl PhysicalMemory {
    /// Asks the kernel for the right.
    pub fn open(caching: Caching) -> Result<Self> {
        let path = match caching {
            Caching::WriteCombining => "/scheme/memory/physical@wc",
            Caching::Uncached => "/scheme/memory/physical@uc",
        };
        File::open(path, O_RDWR).map(Self)
    }

    /// Maps at least `length` bytes from the page at `address`.
    pub fn map(&self, address: u64, length: usize) -> Result<Pages> {
        Pages::map(&self.0, address, length)
    }
}
