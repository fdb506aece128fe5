//! A picture for every character, from whichever source has one.

use crate::bitmap::Bitmap;
use crate::lookalike::lookalike;
use crate::vfnt::{Font, Map, is_drawn, pinned};
use crate::{cp437, drawn, numbered};

/// The part of a character that a cell shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Left,
    Right,
}

/// Fonts that are brought to the size of any cell: one for a cell's width, one for two.
#[derive(Clone, Copy, Debug)]
pub struct Fallback<'a> {
    pub(crate) narrow: Font<'a>,
    pub(crate) wide: Font<'a>,
    /// A pointer, so that a program without a fallback links none of that code.
    pub(crate) draw_shape: fn(char, &mut Bitmap) -> bool,
}

/// A font, and where to look for what it lacks.
#[derive(Clone, Copy, Debug)]
pub struct Face<'a> {
    pub font: Font<'a>,
    pub fallback: Option<&'a Fallback<'a>>,
}

impl Face<'_> {
    /// The picture of `ch` at the size of the font: its own, else its look-alike's, else the replacement.
    pub fn picture(&self, ch: char, part: Part, bold: bool) -> Bitmap {
        self.exact(ch, part, bold)
            .or_else(|| self.exact(lookalike(ch)?, part, bold))
            .or_else(|| self.exact(char::REPLACEMENT_CHARACTER, part, false))
            .unwrap_or_else(|| {
                let mut frame = self.blank();
                drawn::missing(&mut frame);
                cut(frame, part)
            })
    }

    /// The picture of `ch` itself, if there is one.
    pub fn exact(&self, ch: char, part: Part, bold: bool) -> Option<Bitmap> {
        // A font that does not number its glyphs is taken to have them in a PC's order.
        let (ch, is_own) = match numbered::number(ch) {
            Some(number) if self.font.numbered_glyph(number).is_some() => (numbered::direct(number), true),
            Some(number) => (cp437::decode(number), true),
            None => (ch, !self.font.is_number(ch)),
        };
        if matches!(ch, ' ' | '\0') {
            return Some(self.blank());
        }
        if let Some(pinned) = pinned(ch) {
            if let Some(picture) = from_font(&self.font, pinned, part, [Map::Normal, Map::NormalRight]) {
                return Some(picture);
            }
            let mut picture = self.blank();
            drawn::draw(ch, &mut picture);
            return Some(cut(picture, part));
        }
        let own = |maps| if is_own { from_font(&self.font, ch, part, maps) } else { None };
        if bold && let Some(picture) = own([Map::Bold, Map::BoldRight]) {
            return Some(picture);
        }
        let mut picture = match own([Map::Normal, Map::NormalRight]) {
            Some(picture) => picture,
            None => {
                let (fallback, mut shape) = (self.fallback?, self.blank());
                if (fallback.draw_shape)(ch, &mut shape) {
                    cut(shape, part)
                } else {
                    fallback.picture(ch, part)?
                }
            }
        };
        picture.resize(self.font.width(), self.font.height());
        // Thickening the dense strokes of a wide character would run them together.
        if bold && part == Part::Whole && !Face::joins(ch) {
            picture.embolden();
        }
        Some(picture)
    }

    /// The font's own bytes for `ch`, if they are its whole, plain picture as they stand. That saves making one.
    pub fn verbatim(&self, ch: char) -> Option<&[u8]> {
        let is_special = numbered::number(ch).is_some()
            || self.font.is_number(ch)
            || pinned(ch).is_some()
            || matches!(ch, ' ' | '\0');
        // The bits that pad a row may be anything.
        if is_special
            || !self.font.width().is_multiple_of(8)
            || self.font.glyph_of(ch, Map::NormalRight).is_some()
        {
            return None;
        }
        self.font.glyph_of(ch, Map::Normal)
    }

    /// The picture to lay over a base for a character of no width; joiners and selectors have none.
    pub fn mark(&self, mark: char, part: Part) -> Option<Bitmap> {
        if Face::is_invisible(mark) { None } else { self.exact(mark, part, false) }
    }

    /// Whether `mark` is a joiner, a selector, a tag or the like, which has no picture.
    pub fn is_invisible(mark: char) -> bool {
        matches!(u32::from(mark), 0xad | 0x34f | 0x61c | 0x1160 | 0x180b..=0x180f | 0x200b..=0x206f | 0x3164
            | 0xfe00..=0xfe0f | 0xfeff | 0xffa0 | 0xfff9..=0xfffb | 0xe_0000..=0xe_0fff)
    }

    /// Whether `ch` is made to meet its neighbours. It must not be slanted or thickened.
    pub fn joins(ch: char) -> bool {
        is_drawn(ch)
            || matches!(u32::from(ch), 0xe0b0..=0xe0d7 | 0x1cd00..=0x1cde5 | 0x1cea0..=0x1ceaf | 0x1fb3c..=0x1fbaf
                | 0x1fbce..=0x1fbef)
    }

    fn blank(&self) -> Bitmap {
        Bitmap::new(self.font.width(), self.font.height())
    }
}

impl Fallback<'_> {
    fn picture(&self, ch: char, part: Part) -> Option<Bitmap> {
        let Some(wide) = load(&self.wide, ch, Map::Normal) else {
            return Some(cut(load(&self.narrow, ch, Map::Normal)?, part));
        };
        let (half, height) = (wide.width() / 2, wide.height());
        Some(match part {
            Part::Whole => wide,
            Part::Left => wide.resized(0..half, 0..height, half, height),
            Part::Right => wide.resized(half..2 * half, 0..height, half, height),
        })
    }
}

fn load(font: &Font, ch: char, map: Map) -> Option<Bitmap> {
    Some(Bitmap::from_bytes(font.width(), font.height(), font.glyph_of(ch, map)?))
}

/// The font and the terminal may disagree on how wide a character is; the terminal decides.
fn from_font(font: &Font, ch: char, part: Part, [left, right]: [Map; 2]) -> Option<Bitmap> {
    let left = load(font, ch, left)?;
    let Some(right) = load(font, ch, right) else { return Some(cut(left, part)) };
    Some(match part {
        Part::Left => left,
        Part::Right => right,
        Part::Whole => {
            let (width, height) = (font.width(), font.height());
            let mut both = Bitmap::new(width, height);
            for (half, x) in [(left, 0), (right, width / 2)] {
                both.overlay(&half.resized(0..width, 0..height, width.div_ceil(2), height), x as isize, 0);
            }
            both
        }
    })
}

/// One cell's share of a narrow picture that stands in the middle of two.
fn cut(picture: Bitmap, part: Part) -> Bitmap {
    let width = picture.width() as isize;
    let x = match part {
        Part::Whole => return picture,
        Part::Left => width / 2,
        Part::Right => width / 2 - width,
    };
    let mut share = Bitmap::new(picture.width(), picture.height());
    share.overlay(&picture, x, 0);
    share
}
