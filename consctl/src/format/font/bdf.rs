//! The X Window System's Glyph Bitmap Distribution Format.

use alloc::format;
use alloc::vec::Vec;

use super::glyphs::Glyphs;
use super::placed::{Bounds, Cells, MAX_BOX};
use super::{Options, x11_encoding};
use crate::error::{Context, Quoted, Result, bail, error};

/// A line's keyword, the rest of it, and its number.
type Line<'a> = (&'a str, &'a str, usize);

#[derive(Default)]
struct Header<'a> {
    bounds: Option<Bounds>,
    ascent: Option<i32>,
    descent: Option<i32>,
    advance: Option<i32>,
    registry: Option<&'a str>,
    variant: &'a str,
}

struct Character {
    code: Option<u32>,
    advance: i32,
    bounds: Bounds,
    /// Rows of whole bytes.
    bitmap: Vec<u8>,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let lines = text.lines().zip(1..).map(|(line, number)| {
        let (keyword, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        (keyword, rest.trim(), number)
    });
    lines.filter(|(keyword, ..)| !keyword.is_empty() && !is(keyword, "COMMENT") && !keyword.starts_with('#'))
}

fn is(keyword: &str, name: &str) -> bool {
    keyword.eq_ignore_ascii_case(name)
}

pub(super) fn recognise(text: &str) -> bool {
    lines(text).take(20).any(|(keyword, ..)| is(keyword, "STARTFONT"))
}

pub(super) fn parse(text: &str, options: &Options) -> Result<Glyphs> {
    let mut lines = lines(text);
    let header = read_header(&mut lines)?;
    let Some(bounds) = header.bounds else { bail!("the font has no FONTBOUNDINGBOX line") };
    let character_set = header.registry.map(|registry| format!("{registry}-{}", header.variant));
    let encoding = x11_encoding(options, character_set.as_deref())?;
    let usual_advance = header.advance.unwrap_or(bounds.width);
    let width =
        if encoding.is_double_byte() { usual_advance / 2 } else { cell_width(lines.clone(), usual_advance)? };
    let (ascent, descent) =
        header.ascent.zip(header.descent).unwrap_or((bounds.height + bounds.bottom, -bounds.bottom));
    let mut cells = Cells::new(width, ascent, descent)?;
    while let Some(character) = read_character(&mut lines, usual_advance)? {
        if let Some(shown) = character.code.and_then(|code| encoding.character(code)) {
            cells.add(shown, character.advance, character.bounds, |x, y| character.is_inked(x, y))?;
        }
    }
    Ok(cells.finish())
}

/// The widest advance in ASCII, as a bounding box also takes in the double-width characters.
fn cell_width<'a>(mut lines: impl Iterator<Item = Line<'a>>, usual_advance: i32) -> Result<i32> {
    let mut widest = None;
    while let Some(character) = read_character(&mut lines, usual_advance)? {
        match character.code {
            Some(0x20..0x7f) => widest = widest.max(Some(character.advance)),
            Some(0x7f..) if widest.is_some() => break,
            _ => {}
        }
    }
    Ok(widest.unwrap_or(usual_advance))
}

fn numbers<const N: usize>((keyword, rest, number): Line) -> Result<[i32; N]> {
    let limit = if is(keyword, "ENCODING") { 0x10_ffff } else { MAX_BOX };
    let mut words = rest.split_whitespace();
    let mut values = [0; N];
    for value in &mut values {
        *value = (words.next().and_then(|word| word.parse().ok()))
            .filter(|value| (-limit..=limit).contains(value))
            .ok_or_else(|| error!("line {number}: {keyword} needs {N} whole number(s) up to {limit}"))?;
    }
    Ok(values)
}

fn bounds(line: Line) -> Result<Bounds> {
    let [width, height, left, bottom] = numbers(line)?;
    if width < 0 || height < 0 {
        bail!("line {}: a box cannot be {width}x{height}", line.2);
    }
    Ok(Bounds { width, height, left, bottom })
}

fn read_header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Header<'a>> {
    let mut header = Header::default();
    for line @ (keyword, rest, _) in lines {
        match keyword.to_ascii_uppercase().as_str() {
            "FONTBOUNDINGBOX" => header.bounds = Some(bounds(line)?),
            "FONT_ASCENT" => header.ascent = Some(numbers::<1>(line)?[0]),
            "FONT_DESCENT" => header.descent = Some(numbers::<1>(line)?[0]),
            "DWIDTH" => header.advance = Some(numbers::<1>(line)?[0]),
            "CHARSET_REGISTRY" => header.registry = Some(rest.trim_matches('"')),
            "CHARSET_ENCODING" => header.variant = rest.trim_matches('"'),
            "CHARS" => return Ok(header),
            _ => {}
        }
    }
    bail!("the font has no CHARS line")
}

/// Reads up to the next ENDCHAR, or gives `None` at ENDFONT.
fn read_character<'a>(lines: &mut impl Iterator<Item = Line<'a>>, advance: i32) -> Result<Option<Character>> {
    let mut character = Character { code: None, advance, bounds: Bounds::default(), bitmap: Vec::new() };
    while let Some(line @ (keyword, _, number)) = lines.next() {
        if is(keyword, "ENCODING") {
            character.code = numbers::<1>(line)?[0].try_into().ok();
        } else if is(keyword, "DWIDTH") {
            [character.advance] = numbers(line)?;
        } else if is(keyword, "BBX") {
            character.bounds = bounds(line)?;
        } else if is(keyword, "BITMAP") {
            let rows = if character.bounds.width == 0 { 0 } else { character.bounds.height };
            for (row, _, number) in lines.by_ref().take(rows as usize) {
                character.push_row(row).within(format_args!("line {number}"))?;
            }
            return match lines.next() {
                Some((keyword, ..)) if is(keyword, "ENDCHAR") => Ok(Some(character)),
                _ => bail!("line {number}: the bitmap does not end after the {rows} rows that BBX gives"),
            };
        } else if is(keyword, "ENDCHAR") {
            bail!("line {number}: the character has no BITMAP");
        } else if is(keyword, "ENDFONT") {
            return Ok(None);
        }
    }
    bail!("the file is cut short: it has no ENDFONT line")
}

impl Character {
    fn stride(&self) -> usize {
        (self.bounds.width as usize).div_ceil(8)
    }

    fn push_row(&mut self, row: &str) -> Result<()> {
        let stride = self.stride();
        for at in 0..stride {
            let byte = row.get(2 * at..2 * at + 2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            let digits = 2 * stride;
            self.bitmap
                .push(byte.ok_or_else(|| error!("{} is not a row of {digits} hex digits", Quoted(row)))?);
        }
        Ok(())
    }

    fn is_inked(&self, x: usize, y: usize) -> bool {
        self.bitmap[y * self.stride() + x / 8] & 0x80 >> (x % 8) != 0
    }
}
