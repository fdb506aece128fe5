//! PC Screen Fonts, versions 1 and 2.

use tem_font::Map;

use super::glyphs::Glyphs;
use super::{Options, Size};
use crate::error::{Result, bail, error};
use crate::format::bytes::Reader;

pub(super) const MAGIC_1: &[u8] = &[0x36, 0x04];
pub(super) const MAGIC_2: &[u8] = &[0x72, 0xb5, 0x4a, 0x86];

const MODE_512_GLYPHS: u8 = 1;
const MODE_HAS_TABLE: u8 = 2 | 4;
const FLAG_HAS_TABLE: usize = 1;
const HEADER_2_BYTES: usize = 32;
const HEADER: &str = "header";
const TABLE: &str = "Unicode table";

pub(super) fn parse_1(file: &[u8], options: &Options) -> Result<Glyphs> {
    let mut reader = Reader(file);
    let [_, _, mode, height] = reader.array(HEADER)?;
    if mode & !(MODE_512_GLYPHS | MODE_HAS_TABLE) != 0 {
        bail!("unknown PSF1 mode {mode:#04x}");
    }
    let count = if mode & MODE_512_GLYPHS == 0 { 256 } else { 512 };
    let mut glyphs = read_glyphs(&mut reader, Size::new(8, height.into())?, count)?;
    if mode & MODE_HAS_TABLE == 0 || options.encoding.is_some() {
        return glyphs.numbered(0, options.encoding);
    }
    for glyph in 0..count {
        let mut in_sequences = false;
        loop {
            match reader.u16_le(TABLE)? {
                0xffff => break,
                0xfffe => in_sequences = true,
                _ if in_sequences => {}
                code => {
                    if let Some(character) = char::from_u32(code.into()) {
                        glyphs.assign(character, Map::Normal, glyph)?;
                    }
                }
            }
        }
    }
    glyphs.with_direct_zone(0)
}

pub(super) fn parse_2(file: &[u8], options: &Options) -> Result<Glyphs> {
    let mut reader = Reader(file);
    let mut header = [0; 8];
    for field in &mut header {
        *field = reader.u32_le(HEADER)?;
    }
    let [_, version, header_bytes, flags, count, glyph_bytes, height, width] = header;
    if version != 0 {
        bail!("unknown PSF2 version {version}");
    }
    let size = Size::new(width, height)?;
    if glyph_bytes != size.glyph_bytes() {
        bail!("the header says {glyph_bytes} bytes a glyph, but {size} takes {}", size.glyph_bytes());
    }
    let rest_of_header = header_bytes.checked_sub(HEADER_2_BYTES).ok_or_else(|| {
        error!("the header says it has {header_bytes} bytes, not at least {HEADER_2_BYTES}")
    })?;
    reader.take(rest_of_header, HEADER)?;
    let mut glyphs = read_glyphs(&mut reader, size, count)?;
    if flags & FLAG_HAS_TABLE == 0 || options.encoding.is_some() {
        return glyphs.numbered(0, options.encoding);
    }
    for glyph in 0..count {
        let length = reader.0.iter().position(|&byte| byte == 0xff).unwrap_or(reader.0.len());
        let entry = &reader.take(length + 1, TABLE)?[..length];
        // Sequences follow 0xFE. tem composes a base and its marks itself, so only single characters count.
        let singles = entry.split(|&byte| byte == 0xfe).next().unwrap_or_default();
        let singles = str::from_utf8(singles)
            .map_err(|_| error!("glyph {glyph}'s entry in the {TABLE} is not UTF-8"))?;
        singles.chars().try_for_each(|character| glyphs.assign(character, Map::Normal, glyph))?;
    }
    glyphs.with_direct_zone(0)
}

fn read_glyphs(reader: &mut Reader, size: Size, count: usize) -> Result<Glyphs> {
    Glyphs::from_bitmaps(size, reader.take(count.saturating_mul(size.glyph_bytes()), "glyphs")?)
}
