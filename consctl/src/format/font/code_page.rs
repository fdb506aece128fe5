//! Code page files (`.cp`): one code page cut from a DOS `.cpi` file, in several sizes.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::glyphs::Glyphs;
use super::{Encoding, Options, Size};
use crate::error::{Result, bail};
use crate::format::bytes::Reader;

const HEADER: &str = "header";

/// The format has no magic number, but it starts with a header's length and, for a display, device type 1.
pub(super) fn recognise(file: &[u8]) -> bool {
    matches!(file, [26..=32, 0, _, _, _, _, 1, 0, b'A'..=b'Z', ..])
}

/// Reads the font of the size asked for, or else the tallest.
pub(super) fn parse(file: &[u8], options: &Options) -> Result<Glyphs> {
    let mut reader = Reader(file);
    reader.take(16, HEADER)?;
    let code_page = reader.u16_le(HEADER)?;
    reader.take(12, HEADER)?;
    let font_count = reader.u16_le(HEADER)?;
    reader.take(2, HEADER)?;
    let mut fonts = Vec::new();
    for _ in 0..font_count.min(16) {
        let [height, width, _, _] = reader.array(HEADER)?;
        let size = Size::new(width.into(), height.into())?;
        let count = usize::from(reader.u16_le(HEADER)?);
        fonts.push((size, reader.take(count * size.glyph_bytes(), "glyphs")?));
    }
    let suitable = fonts.iter().filter(|(size, _)| options.size.is_none_or(|wanted| wanted == *size));
    let Some(&(size, bitmaps)) = suitable.max_by_key(|(size, _)| size.height) else {
        let sizes: Vec<_> = fonts.iter().map(|(size, _)| size.to_string()).collect();
        bail!("this file has no font of that size; it holds [{}]", sizes.join(", "));
    };
    let encoding = options.encoding.or(Encoding::code_page(code_page));
    Glyphs::from_bitmaps(size, bitmaps)?.numbered(0, encoding)
}
