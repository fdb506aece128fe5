//! The fonts that screens can use: those built in, and those loaded.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::{ENOENT, ENOSPC, EPERM};
use tem_font::builtin::{self, Builtin};
use tem_font::{Builder, Font, FontBuf};
use tem_outline::Typeface;
use tem_smooth::Spare;

use crate::{refusals, values};

const MAX_FONTS: usize = 64;
const MAX_TOTAL_BYTES: usize = 32 << 20;
/// What a screen's `font` takes besides names.
const RESERVED_NAMES: [&str; 2] = ["auto", "next"];
/// The adapter draws no wider glyphs in a text mode.
pub(crate) const TEXT_MODE_WIDTH: usize = 8;

/// The built-in outline face for the cell of a bitmap font, which stands in for it where there are no shades.
pub(crate) struct Smooth {
    name: &'static str,
    bitmaps: &'static Builtin,
}

static SMOOTH: [Smooth; 4] = [
    Smooth { name: "smooth-8x16", bitmaps: &builtin::ALL[3] },
    Smooth { name: "smooth-12x24", bitmaps: &builtin::ALL[4] },
    Smooth { name: "smooth-16x32", bitmaps: &builtin::ALL[5] },
    Smooth { name: "smooth-32x64", bitmaps: &builtin::ALL[6] },
];

/// A checked font in either format.
pub(crate) struct FontFile {
    /// Beside outlines it has no characters, and only gives the size of the cell.
    bitmaps: Rc<FontBuf>,
    outlines: Option<Typeface>,
}

impl FontFile {
    pub(crate) fn bytes(&self) -> &[u8] {
        self.outlines.as_ref().map_or(self.bitmaps.font().bytes(), Typeface::bytes)
    }
}

impl From<FontBuf> for FontFile {
    fn from(font: FontBuf) -> Self {
        Self { bitmaps: Rc::new(font), outlines: None }
    }
}

pub(crate) struct Loaded {
    name: String,
    file: FontFile,
}

/// A font with its name. Two are equal if they are the very same.
#[derive(Clone)]
pub(crate) enum NamedFont {
    Builtin(&'static Builtin),
    Smooth(&'static Smooth),
    Loaded(Rc<Loaded>),
}

impl NamedFont {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Smooth(smooth) => smooth.name,
            Self::Loaded(loaded) => &loaded.name,
        }
    }

    /// Its bitmaps, which have the size of its cell.
    #[inline]
    pub(crate) fn font(&self) -> Font<'_> {
        match self {
            Self::Builtin(builtin) | Self::Smooth(Smooth { bitmaps: builtin, .. }) => builtin.font,
            Self::Loaded(loaded) => loaded.file.bitmaps.font(),
        }
    }

    pub(crate) fn outlines(&self) -> Option<Typeface> {
        match self {
            Self::Builtin(_) => None,
            Self::Smooth(_) => Some(tem_smooth::builtin::text()),
            Self::Loaded(loaded) => loaded.file.outlines.clone(),
        }
    }

    /// Its file.
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Builtin(builtin) => builtin.font.bytes(),
            Self::Smooth(_) => &tem_smooth::builtin::TEXT,
            Self::Loaded(loaded) => loaded.file.bytes(),
        }
    }

    /// It as one of a screen's fallback fonts.
    pub(crate) fn spare(&self) -> Spare {
        match (self.outlines(), self) {
            (Some(typeface), _) => Spare::Outlines(typeface),
            (None, Self::Builtin(builtin) | Self::Smooth(Smooth { bitmaps: builtin, .. })) => {
                Spare::BuiltIn(builtin.font)
            }
            (None, Self::Loaded(loaded)) => Spare::Bitmaps(loaded.file.bitmaps.clone()),
        }
    }

    /// The smooth font with the cell of this built-in one, if there is one.
    pub(super) fn smoothed(self) -> Self {
        let twin = SMOOTH.iter().find(|smooth| self == Self::Builtin(smooth.bitmaps));
        twin.map_or(self, Self::Smooth)
    }

    pub(crate) fn is_builtin(&self) -> bool {
        !matches!(self, Self::Loaded(_))
    }

    pub(crate) fn suits_text_mode(&self, scan_lines: usize) -> bool {
        self.outlines().is_none()
            && self.font().width() <= TEXT_MODE_WIDTH
            && self.font().height() == scan_lines
    }
}

impl PartialEq for NamedFont {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Builtin(one), Self::Builtin(other)) => core::ptr::eq(*one, *other),
            (Self::Smooth(one), Self::Smooth(other)) => core::ptr::eq(*one, *other),
            (Self::Loaded(one), Self::Loaded(other)) => Rc::ptr_eq(one, other),
            _ => false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Fonts {
    /// In the order of loading.
    loaded: Vec<Rc<Loaded>>,
}

