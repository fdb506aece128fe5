//! The picture of a cell: its character with the marks, attributes and magnification that shape it.

use core::ops::RangeInclusive;

use tem_core::{Attrs, Cell, LineSize, Terminal};
use tem_font::{Bitmap, Face, Part, compose};
use visual_io::Geometry;

/// Where the emulator puts the characters of a soft font.
const SOFT_CHARACTERS: RangeInclusive<char> = '\u{10fe00}'..='\u{10feff}';

/// All that shapes a glyph besides its text, in eight bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant(u8);

impl Variant {
    pub(crate) const PLAIN: Variant = Variant(0);

    const BOLD: u8 = 1;
    const ITALIC: u8 = 1 << 1;
    const UNDERLINE: u8 = 1 << 2;
    const DOUBLE_UNDERLINE: u8 = 1 << 3;
    const STRIKE: u8 = 1 << 4;
    /// On a row of double size, the right half of the magnified character.
    const SECOND_HALF: u8 = 1 << 5;
    const SIZE_SHIFT: u8 = 6;

    #[inline]
    pub(crate) fn of(attrs: Attrs) -> Variant {
        let bit = |attr, bit| if attrs.contains(attr) { bit } else { 0 };
        Variant(
            bit(Attrs::BOLD, Self::BOLD)
                | bit(Attrs::ITALIC, Self::ITALIC)
                | bit(Attrs::UNDERLINE, Self::UNDERLINE)
                | bit(Attrs::DOUBLE_UNDERLINE, Self::DOUBLE_UNDERLINE)
                | bit(Attrs::STRIKE, Self::STRIKE),
        )
    }

    #[inline]
    pub(crate) fn magnified(self, size: LineSize, second_half: bool) -> Variant {
        Variant(self.0 | (size as u8) << Self::SIZE_SHIFT | if second_half { Self::SECOND_HALF } else { 0 })
    }

    /// For a text mode, which has brightness instead.
    #[inline]
    pub(crate) fn without_bold(self) -> Variant {
        Variant(self.0 & !Self::BOLD)
    }

    /// With nothing but its magnification.
    pub(crate) fn undecorated(self) -> Variant {
        Variant(self.0 & !(Self::SECOND_HALF - 1))
    }

    #[inline]
    pub(crate) fn bits(self) -> u8 {
        self.0
    }

    fn has(self, bit: u8) -> bool {
        self.0 & bit != 0
    }
}

/// Makes the pictures of one terminal's cells.
#[derive(Clone, Copy)]
pub(crate) struct Artist<'a> {
    face: &'a Face<'a>,
    terminal: Option<&'a Terminal<'a>>,
    /// The size of a picture.
    width: usize,
    pub(crate) height: usize,
}

impl<'a> Artist<'a> {
    /// Pictures are the size of the font, or of a text mode's glyphs.
    #[inline]
    pub(crate) fn new(
        geometry: &Geometry,
        face: &'a Face<'a>,
        terminal: Option<&'a Terminal<'a>>,
    ) -> Artist<'a> {
        let (width, height) = if geometry.format.is_text() {
            (8, geometry.cell_height.into())
        } else {
            (face.font.width(), face.font.height())
        };
        Artist { face, terminal, width, height }
    }

    pub(crate) fn picture(&self, cell: Cell, variant: Variant) -> Bitmap {
        let mut picture = self.character(cell, variant);
        let (width, height, stroke) = (picture.width(), picture.height(), picture.stroke());
        let mut rule = |bottom: usize| picture.fill(0..width, bottom.saturating_sub(stroke)..bottom);
        if variant.has(Variant::DOUBLE_UNDERLINE) {
            rule(height);
            rule(height.saturating_sub(2 * stroke));
        } else if variant.has(Variant::UNDERLINE) {
            rule(height - height / 12);
        }
        if variant.has(Variant::STRIKE) {
            rule(height / 2 + stroke);
        }
        self.magnify(picture, variant)
    }

    /// Whether the picture belongs to the terminal's soft font, and so may change under the same character.
    pub(crate) fn is_soft(&self, cell: Cell) -> bool {
        SOFT_CHARACTERS.contains(&cell.ch())
    }

    fn character(&self, cell: Cell, variant: Variant) -> Bitmap {
        let part = match (cell.is_wide(), cell.is_wide_tail()) {
            (true, _) => Part::Left,
            (_, true) => Part::Right,
            _ => Part::Whole,
        };
        let bold = variant.has(Variant::BOLD);
        let (base, marks) = composed(cell);
        let mut picture = self.soft(base, bold).unwrap_or_else(|| self.face.picture(base, part, bold));
        for mark in marks.filter_map(|mark| self.face.mark(mark, part)) {
            picture.overlay(&mark, 0, 0);
        }
        if variant.has(Variant::ITALIC) && part == Part::Whole && !Face::joins(base) {
            picture.slant();
        }
        if picture.height() < self.height && !Face::joins(base) && !self.is_soft(cell) {
            // A short font in a text mode's taller cell is better padded than stretched.
            let mut padded = Bitmap::new(picture.width(), self.height);
            padded.overlay(&picture, 0, (self.height - picture.height()) as isize / 2);
            picture = padded;
        }
        picture.resize(self.width, self.height);
        picture
    }

    fn soft(&self, ch: char, bold: bool) -> Option<Bitmap> {
        let glyph = self.terminal?.soft_glyph(ch)?;
        let mut picture = Bitmap::new(glyph.width, glyph.rows.len());
        picture.paint(|x, y| glyph.rows.get(y).is_some_and(|row| row << x & 0x8000 != 0));
        picture.resize(self.face.font.width(), self.face.font.height());
        if bold {
            picture.embolden();
        }
        Some(picture)
    }

    /// One cell's share of the picture at twice its width, and perhaps twice its height.
    fn magnify(&self, picture: Bitmap, variant: Variant) -> Bitmap {
        const NORMAL: u8 = LineSize::Normal as u8;
        const WIDE: u8 = LineSize::DoubleWidth as u8;
        const TOP: u8 = LineSize::DoubleTop as u8;
        let (scale, top) = match variant.0 >> Variant::SIZE_SHIFT {
            NORMAL => return picture,
            WIDE => (1, 0),
            TOP => (2, 0),
            _ => (2, self.height),
        };
        let left = if variant.has(Variant::SECOND_HALF) { self.width } else { 0 };
        let mut share = Bitmap::new(self.width, self.height);
        share.paint(|x, y| picture.get((left + x) / 2, (top + y) / scale));
        share
    }
}

/// The cell's character with as many marks composed into it as Unicode allows, and the marks left over.
pub(crate) fn composed(cell: Cell) -> (char, impl Iterator<Item = char>) {
    let (mut base, mut marks) = (cell.ch(), cell.marks().peekable());
    while let Some(both) = marks.peek().and_then(|&mark| compose(base, mark)) {
        base = both;
        marks.next();
    }
    (base, marks)
}
