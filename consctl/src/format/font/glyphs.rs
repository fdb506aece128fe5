//! A font in the making: what every parser fills in.

use alloc::vec::Vec;

use tem_font::cp437::DIRECT;
use tem_font::{Builder, FontBuf, MAX_BYTES, MAX_GLYPHS, Map};

use super::{Encoding, Size, codeset};
use crate::error::{Error, Result, bail};
use crate::format::bytes::reserve;

pub(super) struct Glyphs {
    size: Size,
    bitmaps: Vec<u8>,
    /// Where a character occurs twice, the later entry stands.
    characters: Vec<(char, Map, usize)>,
    /// The number of the first glyph, while it is not known which characters the numbers stand for.
    unnamed_from: Option<u32>,
}

impl Glyphs {
    pub(super) fn new(size: Size) -> Self {
        Self { size, bitmaps: Vec::new(), characters: Vec::new(), unnamed_from: None }
    }

    pub(super) fn from_bitmaps(size: Size, bitmaps: &[u8]) -> Result<Self> {
        let mut glyphs = Self::new(size);
        glyphs.grow(bitmaps.len())?.copy_from_slice(bitmaps);
        Ok(glyphs)
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    /// Adds an empty glyph, and gives its number and its rows.
    pub(super) fn push_blank(&mut self) -> Result<(usize, &mut [u8])> {
        Ok((self.count(), self.grow(self.size.glyph_bytes())?))
    }

    pub(super) fn assign(&mut self, character: char, map: Map, glyph: usize) -> Result<()> {
        if self.characters.len() == MAX_GLYPHS {
            bail!("the font has more than {MAX_GLYPHS} characters");
        }
        reserve(&mut self.characters, 1)?;
        self.characters.push((character, map, glyph));
        Ok(())
    }

    /// Gives each glyph the character that its number, counted from `first`, has in `encoding`. Without one
    /// that is left to [`Glyphs::named`].
    pub(super) fn numbered(mut self, first: u32, encoding: Option<Encoding>) -> Result<Self> {
        let Some(encoding) = encoding else { return Ok(Self { unnamed_from: Some(first), ..self }) };
        // Where a code page has a character twice, the lower code is the usual one.
        for glyph in (0..self.count()).rev() {
            if let Some(character) = encoding.character(first + glyph as u32) {
                self.assign(character, Map::Normal, glyph)?;
            }
        }
        self.with_direct_zone(first)
    }

    /// Gives glyphs that still lack characters those that the file's name says, or else those of a guess.
    pub(super) fn named(mut self, path: &str) -> Result<(Self, Option<Encoding>)> {
        let Some(first) = self.unnamed_from.take() else { return Ok((self, None)) };
        if let Some(codeset) = codeset::in_name(path).filter(|_| first == 0 && self.count() == 256) {
            for (glyph, characters) in (0..256).rev().zip(codeset.rev()) {
                characters.chars().try_for_each(|character| self.assign(character, Map::Normal, glyph))?;
            }
            return Ok((self.with_direct_zone(first)?, None));
        }
        // All character sets agree on ASCII.
        let is_ascii = first as usize + self.count() <= 0x80;
        let stated = Encoding::in_name(path).or(is_ascii.then_some(Encoding::Iso));
        let guess = stated.is_none().then(|| self.likely_encoding(first));
        Ok((self.numbered(first, stated.or(guess))?, guess))
    }

    /// Makes glyph N also the character `DIRECT` + N, which is how a screen map reaches it.
    pub(super) fn with_direct_zone(mut self, first: u32) -> Result<Self> {
        for (glyph, code) in (0..self.count()).zip(first..256) {
            if let Some(character) = char::from_u32(u32::from(DIRECT) + code) {
                self.assign(character, Map::Normal, glyph)?;
            }
        }
        Ok(self)
    }

    pub(super) fn finish(self) -> Result<FontBuf> {
        let build = || {
            let mut builder = Builder::new(self.size.width, self.size.height)?;
            for bitmap in self.bitmaps.chunks_exact(self.size.glyph_bytes()) {
                builder.add_glyph(bitmap)?;
            }
            for &(character, map, glyph) in &self.characters {
                builder.map(character, map, glyph as u32)?;
            }
            builder.finish()
        };
        build().map_err(Error::new)
    }

    /// Code 0xC4 tells the two apart: it is a horizontal line in PC code pages and a letter in ISO 8859.
    fn likely_encoding(&self, first: u32) -> Encoding {
        let glyph = 0xc4u32.checked_sub(first).map(|glyph| glyph as usize);
        let bitmap = glyph.and_then(|glyph| self.bitmaps.chunks_exact(self.size.glyph_bytes()).nth(glyph));
        let rows = bitmap.unwrap_or_default().chunks_exact(self.size.stride());
        let inked_rows = rows.filter(|row| row.iter().any(|&byte| byte != 0)).count();
        if (1..=self.size.height.div_ceil(4)).contains(&inked_rows) { Encoding::IBM } else { Encoding::Iso }
    }

    fn count(&self) -> usize {
        self.bitmaps.len() / self.size.glyph_bytes()
    }

    fn grow(&mut self, bytes: usize) -> Result<&mut [u8]> {
        let start = self.bitmaps.len();
        if start + bytes > MAX_BYTES {
            return Err(Error::new(tem_font::Error::TooLarge));
        } else if (start + bytes) / self.size.glyph_bytes() > MAX_GLYPHS {
            return Err(Error::new(tem_font::Error::TooManyGlyphs));
        }
        reserve(&mut self.bitmaps, bytes)?;
        self.bitmaps.resize(start + bytes, 0);
        Ok(&mut self.bitmaps[start..])
    }
}