impl Fonts {
    pub(crate) fn loaded(&self) -> impl DoubleEndedIterator<Item = NamedFont> {
        self.loaded.iter().cloned().map(NamedFont::Loaded)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = NamedFont> {
        builtin::ALL
            .iter()
            .map(NamedFont::Builtin)
            .chain(SMOOTH.iter().map(NamedFont::Smooth))
            .chain(self.loaded())
    }

    pub(crate) fn get(&self, name: &str) -> Result<NamedFont> {
        self.all().find(|font| font.name() == name).ok_or_else(|| {
            let names: Vec<String> = self.all().map(|font| font.name().into()).collect();
            Refusal::new(ENOENT, format!("no such font; there are: {}", names.join(", ")))
        })
    }

    /// As on a VGA, each size of cell has one font: the last loaded, or else a built-in one.
    pub(crate) fn for_text_mode(&self, scan_lines: usize) -> NamedFont {
        let loaded = self.loaded().rfind(|font| font.suits_text_mode(scan_lines));
        loaded.unwrap_or(NamedFont::Builtin(builtin::for_text_mode(scan_lines)))
    }

    pub(crate) fn check_name(name: &str) -> Result<()> {
        values::check_name(name)?;
        if Self::default().all().any(|builtin| builtin.name() == name) || RESERVED_NAMES.contains(&name) {
            return Err(Refusal::new(EPERM, format!("{name} is built in; load a copy under another name")));
        }
        Ok(())
    }

    /// Refuses a font that cannot be added under this name.
    pub(crate) fn check_addition(&self, name: &str, file: &FontFile) -> Result<()> {
        Self::check_name(name)?;
        let others = || self.loaded.iter().filter(|loaded| loaded.name != name);
        let bytes: usize = others().map(|loaded| loaded.file.bytes().len()).sum();
        if others().count() >= MAX_FONTS || bytes + file.bytes().len() > MAX_TOTAL_BYTES {
            let reason = format!("at most {MAX_FONTS} fonts of {MAX_TOTAL_BYTES} bytes in all can be loaded");
            return Err(Refusal::new(ENOSPC, reason));
        }
        Ok(())
    }

    /// Adds a font, in place of any of that name.
    pub(super) fn insert(&mut self, name: &str, file: FontFile) -> Result<()> {
        self.check_addition(name, &file)?;
        self.remove(name);
        self.loaded.push(Rc::new(Loaded { name: name.into(), file }));
        Ok(())
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.loaded.retain(|loaded| loaded.name != name);
    }

    pub(crate) fn list(&self) -> String {
        values::lines(self.all().map(|named| {
            let font = named.font();
            let origin = if named.is_builtin() { "builtin" } else { "loaded" };
            let glyphs =
                named.outlines().map_or(font.glyph_count() as usize, |typeface| typeface.glyph_count());
            format!("{} {}x{} {glyphs} {origin}", named.name(), font.width(), font.height())
        }))
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Result<FontFile> {
    let bytes = crate::buffer::copy(bytes)?;
    if !bytes.starts_with(tem_outline::MAGIC) {
        return FontBuf::parse(bytes).map(FontFile::from).map_err(refusals::of_font);
    }
    let typeface = Typeface::parse(bytes).map_err(refusals::of_outlines)?;
    let cell = blank_font(typeface.cell()).map_err(refusals::of_font)?;
    Ok(FontFile { outlines: Some(typeface), ..cell.into() })
}

fn blank_font((width, height): (usize, usize)) -> core::result::Result<FontBuf, tem_font::Error> {
    let mut builder = Builder::new(width, height)?;
    builder.add_glyph(&alloc::vec![0; width.div_ceil(8) * height])?;
    builder.finish()
}

/// Whether more bytes could not make a font of these.
pub(crate) fn is_complete(so_far: &[u8]) -> bool {
    const HEADER_BYTES: usize = 32;
    let length = match (Font::parse(so_far), Typeface::check_length(so_far)) {
        (Err(tem_font::Error::Length { expected, .. }), _)
        | (_, Err(tem_outline::Error::Length { expected, .. })) => expected,
        _ => HEADER_BYTES,
    };
    so_far.len() >= length
}

/// A loaded font with one glyph replaced. `code` is `U+XXXX`, and `rows` are in hexadecimal.
pub(crate) fn with_glyph(font: &NamedFont, code: &str, rows: &str) -> Result<FontFile> {
    Fonts::check_name(font.name())?;
    if font.outlines().is_some() {
        return Err(Refusal::invalid("the glyphs of an outline font cannot be changed"));
    }
    font.font()
        .with_glyph(character(code)?, &hexadecimal(rows)?)
        .map(FontFile::from)
        .map_err(refusals::of_font)
}

fn character(text: &str) -> Result<char> {
    let digits = text.strip_prefix("U+").or(text.strip_prefix("u+"));
    let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    code.and_then(char::from_u32).ok_or(Refusal::invalid("expected a character such as U+0041"))
}

fn hexadecimal(text: &str) -> Result<Vec<u8>> {
    let byte = |pair: &[u8]| {
        let digit = |index: usize| char::from(*pair.get(index)?).to_digit(16);
        Some((digit(0)? << 4 | digit(1)?) as u8)
    };
    let bytes: Option<_> = text.as_bytes().chunks(2).map(byte).collect();
    bytes.ok_or(Refusal::invalid("expected the rows as pairs of hexadecimal digits"))
}
