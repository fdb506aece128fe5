//! The names of video modes.

use crate::Error;
use core::{fmt, str::FromStr};

/// A video mode, written `1024x768x32`, `80x25` or `80x25-mono`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mode {
    /// Character cells that the adapter draws.
    Text { columns: u16, rows: u16, monochrome: bool },
    /// Pixels of 1, 4, 8, 15, 16, 24 or 32 bits.
    Pixel { width: u16, height: u16, depth: u8 },
}

impl Mode {
    /// The most pixels, or cells, on a side.
    pub const MAX_SIDE: u16 = 16384;
    /// The depths that a pixel mode can have.
    pub const DEPTHS: [u8; 7] = [1, 4, 8, 15, 16, 24, 32];

    /// A colour text mode.
    pub const fn text(columns: u16, rows: u16) -> Self {
        Self::Text { columns, rows, monochrome: false }
    }

    /// A pixel mode.
    pub const fn pixel(width: u16, height: u16, depth: u8) -> Self {
        Self::Pixel { width, height, depth }
    }

    /// Whether the adapter draws the characters.
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Text { .. })
    }

    pub(crate) fn checked(self) -> Option<Self> {
        let (width, height, known_depth) = match self {
            Self::Text { columns, rows, .. } => (columns, rows, true),
            Self::Pixel { width, height, depth } => (width, height, Self::DEPTHS.contains(&depth)),
        };
        let sides = 1..=Self::MAX_SIDE;
        (known_depth && sides.contains(&width) && sides.contains(&height)).then_some(self)
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let (size, monochrome) = name.strip_suffix("-mono").map_or((name, false), |size| (size, true));
        let mut numbers = size.split('x').map(|digits| {
            digits.parse::<u16>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
        });
        let mode = match [numbers.next(), numbers.next(), numbers.next(), numbers.next()] {
            [Some(Some(columns)), Some(Some(rows)), None, _] => Self::Text { columns, rows, monochrome },
            [Some(Some(width)), Some(Some(height)), Some(Some(depth)), None] if !monochrome => {
                Self::Pixel { width, height, depth: u8::try_from(depth).map_err(|_| Error::NoSuchMode)? }
            }
            _ => return Err(Error::ModeSyntax),
        };
        mode.checked().ok_or(Error::NoSuchMode)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text { columns, rows, monochrome: false } => write!(f, "{columns}x{rows}"),
            Self::Text { columns, rows, monochrome: true } => write!(f, "{columns}x{rows}-mono"),
            Self::Pixel { width, height, depth } => write!(f, "{width}x{height}x{depth}"),
        }
    }
}
