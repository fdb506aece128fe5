//! Glyphs out of each crate's own format.

use std::collections::BTreeMap;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::MonoFont;
use embedded_graphics::mono_font::mapping::Mapping;
use embedded_graphics::prelude::{OriginDimensions, Point};

use crate::bitmap::Bitmap;
use crate::tables::TWINS;

pub(crate) struct Glyphs {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) rows: BTreeMap<char, Vec<u8>>,
}

impl Glyphs {
    fn new(width: usize, height: usize) -> Glyphs {
        Glyphs { width, height, rows: BTreeMap::new() }
    }

    /// Keeps `picture` unless it is blank, which is how the sources mark a character that they lack.
    fn insert(&mut self, ch: char, picture: &Bitmap) {
        let mut rows = vec![0; self.width.div_ceil(8) * self.height];
        picture.to_bytes(&mut rows);
        if !ch.is_control() && (ch.is_whitespace() || !picture.is_blank()) {
            self.rows.insert(ch, rows);
        }
    }

    /// Adds the characters that only `other` has.
    pub(crate) fn or(mut self, mut other: Glyphs) -> Glyphs {
        other.rows.append(&mut self.rows);
        other
    }

    /// Gives Greek and Cyrillic letters the glyphs of the Latin ones that have the same shape.
    pub(crate) fn with_twins(mut self) -> Glyphs {
        for (twin, latin) in TWINS.0.chars().zip(TWINS.1.chars()) {
            if let Some(rows) = self.rows.get(&latin).cloned() {
                self.rows.entry(twin).or_insert(rows);
            }
        }
        self
    }

    /// The same glyphs at `x`, `y` of another cell.
    pub(crate) fn placed(&self, width: usize, height: usize, x: isize, y: isize) -> Glyphs {
        self.redrawn(width, height, |old, new| new.overlay(old, x, y))
    }

    pub(crate) fn scaled(&self, scale: usize) -> Glyphs {
        let (width, height) = (self.width * scale, self.height * scale);
        self.redrawn(width, height, |old, new| new.paint(|x, y| old.get(x / scale, y / scale)))
    }

    /// Five columns as seven, with the outer stems doubled like those of the 8x8 font.
    pub(crate) fn widened(&self) -> Glyphs {
        self.redrawn(8, 8, |old, new| new.paint(|x, y| old.get([0, 0, 1, 2, 3, 3, 4, 5][x], y)))
    }

    fn redrawn(&self, width: usize, height: usize, draw: impl Fn(&Bitmap, &mut Bitmap)) -> Glyphs {
        let mut glyphs = Glyphs::new(width, height);
        for (&ch, rows) in &self.rows {
            let mut picture = Bitmap::new(width, height);
            draw(&Bitmap::from_bytes(self.width, self.height, rows), &mut picture);
            glyphs.insert(ch, &picture);
        }
        glyphs
    }
}

/// Reads one of Spleen's files, which are PSF 1 or 2 with a Unicode table.
pub(crate) fn spleen(psf: &[u8]) -> Glyphs {
    let word = |index: usize| u32::from_le_bytes(psf.as_chunks().0[index]) as usize;
    let psf1 = psf[0] == 0x36;
    let (start, count, width, height) =
        if psf1 { (4, 256 << (psf[2] & 1), 8, psf[3].into()) } else { (word(2), word(4), word(7), word(6)) };
    let size = width.div_ceil(8) * height;
    let (pictures, table) = psf[start..].split_at(count * size);
    let names: Vec<String> = if psf1 {
        let units: Vec<u16> = table.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit)).collect();
        units.split(|&unit| unit == 0xffff).map(String::from_utf16_lossy).collect()
    } else {
        table.split(|&byte| byte == 0xff).map(|name| String::from_utf8_lossy(name).into_owned()).collect()
    };
    let mut glyphs = Glyphs::new(width, height);
    for (rows, name) in pictures.chunks(size).zip(names) {
        // Further names are twins among the letters, but mere look-alikes among the symbols.
        for (_, ch) in name.chars().enumerate().filter(|&(index, ch)| index == 0 || ch < '\u{2100}') {
            glyphs.insert(ch, &Bitmap::from_bytes(width, height, rows));
        }
    }
    glyphs
}

