//! A VGA, a chip with linear modes of its own, or, as most adapters are, both in one.

use super::vga::VgaMode;
use super::{edid, planar};
use crate::hardware::Bus;
use alloc::{boxed::Box, vec::Vec};
use visual_io::polled::{Descriptor, Region};
use visual_io::vga::{self, CRTC, Out, SEQUENCER};
use visual_io::{
    Changes, ColorMap, Cursor, Driver, Error, Font, Format, Geometry, Mode, Power, Rgb, TextStyle, Update,
    VideoMemory,
};

/// The sizes that are listed. A chip takes any other whose width is a multiple of 8.
#[rustfmt::skip]
const SIZES: [(u16, u16); 15] = [
    (1024, 768), (640, 480), (800, 600), (1152, 864), (1280, 720), (1280, 800), (1280, 1024), (1440, 900),
    (1600, 900), (1600, 1200), (1920, 1080), (1920, 1200), (2560, 1440), (2560, 1600), (3840, 2160),
];
const DEPTHS: [u8; 5] = [32, 24, 16, 15, 8];
const LEAST_SIZE: (u16, u16) = (320, 200);

/// What an adapter has beyond the VGA: modes with a linear frame, which it can pan.
pub(crate) trait Chip {
    fn name(&self) -> &'static str;
    fn memory_bytes(&self) -> u64;
    /// The bits of each primary in the palette, in the chip's own modes.
    fn palette_bits(&self) -> u8;
    /// Whether the VGA's registers are there.
    fn has_vga(&self) -> bool;
    /// Whether its registers can describe `geometry`.
    fn can_show(&self, geometry: &Geometry) -> bool;
    /// Sets a mode, from any state.
    fn enter(&self, out: &mut Out<'_>, geometry: &Geometry);
    /// Makes the adapter a plain VGA.
    fn leave(&self, out: &mut Out<'_>);
    /// Whether the mode was taken.
    fn shows(&self, bus: &Bus, geometry: &Geometry) -> bool;
    /// The greatest line that [`Chip::set_origin`] can be given, memory permitting.
    fn last_origin(&self) -> usize;
    /// Starts the picture at this line of memory.
    fn set_origin(&self, out: &mut Out<'_>, geometry: &Geometry, line: usize);
}

/// A chip, with its memory.
pub(crate) struct Linear {
    pub(crate) chip: Box<dyn Chip>,
    pub(crate) address: u64,
    pub(crate) memory: VideoMemory,
}

impl Linear {
    pub(crate) fn map(chip: impl Chip + 'static, address: u64) -> daemon::Result<Self> {
        let length = chip.memory_bytes().min(Descriptor::MAX_MEMORY);
        let memory = crate::hardware::video_memory(Region { address, length })?;
        Ok(Self { chip: Box::new(chip), address, memory })
    }
}

#[derive(Clone, Copy)]
enum Setup {
    Vga(VgaMode),
    Linear(Geometry),
}

impl Setup {
    fn geometry(&self) -> &Geometry {
        match self {
            Self::Vga(VgaMode { geometry, .. }) | Self::Linear(geometry) => geometry,
        }
    }
}

pub(crate) struct Adapter {
    bus: Bus,
    /// The VGA's window, which only the first adapter has.
    window: Option<VideoMemory>,
    linear: Option<Linear>,
    modes: Vec<Mode>,
    edid: Vec<u8>,
    setup: Option<Setup>,
    /// The line of memory at which the frame starts, and the one that the chip has been given.
    origin: usize,
    shown_origin: usize,
    power: Power,
}

impl Adapter {
    pub(crate) fn new(bus: Bus, window: Option<VideoMemory>, linear: Option<Linear>, edid: Vec<u8>) -> Self {
        let (modes, power) = (Vec::new(), Power::On);
        let mut adapter =
            Self { bus, window, linear, modes, edid, setup: None, origin: 0, shown_origin: 0, power };
        let preferred = edid::preferred_size(&adapter.edid).map(|(width, height)| (width / 8 * 8, height));
        let sizes = preferred.into_iter().chain(SIZES.into_iter().filter(|&size| Some(size) != preferred));
        let modes = sizes.flat_map(|(width, height)| DEPTHS.map(|depth| Mode::pixel(width, height, depth)));
        adapter.modes = modes.chain(VgaMode::list(true)).filter(|&mode| adapter.plan(mode).is_ok()).collect();
        adapter
    }

    fn plan(&self, mode: Mode) -> Result<Setup, Error> {
        if let Some(mode) = VgaMode::find(mode, self.linear.is_some()).filter(|_| self.window.is_some()) {
            return Ok(Setup::Vga(mode));
        }
        let (Mode::Pixel { width, height, depth }, Some(linear)) = (mode, &self.linear) else {
            return Err(Error::NoSuchMode);
        };
        let geometry = Geometry::packed(width, height, Format::standard(depth));
        if width % 8 != 0 || width < LEAST_SIZE.0 || height < LEAST_SIZE.1 || !linear.chip.can_show(&geometry)
        {
            return Err(Error::NoSuchMode);
        }
        if geometry.size() > linear.memory.size() {
            Err(Error::VideoMemory)
        } else {
            Ok(Setup::Linear(geometry))
        }
    }

    /// The chip and its mode, if that is what shows.
    #[inline]
    fn linear_mode(&self) -> Option<(&Linear, &Geometry)> {
        let Some(Setup::Linear(geometry)) = &self.setup else { return None };
        Some((self.linear.as_ref()?, geometry))
    }

    fn palette_bits(&self, setup: Option<&Setup>) -> u8 {
        match (setup, &self.linear) {
            (Some(Setup::Linear(_)), Some(linear)) => linear.chip.palette_bits(),
            _ => 6,
        }
    }

    /// The greatest line of memory at which the frame can start.
    fn last_origin(&self) -> usize {
        self.linear_mode().map_or(0, |(linear, geometry)| {
            ((linear.memory.size() - geometry.size()) / geometry.line_bytes as usize)
                .min(linear.chip.last_origin())
        })
    }

    /// Writing the attribute controller turns the picture on, so this follows every such write.
    fn keep_dark(&self) {
        if self.power != Power::On {
            vga::hide_palette(&mut self.bus.out());
        }
    }

    #[inline(never)]
    fn present_planes(&mut self, update: &Update<'_>) {
        const PLANE_LINE_BYTES: usize = 80;
        let Some(window) = &mut self.window else { return };
        let mut bits = [0; PLANE_LINE_BYTES];
        for plane in 0..4 {
            vga::select_plane(&mut self.bus.out(), plane);
            for (y, row) in update.rows() {
                let (octets, _) = row.as_chunks();
                bits.iter_mut().zip(octets).for_each(|(byte, &octet)| *byte = planar::gather(octet, plane));
                window.write(y * PLANE_LINE_BYTES + usize::from(update.area().x / 8), &bits[..octets.len()]);
            }
        }
    }
}

/// The writes that set a mode from any state.
fn program(out: &mut Out<'_>, setup: &Setup, linear: Option<&Linear>) {
    match (setup, linear) {
        (Setup::Linear(geometry), Some(linear)) => linear.chip.enter(out, geometry),
        (Setup::Linear(_), None) => {}
        (Setup::Vga(mode), _) => {
            linear.inspect(|linear| linear.chip.leave(out));
            mode.timing.program(out);
            if mode.geometry.format.is_text() {
                vga::text_style(out, &mode.geometry, TextStyle::default());
            }
        }
    }
}

impl Driver for Adapter {
    fn identifier(&self) -> &str {
        self.linear.as_ref().map_or("viscons,vga", |linear| linear.chip.name())
    }

    fn modes(&self) -> &[Mode] {
        &self.modes
    }

    fn edid(&self) -> &[u8] {
        &self.edid
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        self.plan(mode).map(|setup| *setup.geometry())
    }

    fn set_mode(&mut self, mode: Mode) -> Result<(), Error> {
        let setup = self.plan(mode)?;
        program(&mut self.bus.out(), &setup, self.linear.as_ref());
        (self.setup, self.origin, self.shown_origin, self.power) = (Some(setup), 0, 0, Power::On);
        let taken = match (&setup, &self.linear) {
            (Setup::Linear(geometry), Some(linear)) => linear.chip.shows(&self.bus, geometry),
            (Setup::Linear(_), None) => false,
            (Setup::Vga(mode), _) => {
                u16::from(self.bus.read_indexed(CRTC, 1)) + 1 == mode.timing.across.shown
            }
        };
        if taken { Ok(()) } else { Err(Error::Hardware) }
    }

    fn present(&mut self, update: &Update<'_>) {
        let (memory, origin, geometry) = match (&self.setup, &mut self.linear, &mut self.window) {
            (Some(Setup::Linear(geometry)), Some(linear), _) => {
                (&mut linear.memory, self.origin * geometry.line_bytes as usize, geometry)
            }
            (Some(Setup::Vga(mode)), _, Some(window)) if !mode.is_planar() => {
                (window, mode.frame_offset() as usize, &mode.geometry)
            }
            _ => return self.present_planes(update),
        };
        memory.present(origin, geometry.line_bytes as usize, update);
    }

    fn present_changes(&mut self, changes: Changes<'_>) {
        match (&self.setup, &mut self.linear) {
            (Some(Setup::Linear(geometry)), Some(linear)) => {
                linear.memory.present_changes(self.origin * geometry.line_bytes as usize, changes, |_, _| {});
            }
            _ => changes.for_each(|update| self.present(update)),
        }
    }

    fn polled(&self, mode: Mode) -> Option<Descriptor> {
        let setup = &self.plan(mode).ok()?;
        let mut descriptor = Descriptor::new(Region::VGA, *setup.geometry());
        match setup {
            Setup::Vga(mode) => {
                (descriptor.frame_offset, descriptor.planar) = (mode.frame_offset(), mode.is_planar())
            }
            Setup::Linear(geometry) => {
                descriptor.memory =
                    Region { address: self.linear.as_ref()?.address, length: geometry.size() as u64 };
            }
        }
        descriptor.registers = self.bus.region().unwrap_or_default();
        let mut record = |write| descriptor.push(self.bus.translate(write));
        program(&mut record, setup, self.linear.as_ref());
        if let colors @ [_, ..] = ColorMap::DEFAULT.palette(setup.geometry().format) {
            vga::palette(&mut record, colors, self.palette_bits(Some(setup)));
        }
        Some(descriptor)
    }

    fn commit(&mut self) {
        let (Some(Setup::Linear(geometry)), Some(linear)) = (&self.setup, &mut self.linear) else { return };
        linear.memory.drain();
        // The picture moves only now, when the lines that come into view have been drawn.
        if core::mem::replace(&mut self.shown_origin, self.origin) != self.origin {
            linear.chip.set_origin(&mut self.bus.out(), geometry, self.origin);
        }
    }

    fn can_pan(&self) -> bool {
        self.last_origin() > 0
    }

    fn pan(&mut self, lines: i32) -> bool {
        let last = self.last_origin();
        let moved = self.origin.checked_add_signed(lines as isize).filter(|&origin| origin <= last);
        // Scrolling back usually turns round, so it starts again from the middle.
        self.origin = moved.unwrap_or(if lines > 0 { 0 } else { last / 2 });
        moved.is_some()
    }

    fn set_palette(&mut self, colors: &[Rgb]) {
        let bits = self.palette_bits(self.setup.as_ref());
        vga::palette(&mut self.bus.out(), colors, bits);
    }

    fn set_power(&mut self, power: Power) -> bool {
        const SCREEN_OFF: u8 = 0x20;
        const SYNC_ON: u8 = 0x80;
        if self.linear.as_ref().is_some_and(|linear| !linear.chip.has_vga()) {
            return false;
        }
        self.power = power;
        let clocking = self.bus.read_indexed(SEQUENCER, 1) & !SCREEN_OFF;
        let control = self.bus.read_indexed(CRTC, 0x17) & !SYNC_ON;
        let mut out = self.bus.out();
        vga::indexed(
            &mut out,
            SEQUENCER,
            1,
            if power == Power::On { clocking } else { clocking | SCREEN_OFF },
        );
        vga::indexed(&mut out, CRTC, 0x17, if power == Power::Off { control } else { control | SYNC_ON });
        // Emulators overlook both of those, and go by the attribute controller.
        vga::attributes(&mut out, []);
        self.keep_dark();
        true
    }

    fn has_border(&self) -> bool {
        matches!(self.setup, Some(Setup::Vga(_)))
    }

    fn set_border(&mut self, index: u8) {
        const OVERSCAN: u8 = 0x11;
        if self.has_border() {
            vga::attributes(&mut self.bus.out(), [(OVERSCAN, index)]);
            self.keep_dark();
        }
    }

    fn load_font(&mut self, font: &Font<'_>) {
        let Some(window) = &mut self.window else { return };
        vga::expose_font(&mut self.bus.out());
        vga::glyph_slots(font).for_each(|(offset, bitmap)| window.write(offset, bitmap));
        vga::expose_text(&mut self.bus.out());
    }

    fn set_text_style(&mut self, style: TextStyle) {
        if let Some(setup) = &self.setup {
            vga::text_style(&mut self.bus.out(), setup.geometry(), style);
            self.keep_dark();
        }
    }

    fn set_text_cursor(&mut self, cursor: Option<&Cursor>) {
        if let Some(setup) = &self.setup {
            vga::text_cursor(&mut self.bus.out(), setup.geometry().width, cursor);
        }
    }
}
