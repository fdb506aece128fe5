//! An adapter's registers, behind ports or in memory.
#![allow(unsafe_code)]

use core::ptr::NonNull;
use daemon::Result;
use daemon::hardware::{Caching, Ports};
use visual_io::polled::{Access, Region, RegisterWrite};

/// The way to an adapter's registers. Drivers name every register by its port.
pub(crate) trait Registers {
    /// Makes one access that [`Route::translate`] has been applied to, and gives what it read.
    fn access(&mut self, write: RegisterWrite) -> u8;

    /// Reads 16 bits at a port, or at an offset where the registers are mapped.
    fn read16(&mut self, address: u16) -> u16;
}

/// Where an adapter's registers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Ports,
    /// In the page that QEMU's adapters have for them.
    Mapped(Region),
}

impl Route {
    /// The access that reaches the VGA port that `write` names. Mapped accesses pass unchanged.
    #[inline]
    pub(crate) fn translate(self, write: RegisterWrite) -> RegisterWrite {
        const PORTS_TO_PAGE: u16 = 0x400 - 0x3c0;
        let access = match (self, write.access) {
            (Self::Mapped(_), Access::Port8) => Access::Mapped8,
            (Self::Mapped(_), Access::Port16) => Access::Mapped16,
            (Self::Mapped(_), Access::PortRead) => Access::MappedRead,
            _ => return write,
        };
        RegisterWrite { access, address: write.address + PORTS_TO_PAGE, ..write }
    }

    /// Opens the way.
    pub(crate) fn open(self, ports: Ports) -> Result<alloc::boxed::Box<dyn Registers>> {
        Ok(match self {
            Self::Ports => alloc::boxed::Box::new(ports),
            Self::Mapped(region) => alloc::boxed::Box::new(Mapped(super::map(region, Caching::Uncached)?)),
        })
    }
}

impl Registers for Ports {
    fn access(&mut self, RegisterWrite { access, address, value }: RegisterWrite) -> u8 {
        match access {
            Access::Port8 => self.write8(address, value as u8),
            Access::Port16 => self.write16(address, value),
            _ => return self.read8(address),
        }
        0
    }

    fn read16(&mut self, address: u16) -> u16 {
        Ports::read16(*self, address)
    }
}

struct Mapped(NonNull<[u8]>);

impl Mapped {
    fn register<T>(&self, offset: u16) -> NonNull<T> {
        assert!(usize::from(offset) + size_of::<T>() <= self.0.len());
        // SAFETY: inside the mapping, as just checked.
        let register = unsafe { self.0.cast::<u8>().add(offset.into()) }.cast::<T>();
        assert!(register.is_aligned());
        register
    }
}

impl Registers for Mapped {
    fn access(&mut self, RegisterWrite { access, address, value }: RegisterWrite) -> u8 {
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

    fn read16(&mut self, address: u16) -> u16 {
        // SAFETY: as above.
        unsafe { self.register(address).read_volatile() }
    }
}
