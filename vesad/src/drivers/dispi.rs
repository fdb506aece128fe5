//! The Bochs display interface, which QEMU and VirtualBox also have.

use super::adapter::Chip;
use super::edid;
use super::timing::Timing;
use crate::hardware::Bus;
use alloc::vec::Vec;
use visual_io::Geometry;
use visual_io::polled::{Access, RegisterWrite};
use visual_io::vga::Out;

const INDEX_PORT: u16 = 0x1ce;
const DATA_PORT: u16 = 0x1cf;
/// Where the registers are in the mapped page, two bytes apart. The EDID is at its start.
const MAPPED_REGISTERS: u16 = 0x500;
const MAPPED_EDID_BYTES: u16 = 0x400;

const ID: u16 = 0;
const WIDTH: u16 = 1;
const HEIGHT: u16 = 2;
const DEPTH: u16 = 3;
const ENABLE: u16 = 4;
const VIRTUAL_WIDTH: u16 = 6;
const X_OFFSET: u16 = 8;
const Y_OFFSET: u16 = 9;
const MEMORY_64K: u16 = 10;

const ENABLED: u16 = 0x01;
const DAC_8_BITS: u16 = 0x20;
const LINEAR: u16 = 0x40;
const KEEP_MEMORY: u16 = 0x80;

/// QEMU's limits. The second is also that of the offset.
const MAX_WIDTH: u16 = 16000;
const MAX_HEIGHT: u16 = 12000;

pub(crate) struct Dispi {
    is_mapped: bool,
    /// QEMU's `bochs-display` has no VGA inside, and so no palette, and fewer depths.
    has_vga: bool,
    memory_bytes: u64,
}

impl Dispi {
    /// The interface, if the adapter on `bus` has it with a linear frame.
    pub(crate) fn detect(bus: &Bus) -> Option<Self> {
        let mut chip = Self { is_mapped: bus.region().is_some(), has_vga: false, memory_bytes: 0 };
        if !(0xb0c2..=0xb0cf).contains(&chip.read(bus, ID)) {
            return None;
        }
        chip.has_vga = bus.has_vga();
        chip.memory_bytes = memory_bytes(chip.read(bus, MEMORY_64K), || bus.read_port32(DATA_PORT));
        Some(chip)
    }

    /// The monitor's EDID, from the page of mapped registers.
    pub(crate) fn edid(page: &Bus) -> Vec<u8> {
        let bytes = (0..MAPPED_EDID_BYTES).map(|address| page.access(Access::MappedRead, address, 0));
        edid::trim(&bytes.collect::<Vec<u8>>()).into()
    }

    fn write(&self, out: &mut Out<'_>, index: u16, value: u16) {
        if !self.is_mapped {
            out(RegisterWrite { access: Access::Port16, address: INDEX_PORT, value: index });
            out(RegisterWrite { access: Access::Port16, address: DATA_PORT, value });
        } else {
            out(RegisterWrite { access: Access::Mapped16, address: MAPPED_REGISTERS + 2 * index, value });
        }
    }

    fn read(&self, bus: &Bus, index: u16) -> u16 {
        if !self.is_mapped {
            bus.access(Access::Port16, INDEX_PORT, index);
            bus.read16(DATA_PORT)
        } else {
            bus.read16(MAPPED_REGISTERS + 2 * index)
        }
    }
}

/// The size of video memory, from the register that QEMU and Bochs have for it.
///
/// In VirtualBox that register says whether its own interface is there, and reads 1. It gives the size to a
/// `wide_read` of the data port instead.
fn memory_bytes(register: u16, wide_read: impl FnOnce() -> Option<u32>) -> u64 {
    /// Versions that report nothing have at least this much.
    const LEAST: u64 = 1 << 20;
    let reported = match register {
        1 => wide_read().map(u64::from).filter(|bytes| bytes.is_multiple_of(LEAST)),
        _ => Some(u64::from(register) << 16),
    };
    reported.unwrap_or(0).max(LEAST)
}

impl Chip for Dispi {
    fn name(&self) -> &'static str {
        "viscons,dispi"
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    fn palette_bits(&self) -> u8 {
        8
    }

    fn has_vga(&self) -> bool {
        self.has_vga
    }

    fn can_show(&self, geometry: &Geometry) -> bool {
        let depths: &[u8] = if self.has_vga { &[8, 15, 16, 24, 32] } else { &[16, 32] };
        depths.contains(&geometry.format.depth)
            && geometry.width <= MAX_WIDTH
            && geometry.height <= MAX_HEIGHT
    }

    fn enter(&self, out: &mut Out<'_>, geometry: &Geometry) {
        self.leave(out);
        if self.has_vga {
            Timing::extended(640, 480, 640).program(out);
        }
        for (index, value) in [
            (WIDTH, geometry.width),
            (HEIGHT, geometry.height),
            (DEPTH, geometry.format.depth.into()),
            (ENABLE, ENABLED | DAC_8_BITS | LINEAR | KEEP_MEMORY),
            (VIRTUAL_WIDTH, geometry.width),
            (X_OFFSET, 0),
            (Y_OFFSET, 0),
        ] {
            self.write(out, index, value);
        }
    }

    fn leave(&self, out: &mut Out<'_>) {
        self.write(out, ENABLE, 0);
    }

    fn shows(&self, bus: &Bus, geometry: &Geometry) -> bool {
        let wanted = [geometry.width, geometry.height, geometry.format.depth.into()];
        [WIDTH, HEIGHT, DEPTH].map(|index| self.read(bus, index)) == wanted
    }

    fn last_origin(&self) -> usize {
        MAX_HEIGHT.into()
    }

    fn set_origin(&self, out: &mut Out<'_>, _: &Geometry, line: usize) {
        self.write(out, Y_OFFSET, line as u16);
    }
}

#[cfg(test)]
mod tests {
    use super::memory_bytes;

    #[test]
    fn virtualbox_gives_its_memory_in_another_way() {
        assert_eq!(memory_bytes(256, || unreachable!()), 16 << 20);
        assert_eq!(memory_bytes(1, || Some(12 << 20)), 12 << 20);
        for nonsense in [None, Some(1), Some(0xffff_0001), Some(u32::MAX)] {
            assert_eq!(memory_bytes(1, || nonsense), 1 << 20);
        }
        assert_eq!(memory_bytes(0, || unreachable!()), 1 << 20);
    }
}
