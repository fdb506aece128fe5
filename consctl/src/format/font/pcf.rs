//! The X Window System's Portable Compiled Format: a table of contents, then tables in either byte order.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::glyphs::Glyphs;
use super::placed::{Bounds, Cells, MAX_BOX};
use super::{Options, x11_encoding};
use crate::error::{Result, bail, error};
use crate::format::bytes::Reader;

pub(super) const MAGIC: &[u8] = b"\x01fcp";

const PROPERTIES: (usize, &str) = (1, "properties");
const ACCELERATORS: (usize, &str) = (1 << 1, "accelerators");
const METRICS: (usize, &str) = (1 << 2, "metrics");
const BITMAPS: (usize, &str) = (1 << 3, "bitmaps");
const ENCODINGS: (usize, &str) = (1 << 5, "encodings");
const BDF_ACCELERATORS: (usize, &str) = (1 << 8, "accelerators");

const BIG_ENDIAN: usize = 1 << 2;
const HIGH_BIT_FIRST: usize = 1 << 3;
const COMPRESSED_METRICS: usize = 1 << 8;
const NO_GLYPH: u16 = 0xffff;

struct Table<'a> {
    name: &'static str,
    format: usize,
    reader: Reader<'a>,
}

impl<'a> Table<'a> {
    fn find(file: &'a [u8], (kind, name): (usize, &'static str)) -> Result<Self> {
        const CONTENTS: &str = "table of contents";
        let mut contents = Reader(&file[MAGIC.len()..]);
        for _ in 0..contents.u32_le(CONTENTS)? {
            let found = contents.u32_le(CONTENTS)?;
            contents.take(8, CONTENTS)?;
            let offset = contents.u32_le(CONTENTS)?;
            if found == kind {
                let mut reader = Reader(file.get(offset..).unwrap_or_default());
                return Ok(Self { name, format: reader.u32_le(name)?, reader });
            }
        }
        bail!("the font has no table of {name}")
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.reader.take(length, self.name)
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = self.reader.array(self.name)?;
        if self.format & BIG_ENDIAN == 0 {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn short(&mut self) -> Result<u16> {
        self.bytes().map(u16::from_be_bytes)
    }

    fn long(&mut self) -> Result<usize> {
        self.bytes().map(|bytes| u32::from_be_bytes(bytes) as usize)
    }

    fn pixels(&self, value: i32) -> Result<i32> {
        if !(-MAX_BOX..=MAX_BOX).contains(&value) {
            bail!("its {} have a length of {value} pixels; the limit is {MAX_BOX}", self.name);
        }
        Ok(value)
    }
}

struct Glyph<'a> {
    advance: i32,
    bounds: Bounds,
    rows: &'a [u8],
}

pub(super) fn parse(file: &[u8], options: &Options) -> Result<Glyphs> {
    let encoding = x11_encoding(options, character_set(Table::find(file, PROPERTIES)?)?.as_deref())?;
    let mut accelerators =
        Table::find(file, BDF_ACCELERATORS).or_else(|_| Table::find(file, ACCELERATORS))?;
    accelerators.take(8)?;
    let [ascent, descent] = [accelerators.long()? as i32, accelerators.long()? as i32];
    let mut bitmaps = Table::find(file, BITMAPS)?;
    let glyphs = glyphs(Table::find(file, METRICS)?, &mut bitmaps)?;
    let mut characters = Vec::new();
    for (code, number) in codes(Table::find(file, ENCODINGS)?)? {
        let glyph = glyphs.get(usize::from(number)).ok_or_else(|| error!("glyph {number} is missing"))?;
        characters.extend(encoding.character(code).map(|character| (character, glyph)));
    }
    let widest = |ascii: bool| {
        characters.iter().filter(|(c, _)| c.is_ascii() == ascii).map(|(_, glyph)| glyph.advance).max()
    };
    // A font without ASCII that has kana, ideographs or Hangul is two cells wide.
    let halves = if characters.iter().any(|(c, _)| ('ぁ'..='힣').contains(c)) { 2 } else { 1 };
    let width = widest(true).or_else(|| Some(widest(false)? / halves));
    let width = width.ok_or_else(|| error!("the font has no characters"))?;
    let mut cells = Cells::new(width, accelerators.pixels(ascent)?, accelerators.pixels(descent)?)?;
    for (character, glyph) in characters {
        let stride = stride(glyph.bounds, bitmaps.format);
        let inked = |x, y: usize| is_inked(&glyph.rows[y * stride..][..stride], x, bitmaps.format);
        cells.add(character, glyph.advance, glyph.bounds, inked)?;
    }
    Ok(cells.finish())
}

