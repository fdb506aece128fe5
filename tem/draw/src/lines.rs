//! The lines under, through and over a cell's text.

use tem_core::Attrs;
use tem_font::Bitmap;

use crate::variant::Variant;

/// Adds the lines of `variant`. Their patterns repeat with the cell, so that they run on into the next.
pub(crate) fn add_lines(picture: &mut Bitmap, variant: Variant) {
    let (width, height, stroke) = (picture.width(), picture.height(), picture.stroke());
    let mut rule = |xs, bottom: usize| picture.fill(xs, bottom.saturating_sub(stroke)..bottom);
    if variant.has(Attrs::STRIKE) {
        rule(0..width, height / 2 + stroke);
    }
    if variant.has(Attrs::OVERLINE) {
        rule(0..width, stroke);
    }
    if variant.has(Attrs::DOUBLE_UNDERLINE) {
        rule(0..width, height);
        rule(0..width, height.saturating_sub(2 * stroke));
    } else if variant.has(Attrs::UNDERLINE) {
        let (usual, swing, dots) = (height - height / 12, height.div_ceil(8), (width / (2 * stroke)).max(1));
        for x in 0..width {
            if variant.has(Attrs::CURLY_UNDERLINE) {
                // A zigzag, whose turns are rounded off by the pixels.
                let rise = (4 * swing * x.min(width - x) + width) / (2 * width);
                rule(x..x + 1, height.saturating_sub(rise));
            } else if !(variant.has(Attrs::DOTTED_UNDERLINE) && x * dots % width * 2 >= width
                || variant.has(Attrs::DASHED_UNDERLINE) && 3 * x >= 2 * width)
            {
                rule(x..x + 1, usual);
            }
        }
    }
}
