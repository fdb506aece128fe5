//! The frame that the boot loader set up through VBE or GOP, whose mode cannot be changed.

use crate::hardware::Bus;
use visual_io::polled::{Descriptor, Region};
use visual_io::{
    Changes, Channel, ColorMap, Driver, Error, Format, Geometry, Kind, Mode, Rgb, Update, VideoMemory, vga,
};

/// What the boot loader says of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BootFramebuffer {
    pub(crate) address: u64,
    pub(crate) geometry: Geometry,
}

impl BootFramebuffer {
    /// The first frame, from `FRAMEBUFFER_*`. Without `FRAMEBUFFER_FORMAT` it has 32 bits, as on Redox.
    pub(crate) fn first<'e>(var: impl Fn(&str) -> Option<&'e str>) -> Option<Self> {
        let hex = |name| u64::from_str_radix(var(name)?, 16).ok();
        let (line_bytes, format) = match var("FRAMEBUFFER_FORMAT") {
            Some(fields) => parse_format(fields)?,
            None => (hex("FRAMEBUFFER_STRIDE")?.checked_mul(4)?, Format::standard(32)),
        };
        Self::new(
            hex("FRAMEBUFFER_ADDR")?,
            hex("FRAMEBUFFER_WIDTH")?,
            hex("FRAMEBUFFER_HEIGHT")?,
            line_bytes,
            format,
        )
    }

    /// A further frame, from the value of `FRAMEBUFFER1` or a later one.
    pub(crate) fn further(value: &str) -> Option<Self> {
        let (address, rest) = value.strip_prefix("0x")?.split_once(',')?;
        let [width, height, stride] = decimals(rest)?;
        Self::new(
            u64::from_str_radix(address, 16).ok()?,
            width,
            height,
            stride.checked_mul(4)?,
            Format::standard(32),
        )
    }

    fn new(address: u64, width: u64, height: u64, line_bytes: u64, format: Format) -> Option<Self> {
        let packed = Geometry::packed(width.try_into().ok()?, height.try_into().ok()?, format);
        let frame =
            Self { address, geometry: Geometry { line_bytes: line_bytes.try_into().ok()?, ..packed } };
        let sound =
            address != 0 && Descriptor::new(frame.region(), frame.geometry).validate(|_| false).is_ok();
        sound.then_some(frame)
    }

    pub(crate) fn region(&self) -> Region {
        Region { address: self.address, length: self.geometry.size() as u64 }
    }
}

fn decimals<const COUNT: usize>(list: &str) -> Option<[u64; COUNT]> {
    let (mut fields, mut numbers) = (list.split(','), [0; COUNT]);
    for number in &mut numbers {
        *number = fields.next()?.parse().ok()?;
    }
    fields.next().is_none().then_some(numbers)
}

/// The bytes in a line, and the format.
fn parse_format(fields: &str) -> Option<(u64, Format)> {
    let [depth, line_bytes, channels @ ..] = decimals::<8>(fields)?;
    let depth = u8::try_from(depth).ok()?;
    if depth <= 8 {
        return Some((line_bytes, Format::standard(depth)));
    }
    let channel = |at: usize| {
        Some(Channel { shift: channels[at].try_into().ok()?, bits: channels[at + 1].try_into().ok()? })
    };
    let format =
        Format { kind: Kind::Direct, depth, red: channel(0)?, green: channel(2)?, blue: channel(4)? };
    // Loaders call five bits of each primary 15 or 16.
    let fifteen = Format { depth: 15, ..format };
    Some((line_bytes, if depth == 16 && fifteen.is_valid() { fifteen } else { format }))
}

pub(crate) struct BootDriver {
    frame: BootFramebuffer,
    modes: [Mode; 1],
    memory: VideoMemory,
    /// The VGA's ports, which hold the palette of an indexed frame.
    palette: Option<Bus>,
}

impl BootDriver {
    pub(crate) fn new(frame: BootFramebuffer, memory: VideoMemory, palette: Option<Bus>) -> Self {
        Self { frame, modes: [frame.geometry.mode()], memory, palette }
    }
}

impl Driver for BootDriver {
    fn identifier(&self) -> &str {
        "viscons,bootfb"
    }

    fn modes(&self) -> &[Mode] {
        &self.modes
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        if mode == self.modes[0] { Ok(self.frame.geometry) } else { Err(Error::NoSuchMode) }
    }

    fn set_mode(&mut self, _: Mode) -> Result<(), Error> {
        Ok(())
    }

    fn present(&mut self, update: &Update<'_>) {
        self.memory.present(0, self.frame.geometry.line_bytes as usize, update);
    }

    fn present_changes(&mut self, changes: Changes<'_>) {
        self.memory.present_changes(0, changes, |_, _| {});
    }

    fn polled(&self, _: Mode) -> Option<Descriptor> {
        let mut descriptor = Descriptor::new(self.frame.region(), self.frame.geometry);
        if self.palette.is_some() {
            vga::palette(
                &mut |write| descriptor.push(write),
                ColorMap::DEFAULT.palette(self.frame.geometry.format),
                6,
            );
        }
        Some(descriptor)
    }

    fn commit(&mut self) {
        self.memory.drain();
    }

    fn set_palette(&mut self, colors: &[Rgb]) {
        if let Some(bus) = &self.palette {
            vga::palette(&mut bus.out(), colors, 6);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first(format: Option<&'static str>) -> Option<Geometry> {
        let var = |name: &str| match name.strip_prefix("FRAMEBUFFER_")? {
            "ADDR" => Some("00000000fd000000"),
            "WIDTH" => Some("0000000000000320"),
            "HEIGHT" => Some("0000000000000258"),
            "STRIDE" => Some("0000000000000340"),
            _ => format,
        };
        BootFramebuffer::first(var).map(|frame| frame.geometry)
    }

    #[test]
    fn redox_counts_the_stride_in_32_bit_pixels() {
        let expected = Geometry { line_bytes: 832 * 4, ..Geometry::packed(800, 600, Format::standard(32)) };
        assert_eq!(first(None), Some(expected));
        assert_eq!(
            BootFramebuffer::further("0xfd000000,800,600,832").map(|frame| frame.geometry),
            Some(expected)
        );
    }

    #[test]
    fn the_format_gives_depth_and_channel_order() {
        assert_eq!(first(Some("16,1600,10,5,5,5,0,5")).unwrap().format, Format::standard(15));
        assert_eq!(first(Some("16,1600,11,5,5,6,0,5")).unwrap().format, Format::standard(16));
        assert_eq!(first(Some("24,2400,0,8,8,8,16,8")).unwrap().format.pack(Rgb::new(1, 2, 3)), 0x03_0201);
    }

    #[test]
    fn an_impossible_frame_is_refused() {
        for format in ["32,3196,16,8,8,8,0,8", "32,3200,16,8,12,8,0,8", "12,1600,8,4,4,4,0,4", "32,3200", ""]
        {
            assert_eq!(first(Some(format)), None, "{format}");
        }
    }
}
