//! Glyphs that come with a box and a place on the baseline, as in BDF, PCF and OTB, set into cells.

use tem_font::Map;

use super::Size;
use super::glyphs::Glyphs;
use crate::error::Result;

/// The most pixels in a side of a box, or from it to the glyph's origin.
pub(super) const MAX_BOX: i32 = 1024;

#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub width: i32,
    pub height: i32,
    pub left: i32,
    /// Above the baseline.
    pub bottom: i32,
}

pub(super) struct Cells {
    glyphs: Glyphs,
    ascent: i32,
}

impl Cells {
    pub(super) fn new(width: i32, ascent: i32, descent: i32) -> Result<Self> {
        let height = ascent.saturating_add(descent);
        let mut glyphs = Glyphs::new(Size::new(width.max(0) as usize, height.max(0) as usize)?);
        // Glyph 0 stands for a missing character. U+F000 there would pass for a numbering of the glyphs.
        glyphs.push_blank()?;
        Ok(Self { glyphs, ascent })
    }

    /// Adds the glyph whose box has ink where `inked(x, y)` holds. One half as wide again as a cell takes two.
    pub(super) fn add(
        &mut self,
        character: char,
        advance: i32,
        bounds: Bounds,
        inked: impl Fn(usize, usize) -> bool,
    ) -> Result<()> {
        let size = self.glyphs.size();
        let (width, top) = (size.width as i32, self.ascent - bounds.bottom - bounds.height);
        let halves = if advance * 2 > width * 3 { 2 } else { 1 };
        for (map, left) in
            [(Map::Normal, bounds.left), (Map::NormalRight, bounds.left - width)].into_iter().take(halves)
        {
            let (number, cell) = self.glyphs.push_blank()?;
            for y in top.max(0)..(top + bounds.height).min(size.height as i32) {
                for x in left.max(0)..(left + bounds.width).min(width) {
                    if inked((x - left) as usize, (y - top) as usize) {
                        size.set_pixel(cell, x as usize, y as usize);
                    }
                }
            }
            self.glyphs.assign(character, map, number)?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Glyphs {
        self.glyphs
    }
}
