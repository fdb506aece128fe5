//! The polled console linked with nothing else: no allocator, no lock, no operating system.
//!
//! It is the outline of a kernel's hook, and is linked but never run. `tests/bare.rs` inspects the result.
#![no_std]
#![no_main]
#![allow(unsafe_code)]

use core::fmt::{self, Write};
use core::hint::black_box;

use polled::{Bus, Chord, Descriptor, Kernel, Ports, RegisterWrite, Report, Stop, Storage};

/// Stands for the kernel and its hardware. `black_box` keeps the compiler from assuming anything of either.
struct Machine;

impl Kernel for Machine {
    fn log(&self) -> [&[u8]; 2] {
        black_box([b"older", b"newer"])
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "1 init")
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "rip 0")
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        polled::find_symbol(black_box("1000 20 start"), address)
    }

    fn reboot(&mut self) {}
}

impl Bus for Machine {
    fn register(&mut self, write: RegisterWrite) {
        black_box(write);
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        black_box((offset, bytes));
    }

    fn read(&mut self, offset: usize, bytes: &mut [u8]) {
        black_box((offset, bytes));
    }
}

impl Ports for Machine {
    fn read(&mut self, _port: u16) -> u8 {
        black_box(0)
    }

    fn write(&mut self, port: u16, value: u8) {
        black_box((port, value));
    }
}

fn stop(stop: Stop, message: fmt::Arguments) {
    let mut report = Report::new();
    report.set_message(message);
    let descriptor = black_box(Descriptor::boot_text());
    polled::run(&mut Storage::new(), &report, stop, &mut Machine, [(&descriptor, Machine)], Machine);
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    loop {
        stop(Stop::Panic, format_args!("{info}"));
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    let mut chord = Chord::default();
    loop {
        if chord.feed(black_box(0)) {
            stop(Stop::Monitor, format_args!("entered from the keyboard"));
        }
    }
}
