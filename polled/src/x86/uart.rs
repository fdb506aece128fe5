//! The first serial port, as the kernel or the firmware has set it up.

use ps2_protocol::Ports;

use super::IoPorts;
use crate::Serial;

const DATA: u16 = 0x3F8;
const STATUS: u16 = DATA + 5;
const HAS_INPUT: u8 = 0x01;
const HAS_ROOM: u8 = 0x20;
/// What the status of a port that is not there reads as.
const ABSENT: u8 = 0xFF;
/// Polls after which the other end counts as not reading, and output is dropped until it does.
const PATIENCE: u32 = 5_000_000;

/// A 16550 at port 0x3F8. It takes no lock, so it works whoever was using the port.
#[derive(Clone, Copy)]
pub struct Com1 {
    ports: IoPorts,
    is_stalled: bool,
}

impl Com1 {
    pub const fn new(ports: IoPorts) -> Com1 {
        Com1 { ports, is_stalled: false }
    }

    pub fn has_input(&mut self) -> bool {
        let status = self.ports.read(STATUS);
        status != ABSENT && status & HAS_INPUT != 0
    }
}

impl Serial for Com1 {
    fn receive(&mut self) -> Option<u8> {
        self.has_input().then(|| self.ports.read(DATA))
    }

    fn send(&mut self, byte: u8) {
        let polls = if self.is_stalled { 1 } else { PATIENCE };
        self.is_stalled = !(0..polls).any(|_| self.ports.read(STATUS) & HAS_ROOM != 0);
        if !self.is_stalled {
            self.ports.write(DATA, byte);
        }
    }
}