/// The font's `REGISTRY-ENCODING`, if it says.
fn character_set(mut table: Table) -> Result<Option<String>> {
    let mut properties = Vec::new();
    let count = table.long()?;
    for _ in 0..count {
        properties.push((table.long()?, table.take(1)? != [0], table.long()?));
    }
    table.take(count.wrapping_neg() % 4)?;
    let length = table.long()?;
    let strings = table.take(length)?;
    let string = |at: usize| strings.get(at..)?.get(..64.min(length - at))?.split(|&byte| byte == 0).next();
    let value = |name: &str| {
        let found =
            properties.iter().find(|&&(at, is_text, _)| is_text && string(at) == Some(name.as_bytes()));
        string(found?.2).map(String::from_utf8_lossy)
    };
    let registry = value("CHARSET_REGISTRY").filter(|registry| !registry.is_empty());
    Ok(registry.map(|registry| format!("{registry}-{}", value("CHARSET_ENCODING").unwrap_or_default())))
}

fn glyphs<'a>(mut metrics: Table, bitmaps: &mut Table<'a>) -> Result<Vec<Glyph<'a>>> {
    let compressed = metrics.format & COMPRESSED_METRICS != 0;
    let count = if compressed { metrics.short()?.into() } else { metrics.long()? };
    if bitmaps.long()? != count {
        bail!("the font has metrics for {count} glyphs, and bitmaps for another number");
    }
    let mut offsets = Table { reader: Reader(bitmaps.take(count.saturating_mul(4))?), ..*bitmaps };
    bitmaps.take(16)?;
    let mut glyphs = Vec::new();
    for _ in 0..count.min(NO_GLYPH.into()) {
        let mut values = [0; 6];
        for value in &mut values[..if compressed { 5 } else { 6 }] {
            *value = if compressed {
                i32::from(metrics.take(1)?[0]) - 0x80
            } else {
                (metrics.short()? as i16).into()
            };
        }
        let [left, right, advance, ascent, descent, _] = values;
        let bounds = Bounds {
            width: metrics.pixels(right - left)?.max(0),
            height: metrics.pixels(ascent + descent)?.max(0),
            left,
            bottom: -descent,
        };
        let rows = Reader(bitmaps.reader.0.get(offsets.long()?..).unwrap_or_default())
            .take(stride(bounds, bitmaps.format) * bounds.height as usize, bitmaps.name)?;
        glyphs.push(Glyph { advance, bounds, rows });
    }
    Ok(glyphs)
}

/// Each code that has a glyph, with that glyph's number.
fn codes(mut table: Table) -> Result<Vec<(u32, u16)>> {
    let (columns, rows) =
        (table.short()?..=table.short()?.min(0xff), table.short()?..=table.short()?.min(0xff));
    table.take(2)?;
    let mut codes = Vec::new();
    for code in rows.flat_map(|row| columns.clone().map(move |column| u32::from(row << 8 | column))) {
        codes.extend(Some((code, table.short()?)).filter(|&(_, number)| number != NO_GLYPH));
    }
    Ok(codes)
}

fn stride(bounds: Bounds, format: usize) -> usize {
    (bounds.width as usize).div_ceil(8).next_multiple_of(1 << (format & 3))
}

/// A row is a run of units, whose bytes are turned round unless they are in the order of their bits.
fn is_inked(row: &[u8], x: usize, format: usize) -> bool {
    let high_bit_first = format & HIGH_BIT_FIRST != 0;
    let turn = if high_bit_first == (format & BIG_ENDIAN != 0) { 0 } else { (1 << (format >> 4 & 3)) - 1 };
    let bit = if high_bit_first { 0x80 >> (x % 8) } else { 1 << (x % 8) };
    row.get((x / 8) ^ turn).is_some_and(|byte| byte & bit != 0)
}
