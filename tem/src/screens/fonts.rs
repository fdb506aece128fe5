//! The fonts that screens can use: those built in, and those loaded.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::{ENOENT, ENOSPC, EPERM};
use tem_font::builtin::{self, Builtin};
use tem_font::{Font, FontBuf};

use crate::{refusals, values};

const MAX_FONTS: usize = 64;
const MAX_TOTAL_BYTES: usize = 32 << 20;
/// What a screen's `font` takes besides names.
const RESERVED_NAMES: [&str; 2] = ["auto", "next"];
/// The adapter draws no wider glyphs in a text mode.
pub(crate) const TEXT_MODE_WIDTH: usize = 8;

pub(crate) struct Loaded {
    name: String,
    font: FontBuf,
}

/// A font with its name. Two are equal if they are the very same.
#[derive(Clone)]
pub(crate) enum NamedFont {
    Builtin(&'static Builtin),
    Loaded(Rc<Loaded>),
}

impl NamedFont {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Loaded(loaded) => &loaded.name,
        }
    }

    #[inline]
    pub(crate) fn font(&self) -> Font<'_> {
        match self {
            Self::Builtin(builtin) => builtin.font,
            Self::Loaded(loaded) => loaded.font.font(),
        }
    }

    pub(crate) fn is_builtin(&self) -> bool {
        matches!(self, Self::Builtin(_))
    }

    pub(crate) fn suits_text_mode(&self, scan_lines: usize) -> bool {
        self.font().width() <= TEXT_MODE_WIDTH && self.font().height() == scan_lines
    }
}

impl PartialEq for NamedFont {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Builtin(one), Self::Builtin(other)) => core::ptr::eq(*one, *other),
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
        builtin::ALL.iter().map(NamedFont::Builtin).chain(self.loaded())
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
        if builtin::by_name(name).is_some() || RESERVED_NAMES.contains(&name) {
            return Err(Refusal::new(EPERM, format!("{name} is built in; load a copy under another name")));
        }
        Ok(())
    }

    /// Refuses a font that cannot be added under this name.
    pub(crate) fn check_addition(&self, name: &str, font: &FontBuf) -> Result<()> {
        Self::check_name(name)?;
        let others = || self.loaded.iter().filter(|loaded| loaded.name != name);
        let bytes: usize = others().map(|loaded| loaded.font.font().bytes().len()).sum();
        if others().count() >= MAX_FONTS || bytes + font.font().bytes().len() > MAX_TOTAL_BYTES {
            let reason = format!("at most {MAX_FONTS} fonts of {MAX_TOTAL_BYTES} bytes in all can be loaded");
            return Err(Refusal::new(ENOSPC, reason));
        }
        Ok(())
    }

    /// Adds a font, in place of any of that name.
    pub(super) fn insert(&mut self, name: &str, font: FontBuf) -> Result<()> {
        self.check_addition(name, &font)?;
        self.remove(name);
        self.loaded.push(Rc::new(Loaded { name: name.into(), font }));
        Ok(())
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.loaded.retain(|loaded| loaded.name != name);
    }

    pub(crate) fn list(&self) -> String {
        values::lines(self.all().map(|named| {
            let font = named.font();
            let origin = if named.is_builtin() { "builtin" } else { "loaded" };
            format!("{} {}x{} {} {origin}", named.name(), font.width(), font.height(), font.glyph_count())
        }))
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Result<FontBuf> {
    FontBuf::parse(crate::buffer::copy(bytes)?).map_err(refusals::of_font)
}

/// Whether more bytes could not make a font of these.
pub(crate) fn is_complete(so_far: &[u8]) -> bool {
    const HEADER_BYTES: usize = 32;
    so_far.len() >= HEADER_BYTES
        && !matches!(Font::parse(so_far), Err(tem_font::Error::Length { expected, actual }) if actual < expected)
}

/// A loaded font with one glyph replaced. `code` is `U+XXXX`, and `rows` are in hexadecimal.
pub(crate) fn with_glyph(font: &NamedFont, code: &str, rows: &str) -> Result<FontBuf> {
    Fonts::check_name(font.name())?;
    font.font().with_glyph(character(code)?, &hexadecimal(rows)?).map_err(refusals::of_font)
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
