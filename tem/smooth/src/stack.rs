//! Which font a character comes from.

use alloc::rc::Rc;
use alloc::vec::Vec;

use tem_font::{Bitmap, Face, Font, FontBuf, Map, Part, Shape, compose, draw_by_rule};
use tem_outline::{Glyph, Style, Typeface};

use crate::picture::Picture;
use crate::{builtin, fit};

const AS_TEXT: char = '\u{fe0e}';
const AS_EMOJI: char = '\u{fe0f}';
const JOINER: char = '\u{200d}';

/// The cells that a picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Narrow,
    Wide,
    /// An icon's own cell, and the blank after it.
    Spilling,
}

/// What a display can show of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Ink or none. Bitmaps are better there than outlines, and colour glyphs are no use.
    OneBit,
    Shades,
}

/// A picture that is asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Order<'a> {
    /// A character, and all that is joined to it.
    pub text: &'a [char],
    pub style: Style,
    /// The width and height of a cell, in pixels.
    pub cell: (usize, usize),
    pub room: Room,
    pub depth: Depth,
}

impl<'a> Order<'a> {
    pub fn new(text: &'a [char], style: Style, cell: (usize, usize), room: Room, depth: Depth) -> Order<'a> {
        Order { text, style, cell: (cell.0.max(1), cell.1.max(1)), room, depth }
    }

    /// The width and height of the picture.
    pub fn size(&self) -> (usize, usize) {
        (if self.room == Room::Narrow { self.cell.0 } else { 2 * self.cell.0 }, self.cell.1)
    }

    fn wants_emoji(&self) -> bool {
        self.text.contains(&AS_EMOJI) || self.room == Room::Wide && !self.text.contains(&AS_TEXT)
    }
}

/// Whether `ch` is a private character, as the Nerd Font icons are, that stands free of its neighbours.
pub fn is_icon(ch: char) -> bool {
    matches!(ch, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..='\u{fffff}') && !Face::joins(ch)
}

/// A font to turn to for what a screen's own lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Spare {
    Outlines(Typeface),
    Bitmaps(Rc<FontBuf>),
    BuiltIn(Font<'static>),
}

impl Spare {
    fn bytes(&self) -> &[u8] {
        match self {
            Spare::Outlines(typeface) => typeface.bytes(),
            Spare::Bitmaps(font) => font.font().bytes(),
            Spare::BuiltIn(font) => font.bytes(),
        }
    }
}

/// Two are equal if they are the very same.
impl PartialEq for Spare {
    fn eq(&self, other: &Spare) -> bool {
        core::ptr::eq(self.bytes(), other.bytes())
    }
}

/// A screen's fonts, in the order in which they are asked. The built-in emoji and icons come last.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// `None` if the screen's own font is the bitmap one.
    own: Option<Typeface>,
    spares: Vec<Spare>,
    text: Typeface,
    icons: Typeface,
    emoji: Typeface,
}

enum Found<'a> {
    Glyph(&'a Typeface, Glyph<'a>, Style),
    Bitmap(Font<'a>),
    /// The screen's bitmap font has it.
    InFace,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack::new(None, Vec::new())
    }
}

impl Stack {
    pub fn new(own: Option<Typeface>, spares: Vec<Spare>) -> Stack {
        Stack { own, spares, text: builtin::text(), icons: builtin::icons(), emoji: builtin::emoji() }
    }

    /// Whether the screen's own font is an outline one.
    pub fn is_smooth(&self) -> bool {
        self.own.is_some()
    }

    /// False if [`Stack::picture`] certainly gives none, which takes no search to tell.
    #[inline]
    pub fn may_have(&self, order: &Order) -> bool {
        let is_built_in = match *order.text {
            [] | [..'\u{2190}' | '\u{3040}'..='\u{3296}' | '\u{3300}'..='\u{d7ff}'] => false,
            [ch] => ch >= '\u{e000}' || order.room == Room::Wide,
            _ => true,
        };
        is_built_in || self.own.is_some() || !self.spares.is_empty()
    }

    /// The picture for `order`, unless it is for the screen's bitmap `face` to draw.
    pub fn picture(&self, face: &Face, order: &Order) -> Option<Picture> {
        let (&(mut base), mut marks) = order.text.split_first().filter(|_| self.may_have(order))?;
        if let Some(picture) = self.sequence(face, order) {
            return Some(picture);
        }
        while let Some(both) = marks.first().and_then(|&mark| compose(base, mark)) {
            (base, marks) = (both, &marks[1..]);
        }
        let mut picture = self.character(face, base, order)?;
        // Of an emoji that no font has whole, only the first part shows.
        let marks = marks.iter().take_while(|&&mark| mark != JOINER && !is_skin_tone(mark));
        for &mark in marks.filter(|&&mark| !Face::is_invisible(mark)) {
            let plain = Order { text: &[], ..*order };
            if let Some(mark) = self.character(face, mark, &plain).or_else(|| from_face(face, mark, &plain)) {
                picture.overlay(&mark, 0);
            }
        }
        Some(picture)
    }

    fn sequence(&self, face: &Face, order: &Order) -> Option<Picture> {
        if order.text.len() < 2 {
            return None;
        }
        let mut key =
            Vec::from_iter(order.text.iter().copied().filter(|ch| ![AS_TEXT, AS_EMOJI].contains(ch)));
        let whole = |key: &[char]| {
            let found = (key.len() > 1).then(|| self.find(face, key, order))??;
            draw(found, key[0], order)
        };
        whole(&key).or_else(|| {
            key.retain(|&ch| !is_skin_tone(ch));
            whole(&key)
        })
    }

