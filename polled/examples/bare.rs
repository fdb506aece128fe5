//! The polled console linked with nothing else: no allocator, no lock, no operating system.
//!
//! It is the outline of a kernel's hook, and is linked but never run. `tests/bare.rs` inspects the result.
#![no_std]
#![no_main]
#![allow(unsafe_code)]

use core::fmt::{self, Write};
use core::hint::black_box;

use polled::x86::{IoPorts, Mapping, Standby, State};
use polled::{Chord, Descriptor, Kernel, Region};

static STANDBY: Standby = Standby::new();

/// Stands for the kernel. `black_box` keeps the compiler from assuming anything of it.
#[derive(Default)]
struct Stopped;

impl Kernel for Stopped {
    fn log(&self) -> [&[u8]; 2] {
        black_box([b"older", b"newer"])
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "1 init")
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "no process was running")
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        polled::find_symbol(black_box("1000 20 start"), address)
    }

    fn reboot(&mut self) {
        // SAFETY: this is ring 0, and the machine's life ends.
        unsafe { IoPorts::new() }.reset();
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    // SAFETY: this kernel has one processor and no interrupts.
    unsafe { STANDBY.panic::<Stopped>(State::here(), format_args!("{info}")) };
    loop {
        core::hint::spin_loop();
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    let vga = Mapping { memory: Region::VGA.address as usize, registers: 0 };
    // SAFETY: that descriptor is valid, and this kernel maps memory one to one.
    unsafe { STANDBY.register(black_box(Descriptor::boot_text()), vga) };
    let mut chord = Chord::default();
    loop {
        if chord.feed(black_box(0)) {
            // SAFETY: as for a panic.
            unsafe { STANDBY.monitor::<Stopped>(State::here(), format_args!("entered from the keyboard")) };
        }
    }
}
