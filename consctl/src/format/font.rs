//! Font files of every kind, converted to the one that tem loads.

mod bdf;
mod code_page;
mod encoding;
mod glyphs;
mod psf;
mod raw;
mod sbf;

use core::fmt;
use core::str::FromStr;

use tem_font::{FontBuf, MAX_SIDE};
use tem_input::text;

pub use self::encoding::Encoding;
pub use self::raw::{Layout, Order};
use super::bytes::reserve;
use super::{gzip, uuencode};
use crate::error::{Error, Quoted, bail, error};
use crate::syntax;

/// What the user knows of a font that its file may not say.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    /// The size of a glyph. A font of another size is refused.
    pub size: Option<Size>,
    /// What the glyph numbers mean. It takes the place of a PSF font's Unicode table.
    pub encoding: Option<Encoding>,
    /// For raw fonts only.
    pub layout: Layout,
}

impl Options {
    /// Sets the option that the command line and the configuration call `name`.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let number = || {
            let number = syntax::number(value).and_then(|number| u16::try_from(number).ok());
            number.ok_or_else(|| error!("{} is not valid; choose 0..{}", Quoted(value), u16::MAX))
        };
        match name {
            "size" => self.size = Some(value.parse()?),
            "encoding" => self.encoding = Some(value.parse()?),
            "first" => self.layout.first = number()?,
            "count" => self.layout.count = Some(number()?.into()),
            "stride" => self.layout.stride = Some(number()?.into()),
            "bit-order" => self.layout.bit_order = value.parse()?,
            "byte-order" => self.layout.byte_order = value.parse()?,
            _ => bail!(
                "unknown key; choose file, data, size, encoding, first, count, stride, bit-order or byte-order"
            ),
        }
        Ok(())
    }
}

/// Converts a PSF1, PSF2, VFNT, BDF, SBF, code page or raw font, which may be gzipped, uuencoded or both.
///
/// # Errors
/// The file is damaged, is over a limit, or disagrees with `options`.
pub fn convert(file: &[u8], options: &Options) -> Result<FontBuf, Error> {
    let file = gzip::unwrap(file)?;
    if file.is_empty() {
        bail!("the file is empty");
    }
    let font = match convert_binary(&file, options) {
        Some(font) => font,
        None => convert_text_or_raw(&file, options),
    }?;
    match (options.size, Size::of(&font)) {
        (Some(stated), found) if stated != found => bail!("this font is {found}, not {stated}"),
        _ => Ok(font),
    }
}

/// `None` if the file has no binary header that we know.
fn convert_binary(file: &[u8], options: &Options) -> Option<Result<FontBuf, Error>> {
    let parse = match file {
        _ if options.layout != Layout::default() && !file.starts_with(psf::MAGIC_2) => return None,
        _ if file.starts_with(b"VFNT") => return Some(copy_vfnt(file, options)),
        _ if file.starts_with(psf::MAGIC_1) => psf::parse_1,
        _ if file.starts_with(psf::MAGIC_2) => psf::parse_2,
        _ if code_page::recognise(file) => code_page::parse,
        _ => return None,
    };
    Some(refuse_layout(options).and_then(|()| parse(file, options)?.finish()))
}

fn convert_text_or_raw(file: &[u8], options: &Options) -> Result<FontBuf, Error> {
    let glyphs = match text::decode(file) {
        Ok(text) if bdf::recognise(&text) => refuse_layout(options).and_then(|()| bdf::parse(&text, options)),
        Ok(text) if sbf::recognise(&text) => refuse_layout(options).and_then(|()| sbf::parse(&text)),
        Ok(text) => match uuencode::decode(&text)? {
            Some(data) => match convert_binary(&gzip::unwrap(&data)?, options) {
                Some(font) => return font,
                None => raw::parse(&gzip::unwrap(&data)?, options),
            },
            None => raw::parse(file, options),
        },
        Err(not_text) => raw::parse(file, options).map_err(|not_raw| match file.contains(&0) {
            true => not_raw,
            false => Error::new(not_text),
        }),
    };
    glyphs?.finish()
}

fn refuse_layout(options: &Options) -> Result<(), Error> {
    if options.layout != Layout::default() {
        bail!("this font has a header; first, count, stride and the orders are for raw fonts");
    }
    Ok(())
}

fn copy_vfnt(file: &[u8], options: &Options) -> Result<FontBuf, Error> {
    if options.encoding.is_some() {
        bail!("a VFNT font is in Unicode and takes no other encoding");
    }
    let mut bytes = alloc::vec::Vec::new();
    reserve(&mut bytes, file.len())?;
    bytes.extend_from_slice(file);
    FontBuf::parse(bytes).map_err(Error::new)
}

/// The size of a glyph in pixels, within tem's limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Size {
    width: usize,
    height: usize,
}

impl Size {
    fn new(width: usize, height: usize) -> Result<Self, Error> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            bail!("glyphs of {width}x{height} pixels: each side must be 1 to {MAX_SIDE}");
        }
        Ok(Self { width, height })
    }

    pub(crate) fn of(font: &FontBuf) -> Self {
        Self { width: font.font().width(), height: font.font().height() }
    }

    /// Whether any of the VGA's text modes has cells for such glyphs.
    pub(crate) fn fits_text_mode(self) -> bool {
        self.width <= 8 && [8, 10, 14, 16].contains(&self.height)
    }

    fn stride(self) -> usize {
        self.width.div_ceil(8)
    }

    fn glyph_bytes(self) -> usize {
        self.stride() * self.height
    }

    /// Sets a pixel of a glyph of this size, unless it lies outside.
    fn set_pixel(self, glyph: &mut [u8], x: usize, y: usize) {
        if x < self.width && y < self.height {
            glyph[y * self.stride() + x / 8] |= 0x80 >> (x % 8);
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (width, height) = (text.split_once(['x', 'X']))
            .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()))
            .ok_or_else(|| error!("{} is not a font size such as 8x16", Quoted(text)))?;
        Self::new(width, height)
    }
}
