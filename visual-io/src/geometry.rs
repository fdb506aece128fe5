//! Rectangles, pixel formats and what a device says of itself.

use crate::{Mode, Rgb};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, TryFromBytes};

/// A rectangle: of pixels in a pixel mode, of cells in a text mode. The origin is at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
#[doc(alias("screen_pos_t", "screen_size_t"))]
pub struct Rect {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
}

impl Rect {
    pub const fn new(x: u16, y: u16, width: u16, height: u16) -> Self {
        Self { x, y, width, height }
    }

    /// The first column to the right of it.
    #[inline]
    pub const fn right(self) -> usize {
        self.x as usize + self.width as usize
    }

    /// The first line below it.
    #[inline]
    pub const fn bottom(self) -> usize {
        self.y as usize + self.height as usize
    }

    #[inline]
    pub const fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// How many pixels or cells it has.
    #[inline]
    pub const fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// What the two have in common, if anything.
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let width = self.right().min(other.right()).saturating_sub(x.into());
        let height = self.bottom().min(other.bottom()).saturating_sub(y.into());
        Some(Self::new(x, y, width as u16, height as u16)).filter(|common| !common.is_empty())
    }

    /// The least rectangle around two that are on one screen. An empty one adds nothing.
    #[inline]
    pub fn around(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let (right, bottom) = (self.right().max(other.right()), self.bottom().max(other.bottom()));
        Self::new(x, y, right as u16 - x, bottom as u16 - y)
    }
}

/// What a value in the frame means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u8)]
pub enum Kind {
    /// A [`TextCell`](crate::TextCell) whose colours are the first 16 of the colour map.
    #[doc(alias = "VIS_TEXT")]
    Text = 0,
    /// A cell with the monochrome attributes: 0x07 normal, 0x01 underlined, 0x70 reversed, 0x00
    /// hidden, and 0x08 added for bright.
    MonochromeText = 1,
    /// An index into the colour map. At depth 1 the map is fixed: black and white.
    #[doc(alias = "VIS_PIXEL")]
    Indexed = 2,
    /// Red, green and blue fields.
    #[doc(alias = "VIS_PIXEL")]
    Direct = 3,
}

/// Where a primary lies in a direct-colour pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Channel {
    pub shift: u8,
    pub bits: u8,
}

impl Channel {
    #[inline]
    fn pack(self, level: u8) -> u32 {
        (u32::from(level) * 0x0101) >> (16 - self.bits) << self.shift
    }

    #[inline]
    fn unpack(self, pixel: u32) -> u8 {
        let top = (pixel >> self.shift) << (32 - self.bits);
        // Repeating the bits below themselves takes the greatest value to 255.
        let mut repeated = top;
        for by in [self.bits, 2 * self.bits, 4 * self.bits].into_iter().take_while(|&by| by < 8) {
            repeated |= repeated >> by;
        }
        (repeated >> 24) as u8
    }

    fn mask(self) -> Option<u64> {
        ((1..=16).contains(&self.bits) && self.shift < 32).then(|| ((1 << self.bits) - 1) << self.shift)
    }
}

/// How pixels are stored: little-endian, and below 8 bits with the leftmost in the high bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Format {
    pub kind: Kind,
    /// Bits in a pixel. Depth 15 is stored in 16 bits, and a text cell has 16.
    pub depth: u8,
    pub red: Channel,
    pub green: Channel,
    pub blue: Channel,
}

impl Format {
    pub const TEXT: Self = Self::without_channels(Kind::Text, 16);
    pub const MONOCHROME_TEXT: Self = Self::without_channels(Kind::MonochromeText, 16);

    const fn without_channels(kind: Kind, depth: u8) -> Self {
        let none = Channel { shift: 0, bits: 0 };
        Self { kind, depth, red: none, green: none, blue: none }
    }

    /// The usual format of a depth: indexed up to 8 bits, else with blue in the low bits.
    pub const fn standard(depth: u8) -> Self {
        let (outer, middle) = match depth {
            ..=8 => return Self::without_channels(Kind::Indexed, depth),
            15 => (5, 5),
            16 => (5, 6),
            _ => (8, 8),
        };
        Self {
            kind: Kind::Direct,
            depth,
            red: Channel { shift: outer + middle, bits: outer },
            green: Channel { shift: outer, bits: middle },
            blue: Channel { shift: 0, bits: outer },
        }
    }

    #[inline]
    pub const fn is_text(self) -> bool {
        matches!(self.kind, Kind::Text | Kind::MonochromeText)
    }

