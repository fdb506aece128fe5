//! The I/O ports of x86.

use core::arch::asm;

use syscall::ProcSchemeVerb;

use crate::{File, Result};

unsafe extern "C" {
    /// The calling thread's own descriptor. relibc exports it; libredox has no wrapper.
    safe fn redox_cur_thrfd_v0() -> usize;
}

/// Proof that this thread may use I/O ports. Redox grants all of them or none.
#[derive(Clone, Copy, Debug)]
pub struct Ports(());

macro_rules! port_width {
    ($type:ty, $read:ident, $write:ident, $register:tt) => {
        /// Reads a port.
        #[inline]
        pub fn $read(self, port: u16) -> $type {
            let value;
            // SAFETY: `self` proves that the instruction is allowed, and it touches no memory.
            unsafe {
                asm!(concat!("in ", $register, ", dx"), in("dx") port, out($register) value, options(nostack, preserves_flags));
            }
            value
        }

        /// Writes a port.
        #[inline]
        pub fn $write(self, port: u16, value: $type) {
            // SAFETY: as for reading. No device of a console can be told to write this process's memory.
            unsafe {
                asm!(concat!("out dx, ", $register), in("dx") port, in($register) value, options(nostack, preserves_flags));
            }
        }
    };
}

impl Ports {
    /// Whether this architecture has ports.
    pub const EXIST: bool = true;

    /// Asks the kernel for the ports.
    pub fn acquire() -> Result<Self> {
        let thread = File::from_raw(libredox::call::dup(redox_cur_thrfd_v0(), b"open_via_dup")?);
        thread.call_with(&[], &[ProcSchemeVerb::Iopl as u64])?;
        Ok(Self(()))
    }

    port_width!(u8, read8, write8, "al");
    port_width!(u16, read16, write16, "ax");
    port_width!(u32, read32, write32, "eax");
}
