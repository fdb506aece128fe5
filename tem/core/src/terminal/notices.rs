//! What a program can ask about its surroundings, once or whenever they change: the size in pixels,
//! and whether the background is dark.

use super::Terminal;
use crate::image::Extent;
use crate::{Color, Host, MAX_IMAGE_SIDE, Modes, Rgb, Size};

/// What the program last heard.
#[derive(Clone, Copy, Default)]
pub(super) struct Told {
    pub(super) size: [usize; 4],
    pub(super) is_dark: bool,
}

impl Terminal<'_> {
    /// Says how many pixels of the display a cell takes, for reports and for images. It is 8 by 16 at first.
    pub fn set_cell_pixels(&mut self, width: usize, height: usize) {
        let [width, height] = [width, height].map(|side| side.clamp(1, MAX_IMAGE_SIDE));
        self.cell_pixels = Extent { width, height };
    }

    /// The width and height of a cell.
    pub fn cell_pixels(&self) -> (usize, usize) {
        (self.cell_pixels.width, self.cell_pixels.height)
    }

    /// The size of the text area.
    pub(super) fn pixels(&self) -> Extent {
        let (Size { cols, rows }, Extent { width, height }) = (self.size(), self.cell_pixels);
        Extent { width: cols * width, height: rows * height }
    }

    /// Tells a program that asked for it (modes 2048 and 2031) of a new size, or that the background
    /// has changed between dark and light. To be called after any change of size, font or defaults.
    pub fn send_notices(&mut self, host: &mut dyn Host) {
        if self.mode(Modes::SIZE_REPORTS) && self.regs.told.size != self.size_report() {
            self.report_size(host);
        }
        if self.mode(Modes::DARKNESS_REPORTS) && self.regs.told.is_dark != self.is_dark() {
            self.report_darkness(host);
        }
    }

    fn size_report(&self) -> [usize; 4] {
        [self.size().rows, self.size().cols, self.pixels().height, self.pixels().width]
    }

    pub(super) fn report_size(&mut self, host: &mut dyn Host) {
        self.regs.told.size = self.size_report();
        let [rows, cols, height, width] = self.regs.told.size;
        self.reply_csi(host, format_args!("48;{rows};{cols};{height};{width}t"));
    }

    /// Reverse screen does not count: programs use it to flash.
    pub(super) fn is_dark(&self) -> bool {
        let Rgb { r, g, b } = self.palette.bg(Color::Default);
        3 * u32::from(r) + 6 * u32::from(g) + u32::from(b) < 10 * 128
    }

    pub(super) fn report_darkness(&mut self, host: &mut dyn Host) {
        self.regs.told.is_dark = self.is_dark();
        self.reply_csi(host, format_args!("?997;{}n", if self.is_dark() { 1 } else { 2 }));
    }
}
