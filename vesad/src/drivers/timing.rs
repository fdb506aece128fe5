//! The VGA's registers, worked out from a description of a mode.

use visual_io::vga::{self, CRTC, GRAPHICS, Out, SEQUENCER};

const MISCELLANEOUS_OUTPUT: u16 = 0x3c2;
const PIXEL_MASK: u16 = 0x3c6;

/// One direction of a scan: in characters across, in lines down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scan {
    pub(super) shown: u16,
    pub(super) sync_start: u16,
    pub(super) sync_end: u16,
    pub(super) total: u16,
}

impl Scan {
    pub(super) const fn new(shown: u16, sync_start: u16, sync_end: u16, total: u16) -> Self {
        Self { shown, sync_start, sync_end, total }
    }
}

/// The dot clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clock {
    Mhz25 = 0,
    Mhz28 = 1,
    /// Not on the IBM adapter. Those with 132 columns have about 41 MHz here.
    Wide = 2,
}

/// How memory is turned into pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Text {
        underline: bool,
    },
    /// One bit of each pixel in each of these planes.
    Planar {
        planes: u8,
    },
    /// A byte for each pixel, or more on adapters that extend the VGA.
    Packed,
}

/// A mode as the VGA sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timing {
    pub(super) layout: Layout,
    pub(super) clock: Clock,
    pub(super) half_clock: bool,
    pub(super) nine_dots: bool,
    pub(super) across: Scan,
    pub(super) down: Scan,
    /// The scan lines that show each row of memory.
    pub(super) row_height: u8,
    /// The length of a row, in the units of the offset register.
    pub(super) offset: u8,
}

impl Timing {
    /// A base for a mode that an extended adapter times itself, or that only an emulator shows.
    pub(super) fn extended(width: u16, height: u16, line_bytes: u32) -> Self {
        let scan = |shown| Scan::new(shown, shown + 2, shown + 4, shown + 8);
        Self {
            layout: Layout::Packed,
            clock: Clock::Mhz25,
            half_clock: false,
            nine_dots: false,
            across: scan(width / 8),
            down: scan(height),
            row_height: 1,
            offset: (line_bytes / 8) as u8,
        }
    }

    /// Sets every standard register but the palette, and turns the picture on.
    pub(super) fn program(&self, out: &mut Out<'_>) {
        // The polarity of the two sync pulses tells a VGA monitor how many lines there are.
        let polarity = match self.down.shown {
            ..=350 => 0x80,
            351..=400 => 0x40,
            _ => 0xc0,
        };
        let clocking = u8::from(!self.nine_dots) | u8::from(self.half_clock) << 3;
        let (planes, memory_mode, graphics_mode, window, mode_control) = match self.layout {
            Layout::Text { .. } => (0x03, 0x02, 0x10, 0x0e, 0x04),
            Layout::Planar { planes } => (planes, 0x06, 0x00, 0x05, 0x01),
            Layout::Packed => (0x0f, 0x0e, 0x40, 0x05, 0x41),
        };
        let mut set_all = |port, first, values: &[u8]| {
            (first..).zip(values).for_each(|(index, &value)| vga::indexed(out, port, index, value));
        };
        // The sequencer is held in reset while its clock changes.
        set_all(SEQUENCER, 0, &[0x01, clocking, planes, 0, memory_mode]);
        set_all(GRAPHICS, 0, &[0, 0, 0, 0, 0, graphics_mode, window, 0x0f, 0xff]);
        vga::port(out, MISCELLANEOUS_OUTPUT, polarity | (self.clock as u8) << 2 | 0x23);
        vga::indexed(out, SEQUENCER, 0, 0x03);
        // Bit 7 of this register protects the first eight.
        vga::indexed(out, CRTC, 0x11, 0);
        (0..).zip(self.crtc()).for_each(|(index, value)| vga::indexed(out, CRTC, index, value));

        let shown_planes = if let Layout::Planar { planes } = self.layout { planes } else { 0x0f };
        let rest = [mode_control, 0, shown_planes, if self.nine_dots { 8 } else { 0 }, 0];
        vga::port(out, PIXEL_MASK, 0xff);
        vga::attributes(out, (0..).zip((0..16).chain(rest)));
    }

    fn crtc(&self) -> [u8; 25] {
        let Self { across, down, .. } = *self;
        let (blank_end, total, last) = (across.total - 2, down.total - 2, down.shown - 1);
        // A line of border lies between the picture and the blanking.
        let blank_start = (down.shown + 1).min(0x3ff);
        let bit = |value: u16, from: u8, to: u8| (value >> from & 1) << to;
        let overflow = bit(total, 8, 0)
            | bit(last, 8, 1)
            | bit(down.sync_start, 8, 2)
            | bit(blank_start, 8, 3)
            | 0x10
            | bit(total, 9, 5)
            | bit(last, 9, 6)
            | bit(down.sync_start, 9, 7);
        let (underline, addressing) = match self.layout {
            Layout::Text { underline: true } => (u16::from(self.row_height) - 1, 0xa3),
            Layout::Text { underline: false } => (0x1f, 0xa3),
            Layout::Planar { .. } => (0, 0xe3),
            Layout::Packed => (0x40, 0xa3),
        };
        let no_cursor = 0x20;
        [
            across.total - 5,
            across.shown - 1,
            across.shown,
            0x80 | blank_end & 0x1f,
            across.sync_start,
            bit(blank_end, 5, 7) | across.sync_end & 0x1f,
            total,
            overflow,
            0,
            0x40 | bit(blank_start, 9, 5) | (u16::from(self.row_height) - 1),
            no_cursor,
            0,
            0,
            0,
            0,
            0,
            down.sync_start,
            down.sync_end & 0x0f,
            last,
            self.offset.into(),
            underline,
            blank_start,
            down.total - 8,
            addressing,
            0xff,
        ]
        .map(|value| value as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::super::vga::VgaMode;
    use visual_io::Mode;

    /// Totals, ends of display, overflow and offset as every BIOS has them.
    #[test]
    fn the_standard_modes_have_their_standard_timings() {
        for (mode, expected) in [
            (Mode::text(80, 25), [0x5f, 0x4f, 0xbf, 0x1f, 0x4f, 0x9c, 0x8f, 0x28]),
            (Mode::pixel(640, 480, 4), [0x5f, 0x4f, 0x0b, 0x3e, 0x40, 0xea, 0xdf, 0x28]),
            (Mode::pixel(320, 200, 8), [0x5f, 0x4f, 0xbf, 0x1f, 0x41, 0x9c, 0x8f, 0x28]),
        ] {
            let crtc = VgaMode::find(mode, false).unwrap().timing.crtc();
            assert_eq!([0, 1, 6, 7, 9, 0x10, 0x12, 0x13].map(|index| crtc[index]), expected, "{mode}");
        }
    }
}
