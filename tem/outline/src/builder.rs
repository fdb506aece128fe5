//! Writing VOUT.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::glyph::{self, MAX_POINTS, OUTLINE, PICTURE, POINT_BYTES, Rgba, Segment};
use crate::typeface::{
    ENTRY_BYTES, Error, HEADER_BYTES, MAGIC, MAX_BYTES, MAX_KEY_BYTES, Metrics, Style, sides,
};

/// A glyph that a [`Builder`] holds.
#[derive(Clone, Copy, Debug)]
pub struct GlyphId(u32);

/// Collects glyphs and the texts that they stand for.
#[derive(Debug, Default)]
pub struct Builder {
    data: Vec<u8>,
    keys: BTreeMap<Vec<u8>, GlyphId>,
}

impl Builder {
    /// Adds an outline, unless it has more than [`MAX_POINTS`].
    pub fn add_outline(&mut self, advance: i16, segments: &[Segment]) -> Result<Option<GlyphId>, Error> {
        let mut body = Vec::new();
        glyph::write_outline(segments, &mut body);
        (body.len() <= MAX_POINTS * POINT_BYTES)
            .then(|| self.add(OUTLINE, advance.to_be_bytes(), &body))
            .transpose()
    }

    /// Adds a picture, whose pixels are in rows of `width`.
    pub fn add_picture(&mut self, width: usize, pixels: &[Rgba]) -> Result<GlyphId, Error> {
        let sides = sides(width, pixels.len() / width.max(1))?;
        let mut body = Vec::new();
        glyph::write_picture(width, pixels, &mut body);
        self.add(PICTURE, sides, &body)
    }

    /// Gives a character or a sequence its glyph. A text of more than 63 bytes is left out.
    pub fn map(&mut self, text: &str, style: Style, glyph: GlyphId) {
        if text.len() < MAX_KEY_BYTES {
            self.keys.insert([&[style as u8], text.as_bytes()].concat(), glyph);
        }
    }

    /// The file, for a cell of this width and height.
    pub fn finish(self, (width, height): (usize, usize), metrics: Metrics) -> Result<Vec<u8>, Error> {
        let key_bytes: usize = self.keys.keys().map(|key| 1 + key.len()).sum();
        let length = HEADER_BYTES + ENTRY_BYTES * self.keys.len() + key_bytes + self.data.len();
        if self.keys.is_empty() {
            return Err(Error::NoGlyphs);
        } else if length > MAX_BYTES {
            return Err(Error::TooLarge);
        }
        let mut file = Vec::new();
        file.try_reserve_exact(length).map_err(|_| Error::OutOfMemory)?;
        file.extend(MAGIC.iter().chain(&sides(width, height)?));
        let Metrics { advance, ascent, descent, x_height, cap_height } = metrics;
        file.extend([advance, ascent, descent, x_height, cap_height].map(i16::to_be_bytes).as_flattened());
        file.extend([self.keys.len() as u32, length as u32].map(u32::to_be_bytes).as_flattened());
        // The keys lie together, so that a search touches few pages.
        let mut key_offset = 0;
        for (key, glyph) in &self.keys {
            file.extend([key_offset, key_bytes as u32 + glyph.0].map(u32::to_be_bytes).as_flattened());
            key_offset += 1 + key.len() as u32;
        }
        for key in self.keys.keys() {
            file.push(key.len() as u8);
            file.extend_from_slice(key);
        }
        file.extend_from_slice(&self.data);
        Ok(file)
    }

    fn add(&mut self, kind: u8, fields: [u8; 2], body: &[u8]) -> Result<GlyphId, Error> {
        let (offset, [high, low]) = (self.data.len(), (body.len() as u16).to_be_bytes());
        let head = [kind, fields[0], fields[1], high, low];
        if offset + body.len() > MAX_BYTES {
            return Err(Error::TooLarge);
        }
        self.data.try_reserve(head.len() + body.len()).map_err(|_| Error::OutOfMemory)?;
        self.data.extend_from_slice(&head);
        self.data.extend_from_slice(body);
        Ok(GlyphId(offset as u32))
    }
}
