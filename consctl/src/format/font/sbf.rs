//! Fonts drawn as text (`.sbf`): lines such as `[U+0041]`, then a line of `.` and `0` for each row of pixels.

use alloc::vec::Vec;

use tem_font::{MAX_SIDE, Map};

use super::Size;
use super::glyphs::Glyphs;
use crate::error::{Context, Quoted, Result, bail, error};

pub(super) fn recognise(text: &str) -> bool {
    text.trim_start().get(..3).is_some_and(|start| start.eq_ignore_ascii_case("[U+"))
}

pub(super) fn parse(text: &str) -> Result<Glyphs> {
    let lines = text.lines().map(str::trim).zip(1usize..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty()).peekable();
    let mut glyphs = None;
    while let Some(&(_, number)) = lines.peek() {
        let mut take = |titles: bool| -> Vec<&str> {
            let next = || lines.next_if(|(line, _)| line.starts_with('[') == titles);
            core::iter::from_fn(next).map(|(line, _)| line).take(MAX_SIDE + 1).collect()
        };
        let (titles, rows) = (take(true), take(false));
        add_glyph(&mut glyphs, &titles, &rows).within(format_args!("line {number}"))?;
    }
    glyphs.ok_or_else(|| error!("the font has no glyphs"))?.with_direct_zone(0)
}

fn character(title: &str) -> Result<char> {
    (title.get(3..).and_then(|code| code.strip_suffix(']')))
        .and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?))
        .ok_or_else(|| error!("{} is not a character such as [U+0041]", Quoted(title)))
}

fn add_glyph(glyphs: &mut Option<Glyphs>, titles: &[&str], rows: &[&str]) -> Result<()> {
    let size = Size::new(rows.first().map_or(0, |row| row.len()), rows.len())?;
    let glyphs = glyphs.get_or_insert_with(|| Glyphs::new(size));
    if size != glyphs.size() {
        bail!("this glyph is {size}, but the first is {}", glyphs.size());
    }
    let (glyph, bitmap) = glyphs.push_blank()?;
    for (y, row) in rows.iter().enumerate() {
        if row.len() != size.width || row.contains(|pixel| !matches!(pixel, '.' | '0')) {
            bail!("{} is not a row of {} pixels, each '.' or '0'", Quoted(row), size.width);
        }
        row.match_indices('0').for_each(|(x, _)| size.set_pixel(bitmap, x, y));
    }
    titles.iter().try_for_each(|title| glyphs.assign(character(title)?, Map::Normal, glyph))
}