    fn character(&self, face: &Face, ch: char, order: &Order) -> Option<Picture> {
        let ((width, height), smooth) = (order.size(), self.is_smooth() && order.depth == Depth::Shades);
        if ch.is_whitespace() && ch != '\u{1680}' {
            return smooth.then(|| Picture::blank(width, height));
        }
        let mut bitmap = Bitmap::new(width, height);
        if let Some(shape) = Shape::of(ch) {
            let coverage = |x, y| shape.coverage(x, y, (width, height), bitmap.stroke());
            return smooth.then(|| Picture::from_fn(width, height, coverage));
        } else if draw_by_rule(ch, &mut bitmap) {
            return smooth.then(|| Picture::from_bitmap(&bitmap, width, height));
        }
        draw(self.find(face, &[ch], order)?, ch, order)
    }

    fn find<'a>(&'a self, face: &Face, key: &[char], order: &Order) -> Option<Found<'a>> {
        let shades = order.depth == Depth::Shades;
        let look = |typeface: &'a Typeface, in_color: bool| {
            let styles = [order.style, Style::new(order.style.is_bold(), false), Style::Regular];
            let (glyph, style) =
                styles.into_iter().find_map(|style| Some((typeface.glyph(key, style)?, style)))?;
            let suits = if matches!(glyph, Glyph::Picture(_)) { in_color && shades } else { !in_color };
            suits.then_some(Found::Glyph(typeface, glyph, style))
        };
        let has = |font: &Font| matches!(*key, [ch] if font.lookup(ch, Map::Normal).is_some() && !font.is_number(ch));
        let bitmap =
            |font: Font<'a>, in_color: bool| (!in_color && has(&font)).then_some(Found::Bitmap(font));
        let spares = |in_color: bool| {
            self.spares.iter().find_map(|spare| match spare {
                Spare::Outlines(typeface) => look(typeface, in_color),
                Spare::Bitmaps(font) => bitmap(font.font(), in_color),
                Spare::BuiltIn(font) => bitmap(*font, in_color),
            })
        };
        let colored = || self.own.iter().find_map(|own| look(own, true)).or_else(|| spares(true));
        // The built-in text face gives way to the bitmap font of its size where there are no shades.
        let outlines = self.own.as_ref().filter(|own| shades || **own != self.text);
        // A text font's own heart or lightning is a small one.
        let is_emoji = order.wants_emoji() && !matches!(key[0], '\u{3300}'..='\u{d7ff}');
        let built_in_emoji = || {
            let in_unifont = || key.len() == 1 && face.exact(key[0], Part::Left, false).is_some();
            // In a small cell a bitmap made for it is the clearer.
            let is_coarse = !shades || !self.is_smooth() && order.cell.1 <= 16;
            if is_coarse && in_unifont() { Some(Found::InFace) } else { look(&self.emoji, false) }
        };
        let own = || match outlines {
            Some(own) => {
                look(own, false).filter(|_| !is_emoji || self.emoji.glyph(key, Style::Regular).is_none())
            }
            None => has(&face.font).then_some(Found::InFace),
        };
        (is_emoji.then(colored).flatten().or_else(own).or_else(|| spares(false)))
            .or_else(|| is_emoji.then(built_in_emoji).flatten())
            .or_else(|| outlines.filter(|_| shades).and_then(|_| look(&self.text, false)))
            .or_else(|| (key[0] >= '\u{e000}').then(|| look(&self.icons, false)).flatten())
            .or_else(|| {
                // A narrow emoji is very small, so any other picture is better.
                let is_missing = || key.len() > 1 || face.exact(key[0], Part::Whole, false).is_none();
                (key[0] >= '\u{1f000}' && is_missing()).then(|| colored().or_else(built_in_emoji)).flatten()
            })
    }
}

fn is_skin_tone(ch: char) -> bool {
    matches!(ch, '\u{1f3fb}'..='\u{1f3ff}')
}

fn draw(found: Found, ch: char, order: &Order) -> Option<Picture> {
    let (width, height) = order.size();
    match found {
        Found::Glyph(typeface, Glyph::Outline(outline), style) => {
            // Only the styles of ordinary text are made up where a font lacks them.
            let is_text = order.room == Room::Narrow && !is_icon(ch) && !Face::joins(ch);
            let lean = is_text && order.style.is_italic() && !style.is_italic();
            let mut picture = fit::draw(&outline, ch, typeface.metrics(), order, lean);
            if is_text && order.style.is_bold() && !style.is_bold() {
                picture.embolden(width);
            }
            Some(picture)
        }
        Found::Glyph(_, Glyph::Picture(glyph), _) => Some(Picture::from_colors(&glyph, width, height)),
        Found::Bitmap(font) => from_face(&Face { font, fallback: None }, ch, order),
        Found::Glyph(..) | Found::InFace => None,
    }
}

fn from_face(face: &Face, ch: char, order: &Order) -> Option<Picture> {
    let ((width, height), size) = (order.cell, order.size());
    let parts: &[Part] = if order.room == Room::Wide { &[Part::Left, Part::Right] } else { &[Part::Whole] };
    let mut picture = Picture::blank(size.0, size.1);
    for (index, &part) in parts.iter().enumerate() {
        let mut bitmap = face.exact(ch, part, order.style.is_bold())?;
        if order.style.is_italic() && part == Part::Whole {
            bitmap.slant();
        }
        picture.overlay(&Picture::from_bitmap(&bitmap, width, height), index * width);
    }
    Some(picture)
}
