//! Characters that must meet their neighbours, drawn by rule for a cell of any size.

mod blocks;
mod lines;
mod shape;

pub use shape::Shape;

use crate::bitmap::Bitmap;

/// Draws a box, block, Braille or sextant character or a scan line into a blank cell, and says whether `ch` is one.
pub fn draw_by_rule(ch: char, cell: &mut Bitmap) -> bool {
    let is_drawn = crate::vfnt::is_drawn(ch);
    if is_drawn {
        draw(ch, cell);
    }
    is_drawn
}

/// Draws a [`Shape`] into a blank cell, and says whether `ch` is one.
pub(crate) fn draw_shape(ch: char, cell: &mut Bitmap) -> bool {
    Shape::of(ch).map(|shape| shape.draw(cell)).is_some()
}

/// Draws a character for which `is_drawn` holds into a blank cell.
pub(crate) fn draw(ch: char, cell: &mut Bitmap) {
    match ch {
        '\u{2500}'..='\u{257f}' => lines::box_character(ch, cell),
        '⎺'..='⎽' => lines::scan_line(ch, cell),
        '\u{2580}'..='\u{259f}' => blocks::block(ch, cell),
        '\u{2800}'..='\u{28ff}' => blocks::braille(ch, cell),
        _ => blocks::sextant(ch, cell),
    }
}

/// The frame that stands for a missing character when there is no picture of U+FFFD either.
pub(crate) fn missing(cell: &mut Bitmap) {
    let (width, height, stroke) = (cell.width(), cell.height(), cell.stroke());
    let (x, y) = (width / 8, height / 8);
    cell.fill(x..width - x, y..height - y);
    cell.clear(
        x + stroke..(width - x).saturating_sub(stroke),
        y + stroke..(height - y).saturating_sub(stroke),
    );
}
