//! Stopping the kernel: for good in a panic, or for a while in the monitor.
//!
//! This is the reference for a kernel's half of the polled path. Once the kernel has stopped, nothing here
//! allocates, takes a lock or relies on a `RefCell` being free.

pub(crate) mod displays;
pub(crate) mod faults;
mod hook;
pub(crate) mod monitor;
mod pci;
mod state;

use core::arch::asm;
use core::cell::{Cell, UnsafeCell};
use core::fmt::{self, Write};
use core::panic::PanicInfo;

use polled::{Kernel, Report, Stop, Storage};
use x86_64::registers::control::Cr2;

use crate::cpu::{DOUBLE_FAULT, Registers};
use crate::global::Local;
use crate::interrupts::exception_name;
use crate::{memory, serial};
use hook::Stopped;
use state::State;

#[repr(align(16))]
struct Stack {
    _bytes: [u8; polled::STACK_BYTES],
}

// A stop that is itself stopped by a panic never goes on, so each of these has one user at a time.
static STACK: Local<UnsafeCell<Stack>> = Local(UnsafeCell::new(Stack { _bytes: [0; polled::STACK_BYTES] }));
static STORAGE: Local<UnsafeCell<Storage>> = Local(UnsafeCell::new(Storage::new()));
static REPORT: Local<UnsafeCell<Report>> = Local(UnsafeCell::new(Report::new()));
static STATE: Local<Cell<Option<State>>> = Local(Cell::new(None));
static PANICS: Local<Cell<usize>> = Local(Cell::new(0));

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    match info.location() {
        Some(place) => die(State::here(), format_args!("{}\nat {place}", info.message())),
        None => die(State::here(), format_args!("{}", info.message())),
    }
}

/// An exception in the kernel itself.
pub(crate) extern "C" fn kernel_fault(registers: &Registers) -> ! {
    let address = Cr2::read_raw() as usize;
    let overflowed = registers.vector == DOUBLE_FAULT && state::stack_guard().contains(&address);
    let name = if overflowed { "stack overflow" } else { exception_name(registers.vector) };
    die(
        State::at(*registers),
        format_args!("{name} in the kernel at rip {:#x}, cr2 {address:#x}", registers.rip),
    )
}

/// Each further panic is met with less, in case what was tried last is what failed.
fn die(state: State, message: fmt::Arguments<'_>) -> ! {
    memory::use_kernel_tables();
    let earlier = PANICS.replace(PANICS.get() + 1);
    // SAFETY: see the statics.
    let report = unsafe { &mut *REPORT.get() };
    match earlier {
        0 => record(report, state, message),
        1 => report.set_second_message(message),
        _ => {}
    }
    if earlier < 3 {
        on_own_stack(show_panic);
    }
    hook::signal_panic();
    loop {
        x86_64::instructions::hlt();
    }
}

fn record(report: &mut Report, state: State, message: fmt::Arguments<'_>) {
    STATE.set(Some(state));
    report.set_backtrace(state.backtrace());
    report.set_message(message);
}

extern "C" fn show_panic() {
    // SAFETY: see the statics.
    let report = unsafe { &*REPORT.get() };
    let kernel = Stopped { stop: Stop::Panic, state: STATE.get(), is_trusted: PANICS.get() < 3 };
    _ = write_to_serial(&kernel, report);
    show(kernel);
}

extern "C" fn show_monitor() {
    show(Stopped { stop: Stop::Monitor, state: STATE.get(), is_trusted: true });
}

fn show(mut kernel: Stopped) {
    // SAFETY: see the statics.
    let (storage, report) = unsafe { (&mut *STORAGE.get(), &*REPORT.get()) };
    let heads = displays::heads().take(if kernel.is_trusted { usize::MAX } else { 1 });
    polled::run(storage, report, kernel.stop, &mut kernel, heads, hook::IoPorts);
}

/// The log is left as it was, so that the page has room for what came before.
fn write_to_serial(kernel: &dyn Kernel, report: &Report) -> fmt::Result {
    struct Serial;
    impl Write for Serial {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.bytes().for_each(|byte| serial::send(&[b'\r', byte][usize::from(byte != b'\n')..]));
            Ok(())
        }
    }
    writeln!(Serial, "\npanic: {}", report.message())?;
    if !report.second_message().is_empty() {
        writeln!(Serial, "second panic: {}", report.second_message())?;
    }
    polled::write_backtrace(kernel, report.backtrace(), &mut Serial)
}

/// Runs the monitor until it is left, and then lets the kernel go on.
fn pause(reason: fmt::Arguments<'_>) {
    let state = State::here();
    // SAFETY: see the statics.
    record(unsafe { &mut *REPORT.get() }, state, reason);
    memory::use_kernel_tables();
    on_own_stack(show_monitor);
    // SAFETY: these are the tables that were in use a moment ago.
    unsafe { asm!("mov cr3, {}", in(reg) state.cr3, options(nostack, preserves_flags)) };
}

/// The kernel's stack may be the thing that ran out.
fn on_own_stack(function: extern "C" fn()) {
    // SAFETY: whatever was on that stack never goes on, and `r12`, which a call keeps, holds the way back.
    unsafe {
        asm!(
            "mov r12, rsp",
            "mov rsp, {top}",
            "call {function}",
            "mov rsp, r12",
            top = in(reg) STACK.get().add(1),
            function = in(reg) function,
            out("r12") _,
            clobber_abi("C"),
        );
    }
}
