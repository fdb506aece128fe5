//! Bitmap fonts in an OpenType wrapper (`.otb`), which holds one or more sizes, called strikes.

use alloc::vec::Vec;

use skrifa::MetadataProvider;
use skrifa::bitmap::{BitmapData, BitmapFormat, BitmapStrike, BitmapStrikes};
use skrifa::raw::TableProvider;

use crate::Source;

const MAX_STRIKES: usize = 256;

/// One size of a bitmap font. Lengths are in pixels.
#[non_exhaustive]
pub struct Strike<'a> {
    /// The advance of a digit, or else the widest.
    pub width: i32,
    pub ascent: i32,
    pub descent: i32,
    source: Source<'a>,
    bitmaps: BitmapStrike<'a>,
}

/// A character's bitmap, and where it lies from the origin on the baseline.
#[non_exhaustive]
pub struct StrikeGlyph {
    pub character: char,
    pub advance: i32,
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
    /// A byte for each pixel, row by row; 255 is ink.
    pub pixels: Vec<u8>,
}

impl<'a> Source<'a> {
    /// The sizes of a font that has bitmaps and no outlines.
    pub fn strikes(&self) -> Vec<Strike<'a>> {
        let font = &self.font;
        let digit = font.charmap().map('0');
        let has_outlines = font.cff().is_ok()
            || font.loca(None).is_ok_and(|loca| {
                // Such a font may still have a box for missing characters, so a real one is tried.
                let glyph = digit.or_else(|| self.characters().last().map(|(_, glyph)| glyph));
                glyph
                    .zip(font.glyf().ok())
                    .is_some_and(|(glyph, glyf)| matches!(loca.get_glyf(glyph, &glyf), Ok(Some(_))))
            });
        let (Ok(table), Some(strikes), false) =
            (font.eblc(), BitmapStrikes::with_format(font, BitmapFormat::Ebdt), has_outlines)
        else {
            return Vec::new();
        };
        let strikes =
            table.bitmap_sizes().iter().zip(strikes.iter()).take(MAX_STRIKES).map(|(size, bitmaps)| {
                let advance = digit.and_then(|digit| bitmaps.get(digit)?.advance);
                Strike {
                    width: advance.map_or(size.hori.width_max().into(), |advance| advance as i32),
                    ascent: size.hori.ascender().into(),
                    descent: i32::from(size.hori.descender()).abs(),
                    source: self.clone(),
                    bitmaps,
                }
            });
        strikes.collect()
    }
}

impl Strike<'_> {
    pub fn glyphs(&self) -> impl Iterator<Item = StrikeGlyph> {
        self.source.characters().filter_map(|(character, glyph)| {
            let glyph = self.bitmaps.get(glyph)?;
            let BitmapData::Mask(mask) = glyph.data else { return None };
            Some(StrikeGlyph {
                character,
                advance: glyph.advance? as i32,
                left: glyph.inner_bearing_x as i32,
                top: glyph.inner_bearing_y as i32,
                width: glyph.width as i32,
                height: glyph.height as i32,
                pixels: mask.decode(glyph.width, glyph.height).ok()?,
            })
        })
    }
}
