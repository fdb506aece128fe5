//! Colours, and their mapping to the pixels of any format.

use crate::{Format, Kind};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// A colour with 8 bits for each primary.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Rgb {
    pub red: u8,
    pub green: u8,
    pub blue: u8,
}

impl Rgb {
    pub const BLACK: Self = Self::new(0, 0, 0);
    pub const WHITE: Self = Self::new(255, 255, 255);

    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self { red, green, blue }
    }

    /// From `0xRRGGBB`.
    #[inline]
    pub const fn from_u32(value: u32) -> Self {
        Self::new((value >> 16) as u8, (value >> 8) as u8, value as u8)
    }

    /// As `0xRRGGBB`.
    #[inline]
    pub const fn to_u32(self) -> u32 {
        u32::from_be_bytes([0, self.red, self.green, self.blue])
    }

    /// The square of the distance, weighted roughly as the eye weighs the primaries.
    fn distance(self, other: Self) -> u32 {
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        3 * square(self.red, other.red)
            + 4 * square(self.green, other.green)
            + 2 * square(self.blue, other.blue)
    }
}

/// A colour in a request: 24 bits, which any depth comes as near to as it can, or a map entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
#[doc(alias = "color_t")]
pub struct Color(pub(crate) u32);

impl Color {
    pub(crate) const INDEXED: u32 = 1 << 24;
    pub const BLACK: Self = Self::rgb(0);
    pub const WHITE: Self = Self::rgb(0xff_ffff);

    /// From `0xRRGGBB`.
    #[inline]
    pub const fn rgb(value: u32) -> Self {
        Self(value & 0xff_ffff)
    }

    /// An entry of the colour map. Direct-colour modes look it up when they draw.
    #[inline]
    pub const fn index(index: u8) -> Self {
        Self(Self::INDEXED | index as u32)
    }

    /// The entry that it names, if it is not a 24-bit colour.
    #[inline]
    pub const fn as_index(self) -> Option<u8> {
        if self.0 & Self::INDEXED == 0 { None } else { Some(self.0 as u8) }
    }
}

impl From<Rgb> for Color {
    fn from(color: Rgb) -> Self {
        Self(color.to_u32())
    }
}

/// The colour map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias("vis_cmap", "color_map"))]
pub struct ColorMap(pub [Rgb; 256]);

impl ColorMap {
    /// The PC's 16 colours in its own order (black, blue, green, cyan, red, magenta, brown, white,
    /// then the bright ones), followed by xterm's colour cube and greys at xterm's indexes.
    pub const DEFAULT: Self = {
        const CUBE: [u8; 6] = [0, 95, 135, 175, 215, 255];
        let mut entries = [Rgb::BLACK; 256];
        let mut index = 0;
        while index < 256 {
            entries[index] = match index as u8 {
                6 => Rgb::new(0xaa, 0x55, 0),
                n @ 0..16 => {
                    let lift = (n >> 3) * 0x55;
                    Rgb::new((n >> 2 & 1) * 0xaa + lift, (n >> 1 & 1) * 0xaa + lift, (n & 1) * 0xaa + lift)
                }
                16..232 => {
                    Rgb::new(CUBE[(index - 16) / 36], CUBE[(index - 16) / 6 % 6], CUBE[(index - 16) % 6])
                }
                n => Rgb::new(8 + (n - 232) * 10, 8 + (n - 232) * 10, 8 + (n - 232) * 10),
            };
            index += 1;
        }
        Self(entries)
    };

    /// The colours that the values of a frame show. The monochrome formats have fixed ones.
    pub fn palette(&self, format: Format) -> &[Rgb] {
        const MONOCHROME_TEXT: [Rgb; 16] = {
            let mut shades = [Rgb::new(0xaa, 0xaa, 0xaa); 16];
            let mut index = 9;
            while index < 16 {
                shades[index] = Rgb::WHITE;
                index += 1;
            }
            (shades[0], shades[8]) = (Rgb::BLACK, Rgb::BLACK);
            shades
        };
        match format.kind {
            Kind::MonochromeText => &MONOCHROME_TEXT,
            Kind::Indexed if format.depth == 1 => &[Rgb::BLACK, Rgb::WHITE],
            _ => &self.0[..format.colors()],
        }
    }

    /// The value of `format` that is nearest to `color`; in a text mode, a colour number.
    pub fn pixel(&self, color: Color, format: Format) -> u32 {
        let wanted = match color.as_index() {
            Some(index) if usize::from(index) < format.colors() && format.depth > 1 => return index.into(),
            Some(index) => self.0[usize::from(index)],
            None => Rgb::from_u32(color.0),
        };
        if format.kind == Kind::Direct {
            return format.pack(wanted);
        }
        let entries = (0..).zip(self.palette(format));
        entries.min_by_key(|(_, entry)| entry.distance(wanted)).map_or(0, |(index, _)| index)
    }

    /// The colour that a pixel of `format` shows; in a text mode, that of a colour number.
    pub fn color(&self, pixel: u32, format: Format) -> Rgb {
        match format.kind {
            Kind::Direct => format.unpack(pixel),
            _ => self.palette(format).get(pixel as usize).copied().unwrap_or_default(),
        }
    }
}
