//! The hardware, behind a trait that a simulation can stand in for.

use core::time::Duration;

use daemon::{Result, hardware};
use ps2_protocol::controller::{Clock, Ports};

pub(crate) const BACKDOOR_MAGIC: u32 = 0x564d_5868;

/// Ports, a clock, and the way to a hypervisor. Clones reach the same machine.
pub(crate) trait Machine: Ports + Clock + Clone {
    /// Makes a call through VMware's backdoor, which QEMU has too, and gives EAX, EBX, ECX and EDX.
    /// There is no answer on real hardware.
    fn backdoor(&mut self, command: u32, argument: u32) -> Option<[u32; 4]>;
}

#[derive(Clone, Copy)]
pub(crate) struct Pc {
    ports: hardware::Ports,
    is_virtual: bool,
}

impl Pc {
    /// Fails on a processor that has no I/O ports.
    pub(crate) fn acquire() -> Result<Self> {
        Ok(Self { ports: hardware::Ports::acquire()?, is_virtual: hypervisor::is_present() })
    }
}

impl Ports for Pc {
    fn read(&mut self, port: u16) -> u8 {
        self.ports.read8(port)
    }

    fn write(&mut self, port: u16, value: u8) {
        self.ports.write8(port, value);
    }
}

impl Clock for Pc {
    fn now(&mut self) -> Duration {
        daemon::now()
    }
}

impl Machine for Pc {
    fn backdoor(&mut self, command: u32, argument: u32) -> Option<[u32; 4]> {
        self.is_virtual.then(|| hypervisor::call(self.ports, command, argument))?
    }
}

#[cfg(target_arch = "x86_64")]
mod hypervisor {
    use core::arch::asm;
    use core::arch::x86_64::__cpuid;

    use super::{BACKDOOR_MAGIC, hardware};

    const BACKDOOR_PORT: u32 = 0x5658;
    const CPUID_HYPERVISOR: u32 = 1 << 31;

    pub(super) fn is_present() -> bool {
        __cpuid(1).ecx & CPUID_HYPERVISOR != 0
    }

    pub(super) fn call(_: hardware::Ports, command: u32, argument: u32) -> Option<[u32; 4]> {
        let (mut eax, mut rbx, mut ecx, mut edx) =
            (BACKDOOR_MAGIC, u64::from(argument), command, BACKDOOR_PORT);
        // SAFETY: the `Ports` prove that the instruction is allowed. It touches no memory, and the
        // hypervisor changes only the registers named. The compiler's RBX is swapped back.
        unsafe {
            asm!(
                "xchg rbx, r8",
                "in eax, dx",
                "xchg rbx, r8",
                inout("eax") eax,
                inout("r8") rbx,
                inout("ecx") ecx,
                inout("edx") edx,
                out("esi") _,
                out("edi") _,
                options(nostack, nomem, preserves_flags),
            );
        }
        Some([eax, rbx as u32, ecx, edx])
    }
}

/// Elsewhere the mouse is a relative one.
#[cfg(not(target_arch = "x86_64"))]
mod hypervisor {
    pub(super) fn is_present() -> bool {
        false
    }

    pub(super) fn call(_: super::hardware::Ports, _: u32, _: u32) -> Option<[u32; 4]> {
        None
    }
}
