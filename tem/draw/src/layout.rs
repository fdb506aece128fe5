//! Where the cells lie on a display.

use tem_core::Size;
use tem_font::Font;
use tem_font::builtin::{self, Builtin};
use visual_io::{Geometry, Rect};

use crate::canvas::MIN_BATCH_BYTES;

/// The text area, in the display's own unit: pixels, or cells in a text mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The cells that show: a terminal larger than the display loses its right and lower edge.
    pub size: Size,
    pub left: usize,
    pub top: usize,
    pub cell_width: usize,
    pub cell_height: usize,
}

impl Layout {
    /// Centres a terminal of `size` on a display.
    pub fn new(geometry: &Geometry, font: &Font, scale: usize, size: Size) -> Layout {
        let (cell_width, cell_height) = cell(geometry, font, scale);
        let room = capacity(geometry, font, scale);
        let size = Size::new(size.cols.min(room.cols), size.rows.min(room.rows));
        let left = (usize::from(geometry.width) - size.cols * cell_width) / 2;
        let top = (usize::from(geometry.height) - size.rows * cell_height) / 2;
        Layout { size, left, top, cell_width, cell_height }
    }

    /// The place of `count` cells of a row.
    #[inline]
    pub fn area(&self, col: usize, row: usize, count: usize) -> Rect {
        let (x, y) = (self.left + col * self.cell_width, self.top + row * self.cell_height);
        Rect::new(x as u16, y as u16, (count * self.cell_width) as u16, self.cell_height as u16)
    }

    /// What lies above, left of, right of and below the text area.
    pub(crate) fn margins(&self, geometry: &Geometry) -> impl Iterator<Item = Rect> + use<> {
        let (first, end) = (self.area(0, 0, self.size.cols), self.area(self.size.cols, self.size.rows, 0));
        let height = end.y - first.y;
        [
            Rect::new(0, 0, geometry.width, first.y),
            Rect::new(0, first.y, first.x, height),
            Rect::new(end.x, first.y, geometry.width - end.x, height),
            Rect::new(0, end.y, geometry.width, geometry.height - end.y),
        ]
        .into_iter()
        .filter(|margin| !margin.is_empty())
    }
}

/// How many cells a display holds. A large font on a small display may give fewer than [`Size::MIN`].
pub fn capacity(geometry: &Geometry, font: &Font, scale: usize) -> Size {
    let (width, height) = cell(geometry, font, scale);
    let (cols, rows) = (usize::from(geometry.width) / width, usize::from(geometry.height) / height);
    Size::new(cols.min(Size::MAX.cols), rows.min(Size::MAX.rows))
}

/// The built-in font that suits a display.
pub fn automatic_font(geometry: &Geometry) -> &'static Builtin {
    if geometry.format.is_text() {
        builtin::for_text_mode(geometry.cell_height.into())
    } else {
        builtin::for_display(geometry.width.into(), geometry.height.into()).0
    }
}

/// The scale at which `font` suits a display.
pub fn automatic_scale(geometry: &Geometry, font: &Font) -> usize {
    if geometry.format.is_text() {
        1
    } else {
        builtin::scale_for(font, geometry.width.into(), geometry.height.into())
    }
}

/// The size of a batch that holds a whole frame, so that it takes one call.
pub fn batch_bytes(geometry: &Geometry, font: &Font, scale: usize) -> usize {
    const ROW_BYTES: usize = 128;
    let Size { cols, rows } = capacity(geometry, font, scale);
    let (cell_bytes, font_bytes) = if geometry.format.is_text() {
        (2, visual_io::Font::MAX_GLYPHS * (16 + usize::from(geometry.cell_height)))
    } else {
        (8 + font.glyph_bytes(), 0)
    };
    MIN_BATCH_BYTES + font_bytes + rows * (ROW_BYTES + cols * cell_bytes)
}

/// The scale that is used for `scale`.
#[inline]
pub(crate) fn usable(scale: usize) -> usize {
    scale.clamp(1, builtin::MAX_SCALE)
}

fn cell(geometry: &Geometry, font: &Font, scale: usize) -> (usize, usize) {
    if geometry.format.is_text() {
        (1, 1)
    } else {
        (font.width() * usable(scale), font.height() * usable(scale))
    }
}
