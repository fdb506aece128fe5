//! The characters that a program draws itself, with DECDLD.

use crate::buffer::{Buffer, Memory};
use crate::parser::Params;

/// Cells hold a soft character as this plus its code, which is in a private-use plane.
pub(crate) const SOFT_FONT_BASE: u32 = 0x10_fe00;

const GLYPHS: usize = 96;
const MAX_WIDTH: usize = 16;
const MAX_HEIGHT: usize = 32;

/// A character that a program defined with DECDLD. It is to be scaled to fill the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SoftGlyph<'a> {
    /// At most 16.
    pub width: usize,
    /// From the top, at most 32; bit 15 is the leftmost pixel.
    pub rows: &'a [u16],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    /// The name that selects the font, padded with zeros.
    pub(crate) name: [u8; 3],
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// A bit for each glyph that was loaded.
    pub(crate) defined: u128,
}

pub(crate) struct SoftFont<'a> {
    pub(crate) shape: Shape,
    /// `MAX_HEIGHT` rows for each glyph, once any is loaded.
    pub(crate) rows: Buffer<'a, u16>,
}

impl SoftFont<'_> {
    pub(crate) fn new(memory: Memory) -> Self {
        Self { shape: Shape::default(), rows: Buffer::empty(memory) }
    }

    pub(crate) fn is_named(&self, name: &[u8]) -> bool {
        self.shape.name.iter().take_while(|byte| **byte != 0).eq(name)
    }

    pub(crate) fn glyph(&self, ch: char) -> Option<SoftGlyph<'_>> {
        let index = u32::from(ch).checked_sub(SOFT_FONT_BASE + 0x20)? as usize;
        (index < GLYPHS && self.shape.defined >> index & 1 != 0).then(|| SoftGlyph {
            width: self.shape.width,
            rows: &self.rows[index * MAX_HEIGHT..][..self.shape.height],
        })
    }

    /// Carries out DECDLD, or changes nothing. `data` is the name, then sixels: glyphs are
    /// separated by `;`, and the bands of six rows within one by `/`.
    pub(crate) fn load(&mut self, params: &Params, data: &[u8]) -> Option<()> {
        let name_len = 1 + data.iter().take(3).position(|byte| matches!(byte, b'0'..=b'~'))?;
        let (name, sixels) = data.split_at(name_len);
        let glyphs = || sixels.strip_suffix(b";").unwrap_or(sixels).split(|byte| *byte == b';');
        let (width, height) = matrix(params, glyphs())?;
        // A set of 94 has no character in the first place.
        let first = params.get(1).max(usize::from(params.get(7) == 0));
        self.rows.grow(GLYPHS * MAX_HEIGHT).ok()?;

        let keeps_others = params.get(2) == 1 && self.is_named(name);
        self.shape = if keeps_others {
            Shape { width: width.max(self.shape.width), height: height.max(self.shape.height), ..self.shape }
        } else {
            Shape { name: [0; 3], width, height, defined: 0 }
        };
        self.shape.name[..name_len].copy_from_slice(name);
        for (index, glyph) in (first..GLYPHS).zip(glyphs()).filter(|_| !sixels.is_empty()) {
            self.shape.defined |= 1 << index;
            let rows = &mut self.rows[index * MAX_HEIGHT..][..MAX_HEIGHT];
            rows.fill(0);
            for (rows, band) in rows.chunks_mut(6).zip(bands(glyph)) {
                for (col, sixel) in band.take(width).enumerate() {
                    for (bit, row) in rows.iter_mut().enumerate() {
                        *row |= u16::from(sixel >> bit & 1) << (15 - col);
                    }
                }
            }
        }
        Some(())
    }

    pub(crate) fn is_sound(&self) -> bool {
        let Shape { width, height, defined, .. } = self.shape;
        let loaded = self.rows.len() == GLYPHS * MAX_HEIGHT && width > 0 && height > 0;
        width <= MAX_WIDTH && height <= MAX_HEIGHT && (defined == 0 || loaded)
    }
}

fn bands(glyph: &[u8]) -> impl Iterator<Item = impl Iterator<Item = u8>> {
    let is_sixel = |byte: &&u8| matches!(byte, b'?'..=b'~');
    glyph.split(|byte| *byte == b'/').map(move |band| band.iter().filter(is_sixel).map(|byte| byte - b'?'))
}

/// The size of the glyphs. Its default differs from one DEC terminal to the next, so where a font
/// gives none, its data tell which terminal it was made for.
fn matrix<'a>(params: &Params, glyphs: impl Iterator<Item = &'a [u8]>) -> Option<(usize, usize)> {
    const VT220: (usize, usize) = (8, 10);
    const VT320: (usize, usize) = (15, 12);
    const VT420: (usize, usize) = (10, 16);
    let (mut columns, mut depth) = (0, 0);
    for (index, band) in glyphs.flat_map(|glyph| bands(glyph).enumerate()) {
        (columns, depth) = (columns.max(band.count()), depth.max(index + 1));
    }
    let guess = match (columns, depth) {
        (..=8, ..=2) => VT220,
        (_, ..=2) => VT320,
        (..=10, 3) => VT420,
        _ => (columns.clamp(1, MAX_WIDTH), MAX_HEIGHT.min(6 * depth)),
    };
    let (width, height) = match (params.get(3), params.get(6)) {
        (2..=4, _) => VT220,
        (width, height) => {
            (if width == 0 { guess.0 } else { width }, if height == 0 { guess.1 } else { height })
        }
    };
    (width <= MAX_WIDTH && height <= MAX_HEIGHT).then_some((width, height))
}
