//! Font files of every kind, converted to the one that tem loads.

mod bdf;
mod code_page;
mod codeset;
mod glyphs;
mod hex;
mod opentype;
mod pcf;
mod placed;
mod psf;
mod raw;
mod sbf;

use alloc::borrow::Cow;
use core::fmt;
use core::str::FromStr;

use tem_font::{Builder, FontBuf, MAX_SIDE, Map};
use tem_input::text;

use self::glyphs::Glyphs;
pub(crate) use self::opentype::read_vout;
pub use self::opentype::{convert_outlines, has_outlines};
pub use self::raw::{Layout, Order};
use super::bytes::copy;
pub use super::encoding::Encoding;
use super::{gzip, screen_map, uuencode};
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
                "unknown key; choose file, data, bold, italic, bold-italic, size, encoding, first, count, stride, bit-order or byte-order"
            ),
        }
        Ok(())
    }
}

/// A font as tem loads it, and what had to be guessed to make it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The font.
    pub font: FontBuf,
    /// The character set that it was taken to have, if neither the file, its name nor the options said.
    pub guess: Option<Encoding>,
}

/// Converts a PSF1, PSF2, VFNT, BDF, PCF, OTB, hex, SBF, code page or raw font, which may be gzipped, uuencoded or
/// both.
///
/// # Errors
/// The file is damaged, is over a limit, or disagrees with `options`.
pub fn convert(file: &[u8], options: &Options) -> Result<FontBuf, Error> {
    convert_named(file, "", options).map(|converted| converted.font)
}

/// [`convert`] for the file at `path`, whose name may give its character set.
///
/// # Errors
/// As for [`convert`].
pub fn convert_named(file: &[u8], path: &str, options: &Options) -> Result<Converted, Error> {
    let file = unwrap(file)?;
    let (font, guess) = if file.starts_with(b"VFNT") && options.layout == Layout::default() {
        (copy_vfnt(&file, options)?, None)
    } else {
        let (glyphs, guess) = parse(&file, options)?.named(path)?;
        (glyphs.finish()?, guess)
    };
    match (options.size, Size::of(&font)) {
        (Some(stated), found) if stated != found => bail!("this font is {found}, not {stated}"),
        _ => Ok(Converted { font, guess }),
    }
}

/// `regular` with the glyphs of `bold`, which has the same size, for bold text.
pub(crate) fn with_bold(regular: &FontBuf, bold: &FontBuf) -> Result<FontBuf, Error> {
    let merge = || {
        let mut builder = Builder::new(regular.font().width(), regular.font().height())?;
        for (font, maps) in
            [(regular.font(), [Map::Normal, Map::NormalRight]), (bold.font(), [Map::Bold, Map::BoldRight])]
        {
            let first = builder.glyph_count();
            for glyph in (0..font.glyph_count()).filter_map(|number| font.glyph(number)) {
                builder.add_glyph(glyph)?;
            }
            for (from, to) in [Map::Normal, Map::NormalRight].into_iter().zip(maps) {
                font.mappings(from)
                    .try_for_each(|(character, glyph)| builder.map(character, to, first + glyph))?;
            }
        }
        builder.finish()
    };
    merge().map_err(Error::new)
}

/// What is inside gzip and uuencode, in either order.
fn unwrap(file: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    let file = gzip::unwrap(file)?;
    if file.is_empty() {
        bail!("the file is empty");
    }
    let Some(text) = text::decode(&file).ok().filter(|text| !bdf::recognise(text)) else { return Ok(file) };
    match uuencode::decode(&text)? {
        Some(data) => Ok(gzip::unwrap(&data)?.into_owned().into()),
        None => Ok(file),
    }
}

fn parse(file: &[u8], options: &Options) -> Result<Glyphs, Error> {
    // The first bytes of a raw font can pass for the shorter magic numbers.
    let may_be_raw = options.layout != Layout::default();
    let parse = match file {
        _ if file.starts_with(psf::MAGIC_2) => psf::parse_2,
        _ if file.starts_with(pcf::MAGIC) => pcf::parse,
        _ if has_outlines(file) => bail!("this is an outline font, not a bitmap one"),
        _ if consctl_opentype::recognise(file) => opentype::parse_bitmaps,
        _ if file.starts_with(psf::MAGIC_1) && !may_be_raw => psf::parse_1,
        _ if code_page::recognise(file) && !may_be_raw => code_page::parse,
        _ => return parse_text_or_raw(file, options),
    };
    refuse_layout(options).and_then(|()| parse(file, options))
}

fn parse_text_or_raw(file: &[u8], options: &Options) -> Result<Glyphs, Error> {
    match text::decode(file) {
        Ok(text) if bdf::recognise(&text) => refuse_layout(options).and_then(|()| bdf::parse(&text, options)),
        Ok(text) if sbf::recognise(&text) => refuse_layout(options).and_then(|()| sbf::parse(&text)),
        Ok(text) if hex::recognise(&text) => refuse_layout(options).and_then(|()| hex::parse(&text, options)),
        Ok(text) => screen_map::refuse_linux_keymap(&text).and_then(|()| raw::parse(file, options)),
        Err(not_text) => raw::parse(file, options).map_err(|not_raw| match file.contains(&0) {
            true => not_raw,
            false => Error::new(not_text),
        }),
    }
}

/// The encoding of a BDF or PCF font that names this character set. One that names none is Latin-1 to X11.
fn x11_encoding(options: &Options, character_set: Option<&str>) -> Result<Encoding, Error> {
    match (options.encoding, character_set) {
        (None, Some(name)) => name.parse().map_err(|unknown| error!("{unknown}, with --encoding")),
        (stated, _) => Ok(stated.unwrap_or(Encoding::Iso)),
    }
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
    FontBuf::parse(copy(file)?).map_err(Error::new)
}

/// The size of a glyph in pixels, within tem's limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Size {
    width: usize,
    height: usize,
}

impl Size {
    /// For an outline font, when nothing else gives a size.
    pub(crate) const SMOOTH: Self = Self { width: 12, height: 24 };

    fn new(width: usize, height: usize) -> Result<Self, Error> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            bail!("glyphs of {width}x{height} pixels: each side must be 1 to {MAX_SIDE}");
        }
        Ok(Self { width, height })
    }

    pub(crate) fn of(font: &FontBuf) -> Self {
        Self { width: font.font().width(), height: font.font().height() }
    }

    pub(crate) fn of_cell(typeface: &tem_outline::Typeface) -> Self {
        let (width, height) = typeface.cell();
        Self { width, height }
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
