//! Screen maps: the glyph number to draw for each byte of output.

use tem_input::text;

use super::{gzip, uuencode};
use crate::error::{Error, Quoted, bail, error};

/// Reads a screen map, gzipped or not: BSD's 256 bytes, raw or uuencoded, or kbd's lines of two numbers.
///
/// # Errors
/// The file is damaged, is of another kind, or does not hold 256 entries.
pub fn parse(file: &[u8]) -> Result<[u8; 256], Error> {
    let file = gzip::unwrap(file)?;
    let text = text::decode(&file).unwrap_or_default();
    refuse_linux_keymap(&text)?;
    if lines(&text).next().is_some_and(|(line, _)| line.split_whitespace().next().and_then(number).is_some())
    {
        return parse_pairs(&text);
    }
    let decoded = uuencode::decode(&text)?;
    let map = decoded.as_deref().unwrap_or(&file);
    map.try_into()
        .map_err(|_| error!("a screen map has 256 bytes, raw or uuencoded, and this has {}", map.len()))
}

/// Whether this is a keymap for Linux's `loadkeys`, which kbd keeps in `.map` files.
pub(crate) fn is_linux_keymap(text: &str) -> bool {
    lines(text).any(|(line, _)| {
        line.starts_with("keymaps ")
            || line.starts_with("include \"")
            || line.contains('=') && line.split_whitespace().any(|word| word == "keycode")
    })
}

pub(super) fn refuse_linux_keymap(text: &str) -> Result<(), Error> {
    if is_linux_keymap(text) {
        bail!("this is a Linux keymap; choose its layout by name instead, as in 'consctl keymap use de'");
    }
    Ok(())
}

fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    lines.zip(1..).filter(|(line, _)| !line.is_empty())
}

/// A byte as C writes it.
fn number(word: &str) -> Option<u8> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => u8::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

/// A byte that has no line keeps its own glyph.
fn parse_pairs(text: &str) -> Result<[u8; 256], Error> {
    let mut map = core::array::from_fn(|byte| byte as u8);
    for (line, line_number) in lines(text) {
        let mut words = line.split_whitespace();
        let (byte, glyph) = (words.next().and_then(number), words.next().unwrap_or_default());
        match (byte, number(glyph)) {
            (Some(byte), Some(glyph)) => map[usize::from(byte)] = glyph,
            (Some(_), None) if glyph.starts_with(['\'', 'U']) => bail!(
                "this map gives characters, not glyph numbers, and a screen needs none: \
                 load the font with --encoding, and write UTF-8"
            ),
            _ => bail!("line {line_number}: {} is not a byte and a glyph number", Quoted(line)),
        }
    }
    Ok(map)
}
