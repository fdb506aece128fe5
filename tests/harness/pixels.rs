//! Reads text and colours back from real pixels, by comparing them with a font's glyphs.

use std::collections::HashMap;
use std::ops::Deref;

use tem_font::{Face, Font, Part, builtin};

use super::{Console, poll};

/// A picture of the display, with the ways in which tests read one.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Picture(pub(crate) mk_monitor::Picture);

impl Deref for Picture {
    type Target = mk_monitor::Picture;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Where the cells are in a picture, and which font they show.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) font: Font<'static>,
    pub(crate) scale: usize,
    /// The top left corner of the first cell.
    pub(crate) origin: (usize, usize),
    /// From one cell to the next. VGA text has a ninth column, which is not compared.
    pub(crate) pitch: (usize, usize),
    pub(crate) cols: usize,
    pub(crate) rows: usize,
}

impl Grid {
    /// The console's default for a picture of this size; 720x400 is taken for VGA text.
    pub(crate) fn of(picture: &Picture) -> Self {
        if (picture.width, picture.height) == (720, 400) {
            return Self::text_mode(picture, 80, 25);
        }
        let (builtin, scale) = builtin::for_display(picture.width, picture.height);
        Self::centred(picture, builtin.font, scale)
    }

    /// As many cells as fit, in the middle of the picture.
    pub(crate) fn centred(picture: &Picture, font: Font<'static>, scale: usize) -> Self {
        let pitch = (font.width() * scale, font.height() * scale);
        let origin = (picture.width % pitch.0 / 2, picture.height % pitch.1 / 2);
        Self { font, scale, origin, pitch, cols: picture.width / pitch.0, rows: picture.height / pitch.1 }
    }

    pub(crate) fn text_mode(picture: &Picture, cols: usize, rows: usize) -> Self {
        let pitch = (picture.width / cols, picture.height / rows);
        Self { font: builtin::for_text_mode(pitch.1).font, scale: 1, origin: (0, 0), pitch, cols, rows }
    }

    fn glyph(&self, c: char, bold: bool) -> Vec<bool> {
        let bitmap =
            Face { font: self.font, fallback: Some(&builtin::FALLBACK) }.picture(c, Part::Whole, bold);
        self.points().map(|(x, y)| bitmap.get(x, y)).collect()
    }

    fn points(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let width = self.font.width();
        (0..self.font.height()).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }
}

/// The colours, as `0xRRGGBB`, of a cell that shows a glyph exactly. A blank has its background twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub(crate) fg: u32,
    pub(crate) bg: u32,
}

impl Picture {
    pub(crate) fn from_ppm(ppm: &[u8]) -> Option<Self> {
        mk_monitor::Picture::from_ppm(ppm).map(Self)
    }

    /// A pixel, as `0xRRGGBB`.
    pub(crate) fn at(&self, x: usize, y: usize) -> u32 {
        let start = (y * self.width + x) * 3;
        u32::from_be_bytes([0, self.rgb[start], self.rgb[start + 1], self.rgb[start + 2]])
    }

    fn samples(&self, grid: &Grid, col: usize, row: usize) -> Vec<u32> {
        let (left, top) = (grid.origin.0 + col * grid.pitch.0, grid.origin.1 + row * grid.pitch.1);
        grid.points().map(|(x, y)| self.at(left + x * grid.scale, top + y * grid.scale)).collect()
    }

    /// The cell's colours if it shows exactly `c`, plain or bold. Columns and rows count from 0.
    pub(crate) fn cell(&self, grid: &Grid, col: usize, row: usize, c: char) -> Option<Cell> {
        let samples = self.samples(grid, col, row);
        [false, true].into_iter().find_map(|bold| {
            let glyph = grid.glyph(c, bold);
            let colour = |inked| glyph.iter().position(|&bit| bit == inked).map(|index| samples[index]);
            let (fg, bg) = (colour(true), colour(false));
            let exact =
                glyph.iter().zip(&samples).all(|(&bit, &pixel)| Some(pixel) == if bit { fg } else { bg });
            (exact && fg != bg).then(|| Cell { fg: fg.or(bg).unwrap(), bg: bg.or(fg).unwrap() })
        })
    }

    /// The picture as text in the form of [`Console::text`], by the default grid.
    pub(crate) fn text(&self) -> String {
        self.text_in(&Grid::of(self))
    }

    /// The picture as text. A cell that is not exactly an ASCII glyph in two colours reads as U+FFFD.
    pub(crate) fn text_in(&self, grid: &Grid) -> String {
        // A shape is where the pixels differ from the first, so that reverse video reads the same.
        fn shape<T: PartialEq>(pixels: &[T]) -> Vec<bool> {
            pixels.iter().map(|pixel| *pixel != pixels[0]).collect()
        }
        let shapes = |bold| (' '..='~').rev().map(move |c| (shape(&grid.glyph(c, bold)), c));
        let known: HashMap<_, _> = shapes(true).chain(shapes(false)).collect();
        let read = |col, row| {
            let samples = self.samples(grid, col, row);
            let Some(&other) = samples.iter().find(|&&pixel| pixel != samples[0]) else { return ' ' };
            let two_colours = samples.iter().all(|&pixel| pixel == samples[0] || pixel == other);
            *known.get(&shape(&samples)).filter(|_| two_colours).unwrap_or(&char::REPLACEMENT_CHARACTER)
        };
        let line = |row| (0..grid.cols).map(|col| read(col, row)).collect::<String>();
        (0..grid.rows).map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }
}

impl Console {
    /// Waits until the display's pixels satisfy `holds`, and returns them.
    #[track_caller]
    pub(crate) fn wait_for_pixels(&mut self, what: &str, mut holds: impl FnMut(&Picture) -> bool) -> Picture {
        match poll(|| Some(self.pixels()).filter(&mut holds)) {
            Some(picture) => picture,
            None => {
                let text = self.pixels().text();
                self.fail(&format!("the display never showed {what}; its pixels read:\n{}", text.trim_end()))
            }
        }
    }

    /// Waits until the display's pixels, read by [`Picture::text`], contain `needle`.
    #[track_caller]
    pub(crate) fn wait_for_glyphs(&mut self, needle: &str) -> Picture {
        self.wait_for_pixels(&format!("{needle:?}"), |picture| picture.text().contains(needle))
    }
}
