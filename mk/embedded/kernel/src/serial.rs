//! COM1: the kernel's log, and the root shell of `--serial`.
//!
//! A panic must be able to write here at any moment, and `uart_16550`'s driver has to be borrowed mutably.

use core::cell::Cell;

use x86_64::instructions::port::Port;

use crate::global::Local;

pub(crate) const IRQ: usize = 4;
const DATA: u16 = 0x3F8;
const STATUS: u16 = DATA + 5;
const HAS_INPUT: u8 = 0x01;
const HAS_ROOM: u8 = 0x20;
/// Polls after which the other end counts as not reading, and output is dropped until it does.
const PATIENCE: u32 = 5_000_000;

static STALLED: Local<Cell<bool>> = Local(Cell::new(false));

fn read(port: u16) -> u8 {
    // SAFETY: the serial port's registers affect no memory.
    unsafe { Port::new(port).read() }
}

fn write(port: u16, value: u8) {
    // SAFETY: as for reading.
    unsafe { Port::new(port).write(value) }
}

pub(crate) fn init() {
    // 115,200 baud, eight bits, no parity, FIFOs, and an interrupt on input.
    for (offset, value) in [(3, 0x80), (0, 1), (1, 0), (3, 0x03), (2, 0xC7), (4, 0x0B), (1, 0x01)] {
        write(DATA + offset, value);
    }
}

pub(crate) fn send(bytes: &[u8]) {
    for &byte in bytes {
        let polls = if STALLED.get() { 1 } else { PATIENCE };
        STALLED.set(!(0..polls).any(|_| read(STATUS) & HAS_ROOM != 0));
        if !STALLED.get() {
            write(DATA, byte);
        }
    }
}

pub(crate) fn has_input() -> bool {
    // A port that is not there reads as all ones.
    matches!(read(STATUS), status if status != 0xFF && status & HAS_INPUT != 0)
}

/// Input stays in the port until it is asked for, which holds the sender back.
pub(crate) fn receive() -> Option<u8> {
    has_input().then(|| read(DATA))
}
