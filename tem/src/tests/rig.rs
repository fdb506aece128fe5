//! The steps that tests are made of, and pictures.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use tem_font::{Builder, Font, Map, builtin};
use visual_io::Mode;

use crate::numbers::{HeadId, Numbered, ScreenId};
use crate::screens::Screen;
use crate::simulation::Opened;
pub(super) use crate::simulation::Simulation as Rig;

/// 40 by 12 cells of 8x8: the model draws a pixel at a time.
pub(super) const SMALL: Mode = Mode::pixel(320, 96, 32);
const MODES: [Mode; 8] = [
    SMALL,
    Mode::pixel(160, 64, 32),
    Mode::pixel(320, 96, 8),
    Mode::pixel(800, 96, 32),
    Mode::pixel(800, 144, 32),
    Mode::text(80, 25),
    Mode::text(80, 50),
    Mode::text(132, 25),
];

pub(super) const BLACK: u32 = 0x000000;
pub(super) const WHITE: u32 = 0xe5e5e5;
pub(super) const RED: u32 = 0xcd0000;
pub(super) const BLUE: u32 = 0x0000ee;
pub(super) const YELLOW: u32 = 0xffff00;

impl Rig {
    pub(super) fn new() -> Self {
        Self::with_heads(&[SMALL])
    }

    pub(super) fn with_heads(modes: &[Mode]) -> Self {
        Self::start(modes, &MODES)
    }

    pub(super) fn screen(&self, number: u8) -> &Screen {
        &self.console.state().screens[ScreenId::new(number).unwrap()]
    }

    /// The event of a display server that has been restarted.
    pub(super) fn display_started(&mut self) {
        self.console.change(&mut self.world, |parts| parts.displays.server_started(&mut parts.env));
    }

    /// The event of a head whose mode may have changed.
    pub(super) fn mode_changed(&mut self, head: usize) {
        let head = HeadId::from_index(head).unwrap();
        self.console.change(&mut self.world, |parts| parts.displays.mode_changed(&mut parts.env, head));
    }

    #[track_caller]
    pub(super) fn get(&mut self, path: &str) -> String {
        String::from_utf8(self.read(path).unwrap()).unwrap().trim_end().into()
    }

    /// Writes a file, and has the result drawn.
    #[track_caller]
    pub(super) fn set(&mut self, path: &str, value: impl AsRef<[u8]>) {
        self.write(path, value).unwrap();
    }

    /// The errno with which a write is refused.
    #[track_caller]
    pub(super) fn refused(&mut self, path: &str, value: impl AsRef<[u8]>) -> i32 {
        self.write(path, value).unwrap_err().errno()
    }

    /// Opens a screen for reading, without which it takes no keys.
    pub(super) fn listen(&mut self, screen: usize) -> Opened {
        self.open(&format!("{screen}/tty"), "r").unwrap()
    }

    /// A new console with programs that read screens 1 and 2.
    pub(super) fn with_readers() -> Self {
        let mut rig = Self::new();
        rig.listen(1);
        rig.listen(2);
        rig
    }

    /// Presses keys together, such as `56 f2`, and lets them go.
    pub(super) fn press(&mut self, keys: &str) {
        self.set("keyboard/events", format!("press {keys}\nrelease {keys}"));
    }

    /// All that a screen's program can read now.
    pub(super) fn typed(&mut self, screen: usize) -> String {
        String::from_utf8_lossy(&self.read(&format!("{screen}/tty")).unwrap_or_default()).into()
    }

    pub(super) fn picture_of(&self, head: usize) -> Picture {
        let model = &self.world.heads[head].model;
        let width = model.geometry().in_pixels(model.geometry().bounds()).width.into();
        Picture { width, pixels: model.picture().iter().map(|rgb| rgb.to_u32()).collect() }
    }

    pub(super) fn picture(&self) -> Picture {
        self.picture_of(0)
    }

    pub(super) fn mode(&self) -> Mode {
        self.world.heads[0].model.geometry().mode()
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Picture {
    width: usize,
    pixels: Vec<u32>,
}

impl Picture {
    pub(super) fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.width + x]
    }

    pub(super) fn is_black(&self) -> bool {
        self.pixels.iter().all(|&pixel| pixel == BLACK)
    }

    /// The two colours of `ch`, if the pixels from `x`, `y` on are exactly its glyph.
    pub(super) fn glyph(
        &self,
        font: &Font,
        scale: usize,
        (x, y): (usize, usize),
        ch: char,
    ) -> Option<(u32, u32)> {
        let (rows, mut colors) = (font.glyph_of(ch, Map::Normal)?, [None; 2]);
        for (across, down) in
            (0..8 * scale).flat_map(|across| (0..font.height() * scale).map(move |down| (across, down)))
        {
            let (pixel, is_set) =
                (self.at(x + across, y + down), rows[down / scale] >> (7 - across / scale) & 1);
            if *colors[usize::from(is_set)].get_or_insert(pixel) != pixel {
                return None;
            }
        }
        colors[1].zip(colors[0]).filter(|(foreground, background)| foreground != background)
    }

    /// The same for a cell of the 8x8 font.
    pub(super) fn cell(&self, col: usize, row: usize, ch: char) -> Option<(u32, u32)> {
        self.glyph(&builtin::SMALL, 1, (8 * col, 8 * row), ch)
    }

    /// Whether a row of 8x8 cells begins with this word.
    pub(super) fn shows(&self, row: usize, word: &str) -> bool {
        word.chars().enumerate().all(|(col, ch)| self.cell(col, row, ch).is_some())
    }
}

/// A font 8 pixels wide in which only `A` has a glyph, whose rows are all `row`.
pub(super) fn font_file(height: usize, row: u8) -> Vec<u8> {
    let mut builder = Builder::new(8, height).unwrap();
    builder.add_glyph(&vec![0; height]).unwrap();
    builder.add('A', Map::Normal, &vec![row; height]).unwrap();
    builder.finish().unwrap().into_bytes()
}

pub(super) fn numbered_lines(numbers: core::ops::RangeInclusive<usize>) -> String {
    numbers.map(|number| format!("line{number}\r\n")).collect()
}
