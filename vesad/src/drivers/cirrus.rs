//! QEMU's Cirrus GD5446. The real chip also needs its dot clock set, which this does not do.

use super::adapter::Chip;
use super::timing::Timing;
use crate::hardware::Bus;
use visual_io::Geometry;
use visual_io::polled::{Access, RegisterWrite};
use visual_io::vga::{self, CRTC, GRAPHICS, Out, SEQUENCER};

const UNLOCK: u8 = 0x06;
const EXTENDED_MODE: u8 = 0x07;
const EXTENDED_DISPLAY: u8 = 0x1b;
const OVERLAY_CONTROL: u8 = 0x1d;
const PIXEL_MASK: u16 = 0x3c6;

pub(crate) struct Cirrus;

impl Cirrus {
    fn set_depth(out: &mut Out<'_>, sequencer: u8, converter: u8) {
        vga::indexed(out, SEQUENCER, UNLOCK, 0x12);
        vga::indexed(out, SEQUENCER, EXTENDED_MODE, sequencer);
        // The converter's mode hides behind the pixel mask: four reads in a row bring it out.
        vga::port(out, 0x3c8, 0);
        for _ in 0..4 {
            out(RegisterWrite { access: Access::PortRead, address: PIXEL_MASK, value: 0 });
        }
        vga::port(out, PIXEL_MASK, converter);
    }
}

impl Chip for Cirrus {
    fn name(&self) -> &'static str {
        "viscons,cirrus"
    }

    fn memory_bytes(&self) -> u64 {
        4 << 20
    }

    fn palette_bits(&self) -> u8 {
        6
    }

    fn has_vga(&self) -> bool {
        true
    }

    fn can_show(&self, geometry: &Geometry) -> bool {
        // The registers have 9 bits for a line's length in eights, 8 for its width, 10 for the height.
        geometry.format.depth >= 8
            && geometry.line_bytes < 4096
            && geometry.width <= 1920
            && geometry.height <= 1024
    }

    fn enter(&self, out: &mut Out<'_>, geometry: &Geometry) {
        self.leave(out);
        Timing::extended(geometry.width, geometry.height, geometry.line_bytes).program(out);
        let (sequencer, converter) = match geometry.format.depth {
            8 => (0x11, 0x00),
            15 => (0x17, 0xc0),
            16 => (0x17, 0xc1),
            24 => (0x15, 0xc5),
            _ => (0x19, 0xc5),
        };
        Self::set_depth(out, sequencer, converter);
        self.set_origin(out, geometry, 0);
    }

    fn leave(&self, out: &mut Out<'_>) {
        Self::set_depth(out, 0, 0);
        // The banks and the write modes, then interlacing and the high bits of the addresses.
        (0x09..=0x0b).for_each(|index| vga::indexed(out, GRAPHICS, index, 0));
        [0x1a, EXTENDED_DISPLAY, OVERLAY_CONTROL]
            .into_iter()
            .for_each(|index| vga::indexed(out, CRTC, index, 0));
    }

    fn shows(&self, bus: &Bus, _: &Geometry) -> bool {
        bus.read_indexed(SEQUENCER, EXTENDED_MODE) & 1 != 0
    }

    fn last_origin(&self) -> usize {
        usize::MAX
    }

    fn set_origin(&self, out: &mut Out<'_>, geometry: &Geometry, line: usize) {
        let [low, middle, high, _] = (line as u32 * geometry.line_bytes / 4).to_le_bytes();
        let long_lines = (geometry.line_bytes >> 11) as u8 & 1;
        vga::indexed(out, CRTC, 0x0d, low);
        vga::indexed(out, CRTC, 0x0c, middle);
        vga::indexed(out, CRTC, EXTENDED_DISPLAY, 0x22 | long_lines << 4 | (high & 6) << 1 | high & 1);
        vga::indexed(out, CRTC, OVERLAY_CONTROL, (high & 8) << 4);
    }
}
