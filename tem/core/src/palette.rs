//! What colour each index stands for.

use crate::{Color, Rgb};

/// xterm's first sixteen colours.
pub const ANSI_COLORS: [Rgb; 16] = {
    let values = [
        0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000,
        0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
    ];
    let mut colors = [Rgb::new(0, 0, 0); 16];
    let mut index = 0;
    while index < 16 {
        colors[index] = Rgb::from_u32(values[index]);
        index += 1;
    }
    colors
};

/// A screen's colours. Programs change them with OSC 4, 10, 11 and 12.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette {
    pub colors: [Rgb; 256],
    /// What [`Color::Default`] means for text: an index or a colour of its own, never `Default`.
    pub foreground: Color,
    /// The same for the background.
    pub background: Color,
    /// The cursor's colour; `Default` follows the text under it.
    pub cursor: Color,
}

impl Palette {
    /// xterm's colours, light grey on black.
    pub const XTERM: Self = {
        let mut colors = [Rgb::new(0, 0, 0); 256];
        let mut index = 0;
        while index < 256 {
            colors[index] = standard_color(index as u8);
            index += 1;
        }
        Self { colors, foreground: Color::Indexed(7), background: Color::Indexed(0), cursor: Color::Default }
    };

    /// The light of a foreground colour.
    #[inline]
    pub fn fg(&self, color: Color) -> Rgb {
        self.light(color).or_else(|| self.light(self.foreground)).unwrap_or(self.colors[7])
    }

    /// The light of a background colour.
    #[inline]
    pub fn bg(&self, color: Color) -> Rgb {
        self.light(color).or_else(|| self.light(self.background)).unwrap_or(self.colors[0])
    }

    #[inline]
    fn light(&self, color: Color) -> Option<Rgb> {
        match color {
            Color::Default => None,
            Color::Indexed(index) => Some(self.colors[usize::from(index)]),
            Color::Rgb(rgb) => Some(rgb),
        }
    }
}

/// Sixteen named colours, a 6x6x6 cube, then 24 greys.
const fn standard_color(index: u8) -> Rgb {
    const fn level(step: u8) -> u8 {
        if step == 0 { 0 } else { 55 + 40 * step }
    }
    match index {
        0..16 => ANSI_COLORS[index as usize],
        16..232 => Rgb::new(level((index - 16) / 36), level((index - 16) / 6 % 6), level((index - 16) % 6)),
        _ => {
            let grey = 8 + 10 * (index - 232);
            Rgb::new(grey, grey, grey)
        }
    }
}
