//! An adapter's registers, behind ports or in memory.
#![allow(unsafe_code)]

use core::ptr::NonNull;
use daemon::Result;
use daemon::hardware::{Caching, Ports};
use visual_io::polled::{Access, Region, RegisterWrite};
use visual_io::vga::SEQUENCER;

/// An adapter's registers. The VGA's are named by their ports wherever they are.
pub(crate) enum Bus {
    Ports(Ports),
    /// In the page that QEMU's adapters have for them.
    Mapped(Page),
}

pub(crate) struct Page {
    region: Region,
    memory: NonNull<[u8]>,
}

impl Page {
    fn register<T>(&self, offset: u16) -> NonNull<T> {
        assert!(usize::from(offset) + size_of::<T>() <= self.memory.len());
        // SAFETY: inside the mapping, as just checked.
        let register = unsafe { self.memory.cast::<u8>().add(offset.into()) }.cast::<T>();
        assert!(register.is_aligned());
        register
    }

    #[inline(never)]
    fn access(&self, RegisterWrite { access, address, value }: RegisterWrite) -> u8 {
        // SAFETY: `register` gives aligned places in a mapping that is never undone.
        unsafe {
            match access {
                Access::Mapped8 => self.register(address).write_volatile(value as u8),
                Access::Mapped16 => self.register(address).write_volatile(value),
                _ => return self.register(address).read_volatile(),
            }
        }
        0
    }
}

impl Bus {
    /// Maps the page of registers at `address`.
    pub(crate) fn map(address: u64) -> Result<Self> {
        let region = Region { address, length: 0x1000 };
        Ok(Self::Mapped(Page { region, memory: super::map(region, Caching::Uncached)? }))
    }

    /// Where the registers are mapped, if they are.
    pub(crate) fn region(&self) -> Option<Region> {
        if let Self::Mapped(page) = self { Some(page.region) } else { None }
    }

    /// The access that reaches the VGA port that `write` names. Mapped accesses pass unchanged.
    #[inline]
    pub(crate) fn translate(&self, write: RegisterWrite) -> RegisterWrite {
        const PORTS_TO_PAGE: u16 = 0x400 - 0x3c0;
        let access = match (self, write.access) {
            (Self::Mapped(_), Access::Port8) => Access::Mapped8,
            (Self::Mapped(_), Access::Port16) => Access::Mapped16,
            (Self::Mapped(_), Access::PortRead) => Access::MappedRead,
            _ => return write,
        };
        RegisterWrite { access, address: write.address + PORTS_TO_PAGE, ..write }
    }

    /// Makes one access, and gives what it read.
    #[inline(always)]
    pub(crate) fn access(&self, access: Access, address: u16, value: u16) -> u8 {
        match (self, access) {
            (Self::Mapped(page), _) => {
                return page.access(self.translate(RegisterWrite { access, address, value }));
            }
            (Self::Ports(ports), Access::Port8) => ports.write8(address, value as u8),
            (Self::Ports(ports), Access::Port16) => ports.write16(address, value),
            (Self::Ports(ports), _) => return ports.read8(address),
        }
        0
    }

    /// The bus as a place for sequences of writes to go.
    #[inline]
    pub(crate) fn out(&self) -> impl FnMut(RegisterWrite) {
        |RegisterWrite { access, address, value }| _ = self.access(access, address, value)
    }

    /// Reads 16 bits at a port, or at an offset where the registers are mapped.
    pub(crate) fn read16(&self, address: u16) -> u16 {
        match self {
            Self::Ports(ports) => ports.read16(address),
            // SAFETY: `register` gives an aligned place in a mapping that is never undone.
            Self::Mapped(page) => unsafe { page.register(address).read_volatile() },
        }
    }

    /// Reads 32 bits at a port, if that is where the registers are.
    pub(crate) fn read_port32(&self, port: u16) -> Option<u32> {
        if let Self::Ports(ports) = self { Some(ports.read32(port)) } else { None }
    }

    pub(crate) fn read_indexed(&self, port: u16, index: u8) -> u8 {
        self.access(Access::Port8, port, index.into());
        self.access(Access::PortRead, port + 1, 0)
    }

    /// Whether a VGA answers: its sequencer remembers an index.
    pub(crate) fn has_vga(&self) -> bool {
        [1, 2].into_iter().all(|index| {
            self.access(Access::Port8, SEQUENCER, index);
            u16::from(self.access(Access::PortRead, SEQUENCER, 0) & 7) == index
        })
    }
}