/// One size of the X11 "fixed" family, from all the parts of ISO 8859 in which it comes.
macro_rules! fixed {
    ($font:ident) => {
        fixed!($font: iso_8859_1 Iso8859_1, iso_8859_2 Iso8859_2, iso_8859_3 Iso8859_3, iso_8859_4 Iso8859_4,
            iso_8859_5 Iso8859_5, iso_8859_7 Iso8859_7, iso_8859_9 Iso8859_9, iso_8859_10 Iso8859_10,
            iso_8859_13 Iso8859_13, iso_8859_14 Iso8859_14, iso_8859_15 Iso8859_15, iso_8859_16 Iso8859_16)
    };
    ($font:ident: $($part:ident $mapping:ident),*) => {{
        use embedded_graphics::mono_font::{self, mapping::Mapping};
        $crate::sources::from_sheets(&[$((mono_font::$part::$font, Mapping::$mapping)),*])
    }};
}
pub(crate) use fixed;

pub(crate) fn from_sheets(sheets: &[(MonoFont, Mapping)]) -> Glyphs {
    let size = sheets[0].0.character_size;
    let (width, height) = (size.width as usize, size.height as usize);
    let mut glyphs = Glyphs::new(width, height);
    for (font, mapping) in sheets {
        let across = font.image.size().width as usize / width;
        let picture = |ch: char| {
            let index = font.glyph_mapping.index(ch);
            let (left, top) = (index % across * width, index / across * height);
            let mut picture = Bitmap::new(width, height);
            picture.paint(|x, y| {
                font.image.pixel(Point::new((left + x) as i32, (top + y) as i32)).is_some_and(|p| p.is_on())
            });
            picture
        };
        // A sheet shows a question mark for what the font lacks.
        let missing = picture('?');
        for ch in mapping.glyph_mapping().chars() {
            let picture = picture(ch);
            if ch == '?' || picture != missing {
                glyphs.insert(ch, &picture);
            }
        }
    }
    glyphs
}

pub(crate) fn font8x8() -> Glyphs {
    let mut glyphs = Glyphs::new(8, 8);
    for glyph in [&font8x8::BASIC_UNICODE[..], &font8x8::LATIN_UNICODE, &font8x8::GREEK_UNICODE].concat() {
        glyphs.insert(glyph.char(), &Bitmap::from_bytes(8, 8, &glyph.byte_array().map(u8::reverse_bits)));
    }
    glyphs
}

/// Unifont's glyphs of 8 and of 16 columns.
pub(crate) fn unifont() -> (Glyphs, Glyphs) {
    let (mut narrow, mut wide) = (Glyphs::new(8, 16), Glyphs::new(16, 16));
    for (ch, glyph) in unifont::enumerate_glyphs().filter(|(ch, _)| !ch.is_control()) {
        match glyph {
            unifont::Glyph::Halfwidth(rows) => narrow.rows.insert(ch, rows.to_vec()),
            unifont::Glyph::Fullwidth(rows) => wide.rows.insert(ch, rows.map(u16::to_be_bytes).concat()),
        };
    }
    // The first crate is the newer, but has only the Basic Multilingual Plane.
    let mut upper = unifont_bitmap::Unifont::open();
    let missing = upper.load_bitmap(char::REPLACEMENT_CHARACTER.into()).get_bytes().as_ptr();
    for ch in '\u{10000}'..='\u{1ffff}' {
        let glyph = upper.load_bitmap(ch.into());
        if glyph.get_bytes().as_ptr() != missing {
            let glyphs = if glyph.is_wide() { &mut wide } else { &mut narrow };
            glyphs.rows.insert(ch, glyph.get_bytes().to_vec());
        }
    }
    (narrow, wide)
}
