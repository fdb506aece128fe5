//! The panic page and the monitor of viscons, for Redox's kernel on x86_64.
//!
//! `viscons redox hook` copies this folder into the kernel as `src/viscons`, and `viscons redox unhook` deletes it.
//! The drawing, the monitor and all that any x86 kernel needs for them are in the `polled` crate.

pub(crate) mod displays;
pub(crate) mod files;
pub(crate) mod keyboard;
pub(crate) mod processors;
mod stopped;

use alloc::alloc::{Layout, alloc_zeroed};
use core::fmt;
use core::panic::PanicInfo;

use polled::x86::{Registers, Standby, State};
use spin::Once;

use crate::arch::interrupt::InterruptStack;
use crate::sync::CleanLockToken;
use processors::Hold;
use stopped::{Place, Stopped};

/// On the heap, because this kernel's file holds every byte of a static.
static STANDBY: Once<&'static Standby> = Once::new();

/// Called once there is a heap and a log. Until then a panic is the kernel's own affair.
pub(crate) fn init(environment: &[u8]) {
    // SAFETY: a `Standby` of zero bytes is a new one, and the memory is never freed.
    let Some(standby) = (unsafe { alloc_zeroed(Layout::new::<Standby>()).cast::<Standby>().as_ref() }) else {
        return println!("viscons: there is no memory for the panic page");
    };
    stopped::find_log();
    STANDBY.call_once(|| standby);
    displays::register_boot_display(environment);
}

/// Called first by the panic handler. It returns only before `init`.
#[inline(always)]
pub(crate) fn panic(info: &PanicInfo) {
    match info.location() {
        Some(place) => die(State::here(), format_args!("{}\nat {place}", info.message())),
        None => die(State::here(), format_args!("{}", info.message())),
    }
}

/// Called for an exception that cannot be put right. It returns if the fault is a program's.
pub(crate) fn fault(name: &str, saved: &InterruptStack) {
    const PRIVILEGE_LEVEL: usize = 3;
    if saved.iret.cs & PRIVILEGE_LEVEL == 0 {
        fatal_fault(name, saved);
    }
}

/// Called for an exception after which nothing can go on.
pub(crate) fn fatal_fault(name: &str, saved: &InterruptStack) {
    macro_rules! gather {
        ($($part:ident: $($name:ident)*;)*) => { Registers { $($($name: saved.$part.$name,)*)* } };
    }
    let registers = gather! {
        iret: rip rsp rflags;
        scratch: rax rcx rdx rsi rdi r8 r9 r10 r11;
        preserved: rbx rbp r12 r13 r14 r15;
    };
    let state = State::at(registers);
    die(state, format_args!("{name} in the kernel at rip {:#x}, cr2 {:#x}", registers.rip, state.cr2()));
}

fn die(state: State, cause: fmt::Arguments) {
    let Some(standby) = STANDBY.get() else { return };
    processors::stop_others(Hold::ForGood);
    // SAFETY: interrupts are off, the other processors are stopped, and this never returns.
    unsafe { standby.panic::<Stopped>(state, format_args!("{cause}\n{Place}")) };
    processors::halt();
}

/// Runs the monitor until it is left, and then lets the kernel go on.
fn pause(reason: &str, token: &mut CleanLockToken) {
    let Some(standby) = STANDBY.get() else { return };
    processors::stop_others(Hold::ForNow);
    // SAFETY: interrupts are off, and the other processors wait until they are released.
    unsafe { standby.monitor::<Stopped>(State::here(), format_args!("{reason}")) };
    processors::release_others();
    keyboard::release_keys(token);
    displays::ask_for_repaint(token);
}
