//! Reading VOUT: a header, an index sorted by style and text, then the texts and glyphs that it points to.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::fmt;

use crate::glyph::{Glyph, MAX_POINTS, OUTLINE, Outline, PICTURE, POINT_BYTES, Picture};

pub const MAGIC: &[u8; 8] = b"VOUT0001";
/// The most bytes in a typeface.
pub const MAX_BYTES: usize = 16 << 20;
/// The most pixels in either side of a cell or a picture.
pub const MAX_SIDE: usize = 128;

pub(crate) const HEADER_BYTES: usize = 28;
pub(crate) const ENTRY_BYTES: usize = 8;
/// A key is its style and its text in UTF-8.
pub(crate) const MAX_KEY_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Regular,
    Bold,
    Italic,
    BoldItalic,
}

impl Style {
    pub const ALL: [Style; 4] = [Style::Regular, Style::Bold, Style::Italic, Style::BoldItalic];

    pub fn new(bold: bool, italic: bool) -> Style {
        Style::ALL[usize::from(bold) + 2 * usize::from(italic)]
    }

    pub fn is_bold(self) -> bool {
        matches!(self, Style::Bold | Style::BoldItalic)
    }

    pub fn is_italic(self) -> bool {
        matches!(self, Style::Italic | Style::BoldItalic)
    }
}

/// The proportions of a typeface, in units of which there are [`EM`](crate::EM) to its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Metrics {
    /// Of a digit.
    pub advance: i16,
    pub ascent: i16,
    /// Below the baseline.
    pub descent: i16,
    /// The top of an `x`, or 0 if the typeface has no Latin letters.
    pub x_height: i16,
    /// The top of an `H`, likewise.
    pub cap_height: i16,
}

/// Why a typeface is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    NotVout,
    CellSize { width: usize, height: usize },
    NoGlyphs,
    TooLarge,
    Length { expected: usize, actual: usize },
    Entry { index: usize },
    OutOfMemory,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Error::NotVout => f.write_str("not a VOUT font: it lacks the VOUT0001 header"),
            Error::CellSize { width, height } => {
                write!(f, "a cell of {width}x{height} pixels: each side must be 1 to {MAX_SIDE}")
            }
            Error::NoGlyphs => f.write_str("the font has no glyphs"),
            Error::TooLarge => write!(f, "the font is larger than {} MiB", MAX_BYTES >> 20),
            Error::Length { expected, actual } => {
                write!(f, "the font has {actual} bytes where its header promises {expected}")
            }
            Error::Entry { index } => write!(f, "entry {index} of the font is damaged or out of order"),
            Error::OutOfMemory => f.write_str("not enough memory for the font"),
        }
    }
}

impl core::error::Error for Error {}

#[derive(Clone)]
enum Bytes {
    Static(&'static [u8]),
    Shared(Rc<Vec<u8>>),
}

/// An outline or colour font in up to four styles. A clone shares its bytes.
#[derive(Clone)]
pub struct Typeface(Bytes);

impl Typeface {
    /// Checks the contents of a VOUT file and keeps them.
    pub fn parse(bytes: Vec<u8>) -> Result<Typeface, Error> {
        Typeface::check_length(&bytes)?;
        let typeface = Typeface(Bytes::Shared(Rc::new(bytes)));
        let (width, height) = typeface.cell();
        sides(width, height)?;
        if typeface.glyph_count() == 0 {
            return Err(Error::NoGlyphs);
        }
        let mut previous: &[u8] = &[];
        for index in 0..typeface.glyph_count() {
            let entry = typeface.index().get(index).filter(|entry| typeface.glyph_at(entry).is_some());
            let key = entry.and_then(|entry| typeface.key_at(entry)).filter(|&key| key > previous);
            previous = key.ok_or(Error::Entry { index })?;
        }
        Ok(typeface)
    }

    /// Checks only the header, and that `bytes` are as many as it says.
    pub fn check_length(bytes: &[u8]) -> Result<(), Error> {
        if bytes.len() < HEADER_BYTES || !bytes.starts_with(MAGIC) {
            return Err(Error::NotVout);
        }
        match (number(&bytes[24..HEADER_BYTES]), bytes.len()) {
            (expected, _) if expected > MAX_BYTES => Err(Error::TooLarge),
            (expected, actual) if expected != actual => Err(Error::Length { expected, actual }),
            _ => Ok(()),
        }
    }