    /// The bits that a pixel takes in memory.
    #[inline]
    pub const fn bits(self) -> usize {
        if self.depth == 15 { 16 } else { self.depth as usize }
    }

    /// The bytes that `width` pixels take.
    #[inline]
    pub const fn row_bytes(self, width: usize) -> usize {
        (width * self.bits()).div_ceil(8)
    }

    /// How many entries of the colour map the frame can name: none in direct colour.
    pub const fn colors(self) -> usize {
        match self.kind {
            Kind::Text | Kind::MonochromeText => 16,
            Kind::Indexed => 1 << self.depth,
            Kind::Direct => 0,
        }
    }

    /// The direct-colour pixel for `color`.
    #[inline]
    pub fn pack(self, color: Rgb) -> u32 {
        self.red.pack(color.red) | self.green.pack(color.green) | self.blue.pack(color.blue)
    }

    /// The colour of a direct-colour pixel.
    #[inline]
    pub fn unpack(self, pixel: u32) -> Rgb {
        Rgb::new(self.red.unpack(pixel), self.green.unpack(pixel), self.blue.unpack(pixel))
    }

    /// Whether the depth suits the kind, and the channels lie apart inside the pixel.
    pub fn is_valid(self) -> bool {
        match (self.kind, self.red.mask(), self.green.mask(), self.blue.mask()) {
            (Kind::Text | Kind::MonochromeText, ..) => self.depth == 16,
            (Kind::Indexed, ..) => matches!(self.depth, 1 | 4 | 8),
            (Kind::Direct, Some(red), Some(green), Some(blue)) => {
                matches!(self.depth, 15 | 16 | 24 | 32)
                    && red + green + blue == red | green | blue
                    && (red | green | blue) >> self.depth == 0
            }
            (Kind::Direct, ..) => false,
        }
    }
}

/// The shape of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Geometry {
    /// In pixels, or in cells in a text mode.
    pub width: u16,
    pub height: u16,
    /// From the start of one line to the start of the next.
    pub line_bytes: u32,
    pub format: Format,
    /// The size of a cell on the monitor in a text mode, whose glyphs are always 8 wide. Else 0.
    pub cell_width: u16,
    pub cell_height: u16,
}

impl Geometry {
    /// A pixel frame with no gaps between its lines.
    pub const fn packed(width: u16, height: u16, format: Format) -> Self {
        let line_bytes = format.row_bytes(width as usize) as u32;
        Self { width, height, line_bytes, format, cell_width: 0, cell_height: 0 }
    }

    /// A colour text frame.
    pub const fn text(columns: u16, rows: u16, cell_width: u16, cell_height: u16) -> Self {
        Self { cell_width, cell_height, ..Self::packed(columns, rows, Format::TEXT) }
    }

    /// The mode that has this geometry.
    pub const fn mode(&self) -> Mode {
        match self.format.kind {
            Kind::Text => Mode::text(self.width, self.height),
            Kind::MonochromeText => Mode::Text { columns: self.width, rows: self.height, monochrome: true },
            Kind::Indexed | Kind::Direct => Mode::pixel(self.width, self.height, self.format.depth),
        }
    }

    /// The whole screen.
    #[inline]
    pub const fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// The bytes that the frame takes, or `usize::MAX` if they are more.
    pub const fn size(&self) -> usize {
        (self.line_bytes as usize).saturating_mul(self.height as usize)
    }

    /// Whether the sizes are in range and the format is valid.
    pub fn is_valid(&self) -> bool {
        let cells_fit = (1..=32).contains(&self.cell_height) && (8..=18).contains(&self.cell_width);
        self.format.is_valid() && self.mode().checked().is_some() && (cells_fit || !self.format.is_text())
    }
}

/// What a device does well, so that a client can choose how to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct Features(u16);

bitflags::bitflags! {
    impl Features: u16 {
        /// A copy or a cursor reads no video memory. The polled path, having no shadow, lacks this.
        const SHADOW = 1;
        /// A copy of whole lines that scrolls most of the screen costs only the lines it uncovers.
        const PAN = 2;
        /// The pointer requests work.
        const POINTER = 4;
    }
}

/// The answer to `VIS_DEVINIT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
#[doc(alias = "vis_devinit")]
pub struct Info {
    pub geometry: Geometry,
    pub features: Features,
    /// The greatest width and height of the pointer; 0 where there is none.
    pub pointer_size: u16,
}
