//! The font and screen map readers, on files made here and on Debian's.

mod debian;
mod fonts;
mod opentype;

use tem_font::{FontBuf, Map};

/// The rows of a character's glyph, or of its right half.
fn rows(font: &FontBuf, character: char, map: Map) -> Vec<u8> {
    font.font().glyph_of(character, map).unwrap_or_else(|| panic!("no glyph for {character:?}")).to_vec()
}
