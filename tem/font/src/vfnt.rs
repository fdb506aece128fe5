//! Reading VFNT: a header, the glyphs, then four maps from runs of characters to runs of glyphs.
//!
//! `VFNT0002` numbers glyphs in 16 bits. A font with more is written as `VFNTL002`, which differs only in
//! that the glyph number of a map entry has 32.

use core::fmt;

/// The most pixels in either side of a glyph.
pub const MAX_SIDE: usize = 128;
/// The most glyphs in a font: both halves of every Unicode character that any bitmap font has.
pub const MAX_GLYPHS: usize = 1 << 19;
/// The most bytes in a font.
pub const MAX_BYTES: usize = 16 << 20;

pub(crate) const MAGIC: &[u8; 8] = b"VFNT0002";
pub(crate) const MAGIC_LARGE: &[u8; 8] = b"VFNTL002";
pub(crate) const HEADER_BYTES: usize = 32;

/// Which of a character's glyphs is meant. A wide character has a right half beside its first glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Map {
    Normal,
    NormalRight,
    Bold,
    BoldRight,
}

impl Map {
    pub const ALL: [Map; 4] = [Map::Normal, Map::NormalRight, Map::Bold, Map::BoldRight];
}

/// Why a font or a change to one is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    NotVfnt,
    GlyphSize { width: usize, height: usize },
    NoGlyphs,
    TooManyGlyphs,
    TooLarge,
    Length { expected: usize, actual: usize },
    GlyphLength { expected: usize, actual: usize },
    MapOrder { code: u32 },
    MissingGlyph { code: u32 },
    Space,
    OutOfMemory,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Error::NotVfnt => f.write_str("not a VFNT font: it lacks the VFNT0002 header"),
            Error::GlyphSize { width, height } => {
                write!(f, "glyphs of {width}x{height} pixels: each side must be 1 to {MAX_SIDE}")
            }
            Error::NoGlyphs => f.write_str("the font has no glyphs"),
            Error::TooManyGlyphs => write!(f, "the font has more than {MAX_GLYPHS} glyphs"),
            Error::TooLarge => write!(f, "the font is larger than {} MiB", MAX_BYTES >> 20),
            Error::Length { expected, actual } => {
                write!(f, "the font has {actual} bytes where its header promises {expected}")
            }
            Error::GlyphLength { expected, actual } => {
                write!(f, "a glyph of this font has {expected} bytes, not {actual}")
            }
            Error::MapOrder { code } => write!(f, "the font's map is out of order or range at U+{code:04X}"),
            Error::MissingGlyph { code } => {
                write!(f, "U+{code:04X} is mapped to a glyph that the font lacks")
            }
            Error::Space => f.write_str("the space is always blank, as erased cells are"),
            Error::OutOfMemory => f.write_str("not enough memory for the font"),
        }
    }
}

impl core::error::Error for Error {}

/// Where the parts of a font lie in its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    width: u8,
    height: u8,
    entry_bytes: u8,
    /// The start of each map, then the end of the last.
    maps: [u32; 5],
}

impl Layout {
    const fn read(bytes: &[u8]) -> Result<Layout, Error> {
        const fn word(header: &[u8; HEADER_BYTES], at: usize) -> u64 {
            u32::from_be_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]]) as u64
        }
        let Some(header) = bytes.first_chunk() else { return Err(Error::NotVfnt) };
        let entry_bytes = match bytes.first_chunk() {
            Some(MAGIC) => 8,
            Some(MAGIC_LARGE) => 10,
            _ => return Err(Error::NotVfnt),
        };
        let count = word(header, 12);
        let (width, height) = (header[8], header[9]);
        let glyph_bytes = match glyph_bytes(width as usize, height as usize) {
            Ok(length) => length as u64,
            Err(error) => return Err(error),
        };
        if count == 0 {
            return Err(Error::NoGlyphs);
        } else if count > MAX_GLYPHS as u64 {
            return Err(Error::TooManyGlyphs);
        }
        let mut end = HEADER_BYTES as u64 + count * glyph_bytes;
        let mut maps = [end as u32; 5];
        let mut map = 0;
        while map < 4 {
            end += word(header, 16 + 4 * map) * entry_bytes as u64;
            map += 1;
            maps[map] = end as u32;
        }
        if end > MAX_BYTES as u64 {
            Err(Error::TooLarge)
        } else if end != bytes.len() as u64 {
            Err(Error::Length { expected: end as usize, actual: bytes.len() })
        } else {
            Ok(Layout { width, height, entry_bytes, maps })
        }
    }
}

/// The bytes in a glyph of this size, if a font may have such glyphs.
pub(crate) const fn glyph_bytes(width: usize, height: usize) -> Result<usize, Error> {
    if width == 0 || height == 0 || width > MAX_SIDE || height > MAX_SIDE {
        return Err(Error::GlyphSize { width, height });
    }
    Ok(width.div_ceil(8) * height)
}

