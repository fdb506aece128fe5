//! A display as the kernel has mapped it.

use ps2_protocol::Ports;
use visual_io::polled::{Access, Bus, RegisterWrite};

use super::IoPorts;

/// The addresses at which the kernel reaches a descriptor's two regions.
#[derive(Clone, Copy, Debug)]
pub struct Mapping {
    pub memory: usize,
    /// Not used if the descriptor has no such region.
    pub registers: usize,
}

/// The mapping of a descriptor that was registered, which is thus valid and mapped.
#[derive(Clone, Copy)]
pub(super) struct MappedBus(pub(super) Mapping, pub(super) IoPorts);

impl Bus for MappedBus {
    fn register(&mut self, RegisterWrite { access, address, value }: RegisterWrite) {
        let MappedBus(mapping, ports) = self;
        let mapped = mapping.registers + usize::from(address);
        // SAFETY: validation has shown these to be a display adapter's ports, or inside its mapped registers.
        unsafe {
            match access {
                Access::Port8 => ports.write(address, value as u8),
                Access::Port16 => ports.write_word(address, value),
                Access::PortRead => _ = ports.read(address),
                Access::Mapped8 => (mapped as *mut u8).write_volatile(value as u8),
                Access::Mapped16 => (mapped as *mut u16).write_volatile(value),
                Access::MappedRead => _ = (mapped as *const u8).read_volatile(),
            }
        }
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        let start = self.0.memory + offset;
        let (words, rest) = bytes.split_at(if start.is_multiple_of(8) { bytes.len() & !7 } else { 0 });
        // SAFETY: the polled routines stay inside the mapped video memory of a valid descriptor.
        unsafe {
            for (index, &word) in words.as_chunks().0.iter().enumerate() {
                (start as *mut u64).add(index).write_volatile(u64::from_le_bytes(word));
            }
            for (index, &byte) in rest.iter().enumerate() {
                (start as *mut u8).add(words.len() + index).write_volatile(byte);
            }
        }
    }

    fn read(&mut self, offset: usize, bytes: &mut [u8]) {
        for (byte, address) in bytes.iter_mut().zip(self.0.memory + offset..) {
            // SAFETY: as for writing.
            *byte = unsafe { (address as *const u8).read_volatile() };
        }
    }
}
