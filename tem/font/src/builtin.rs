//! The fonts inside the program, and which of them suits a display.
//!
//! Each is a static of its own, so a program carries only those that it names.

use crate::face::Fallback;
use crate::vfnt::{Font, MAX_SIDE};

macro_rules! font {
    ($name:literal) => {
        Font::built_in(include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".fnt")))
    };
}

/// A built-in font. Each covers Latin, Greek and Cyrillic.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    /// Its size, such as `8x16`.
    pub name: &'static str,
    pub font: Font<'static>,
}

/// The 8x8 font by itself, for a kernel.
pub static SMALL: Font<'static> = font!("8x8");
/// The 8x14 font by itself, for a kernel.
pub static MEDIUM: Font<'static> = font!("8x14");
/// The 8x16 font by itself, for a kernel.
pub static STANDARD: Font<'static> = font!("8x16");

/// Every built-in font, by ascending height.
pub static ALL: [Builtin; 7] = [
    Builtin { name: "8x8", font: SMALL },
    Builtin { name: "6x12", font: font!("6x12") },
    Builtin { name: "8x14", font: MEDIUM },
    Builtin { name: "8x16", font: STANDARD },
    Builtin { name: "12x24", font: font!("12x24") },
    Builtin { name: "16x32", font: font!("16x32") },
    Builtin { name: "32x64", font: font!("32x64") },
];

/// Unicode's first two planes, CJK and emoji included, and every [`Shape`](crate::Shape), for what a font lacks.
/// It takes 2 MiB.
pub static FALLBACK: Fallback<'static> =
    Fallback { narrow: font!("narrow"), wide: font!("wide"), draw_shape: crate::drawn::draw_shape };

/// The largest whole-number scale.
pub const MAX_SCALE: usize = 8;

/// Text grows with the display only while this many columns and rows remain.
const ROOMY: (usize, usize) = (128, 45);
/// On a small display, text shrinks until there are this many.
const CLASSIC: (usize, usize) = (80, 25);

pub fn by_name(name: &str) -> Option<&'static Builtin> {
    ALL.iter().find(|builtin| builtin.name == name)
}

/// The font for a text mode whose cells have this many scan lines: the tallest 8-pixel one that fits.
pub fn for_text_mode(scan_lines: usize) -> &'static Builtin {
    let fits = |builtin: &&Builtin| builtin.font.width() == 8 && builtin.font.height() <= scan_lines;
    ALL.iter().rfind(fits).unwrap_or(&ALL[0])
}

/// The font and the scale for a display of this many pixels.
pub fn for_display(width: usize, height: usize) -> (&'static Builtin, usize) {
    let gives = |font: &Font, (cols, rows)| width / font.width() >= cols && height / font.height() >= rows;
    // Of two that give the same cell the later wins, which has the finer glyphs.
    let roomy = ALL
        .iter()
        .filter(|builtin| builtin.font.height() >= STANDARD.height() && gives(&builtin.font, ROOMY))
        .map(|builtin| (builtin, scale_for(&builtin.font, width, height)))
        .max_by_key(|(builtin, scale)| builtin.font.height() * scale);
    roomy.unwrap_or_else(|| {
        let classic = |builtin: &&Builtin| builtin.font.width() == 8 && gives(&builtin.font, CLASSIC);
        (ALL.iter().rfind(classic).unwrap_or(&ALL[0]), 1)
    })
}

/// The scale at which any font is readable on a display of this many pixels.
pub fn scale_for(font: &Font, width: usize, height: usize) -> usize {
    let scale = (width / (font.width() * ROOMY.0)).min(height / (font.height() * ROOMY.1));
    scale.clamp(1, max_scale(font))
}

/// The largest scale for `font`: no side of a cell may pass [`MAX_SIDE`].
pub fn max_scale(font: &Font) -> usize {
    (MAX_SIDE / font.width().max(font.height())).min(MAX_SCALE)
}