    /// A typeface that a [`Builder`](crate::Builder) wrote when the program was built. None of it is read yet.
    pub const fn built_in(bytes: &'static [u8]) -> Typeface {
        assert!(bytes.len() >= HEADER_BYTES);
        Typeface(Bytes::Static(bytes))
    }

    /// The whole VOUT file.
    pub fn bytes(&self) -> &[u8] {
        match &self.0 {
            Bytes::Static(bytes) => bytes,
            Bytes::Shared(bytes) => bytes,
        }
    }

    /// The width and height in pixels of the cell that it was loaded for.
    pub fn cell(&self) -> (usize, usize) {
        (self.bytes()[8].into(), self.bytes()[9].into())
    }

    /// A copy for another cell.
    pub fn with_cell(&self, (width, height): (usize, usize)) -> Result<Typeface, Error> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(self.bytes().len()).map_err(|_| Error::OutOfMemory)?;
        bytes.extend_from_slice(self.bytes());
        bytes[8..10].copy_from_slice(&sides(width, height)?);
        Typeface::parse(bytes)
    }

    pub fn metrics(&self) -> Metrics {
        let [advance, ascent, descent, x_height, cap_height] =
            [10, 12, 14, 16, 18].map(|at| number(&self.bytes()[at..at + 2]) as i16);
        Metrics { advance, ascent, descent, x_height, cap_height }
    }

    /// The number of texts that have a glyph, in all styles together.
    pub fn glyph_count(&self) -> usize {
        number(&self.bytes()[20..24])
    }

    /// The glyph of a character, or of a sequence such as a joined emoji, in just this style.
    pub fn glyph(&self, text: &[char], style: Style) -> Option<Glyph<'_>> {
        let (mut buffer, mut length) = ([0; MAX_KEY_BYTES], 1);
        buffer[0] = style as u8;
        for ch in text {
            length += ch.encode_utf8(buffer.get_mut(length..length + ch.len_utf8())?).len();
        }
        let (index, key) = (self.index(), Some(&buffer[..length]));
        self.glyph_at(&index[index.binary_search_by(|entry| self.key_at(entry).cmp(&key)).ok()?])
    }

    /// Every text that has a glyph, by style and then in ascending order.
    pub fn texts(&self) -> impl Iterator<Item = (Style, &str)> {
        self.index().iter().filter_map(|entry| {
            let (&style, text) = self.key_at(entry)?.split_first()?;
            Some((*Style::ALL.get(usize::from(style))?, str::from_utf8(text).ok()?))
        })
    }

    fn index(&self) -> &[[u8; ENTRY_BYTES]] {
        self.bytes()[HEADER_BYTES..].as_chunks().0.get(..self.glyph_count()).unwrap_or_default()
    }

    /// What an entry's offset points to, up to the end of the file.
    fn data(&self, offset: &[u8]) -> Option<&[u8]> {
        self.bytes().get(HEADER_BYTES + ENTRY_BYTES * self.index().len()..)?.get(number(offset)..)
    }

    fn key_at(&self, entry: &[u8; ENTRY_BYTES]) -> Option<&[u8]> {
        let (&length, rest) = self.data(&entry[..4])?.split_first()?;
        rest.get(..length.into())
    }

    fn glyph_at(&self, entry: &[u8; ENTRY_BYTES]) -> Option<Glyph<'_>> {
        let (&[kind, first, second, high, low], rest) = self.data(&entry[4..])?.split_first_chunk()?;
        let body = rest.get(..number(&[high, low]))?;
        match kind {
            OUTLINE if body.len() <= MAX_POINTS * POINT_BYTES => {
                Some(Glyph::Outline(Outline { advance: i16::from_be_bytes([first, second]), points: body }))
            }
            PICTURE if sides(first.into(), second.into()).is_ok() => {
                Some(Glyph::Picture(Picture { width: first, height: second, rows: body }))
            }
            _ => None,
        }
    }
}

/// The two sides of a cell or picture as they are stored.
pub(crate) fn sides(width: usize, height: usize) -> Result<[u8; 2], Error> {
    let fits = [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side));
    if fits { Ok([width as u8, height as u8]) } else { Err(Error::CellSize { width, height }) }
}

fn number(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// Two are equal if they are the very same.
impl PartialEq for Typeface {
    fn eq(&self, other: &Typeface) -> bool {
        core::ptr::eq(self.bytes(), other.bytes())
    }
}

impl fmt::Debug for Typeface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Typeface({} glyphs)", self.glyph_count())
    }
}
