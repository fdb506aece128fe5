//! All that shapes a glyph besides its text.

use tem_core::{Attrs, LineSize};

/// The attributes that change a picture, in their own bits, and the cell's share of that picture in others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variant(u32);

impl Variant {
    pub(crate) const PLAIN: Variant = Variant(0);

    pub(crate) const UNDERLINES: Attrs = Attrs::UNDERLINE
        .union(Attrs::DOUBLE_UNDERLINE)
        .union(Attrs::CURLY_UNDERLINE)
        .union(Attrs::DOTTED_UNDERLINE)
        .union(Attrs::DASHED_UNDERLINE);
    pub(crate) const LINES: Attrs = Self::UNDERLINES.union(Attrs::STRIKE).union(Attrs::OVERLINE);
    const SHAPING: Attrs = Self::LINES.union(Attrs::BOLD).union(Attrs::ITALIC);

    /// The second cell of a wide character.
    const TAIL: u32 = 1 << 16;
    /// On a row of double size, the right half of the magnified cell.
    const SECOND_HALF: u32 = 1 << 17;
    const SIZE_SHIFT: u32 = 18;

    #[inline]
    pub(crate) fn of(attrs: Attrs) -> Variant {
        Variant(attrs.intersection(Self::SHAPING).bits().into())
    }

    #[inline]
    pub(crate) fn magnified(self, size: LineSize, second_half: bool) -> Variant {
        Variant(self.0 | (size as u32) << Self::SIZE_SHIFT | if second_half { Self::SECOND_HALF } else { 0 })
    }

    #[inline]
    pub(crate) fn tail(self, is_tail: bool) -> Variant {
        Variant(self.0 | if is_tail { Self::TAIL } else { 0 })
    }

    #[inline]
    pub(crate) fn and(self, other: Variant) -> Variant {
        Variant(self.0 | other.0)
    }

    #[inline]
    pub(crate) fn without(self, attrs: Attrs) -> Variant {
        Variant(self.0 & !u32::from(attrs.bits()))
    }

    /// It takes 20 of them.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    pub(crate) fn has(self, attrs: Attrs) -> bool {
        self.0 & u32::from(attrs.bits()) != 0
    }

    pub(crate) fn is_tail(self) -> bool {
        self.0 & Self::TAIL != 0
    }

    /// How many times the character is magnified across and down, and which of the parts this cell shows.
    pub(crate) fn magnification(self) -> ([usize; 2], [usize; 2]) {
        const NORMAL: u32 = LineSize::Normal as u32;
        const WIDE: u32 = LineSize::DoubleWidth as u32;
        const TOP: u32 = LineSize::DoubleTop as u32;
        let half = usize::from(self.0 & Self::SECOND_HALF != 0);
        match self.0 >> Self::SIZE_SHIFT {
            NORMAL => ([1, 1], [0, 0]),
            WIDE => ([2, 1], [half, 0]),
            TOP => ([2, 2], [half, 0]),
            _ => ([2, 2], [half, 1]),
        }
    }
}
