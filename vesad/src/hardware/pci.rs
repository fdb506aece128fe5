//! Finding display adapters on PCI, through the configuration ports.

use alloc::vec::Vec;
use daemon::hardware::Ports;

const ADDRESS_PORT: u16 = 0xcf8;
const DATA_PORT: u16 = 0xcfc;
const DISPLAY_CLASS: u32 = 0x03;
const BRIDGE_CLASS: u32 = 0x0604;
const DECODES_PORTS: u32 = 1;
const DECODES_MEMORY: u32 = 2;

/// A display adapter that the firmware has given its addresses and turned on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Adapter {
    /// The vendor, then the device.
    pub(crate) id: (u16, u16),
    pub(crate) subsystem_vendor: u16,
    /// Whether it is the one that answers at the VGA's ports.
    pub(crate) is_vga: bool,
    /// The address in each base address register that names memory.
    pub(crate) memory: [Option<u64>; 6],
}

/// The display adapters, with the VGA first.
pub(crate) fn adapters(ports: Ports) -> Vec<Adapter> {
    let mut found = Vec::new();
    scan(ports, 0, &mut found);
    found.sort_by_key(|adapter| !adapter.is_vga);
    found.iter_mut().skip(1).for_each(|adapter| adapter.is_vga = false);
    found
}

fn scan(ports: Ports, bus: u32, found: &mut Vec<Adapter>) {
    for device in 0..32 {
        let read = |function: u32, offset: u32| {
            ports.write32(ADDRESS_PORT, 1 << 31 | bus << 16 | device << 11 | function << 8 | offset);
            ports.read32(DATA_PORT)
        };
        let has_functions = read(0, 0) != u32::MAX && read(0, 0x0c) & 1 << 23 != 0;
        for function in 0..if has_functions { 8 } else { 1 } {
            let read = |offset| read(function, offset);
            let (class, command) = (read(0x08) >> 16, read(0x04));
            if class == BRIDGE_CLASS {
                let behind = read(0x18) >> 8 & 0xff;
                if behind > bus {
                    scan(ports, behind, found);
                }
            } else if class >> 8 == DISPLAY_CLASS && command & DECODES_MEMORY != 0 {
                found.push(Adapter {
                    id: (read(0) as u16, (read(0) >> 16) as u16),
                    subsystem_vendor: read(0x2c) as u16,
                    is_vga: class & 0xff == 0 && command & DECODES_PORTS != 0,
                    memory: memory_bases(core::array::from_fn(|index| read(0x10 + 4 * index as u32))),
                });
            }
        }
    }
}

fn memory_bases(registers: [u32; 6]) -> [Option<u64>; 6] {
    let (mut bases, mut index) = ([None; 6], 0);
    while let Some(&low) = registers.get(index) {
        let (is_memory, is_wide) = (low & 1 == 0, low & 7 == 4);
        let high = registers.get(index + 1).filter(|_| is_wide).map_or(0, |&high| u64::from(high));
        bases[index] = Some(high << 32 | u64::from(low & !0xf)).filter(|&base| is_memory && base != 0);
        index += if is_wide { 2 } else { 1 };
    }
    bases
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_wide_base_takes_two_registers_and_ports_are_left_out() {
        let bases = super::memory_bases([0xc001, 0x8000_000c, 0x10, 0xfebf_0000, 0, 0]);
        assert_eq!(bases, [None, Some(0x10_8000_0000), None, Some(0xfebf_0000), None, None]);
    }
}
