//! Glyphs by their number, as screen maps name them.
//!
//! A converted font has its first 256 glyphs at U+F000 and up as well, as on Linux. Programs print those
//! characters for icons, so a cell never holds one to mean a number: it holds the glyph's real character, or
//! if the font gives it none, one from [`FIRST`] on.

use crate::cp437::{self, DIRECT};
use crate::vfnt::{Font, Map};

const FIRST: u32 = 0x10_f000;

/// The number of the glyph that a cell's character stands for.
pub(crate) fn number(ch: char) -> Option<u8> {
    u8::try_from(u32::from(ch).checked_sub(FIRST)?).ok()
}

/// Where a font that numbers its glyphs has this one.
pub(crate) fn direct(number: u8) -> char {
    char::from_u32(u32::from(DIRECT) + u32::from(number)).unwrap_or(DIRECT)
}

impl Font<'_> {
    /// The character that shows the glyph with this number. A font that does not number its glyphs is taken to
    /// have them in a PC's order.
    pub fn character(&self, number: u8) -> char {
        let Some(glyph) = self.numbered_glyph(number) else {
            return if number == 0 { ' ' } else { cp437::decode(number) };
        };
        let own = |&(ch, shown): &(char, u32)| shown == glyph && !ch.is_control() && !self.is_number(ch);
        match self.mappings(Map::Normal).find(own) {
            Some((ch, _)) => ch,
            None => char::from_u32(FIRST + u32::from(number)).unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }

    /// Whether the font's entry for `ch` is only a glyph's number, and not a picture of that character.
    pub fn is_number(&self, ch: char) -> bool {
        (direct(0)..=direct(0xff)).contains(&ch) && self.is_numbered()
    }

    pub(crate) fn numbered_glyph(&self, number: u8) -> Option<u32> {
        self.lookup(direct(number), Map::Normal).filter(|_| self.is_numbered())
    }

    /// Numbers start at glyph 0, until a glyph is changed. They also share their glyphs with ASCII, as no icon does.
    fn is_numbered(&self) -> bool {
        (0..=0xff).any(|number| match self.lookup(direct(number), Map::Normal) {
            Some(0) => true,
            glyph => number > b' ' && glyph.is_some() && glyph == self.lookup(number.into(), Map::Normal),
        })
    }
}
