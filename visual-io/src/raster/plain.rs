//! Drawing a pixel at a time: for shapes that do not suit octets, and to test those against.
#![deny(unsafe_code)]

use super::Shadow;
use crate::{Color, Glyphs, Rect, pixels};

impl Shadow {
    /// Replaces each pixel of `area` by `pixel(x, y, old value)`, counting from the area's corner.
    #[inline(never)]
    pub(super) fn paint(&mut self, area: Rect, mut pixel: impl FnMut(usize, usize, u32) -> u32) {
        let bits = self.bits;
        for y in 0..area.height.into() {
            let line = self.line_mut(usize::from(area.y) + y);
            for (x, at) in (area.x.into()..area.right()).enumerate() {
                let value = pixel(x, y, pixels::get(line, at, bits));
                pixels::put(line, at, bits, value);
            }
        }
    }

    #[inline(never)]
    pub(super) fn glyphs_plainly(&mut self, glyphs: &Glyphs<'_>, mut resolve: impl FnMut(Color) -> u32) {
        let (scale, pitch) = (usize::from(glyphs.size.scale), usize::from(glyphs.size.width).div_ceil(8));
        let mut cell = Glyphs { count: 1, ..*glyphs }.area();
        for (foreground, background, bitmap) in glyphs.iter() {
            let values = [resolve(background), resolve(foreground)];
            self.paint(cell, |x, y, _| {
                values[pixels::get(&bitmap[y / scale * pitch..], x / scale, 1) as usize]
            });
            cell.x += cell.width;
        }
    }

    pub(super) fn copy_plainly(&mut self, source: Rect, x: u16, y: u16) {
        let bits = self.bits;
        for line in against(source.height, y > source.y) {
            for column in against(source.width, x > source.x) {
                let value = pixels::get(
                    self.line(usize::from(source.y) + line),
                    usize::from(source.x) + column,
                    bits,
                );
                pixels::put(self.line_mut(usize::from(y) + line), usize::from(x) + column, bits, value);
            }
        }
    }
}

/// Counts up, or down if the move is `forwards`, so that a copy reads before it overwrites.
pub(super) fn against(count: u16, forwards: bool) -> impl Iterator<Item = usize> {
    (0..count).map(move |index| usize::from(if forwards { count - 1 - index } else { index }))
}
