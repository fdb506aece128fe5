//! The picture of a cell: its character with the marks, attributes and magnification that shape it.

use core::ops::RangeInclusive;

use tem_core::{Attrs, Cell, Terminal};
use tem_font::{Bitmap, Face, Part, compose};
use visual_io::Geometry;

use crate::lines::add_lines;
use crate::variant::Variant;

/// Where the emulator puts the characters of a soft font.
const SOFT_CHARACTERS: RangeInclusive<char> = '\u{10fe00}'..='\u{10feff}';

/// Fonts that are asked before the face is.
pub(crate) trait Spares {
    /// The picture of `text` at the size of the face's font, in the style of `variant`.
    fn bitmap(&self, face: &Face, text: &[char], part: Part, variant: Variant) -> Option<Bitmap>;
}

/// Makes the pictures of one terminal's cells.
#[derive(Clone, Copy)]
pub(crate) struct GlyphMaker<'a> {
    pub(crate) face: &'a Face<'a>,
    terminal: Option<&'a Terminal<'a>>,
    pub(crate) spares: Option<&'a dyn Spares>,
    /// The size of a picture.
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl<'a> GlyphMaker<'a> {
    /// Pictures are the size of the font, or of a text mode's glyphs.
    #[inline]
    pub(crate) fn new(
        geometry: &Geometry,
        face: &'a Face<'a>,
        terminal: Option<&'a Terminal<'a>>,
        spares: Option<&'a dyn Spares>,
    ) -> GlyphMaker<'a> {
        let (width, height) = if geometry.format.is_text() {
            (8, geometry.cell_height.into())
        } else {
            (face.font.width(), face.font.height())
        };
        GlyphMaker { face, terminal, spares, width, height }
    }

    pub(crate) fn picture(&self, cell: Cell, variant: Variant) -> Bitmap {
        let picture = self.with_text(cell, |text| self.character(text, part(cell, variant), variant));
        self.finish(picture, variant)
    }

    /// Writes that picture as [`Bitmap::to_bytes`] does.
    pub(crate) fn write(&self, cell: Cell, variant: Variant, out: &mut [u8]) {
        let is_bare = variant == Variant::PLAIN && cell.is_simple() && !cell.is_wide() && !self.is_soft(cell);
        let has_spare =
            |spares: &dyn Spares| spares.bitmap(self.face, &[cell.ch()], Part::Whole, variant).is_some();
        match is_bare.then(|| self.face.verbatim(cell.ch())).flatten() {
            Some(bytes) if bytes.len() == out.len() && !self.spares.is_some_and(has_spare) => {
                out.copy_from_slice(bytes)
            }
            _ => self.picture(cell, variant).to_bytes(out),
        }
    }

    /// Adds the lines to a cell's picture, and gives the cell's share of that on a row of double size.
    pub(crate) fn finish(&self, mut picture: Bitmap, variant: Variant) -> Bitmap {
        add_lines(&mut picture, variant);
        let ([across, down], [col, row]) = variant.magnification();
        if across == 1 {
            return picture;
        }
        let mut share = Bitmap::new(self.width, self.height);
        share.paint(|x, y| picture.get((col * self.width + x) / across, (row * self.height + y) / down));
        share
    }

    /// Calls `read` with the cell's character and all that is joined to it.
    pub(crate) fn with_text<T>(&self, cell: Cell, read: impl FnOnce(&[char]) -> T) -> T {
        match self.terminal {
            Some(terminal) if cell.is_cluster() => read(&terminal.cluster(cell)),
            _ => read(&[cell.ch()]),
        }
    }

    /// Whether the picture belongs to the terminal's soft font, and so may change under the same character.
    pub(crate) fn is_soft(&self, cell: Cell) -> bool {
        SOFT_CHARACTERS.contains(&cell.ch())
    }

    /// Whether every cell with the same bits has the same picture, now and later.
    pub(crate) fn is_lasting(&self, cell: Cell) -> bool {
        !self.is_soft(cell) && !cell.is_image() && cell.is_cluster() == cell.has_marks()
    }

    fn character(&self, text: &[char], part: Part, variant: Variant) -> Bitmap {
        let (base, spare) =
            (text[0], self.spares.and_then(|spares| spares.bitmap(self.face, text, part, variant)));
        let mut picture = spare.unwrap_or_else(|| self.compose(text, part, variant));
        if picture.height() < self.height && !Face::joins(base) && !SOFT_CHARACTERS.contains(&base) {
            // A short font in a text mode's taller cell is better padded than stretched.
            let mut padded = Bitmap::new(picture.width(), self.height);
            padded.overlay(&picture, 0, (self.height - picture.height()) as isize / 2);
            picture = padded;
        }
        picture.resize(self.width, self.height);
        picture
    }

    /// Lays the marks over the base, from the face alone.
    fn compose(&self, text: &[char], part: Part, variant: Variant) -> Bitmap {
        let (text, part) = match (second_letter(text), part) {
            (Some(at), Part::Left) => (&text[..at], Part::Whole),
            (Some(at), Part::Right) => (&text[at..], Part::Whole),
            _ => (text, part),
        };
        // Of a joined emoji only the first part shows.
        let marks = text[1..]
            .iter()
            .copied()
            .take_while(|mark| !matches!(mark, '\u{200d}' | '\u{1f3fb}'..='\u{1f3ff}'));
        let ((base, marks), bold) = (composed(text[0], marks), variant.has(Attrs::BOLD));
        let mut picture = self.soft(base, bold).unwrap_or_else(|| self.face.picture(base, part, bold));
        for mark in marks.filter_map(|mark| self.face.mark(mark, part)) {
            picture.overlay(&mark, 0, 0);
        }
        if variant.has(Attrs::ITALIC) && part == Part::Whole && !Face::joins(base) {
            picture.slant();
        }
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
}

pub(crate) fn part(cell: Cell, variant: Variant) -> Part {
    match (variant.is_tail() || cell.is_wide_tail(), cell.is_wide()) {
        (true, _) => Part::Right,
        (_, true) => Part::Left,
        _ => Part::Whole,
    }
}

/// Where the second letter of a flag or of an Indic conjunct starts. With no shaping, each gets a cell.
fn second_letter(text: &[char]) -> Option<usize> {
    let ends_letter = |&ch: &char| {
        matches!(ch, '\u{1f1e6}'..='\u{1f1ff}')
            || matches!(ch, '\u{900}'..='\u{d7f}') && u32::from(ch) & 0x7f == 0x4d
    };
    let end = text.iter().position(ends_letter)? + 1;
    (end..text.len()).find(|&at| !Face::is_invisible(text[at]))
}

/// `base` with as many marks composed into it as Unicode allows, and the marks left over.
pub(crate) fn composed(
    mut base: char,
    marks: impl Iterator<Item = char>,
) -> (char, impl Iterator<Item = char>) {
    let mut marks = marks.peekable();
    while let Some(both) = marks.peek().and_then(|&mark| compose(base, mark)) {
        base = both;
        marks.next();
    }
    (base, marks)
}
