//! Interrupts from devices, and exceptions in processes.

use pic8259::ChainedPics;
use x86_64::registers::control::Cr2;

use crate::cpu::{Context, FIRST_IRQ, PAGE_FAULT};
use crate::global::{Global, global};
use crate::memory::{PAGE_SIZE, frames};
use crate::process::scheduler;
use crate::scheme::{debug, irq, serio};
use crate::{clock, serial};

const CASCADE_IRQ: usize = 2;
/// The lines that the kernel serves itself.
pub(crate) const KERNEL_IRQS: [usize; 5] =
    [clock::IRQ, serio::KEYBOARD_IRQ, CASCADE_IRQ, serial::IRQ, serio::MOUSE_IRQ];

// SAFETY: these vectors are not the processor's own.
static CONTROLLERS: Global<ChainedPics> = global(unsafe { ChainedPics::new_contiguous(FIRST_IRQ as u8) });

pub(crate) fn init() {
    let [low, high] = KERNEL_IRQS.iter().fold(u16::MAX, |masked, line| masked & !(1 << line)).to_le_bytes();
    let mut controllers = CONTROLLERS.borrow_mut();
    // SAFETY: every vector has a gate, and none is taken before the first process runs.
    unsafe {
        controllers.initialize();
        controllers.write_masks(low, high);
    }
}

pub(crate) fn set_masked(line: usize, masked: bool) {
    let mut controllers = CONTROLLERS.borrow_mut();
    // SAFETY: every line has a gate.
    unsafe {
        let others = u16::from_le_bytes(controllers.read_masks()) & !(1 << line);
        let [low, high] = (others | u16::from(masked) << line).to_le_bytes();
        controllers.write_masks(low, high);
    }
}

/// An interrupt, or an exception in user mode.
pub(crate) extern "C" fn trap(vector: usize) -> *mut Context {
    if let Some(line) = vector.checked_sub(FIRST_IRQ) {
        interrupt(line);
        return scheduler::after_interrupt();
    }
    exception(vector);
    scheduler::after_request(scheduler::current())
}

fn interrupt(line: usize) {
    let next_sample = crate::panic::faults::in_interrupt();
    scheduler::interrupted();
    match line {
        clock::IRQ => scheduler::tick(clock::interrupt()),
        serio::KEYBOARD_IRQ | serio::MOUSE_IRQ => serio::interrupt(line),
        serial::IRQ => debug::interrupt(),
        _ => irq::interrupt(line),
    }
    next_sample.into_iter().for_each(clock::interrupt_by);
    // SAFETY: this is the vector being served.
    unsafe { CONTROLLERS.borrow_mut().notify_end_of_interrupt((FIRST_IRQ + line) as u8) };
}

fn exception(vector: usize) {
    const SIGILL: usize = 4;
    const SIGSEGV: usize = 11;
    const INVALID_OPCODE: usize = 6;
    let process = scheduler::current();
    let (pid, name, rip) = (process.pid, &process.name, process.registers().rip);
    if vector == PAGE_FAULT {
        let address = Cr2::read_raw() as usize;
        if frames::admit(PAGE_SIZE, process.uid).is_ok() && process.space.grow_stack(address) {
            return;
        }
        log!("{name} (pid {pid}) killed: page fault at {address:#x}, rip {rip:#x}");
    } else {
        log!("{name} (pid {pid}) killed: {} at rip {rip:#x}", exception_name(vector));
    }
    process.kill(if vector == INVALID_OPCODE { SIGILL } else { SIGSEGV });
}

pub(crate) fn exception_name(vector: usize) -> &'static str {
    match vector {
        0 => "division error",
        2 => "non-maskable interrupt",
        6 => "invalid opcode",
        8 => "double fault",
        13 => "protection fault",
        14 => "page fault",
        _ => "exception",
    }
}