/// Whether `ch` is one of those that are drawn by rule, so that they meet their neighbours.
pub(crate) fn is_drawn(ch: char) -> bool {
    matches!(ch, '\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}' | '⎺'..='⎽' | '\u{1fb00}'..='\u{1fb3b}')
}

/// The private character under which a font keeps a glyph that is to win over the one drawn by rule.
pub(crate) fn pinned(ch: char) -> Option<char> {
    char::from_u32(0x10_0000 | u32::from(ch) & 0xffff).filter(|_| is_drawn(ch))
}

/// Consecutive characters that have consecutive glyphs.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) code: u32,
    pub(crate) glyph: u32,
    pub(crate) length: u32,
}

impl Run {
    fn read(entry: &[u8]) -> Run {
        let number = |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
        let (code, rest) = entry.split_at(4);
        let (glyph, last) = rest.split_at(rest.len() - 2);
        Run { code: number(code), glyph: number(glyph), length: number(last) + 1 }
    }
}

/// A font whose every map entry is known to name glyphs that it has.
#[derive(Clone, Copy)]
pub struct Font<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) layout: Layout,
}

impl<'a> Font<'a> {
    /// Checks `bytes`, in time proportional to the size of the maps.
    pub fn parse(bytes: &'a [u8]) -> Result<Font<'a>, Error> {
        let font = Font { bytes, layout: Layout::read(bytes)? };
        for map in Map::ALL {
            let mut next = 0;
            for Run { code, glyph, length } in font.runs(map) {
                if code < next || code.saturating_add(length - 1) > u32::from(char::MAX) {
                    return Err(Error::MapOrder { code });
                } else if glyph.saturating_add(length) > font.glyph_count() {
                    return Err(Error::MissingGlyph { code });
                }
                next = code + length;
            }
        }
        Ok(font)
    }

    /// A font that the build script wrote, and so has checked.
    pub(crate) const fn built_in(bytes: &'a [u8]) -> Font<'a> {
        match Layout::read(bytes) {
            Ok(layout) => Font { bytes, layout },
            Err(_) => panic!("the build script wrote a bad font"),
        }
    }

    /// The whole VFNT file.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    pub const fn width(&self) -> usize {
        self.layout.width as usize
    }

    pub const fn height(&self) -> usize {
        self.layout.height as usize
    }

    /// The length of one glyph: rows of whole bytes, the leftmost pixel in the top bit.
    pub const fn glyph_bytes(&self) -> usize {
        self.width().div_ceil(8) * self.height()
    }

    pub const fn glyph_count(&self) -> u32 {
        ((self.layout.maps[0] as usize - HEADER_BYTES) / self.glyph_bytes()) as u32
    }

    /// The glyph with this number.
    pub fn glyph(&self, number: u32) -> Option<&'a [u8]> {
        let start = HEADER_BYTES + number as usize * self.glyph_bytes();
        (number < self.glyph_count()).then(|| &self.bytes[start..][..self.glyph_bytes()])
    }

    /// The number of the glyph that `map` gives `ch`.
    pub fn lookup(&self, ch: char, map: Map) -> Option<u32> {
        let (entries, size) = (self.entries(map), usize::from(self.layout.entry_bytes));
        let (mut low, mut high) = (0, entries.len() / size);
        while low < high {
            let middle = (low + high) / 2;
            let run = Run::read(&entries[middle * size..][..size]);
            match u32::from(ch).checked_sub(run.code) {
                None => high = middle,
                Some(offset) if offset < run.length => return Some(run.glyph + offset),
                Some(_) => low = middle + 1,
            }
        }
        None
    }

    /// The glyph that `map` gives `ch`.
    pub fn glyph_of(&self, ch: char, map: Map) -> Option<&'a [u8]> {
        self.glyph(self.lookup(ch, map)?)
    }

    /// Every character in `map` with the number of its glyph, in ascending order.
    pub fn mappings(&self, map: Map) -> impl Iterator<Item = (char, u32)> + use<'a> {
        self.runs(map).flat_map(|run| {
            (0..run.length).filter_map(move |n| Some((char::from_u32(run.code + n)?, run.glyph + n)))
        })
    }

    fn runs(&self, map: Map) -> impl Iterator<Item = Run> + use<'a> {
        self.entries(map).chunks_exact(self.layout.entry_bytes.into()).map(Run::read)
    }

    fn entries(&self, map: Map) -> &'a [u8] {
        let maps = &self.layout.maps;
        &self.bytes[maps[map as usize] as usize..maps[map as usize + 1] as usize]
    }
}

impl fmt::Debug for Font<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({}x{}, {} glyphs)", self.width(), self.height(), self.glyph_count())
    }
}
