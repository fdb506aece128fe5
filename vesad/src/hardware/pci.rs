//! Finding display adapters on PCI.
//!
//! Configuration space is only ever read. Asking a base address register for its size, as `pci_types` does for each,
//! would take the frame away from under a display that is showing.

use alloc::vec::Vec;
use daemon::hardware::Ports;
use daemon::{Context, File, Result};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// The name under which the supervisor keeps what was found.
const STORED: &str = "adapters";

const IDS: u8 = 0x00;
const COMMAND: u8 = 0x04;
const CLASS: u8 = 0x08;
const HEADER_TYPE: u8 = 0x0c;
const BASE_ADDRESSES: u8 = 0x10;
const SUBSYSTEM: u8 = 0x2c;

const DISPLAY_CLASS: u32 = 0x03;
const DECODES_PORTS: u32 = 1;
const DECODES_MEMORY: u32 = 2;
const HAS_FUNCTIONS: u32 = 1 << 23;

/// A display adapter that the firmware has given its addresses and turned on.
#[derive(Clone, Copy, Debug, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C, packed)]
pub(crate) struct Adapter {
    /// The address in each base address register that names memory; else 0.
    memory: [u64; 6],
    /// The vendor, then the device.
    id: [u16; 2],
    pub(crate) subsystem_vendor: u16,
    /// Whether it is the one that answers at the VGA's ports.
    pub(crate) is_vga: bool,
}

impl Adapter {
    /// The vendor, then the device.
    pub(crate) fn id(&self) -> [u16; 2] {
        self.id
    }

    /// The address in a base address register, if it names memory.
    pub(crate) fn memory(&self, register: usize) -> Option<u64> {
        Some({ self.memory }[register]).filter(|&address| address != 0)
    }
}

/// The display adapters, with the VGA first.
///
/// The configuration ports take two accesses, so only one process can use them, and on Redox that is pcid once it
/// runs. The first vesad comes before it. A later one takes the first one's list, or else asks pcid.
pub(crate) fn adapters(context: &Context, ports: Ports) -> Result<Vec<Adapter>> {
    if let Some(known) = decode(&context.load(STORED)?) {
        return Ok(known);
    }
    let found = match File::open("/scheme/pci/access", syscall::O_RDWR) {
        Ok(pcid) => {
            daemon::log!("pcid runs, so it is asked for the adapters");
            scan(|function, offset| read_through(&pcid, function, offset))
        }
        Err(_) => scan(|function, offset| read_by_ports(ports, function, offset)),
    };
    context.store(STORED, &encode(&found))?;
    Ok(found)
}

/// The count comes first, since storing no bytes would say that nobody has looked.
fn encode(adapters: &[Adapter]) -> Vec<u8> {
    [(adapters.len() as u32).as_bytes(), adapters.as_bytes()].concat()
}

fn decode(bytes: &[u8]) -> Option<Vec<Adapter>> {
    let (count, records) = bytes.split_first_chunk()?;
    let records =
        records.chunks(size_of::<Adapter>()).map(|record| Adapter::try_read_from_bytes(record).ok());
    records.collect::<Option<Vec<_>>>().filter(|all| all.len() == u32::from_ne_bytes(*count) as usize)
}

fn read_by_ports(ports: Ports, function: u16, offset: u8) -> u32 {
    const ADDRESS_PORT: u16 = 0xcf8;
    const DATA_PORT: u16 = 0xcfc;
    ports.write32(ADDRESS_PORT, 1 << 31 | u32::from(function) << 8 | u32::from(offset));
    ports.read32(DATA_PORT)
}

fn read_through(pcid: &File, function: u16, offset: u8) -> u32 {
    const READ: u64 = 1;
    let mut value = [0; 4];
    let read = pcid.call(&mut value, &[READ, u64::from(function) << 12 | u64::from(offset)]);
    read.map_or(u32::MAX, |_| u32::from_le_bytes(value))
}

/// Looks at every bus: only ACPI knows which are roots. `read` takes a bus, device and function in 8, 5 and 3 bits.
fn scan(read: impl Fn(u16, u8) -> u32) -> Vec<Adapter> {
    let mut found = Vec::new();
    for first in (0..=u16::MAX).step_by(8) {
        let functions = match read(first, HEADER_TYPE) {
            u32::MAX => 0,
            header if header & HAS_FUNCTIONS == 0 => 1,
            _ => 8,
        };
        found.extend((0..functions).filter_map(|index| adapter(|offset| read(first + index, offset))));
    }
    found.sort_by_key(|adapter| !adapter.is_vga);
    found.iter_mut().skip(1).for_each(|adapter| adapter.is_vga = false);
    found
}

fn adapter(read: impl Fn(u8) -> u32) -> Option<Adapter> {
    let (class, command) = (read(CLASS) >> 16, read(COMMAND));
    (class >> 8 == DISPLAY_CLASS && command & DECODES_MEMORY != 0).then(|| Adapter {
        memory: memory_bases(core::array::from_fn(|index| read(BASE_ADDRESSES + 4 * index as u8))),
        id: [read(IDS) as u16, (read(IDS) >> 16) as u16],
        subsystem_vendor: read(SUBSYSTEM) as u16,
        is_vga: class & 0xff == 0 && command & DECODES_PORTS != 0,
    })
}

fn memory_bases(registers: [u32; 6]) -> [u64; 6] {
    let (mut bases, mut index) = ([0; 6], 0);
    while let Some(&low) = registers.get(index) {
        let (is_memory, is_wide) = (low & 1 == 0, low & 7 == 4);
        let high = registers.get(index + 1).filter(|_| is_wide).map_or(0, |&high| u64::from(high));
        if is_memory {
            bases[index] = high << 32 | u64::from(low & !0xf);
        }
        index += if is_wide { 2 } else { 1 };
    }
    bases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_base_takes_two_registers_and_ports_are_left_out() {
        let bases = memory_bases([0xc001, 0x8000_000c, 0x10, 0xfebf_0000, 0, 0]);
        assert_eq!(bases, [0, 0x10_8000_0000, 0, 0xfebf_0000, 0, 0]);
    }

    #[test]
    fn adapters_are_found_on_buses_that_no_bridge_leads_to_and_are_stored() {
        let found = scan(|function, offset| match (function, offset) {
            (0x0010 | 0xfff8 | 0xffff, HEADER_TYPE) => HAS_FUNCTIONS,
            (0x0010, CLASS) => 0x0380_0000,
            (0xffff, CLASS) => 0x0300_0000,
            (0x0010 | 0xffff, COMMAND) => DECODES_MEMORY | DECODES_PORTS,
            (0x0010 | 0xffff, IDS) => function.into(),
            (0x0010 | 0xffff | 0xfff8, _) => 0,
            _ => u32::MAX,
        });
        let summary: Vec<_> = found.iter().map(|adapter| (adapter.id()[0], adapter.is_vga)).collect();
        assert_eq!(summary, [(0xffff, true), (0x0010, false)]);
        assert_eq!(decode(&encode(&found)), Some(found));
        assert_eq!([decode(&encode(&[])), decode(&[])], [Some(Vec::new()), None]);
    }
}
