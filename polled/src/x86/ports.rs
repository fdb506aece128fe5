//! The processor's I/O ports.

use core::arch::asm;
use core::arch::x86_64::__cpuid;

use ps2_protocol::Ports;

/// Leave to use the ports.
#[derive(Clone, Copy)]
pub struct IoPorts(());

impl IoPorts {
    /// # Safety
    ///
    /// The caller runs in ring 0, and names no port through which a device could be made to change memory.
    pub const unsafe fn new() -> IoPorts {
        IoPorts(())
    }

    /// Restarts the machine; returns only if neither way works.
    pub fn reset(mut self) {
        const RESET_CONTROL: (u16, u8) = (0xCF9, 0x06);
        const PULSE_RESET_LINE: (u16, u8) = (0x64, 0xFE);
        for (port, value) in [RESET_CONTROL, PULSE_RESET_LINE] {
            self.write(port, value);
        }
    }

    /// Signals QEMU's pvpanic device. On a physical machine that port may be anything, and is left alone.
    pub(super) fn tell_hypervisor_of_panic(mut self) {
        const UNDER_HYPERVISOR: u32 = 1 << 31;
        const PVPANIC: u16 = 0x505;
        if __cpuid(1).ecx & UNDER_HYPERVISOR != 0 {
            self.write(PVPANIC, 1);
        }
    }

    pub(super) fn write_word(self, port: u16, value: u16) {
        // SAFETY: by the contract of `new`.
        unsafe { asm!("out dx, ax", in("dx") port, in("ax") value, options(nostack, preserves_flags)) };
    }
}

impl Ports for IoPorts {
    fn read(&mut self, port: u16) -> u8 {
        let value;
        // SAFETY: by the contract of `new`.
        unsafe { asm!("in al, dx", in("dx") port, out("al") value, options(nostack, preserves_flags)) };
        value
    }

    fn write(&mut self, port: u16, value: u8) {
        // SAFETY: by the contract of `new`.
        unsafe { asm!("out dx, al", in("dx") port, in("al") value, options(nostack, preserves_flags)) };
    }
}
