//! COM1: the kernel's log, and the root shell of `--serial`.
//!
//! A panic must be able to write here at any moment, and `uart_16550`'s driver has to be borrowed mutably.

use core::cell::Cell;

use polled::Serial;
use polled::x86::Com1;
use x86_64::instructions::port::Port;

use crate::global::Local;
use crate::panic::PORTS;

pub(crate) const IRQ: usize = 4;
const FIRST_PORT: u16 = 0x3F8;

static COM1: Local<Cell<Com1>> = Local(Cell::new(Com1::new(PORTS)));

pub(crate) fn init() {
    // 115,200 baud, eight bits, no parity, FIFOs, and an interrupt on input.
    for (offset, value) in [(3, 0x80u8), (0, 1), (1, 0), (3, 0x03), (2, 0xC7), (4, 0x0B), (1, 0x01)] {
        // SAFETY: the serial port's registers affect no memory.
        unsafe { Port::new(FIRST_PORT + offset).write(value) };
    }
}

pub(crate) fn send(bytes: &[u8]) {
    let mut port = COM1.get();
    bytes.iter().for_each(|&byte| port.send(byte));
    COM1.set(port);
}

pub(crate) fn has_input() -> bool {
    COM1.get().has_input()
}

/// Input stays in the port until it is asked for, which holds the sender back.
pub(crate) fn receive() -> Option<u8> {
    COM1.get().receive()
}
