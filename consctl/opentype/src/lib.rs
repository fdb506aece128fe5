//! Converts TrueType and OpenType fonts to [VOUT](tem_outline), which tem loads.
//!
//! consctl uses it for a user's files, and the build for the built-in faces.
#![no_std]

extern crate alloc;

#[cfg(feature = "color")]
mod color;
mod outlines;
mod sequences;
pub mod strikes;

use alloc::collections::BTreeMap;
use alloc::string::String;
use core::fmt;

use skrifa::instance::Location;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use tem_outline::{Builder, Metrics, Style};

use crate::outlines::Outlines;

const REGULAR_WEIGHT: f32 = 400.0;
const BOLD_WEIGHT: f32 = 700.0;

/// Why a font is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    Damaged,
    /// It has no characters in Unicode, or only glyphs of a kind that is not read.
    NothingToDraw,
    Vout(tem_outline::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Damaged => f.write_str("this TrueType or OpenType font is damaged or cut short"),
            Error::NothingToDraw => f.write_str(
                "this font has no outlines or colour bitmaps for any character; COLR and SVG glyphs are not read",
            ),
            Error::Vout(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

impl From<tem_outline::Error> for Error {
    fn from(error: tem_outline::Error) -> Error {
        Error::Vout(error)
    }
}

/// Whether `file` starts as a TrueType or OpenType font, or a collection of them, does.
pub fn recognise(file: &[u8]) -> bool {
    match file {
        [b'O', b'T', b'T', b'O', ..] | [b't', b't', b'c', b'f', ..] | [b't', b'r', b'u', b'e', 0, ..] => true,
        // A raw font may start so too, but not go on with the name of a table.
        [0, 1, 0, 0, rest @ ..] => {
            rest.get(8..12).is_some_and(|tag| tag.iter().all(|byte| (b' '..=b'z').contains(byte)))
        }
        _ => false,
    }
}

/// A font file, or the first font of a collection.
#[derive(Clone)]
pub struct Source<'a> {
    font: FontRef<'a>,
    /// What a variable font is set to, unless it is to be bold.
    weight: f32,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a [u8]) -> Result<Source<'a>, Error> {
        let font = FontRef::from_index(file, 0).map_err(|_| Error::Damaged)?;
        let is_inside = |start: u32, length: u32| u64::from(start) + u64::from(length) <= file.len() as u64;
        let is_whole = font
            .table_directory
            .table_records()
            .iter()
            .all(|table| is_inside(table.offset(), table.length()));
        if is_whole { Ok(Source { font, weight: REGULAR_WEIGHT }) } else { Err(Error::Damaged) }
    }

    /// Whether it is a variable font that can be bold by itself.
    pub fn has_weights(&self) -> bool {
        self.font.axes().get_by_tag(Tag::new(b"wght")).is_some()
    }

    /// A variable font at another weight than 400.
    pub fn with_weight(self, weight: u16) -> Source<'a> {
        Source { weight: weight.into(), ..self }
    }

    fn location(&self, style: Style) -> Location {
        self.font.axes().location([("wght", if style.is_bold() { BOLD_WEIGHT } else { self.weight })])
    }

    fn characters(&self) -> impl Iterator<Item = (char, GlyphId)> + use<'a> {
        // A damaged table can repeat its ranges without end.
        let mappings = self.font.charmap().mappings().take(char::MAX as usize);
        mappings
            .filter_map(|(code, glyph)| Some((char::from_u32(code).filter(|ch| !ch.is_control())?, glyph)))
    }
}

/// Gathers the faces of a family into one typeface.
pub struct Family {
    builder: Builder,
    cell: (usize, usize),
    metrics: Metrics,
}

impl Family {
    /// Starts with the regular face, for a cell of this width and height.
    pub fn new(regular: &Source, cell: (usize, usize)) -> Result<Family, Error> {
        let metrics = Outlines::new(regular, Style::Regular).metrics();
        let mut family = Family { builder: Builder::default(), cell, metrics };
        family.add(regular, Style::Regular)?;
        Ok(family)
    }

    pub fn add(&mut self, source: &Source, style: Style) -> Result<(), Error> {
        let mut outlines = Outlines::new(source, style);
        let singles = source.characters().map(|(ch, glyph)| (String::from(ch), glyph));
        let (mut added, mut has_ink) = (BTreeMap::new(), false);
        for (text, glyph) in singles.chain(sequences::joined(source)) {
            let id = match added.get(&glyph) {
                Some(&id) => id,
                None => match self.add_picture(source, glyph)? {
                    Some(id) => Some(id),
                    None => outlines.add(&mut self.builder, glyph)?,
                },
            };
            added.insert(glyph, id);
            if let Some(id) = id {
                self.builder.map(&text, style, id);
                has_ink = true;
            }
        }
        if has_ink { Ok(()) } else { Err(Error::NothingToDraw) }
    }

    /// The VOUT file.
    pub fn finish(self) -> Result<alloc::vec::Vec<u8>, Error> {
        Ok(self.builder.finish(self.cell, self.metrics)?)
    }

    #[cfg(feature = "color")]
    fn add_picture(
        &mut self,
        source: &Source,
        glyph: GlyphId,
    ) -> Result<Option<tem_outline::GlyphId>, Error> {
        color::add(&mut self.builder, source, glyph, self.cell.1)
    }

    #[cfg(not(feature = "color"))]
    fn add_picture(&mut self, _: &Source, _: GlyphId) -> Result<Option<tem_outline::GlyphId>, Error> {
        Ok(None)
    }
}
