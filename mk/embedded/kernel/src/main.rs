//! A small Redox-like microkernel that runs the console in QEMU.
//!
//! It has one processor and one stack, and runs with interrupts off. A system call therefore never waits
//! inside the kernel: it either finishes, or leaves its process blocked, to be tried again or finished by
//! a server's reply. Nothing needs a lock.
#![no_std]
#![no_main]
#![allow(unsafe_code)]

extern crate alloc;

#[macro_use]
mod log;

mod boot;
mod clock;
mod cpu;
mod file;
mod global;
mod interrupts;
mod memory;
mod panic;
mod process;
mod scheme;
mod serial;
mod syscall;

use alloc::vec::Vec;

use boot::Boot;
use cpu::Context;

mk_abi::freestanding!();

/// Called in long mode by the boot code. Returns the first process to run.
extern "C" fn start(multiboot_info: u32) -> *mut Context {
    serial::init();
    cpu::init();
    let boot = Boot::adopt(multiboot_info);
    panic::displays::init(boot);
    memory::init(boot);
    clock::init();
    interrupts::init();
    log!("mk {}: {} MiB of memory", env!("CARGO_PKG_VERSION"), memory::frames::usage().total >> 20);

    let environment = boot.environment();
    panic::faults::at_boot(&environment);
    let init = "/scheme/initfs/bin/init";
    let strings: Vec<u8> = [init, "\0", &environment.replace('\n', "\0")].concat().into();
    let console = Some(scheme::console_log("init"));
    let start = process::Start { path: init, strings: &strings, argument_count: 1, parent: 0, uid: 0 };
    if let Err(error) = process::spawn(&start, alloc::vec![console; 3]) {
        panic!("cannot start {init}: {error}");
    }
    process::scheduler::interrupted();
    process::scheduler::after_interrupt()
}
