//! Stopping the kernel: for good in a panic, or for a while in the monitor.
//!
//! Once the kernel has stopped, nothing here allocates, takes a lock or relies on a `RefCell` being free.

pub(crate) mod displays;
pub(crate) mod faults;
mod hook;
pub(crate) mod monitor;
mod pci;

use core::arch::asm;
use core::fmt;
use core::panic::PanicInfo;

use polled::x86::{Standby, State};

use crate::cpu::{DOUBLE_FAULT, Registers};
use crate::interrupts::exception_name;
pub(crate) use hook::PORTS;
use hook::Stopped;

static STANDBY: Standby = Standby::new();

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    match info.location() {
        Some(place) => die(State::here(), format_args!("{}\nat {place}", info.message())),
        None => die(State::here(), format_args!("{}", info.message())),
    }
}

/// An exception in the kernel itself.
pub(crate) extern "C" fn kernel_fault(registers: &Registers) -> ! {
    let state = State::at(hook::general(registers));
    let overflowed = registers.vector == DOUBLE_FAULT && hook::stack_guard().contains(&state.cr2());
    let name = if overflowed { "stack overflow" } else { exception_name(registers.vector) };
    die(state, format_args!("{name} in the kernel at rip {:#x}, cr2 {:#x}", registers.rip, state.cr2()))
}

fn die(state: State, message: fmt::Arguments<'_>) -> ! {
    displays::prepare();
    // SAFETY: there is one processor, and the kernel runs with interrupts off.
    unsafe { STANDBY.panic::<Stopped>(state, message) };
    loop {
        x86_64::instructions::hlt();
    }
}

/// Runs the monitor until it is left, and then lets the kernel go on.
fn pause(reason: fmt::Arguments<'_>) {
    let state = State::here();
    displays::prepare();
    // SAFETY: as for a panic. The tables that come back are those that were in use a moment ago.
    unsafe {
        STANDBY.monitor::<Stopped>(state, reason);
        asm!("mov cr3, {}", in(reg) state.cr3(), options(nostack, preserves_flags));
    }
}
