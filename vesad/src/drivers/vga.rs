//! The modes that a VGA has by its standard registers.

use super::timing::{Clock, Layout, Scan, Timing};
use visual_io::vga::{self, TEXT_ROWS};
use visual_io::{Format, Geometry, Mode};

/// Where the cells of a text mode lie in the VGA's window.
const TEXT_OFFSET: u32 = 0x1_8000;
const COLUMNS: [u16; 4] = [80, 40, 90, 132];
const GRAPHICS: [Mode; 3] = [Mode::pixel(640, 480, 4), Mode::pixel(640, 480, 1), Mode::pixel(320, 200, 8)];

#[derive(Clone, Copy, Debug)]
pub(super) struct VgaMode {
    pub(super) geometry: Geometry,
    pub(super) timing: Timing,
}

impl VgaMode {
    /// Every mode, 80x25 first. Only an adapter with the `wide_clock` has 132 columns.
    pub(super) fn list(wide_clock: bool) -> impl Iterator<Item = Mode> {
        let text =
            COLUMNS.into_iter().flat_map(|columns| TEXT_ROWS.map(|(rows, _)| Mode::text(columns, rows)));
        let monochrome = Mode::Text { columns: 80, rows: 25, monochrome: true };
        text.chain([monochrome]).chain(GRAPHICS).filter(move |&mode| Self::find(mode, wide_clock).is_some())
    }

    pub(super) fn find(mode: Mode, wide_clock: bool) -> Option<Self> {
        match mode {
            Mode::Text { columns: 132, .. } if !wide_clock => None,
            Mode::Text { columns, rows, monochrome } => Self::text(columns, rows, monochrome),
            Mode::Pixel { width, height, depth } => {
                GRAPHICS.contains(&mode).then(|| Self::graphics(width, height, depth))
            }
        }
    }

    /// Where the frame starts in the VGA's window.
    pub(super) fn frame_offset(&self) -> u32 {
        if self.geometry.format.is_text() { TEXT_OFFSET } else { 0 }
    }

    /// Whether the frame is spread over four planes.
    pub(super) fn is_planar(&self) -> bool {
        self.geometry.format.depth == 4
    }

    fn text(columns: u16, rows: u16, monochrome: bool) -> Option<Self> {
        let cell_height = vga::cell_height(rows)?;
        let (clock, cell_width, across) = match columns {
            40 => (Clock::Mhz25, 16, Scan::new(40, 43, 49, 50)),
            80 => (Clock::Mhz28, 9, Scan::new(80, 85, 97, 100)),
            90 => (Clock::Mhz28, 8, Scan::new(90, 96, 109, 112)),
            132 => (Clock::Wide, 8, Scan::new(132, 138, 158, 164)),
            _ => return None,
        };
        let timing = Timing {
            layout: Layout::Text { underline: monochrome },
            clock,
            half_clock: cell_width == 16,
            nine_dots: cell_width == 9,
            across,
            down: vertical(rows * cell_height),
            row_height: cell_height as u8,
            offset: (columns / 2) as u8,
        };
        let format = if monochrome { Format::MONOCHROME_TEXT } else { Format::TEXT };
        Some(Self {
            geometry: Geometry { format, ..Geometry::text(columns, rows, cell_width, cell_height) },
            timing,
        })
    }

    fn graphics(width: u16, height: u16, depth: u8) -> Self {
        let (layout, line_bytes, row_height) = match depth {
            8 => (Layout::Packed, width, 2),
            _ => (Layout::Planar { planes: (1 << depth) - 1 }, width / 8, 1),
        };
        let timing = Timing {
            layout,
            clock: Clock::Mhz25,
            half_clock: false,
            nine_dots: false,
            across: Scan::new(80, 84, 96, 100),
            down: vertical(height * u16::from(row_height)),
            row_height,
            offset: 40,
        };
        let packed = Geometry::packed(width, height, Format::standard(depth));
        Self { geometry: Geometry { line_bytes: line_bytes.into(), ..packed }, timing }
    }
}

/// The least of the three vertical timings that holds `lines`.
fn vertical(lines: u16) -> Scan {
    match lines {
        ..=350 => Scan::new(lines, 387, 389, 449),
        351..=400 => Scan::new(lines, 412, 414, 449),
        _ => Scan::new(lines, 490, 492, 525),
    }
}
