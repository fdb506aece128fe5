//! TrueType and OpenType: outline and colour fonts, which become VOUT, and bitmap fonts (`.otb`), which become VFNT.

use alloc::string::ToString;
use alloc::vec::Vec;

use consctl_opentype::{Family, Source};
use tem_outline::{Style, Typeface};

use super::glyphs::Glyphs;
use super::placed::{Bounds, Cells};
use super::{Options, Size};
use crate::error::{Error, Result, bail};
use crate::format::bytes::copy;

/// Whether an unzipped file is one for [`convert_outlines`].
pub fn has_outlines(file: &[u8]) -> bool {
    file.starts_with(tem_outline::MAGIC)
        || consctl_opentype::recognise(file)
            && Source::new(file).is_ok_and(|source| source.strikes().is_empty())
}

/// Converts an outline or colour font, with the files of its other styles, for cells of `size`.
///
/// # Errors
/// A file is damaged, is of another kind or is over a limit.
pub fn convert_outlines(regular: &[u8], others: &[(Style, &[u8])], size: Size) -> Result<Typeface> {
    let cell = (size.width, size.height);
    if regular.starts_with(tem_outline::MAGIC) {
        if !others.is_empty() {
            bail!("a VOUT font has its styles inside it");
        }
        return read_vout(regular)?.with_cell(cell).map_err(Error::new);
    }
    if others.iter().any(|(_, file)| !consctl_opentype::recognise(file)) {
        bail!("the other styles of a TrueType or OpenType font must be such fonts too");
    }
    let convert = || {
        let regular = Source::new(regular)?;
        let mut family = Family::new(&regular, cell)?;
        let mut sources = Vec::from([(Style::Regular, regular)]);
        for &(style, file) in others {
            sources.push((style, Source::new(file)?));
        }
        for style in &Style::ALL[1..] {
            let given =
                |wanted: Style| sources.iter().find(|(style, _)| *style == wanted).map(|(_, source)| source);
            // A variable font is its own bold.
            let variable =
                || given(Style::new(false, style.is_italic())).filter(|source| source.has_weights());
            if let Some(source) = given(*style).or_else(variable) {
                family.add(source, *style)?;
            }
        }
        Ok(Typeface::parse(family.finish()?)?)
    };
    convert().map_err(|error: consctl_opentype::Error| Error::new(error))
}

pub(crate) fn read_vout(file: &[u8]) -> Result<Typeface> {
    Typeface::parse(copy(file)?).map_err(Error::new)
}

/// Reads the bitmaps of the size asked for, or else those nearest to 16 pixels high.
pub(super) fn parse_bitmaps(file: &[u8], options: &Options) -> Result<Glyphs> {
    if options.encoding.is_some() {
        bail!("an OpenType font is in Unicode and takes no other encoding");
    }
    let strikes = Source::new(file).map_err(Error::new)?.strikes();
    let sized = strikes.iter().filter_map(|strike| {
        Some((Size::new(strike.width as usize, (strike.ascent + strike.descent) as usize).ok()?, strike))
    });
    let suitable = sized.clone().filter(|(size, _)| options.size.is_none_or(|wanted| wanted == *size));
    let Some((_, strike)) = suitable.min_by_key(|(size, _)| size.height.abs_diff(16)) else {
        let sizes: Vec<_> = sized.map(|(size, _)| size.to_string()).collect();
        bail!("this file has no bitmap font of that size; it holds [{}]", sizes.join(", "));
    };
    let mut cells = Cells::new(strike.width, strike.ascent, strike.descent)?;
    for glyph in strike.glyphs() {
        let bounds = Bounds {
            width: glyph.width,
            height: glyph.height,
            left: glyph.left,
            bottom: glyph.top - glyph.height,
        };
        cells.add(glyph.character, glyph.advance, bounds, |x, y| {
            glyph.pixels[y * glyph.width as usize + x] >= 128
        })?;
    }
    Ok(cells.finish())
}
