//! Colours and attributes, packed into one word.

use core::fmt;

/// A colour as light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rgb {
    pub r: u8,
    pub g: u8,
    pub b: u8,
}

impl Rgb {
    pub const fn new(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b }
    }

    /// From `0xRRGGBB`.
    pub const fn from_u32(value: u32) -> Self {
        Self::new((value >> 16) as u8, (value >> 8) as u8, value as u8)
    }

    /// As `0xRRGGBB`.
    pub const fn to_u32(self) -> u32 {
        (self.r as u32) << 16 | (self.g as u32) << 8 | self.b as u32
    }
}

/// A colour as a program chose it. Indexes are in ANSI order: 1 is red, 4 is blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Color {
    #[default]
    Default,
    Indexed(u8),
    Rgb(Rgb),
}

pub(crate) const COLOR_BITS: u32 = 25;
const COLOR_MASK: u64 = (1 << COLOR_BITS) - 1;
const RGB_TAG: u64 = 1 << 24;
const INDEX_TAG: u64 = 1 << 8;

impl Color {
    #[inline]
    pub(crate) const fn pack(self) -> u64 {
        match self {
            Self::Default => 0,
            Self::Indexed(index) => INDEX_TAG | index as u64,
            Self::Rgb(rgb) => RGB_TAG | rgb.to_u32() as u64,
        }
    }

    #[inline]
    pub(crate) const fn unpack(bits: u64) -> Self {
        if bits & RGB_TAG != 0 {
            Self::Rgb(Rgb::from_u32(bits as u32))
        } else if bits & INDEX_TAG != 0 {
            Self::Indexed(bits as u8)
        } else {
            Self::Default
        }
    }
}

bitflags::bitflags! {
    /// What SGR sets besides colours.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Attrs: u16 {
        const BOLD = 1 << 0;
        const FAINT = 1 << 1;
        const ITALIC = 1 << 2;
        const UNDERLINE = 1 << 3;
        const BLINK = 1 << 4;
        const REVERSE = 1 << 5;
        const CONCEAL = 1 << 6;
        const STRIKE = 1 << 7;
        /// A kind of underline. At most one kind is set, and only together with `UNDERLINE`.
        const DOUBLE_UNDERLINE = 1 << 8;
        /// Selective erasing spares the cell. It does not show.
        const PROTECTED = 1 << 9;
        const CURLY_UNDERLINE = 1 << 10;
        const DOTTED_UNDERLINE = 1 << 11;
        const DASHED_UNDERLINE = 1 << 12;
        const OVERLINE = 1 << 13;
    }
}

impl Attrs {
    pub(crate) const UNDERLINE_KINDS: Self = Self::DOUBLE_UNDERLINE
        .union(Self::CURLY_UNDERLINE)
        .union(Self::DOTTED_UNDERLINE)
        .union(Self::DASHED_UNDERLINE);
}

/// Two colours and the attributes: bold does not brighten here, and reverse does not swap.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Style(u64);

const ATTRS_SHIFT: u32 = 2 * COLOR_BITS;

impl Style {
    /// Default colours and no attributes.
    pub const PLAIN: Self = Self(0);

    #[inline]
    pub const fn new(fg: Color, bg: Color, attrs: Attrs) -> Self {
        Self::PLAIN.with_fg(fg).with_bg(bg).with_attrs(attrs)
    }

    #[inline]
    pub const fn fg(self) -> Color {
        Color::unpack(self.0)
    }

    #[inline]
    pub const fn bg(self) -> Color {
        Color::unpack(self.0 >> COLOR_BITS)
    }

    #[inline]
    pub const fn attrs(self) -> Attrs {
        Attrs::from_bits_retain((self.0 >> ATTRS_SHIFT) as u16)
    }

    #[inline]
    pub const fn with_fg(self, fg: Color) -> Self {
        Self(self.0 & !COLOR_MASK | fg.pack())
    }

    #[inline]
    pub const fn with_bg(self, bg: Color) -> Self {
        Self(self.0 & !(COLOR_MASK << COLOR_BITS) | bg.pack() << COLOR_BITS)
    }

    #[inline]
    pub const fn with_attrs(self, attrs: Attrs) -> Self {
        Self(self.0 & ((1 << ATTRS_SHIFT) - 1) | (attrs.bits() as u64) << ATTRS_SHIFT)
    }

    /// Each bit that either style has.
    #[inline]
    pub(crate) const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The background alone, in the form that a line keeps; 0 for the default.
    #[inline]
    pub(crate) const fn background_bits(self) -> u32 {
        (self.0 >> COLOR_BITS & COLOR_MASK) as u32
    }

    #[inline]
    pub(crate) const fn from_background_bits(bits: u32) -> Self {
        Self((bits as u64) << COLOR_BITS)
    }

    /// The whole style as one number, equal for equal styles: a key for caches.
    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The style that has these [`bits`](Self::bits), if one does.
    pub fn from_bits(bits: u64) -> Option<Self> {
        let raw = Self(bits);
        let attrs = Attrs::from_bits(raw.attrs().bits())?;
        Some(Self::new(raw.fg(), raw.bg(), attrs)).filter(|style| *style == raw)
    }
}

/// A change to a part of a style, in a form that is applied without a choice.
#[derive(Clone, Copy)]
pub(crate) struct Restyle {
    kept: u64,
    set: u64,
}

impl Restyle {
    pub(crate) const fn attrs(cleared: Attrs, set: Attrs) -> Self {
        Self { kept: !Style::PLAIN.with_attrs(cleared).0, set: Style::PLAIN.with_attrs(set).0 }
    }

    pub(crate) const fn fg(color: Color) -> Self {
        Self { kept: !COLOR_MASK, set: color.pack() }
    }

    pub(crate) const fn bg(color: Color) -> Self {
        Self { kept: !(COLOR_MASK << COLOR_BITS), set: color.pack() << COLOR_BITS }
    }

    #[inline(always)]
    pub(crate) const fn apply(self, style: Style) -> Style {
        Style(style.0 & self.kept | self.set)
    }
}

impl fmt::Debug for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} on {:?} {:?}", self.fg(), self.bg(), self.attrs())
    }
}
