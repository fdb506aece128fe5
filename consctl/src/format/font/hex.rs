//! Unifont's format (`.hex`), which FreeBSD uses too: lines such as `0041:0000182442...`.

use tem_font::Map;

use super::glyphs::Glyphs;
use super::{Options, Size};
use crate::error::{Context, Quoted, Result, bail, error};

fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.lines().map(str::trim).zip(1..);
    lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

fn split(line: &str) -> Option<(char, &str)> {
    let (code, digits) = line.split_once(':')?;
    Some((char::from_u32(u32::from_str_radix(code.trim(), 16).ok()?)?, digits.trim()))
}

pub(super) fn recognise(text: &str) -> bool {
    lines(text).next().and_then(|(line, _)| split(line)).is_some_and(|(_, digits)| digits.len() >= 8)
}

pub(super) fn parse(text: &str, options: &Options) -> Result<Glyphs> {
    if options.encoding.is_some() {
        bail!("a .hex font is in Unicode and takes no other encoding");
    }
    // FreeBSD's files state their size in comments.
    let stated = |key: &str| {
        let mut comments = text.lines().filter_map(|line| line.trim().strip_prefix('#')?.split_once(':'));
        comments.find(|(name, _)| name.trim().eq_ignore_ascii_case(key))?.1.trim().parse().ok()
    };
    let (width, height) = options.size.map_or((8, 16), |size| (size.width, size.height));
    let mut glyphs =
        Glyphs::new(Size::new(stated("Width").unwrap_or(width), stated("Height").unwrap_or(height))?);
    glyphs.push_blank()?;
    for (line, number) in lines(text) {
        add_glyph(&mut glyphs, line).within(format_args!("line {number}"))?;
    }
    Ok(glyphs)
}

fn add_glyph(glyphs: &mut Glyphs, line: &str) -> Result<()> {
    let (character, digits) = (split(line)
        .filter(|(_, digits)| digits.bytes().all(|b| b.is_ascii_hexdigit())))
    .ok_or_else(|| error!("{} is not a code, a colon and hex digits", Quoted(line)))?;
    let size = glyphs.size();
    let digits_for = |cells: usize| 2 * (cells * size.width).div_ceil(8) * size.height;
    let maps: &[Map] = match digits.len() {
        length if length == digits_for(1) => &[Map::Normal],
        length if length == digits_for(2) => &[Map::Normal, Map::NormalRight],
        // Unifont has a few glyphs of three and four cells, which no terminal can show.
        length if length == digits_for(3) || length == digits_for(4) => &[],
        length => bail!(
            "{length} digits are no glyph of {size}, which has {} or, two cells wide, {}; give the font's size",
            digits_for(1),
            digits_for(2)
        ),
    };
    for (half, &map) in maps.iter().enumerate().filter(|_| !character.is_control()) {
        let (glyph, bitmap) = glyphs.push_blank()?;
        for (y, row) in digits.as_bytes().chunks(digits.len() / size.height).enumerate() {
            for (x, at) in (half * size.width..).take(size.width).enumerate() {
                if char::from(row[at / 4]).to_digit(16).is_some_and(|digit| digit & 8 >> (at % 4) != 0) {
                    size.set_pixel(bitmap, x, y);
                }
            }
        }
        glyphs.assign(character, map, glyph)?;
    }
    Ok(())
}
