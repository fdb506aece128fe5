//! Writing VFNT, and fonts that own their bytes.

use alloc::vec::Vec;

use crate::vfnt::{self, Error, Font, HEADER_BYTES, Layout, MAX_BYTES, MAX_GLYPHS, Map, Run};

/// A checked font on the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FontBuf {
    bytes: Vec<u8>,
    layout: Layout,
}

impl FontBuf {
    /// Checks the contents of a VFNT file and keeps them.
    pub fn parse(bytes: Vec<u8>) -> Result<FontBuf, Error> {
        let layout = Font::parse(&bytes)?.layout;
        Ok(FontBuf { bytes, layout })
    }

    /// The view that draws; this costs nothing.
    pub fn font(&self) -> Font<'_> {
        Font { bytes: &self.bytes, layout: self.layout }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

impl Font<'_> {
    /// A copy of the font in which `ch` looks like `rows`, in bold too. Characters that shared its glyph keep
    /// the old one. Twice [`Font::glyph_bytes`] make a wide character: the left half, then the right.
    pub fn with_glyph(&self, ch: char, rows: &[u8]) -> Result<FontBuf, Error> {
        let expected = self.glyph_bytes();
        if matches!(ch, ' ' | '\0') {
            return Err(Error::Space);
        } else if rows.len() != expected && rows.len() != 2 * expected {
            return Err(Error::GlyphLength { expected, actual: rows.len() });
        }
        let ch = vfnt::pinned(ch).unwrap_or(ch);
        let mut builder = Builder::new(self.width(), self.height())?;
        // Only glyphs still in use are copied, so changing one again and again does not grow the font.
        let mut copies = Vec::new();
        reserve(&mut copies, self.glyph_count() as usize)?;
        copies.resize(self.glyph_count() as usize, None);
        let mut copy = |builder: &mut Builder, number: u32| match copies[number as usize] {
            Some(copied) => Ok(copied),
            None => {
                Ok(*copies[number as usize].insert(builder.add_glyph(self.glyph(number).unwrap_or(&[]))?))
            }
        };
        copy(&mut builder, 0)?;
        for map in Map::ALL {
            for (other, number) in self.mappings(map).filter(|&(other, _)| other != ch) {
                let copied = copy(&mut builder, number)?;
                builder.map(other, map, copied)?;
            }
        }
        for (half, map) in rows.chunks(expected).zip([Map::Normal, Map::NormalRight]) {
            builder.add(ch, map, half)?;
        }
        builder.finish()
    }
}

/// Collects glyphs and the characters they stand for.
///
/// By convention glyph 0 is the picture of a missing character; tem draws U+FFFD for those instead.
#[derive(Debug)]
pub struct Builder {
    width: u8,
    height: u8,
    glyph_bytes: usize,
    /// Room for the header, then the glyphs.
    bytes: Vec<u8>,
    /// With the order of arrival, which lets the sort work in place and the last word stand.
    mappings: Vec<(Map, char, u32, u32)>,
}

impl Builder {
    pub fn new(width: usize, height: usize) -> Result<Builder, Error> {
        let glyph_bytes = vfnt::glyph_bytes(width, height)?;
        let mut bytes = Vec::new();
        append(&mut bytes, &[0; HEADER_BYTES])?;
        Ok(Builder { width: width as u8, height: height as u8, glyph_bytes, bytes, mappings: Vec::new() })
    }

    pub fn glyph_count(&self) -> u32 {
        ((self.bytes.len() - HEADER_BYTES) / self.glyph_bytes) as u32
    }

    /// Adds a glyph (rows of whole bytes, the leftmost pixel in the top bit) and returns its number.
    pub fn add_glyph(&mut self, rows: &[u8]) -> Result<u32, Error> {
        let number = self.glyph_count();
        if rows.len() != self.glyph_bytes {
            return Err(Error::GlyphLength { expected: self.glyph_bytes, actual: rows.len() });
        } else if number as usize == MAX_GLYPHS {
            return Err(Error::TooManyGlyphs);
        }
        append(&mut self.bytes, rows)?;
        Ok(number)
    }

    /// Gives `ch` a glyph, in any order. If a character is mapped twice, the later call stands.
    pub fn map(&mut self, ch: char, map: Map, glyph: u32) -> Result<(), Error> {
        if glyph >= self.glyph_count() {
            return Err(Error::MissingGlyph { code: ch.into() });
        } else if self.mappings.len() == 2 * MAX_GLYPHS {
            return Err(Error::TooLarge);
        }
        reserve(&mut self.mappings, 1)?;
        self.mappings.push((map, ch, u32::MAX - self.mappings.len() as u32, glyph));
        Ok(())
    }

    /// [`Builder::add_glyph`] and [`Builder::map`] in one.
    pub fn add(&mut self, ch: char, map: Map, rows: &[u8]) -> Result<(), Error> {
        let glyph = self.add_glyph(rows)?;
        self.map(ch, map, glyph)
    }

    pub fn finish(mut self) -> Result<FontBuf, Error> {
        self.mappings.sort_unstable();
        self.mappings.dedup_by_key(|&mut (map, ch, ..)| (map, ch));
        let count = self.glyph_count();
        let large = count > 1 << 16;
        let mut entries = [0u32; 4];
        let continues = |a: &(Map, char, u32, u32), b: &(Map, char, u32, u32)| {
            a.0 == b.0 && u32::from(a.1) + 1 == u32::from(b.1) && a.3 + 1 == b.3
        };
        for run in self.mappings.chunk_by(continues).flat_map(|run| run.chunks(1 << 16)) {
            let (map, ch, _, glyph) = run[0];
            write_run(&mut self.bytes, Run { code: ch.into(), glyph, length: run.len() as u32 }, large)?;
            entries[map as usize] += 1;
        }
        let header = &mut self.bytes[..HEADER_BYTES];
        header[..8].copy_from_slice(if large { vfnt::MAGIC_LARGE } else { vfnt::MAGIC });
        header[8..10].copy_from_slice(&[self.width, self.height]);
        for (field, value) in header[12..].chunks_exact_mut(4).zip([count].into_iter().chain(entries)) {
            field.copy_from_slice(&value.to_be_bytes());
        }
        FontBuf::parse(self.bytes)
    }
}

fn write_run(bytes: &mut Vec<u8>, run: Run, large: bool) -> Result<(), Error> {
    append(bytes, &run.code.to_be_bytes())?;
    append(bytes, &run.glyph.to_be_bytes()[if large { 0 } else { 2 }..])?;
    append(bytes, &(run.length - 1).to_be_bytes()[2..])
}

fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result<(), Error> {
    if bytes.len() + more.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    reserve(bytes, more.len())?;
    bytes.extend_from_slice(more);
    Ok(())
}

fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Error> {
    items.try_reserve(more).map_err(|_| Error::OutOfMemory)
}
