//! The second serial port, a 16550.

use daemon::hardware::Ports;
use daemon::{File, Result};
use syscall::{O_NONBLOCK, O_RDWR};

const DATA: u16 = 0x2f8;
const INTERRUPT_ENABLE: u16 = DATA + 1;
const FIFO_CONTROL: u16 = DATA + 2;
const LINE_CONTROL: u16 = DATA + 3;
const MODEM_CONTROL: u16 = DATA + 4;
const LINE_STATUS: u16 = DATA + 5;
const SCRATCH: u16 = DATA + 7;

const DATA_READY: u8 = 0x01;
const TRANSMITTER_EMPTY: u8 = 0x20;
const FIFO_BYTES: usize = 16;

const SET_UP: [(u16, u8); 7] = [
    // A divisor of 1, for 115200 baud; then 8 bits, no parity.
    (LINE_CONTROL, 0x80),
    (DATA, 1),
    (INTERRUPT_ENABLE, 0),
    (LINE_CONTROL, 0x03),
    // Empty FIFOs that interrupt at 14 bytes. QEMU sends only what there is room for, so none is overrun.
    (FIFO_CONTROL, 0xc7),
    (MODEM_CONTROL, 0x0b),
    (INTERRUPT_ENABLE, DATA_READY),
];

pub(super) struct Uart {
    ports: Ports,
    /// Has an event when bytes have arrived.
    pub(super) interrupt: File,
}

impl Uart {
    /// Sets the port up, if the machine has it.
    pub(super) fn find() -> Result<Option<Self>> {
        let ports = Ports::acquire()?;
        ports.write8(SCRATCH, 0x5a);
        if ports.read8(SCRATCH) != 0x5a {
            return Ok(None);
        }
        let interrupt = File::open("/scheme/irq/3", O_RDWR | O_NONBLOCK)?;
        SET_UP.into_iter().for_each(|(port, value)| ports.write8(port, value));
        Ok(Some(Self { ports, interrupt }))
    }

    /// Acknowledges the interrupt and takes all that has arrived.
    pub(super) fn receive(&self, mut take: impl FnMut(u8)) {
        let mut count = [0; size_of::<usize>()];
        // An interrupt between the two makes the acknowledgement stale, and nothing is written.
        while self.interrupt.read(&mut count) == Ok(count.len()) && self.interrupt.write(&count) == Ok(0) {}
        while self.ports.read8(LINE_STATUS) & DATA_READY != 0 {
            take(self.ports.read8(DATA));
        }
    }

    /// Returns when all has left the port, so that a panic or a power-off afterwards loses nothing.
    pub(super) fn transmit(&self, bytes: &[u8]) {
        for burst in bytes.chunks(FIFO_BYTES) {
            burst.iter().for_each(|&byte| self.ports.write8(DATA, byte));
            while self.ports.read8(LINE_STATUS) & TRANSMITTER_EMPTY == 0 {
                core::hint::spin_loop();
            }
        }
    }
}
