//! Fonts that are nothing but glyphs: those of syscons, and wsdisplay's in any bit and byte order.

use core::str::FromStr;

use super::glyphs::Glyphs;
use super::{Options, Size};
use crate::error::{Error, Quoted, bail};

/// Which end of a byte, or of a row of bytes, holds the leftmost pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    /// The most significant bit, or the first byte.
    #[default]
    LeftToRight,
    /// The least significant bit, or the last byte.
    RightToLeft,
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "l2r" => Ok(Self::LeftToRight),
            "r2l" => Ok(Self::RightToLeft),
            _ => bail!("unknown order {}; choose l2r or r2l", Quoted(name)),
        }
    }
}

/// How a font with no header is laid out, as `struct wsdisplay_font` says it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Layout {
    /// The number of the first glyph.
    pub first: u16,
    /// How many glyphs there are. By default 256, less `first`.
    pub count: Option<usize>,
    /// Bytes in a row of pixels. By default as few as hold the width.
    pub stride: Option<usize>,
    /// The order of pixels in a byte.
    pub bit_order: Order,
    /// The order of bytes in a row.
    pub byte_order: Order,
}

pub(super) fn parse(data: &[u8], options: &Options) -> Result<Glyphs, Error> {
    let layout = options.layout;
    let size = match options.size {
        Some(size) => size,
        None if layout.first != 0 || layout.count.is_some() || layout.stride.is_some() => {
            bail!("give the font's size too, as WIDTHxHEIGHT")
        }
        None => guess_size(data)?,
    };
    let stride = layout.stride.unwrap_or(size.stride());
    if !(size.stride()..=64).contains(&stride) {
        bail!("a stride of {stride} does not suit {size}; choose {} to 64", size.stride());
    }
    let glyph_bytes = stride * size.height;
    let count = layout.count.unwrap_or(256usize.saturating_sub(layout.first.into()));
    let (needed, length) = (count.saturating_mul(glyph_bytes), data.len());
    if needed != length {
        match guess_size(data) {
            Ok(found) if layout == Layout::default() => bail!("this font is {found}, not {size}"),
            _ => bail!("{count} glyphs of {size} take {needed} bytes, and this has {length}"),
        }
    }
    let mut glyphs = Glyphs::new(size);
    for source in data.chunks_exact(glyph_bytes) {
        let (_, bitmap) = glyphs.push_blank()?;
        for (row, source) in bitmap.chunks_exact_mut(size.stride()).zip(source.chunks_exact(stride)) {
            for (at, byte) in row.iter_mut().enumerate() {
                *byte = source[if layout.byte_order == Order::LeftToRight { at } else { stride - 1 - at }];
                if layout.bit_order == Order::RightToLeft {
                    *byte = byte.reverse_bits();
                }
            }
        }
    }
    glyphs.numbered(layout.first.into(), options.encoding)
}

/// The size of a font of 256 glyphs, from its length.
fn guess_size(data: &[u8]) -> Result<Size, Error> {
    let glyph_bytes = data.len() / 256;
    if !data.len().is_multiple_of(256) || !(6..=64).contains(&glyph_bytes) {
        bail!(
            "not a PSF, VFNT, BDF, PCF, hex, SBF, OpenType, code page or syscons font, and {} bytes are not 256 raw glyphs; \
             for a raw font give its size",
            data.len()
        );
    }
    // 9x15 and 8x30 are equally long, but the wider font leaves most of every second byte empty.
    let inked =
        |parity, bits: u8| data.iter().skip(parity).step_by(2).filter(|&byte| byte & bits != 0).count();
    if glyph_bytes > 16 && glyph_bytes.is_multiple_of(2) && inked(1, 0x0f) * 8 < inked(0, 0x0f) {
        // A solid glyph or two may run past the width.
        let last_column = (9..12).rfind(|column| inked(1, 0x80 >> (column - 8)) > glyph_bytes).unwrap_or(8);
        return Size::new(last_column + 1, glyph_bytes / 2);
    }
    if glyph_bytes > 32 {
        bail!("the size of this raw font cannot be told from its length; give it as WIDTHxHEIGHT");
    }
    Size::new(8, glyph_bytes)
}
