//! What happens when the kernel cannot go on.

use core::fmt::Write;
use core::panic::PanicInfo;

use x86_64::instructions::port::Port;
use x86_64::registers::control::Cr2;

use crate::cpu::Registers;
use crate::interrupts::exception_name;

/// An exception in the kernel itself.
pub(crate) extern "C" fn kernel_fault(registers: &Registers) -> ! {
    panic!(
        "{} in the kernel at rip {:#x}, cr2 {:#x}",
        exception_name(registers.vector),
        registers.rip,
        Cr2::read_raw()
    );
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    const PVPANIC: u16 = 0x505;
    let _ = writeln!(crate::log::Writer, "panic: {}", info.message());
    // SAFETY: the port only tells the hypervisor.
    unsafe { Port::new(PVPANIC).write(1u8) };
    loop {
        x86_64::instructions::hlt();
    }
}
