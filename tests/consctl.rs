//! consctl's flags, subcommands and configuration, each by its effect on keys, text or pixels.

mod config;
mod flags;
mod subcommands;

use crate::harness::{Cell, Console, Grid, Picture};

const BLACK: u32 = 0x000000;
const BLUE: u32 = 0x0000ee;
const GREEN: u32 = 0x00cd00;
const RED: u32 = 0xcd0000;
const YELLOW: u32 = 0xffff00;

/// A syscons font in which every row of glyph N is the byte N, but for a blank space.
fn striped_font(height: usize) -> Vec<u8> {
    (0..=255).flat_map(|number| vec![if number == b' ' { 0 } else { number }; height]).collect()
}

/// The eight pixels from `x`, `y` on, as a byte with a bit for each that is not black.
fn stripes(picture: &Picture, x: usize, y: usize) -> u8 {
    (0..8).fold(0, |byte, bit| byte << 1 | u8::from(picture.at(x + bit, y) != BLACK))
}

impl Console {
    /// Puts `text` at the top of the free screen, with the cursor hidden, and shows that screen.
    #[track_caller]
    fn show_on_screen_3(&mut self, text: &str) {
        self.run("consctl -s 3");
        self.write(3, format!("\x1b[?25l\x1b[m\x1b[H\x1b[2J{text}"));
    }

    #[track_caller]
    fn wait_for_cell(&mut self, col: usize, c: char, fg: u32, bg: u32) {
        self.wait_for_pixels(&format!("{c:?} in {fg:06x} on {bg:06x}"), |picture| {
            picture.cell(&Grid::of(picture), col, 0, c) == Some(Cell { fg, bg })
        });
    }

    /// Waits until the first cell is glyph `number` of a [`striped_font`] of this height.
    #[track_caller]
    fn wait_for_stripes(&mut self, number: u8, height: usize) {
        self.wait_for_pixels(&format!("glyph {number} of the striped font"), |picture| {
            let top = picture.height % height / 2;
            (top..top + height).all(|y| stripes(picture, 0, y) == number)
                && stripes(picture, 0, top + height) == 0
        });
    }
}
