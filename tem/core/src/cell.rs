//! One position of the screen: sixteen bytes of plain data.

use core::fmt;

use crate::Style;
use crate::unicode::{MARK_BITS, mark_number, numbered_mark};

/// Combining marks that a cell keeps; further ones are dropped.
pub const MAX_MARKS: usize = 3;

const CHAR_MASK: u64 = (1 << 21) - 1;
const WIDE: u64 = 1 << 21;
const WIDE_TAIL: u64 = 1 << 22;
const MARKS_SHIFT: u32 = 23;

/// A character, its combining marks and its style. All zero bytes are a blank.
///
/// A wide character is a cell that [`is_wide`](Self::is_wide), always followed by one that
/// [`is_wide_tail`](Self::is_wide_tail).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(16))]
pub struct Cell {
    /// From the low end: the character (0 if erased), `WIDE`, `WIDE_TAIL`, the marks' numbers.
    pub(crate) text: u64,
    pub(crate) style: Style,
}

const _: () = assert!(size_of::<Cell>() == 16);

impl Cell {
    pub const BLANK: Self = Self::blank(Style::PLAIN);

    /// A character one cell wide.
    #[inline]
    pub const fn new(ch: char, style: Style) -> Self {
        Self { text: ch as u64, style }
    }

    /// An erased cell.
    #[inline]
    pub const fn blank(style: Style) -> Self {
        Self { text: 0, style }
    }

    /// Both halves of a wide character.
    #[inline]
    pub const fn wide(ch: char, style: Style) -> [Self; 2] {
        [Self { text: ch as u64 | WIDE, style }, Self { text: ch as u64 | WIDE_TAIL, style }]
    }

    /// The character: a space if erased, and the same in both halves of a wide one.
    #[inline]
    pub const fn ch(self) -> char {
        match char::from_u32((self.text & CHAR_MASK) as u32) {
            Some('\0') | None => ' ',
            Some(ch) => ch,
        }
    }

    /// The character if it is narrow, has no marks and is below U+0100; 0 if erased. One comparison.
    #[inline]
    pub const fn latin1(self) -> Option<u8> {
        if self.text < 0x100 { Some(self.text as u8) } else { None }
    }

    #[inline]
    pub const fn style(self) -> Style {
        self.style
    }

    #[inline]
    pub const fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// All but the style as one number, a key for caches: 0 if erased, the character's code if it is
    /// narrow and has no marks, and below `1 << 23` whenever it has none.
    #[inline]
    pub const fn text_bits(self) -> u64 {
        self.text
    }

    #[inline]
    pub const fn is_wide(self) -> bool {
        self.text & WIDE != 0
    }

    #[inline]
    pub const fn is_wide_tail(self) -> bool {
        self.text & WIDE_TAIL != 0
    }

    /// Whether nothing was written here, not even a space.
    #[inline]
    pub const fn is_erased(self) -> bool {
        self.text == 0
    }

    #[inline]
    pub const fn has_marks(self) -> bool {
        self.text >> MARKS_SHIFT != 0
    }

    /// The combining marks, in the order written. A wide character has them in its first half.
    pub fn marks(self) -> impl Iterator<Item = char> {
        (0..MAX_MARKS).map_while(move |slot| numbered_mark(self.mark_in(slot)))
    }

    /// The cell as text: its character and marks, or nothing for the second half of a wide one.
    pub fn chars(self) -> impl Iterator<Item = char> {
        (!self.is_wide_tail()).then(|| self.ch()).into_iter().chain(self.marks())
    }

    /// Adds a combining mark, if it is one and there is room.
    pub fn with_mark(mut self, mark: char) -> Self {
        let free = (0..MAX_MARKS).find(|&slot| self.mark_in(slot) == 0);
        if let (Some(slot), Some(number)) = (free, mark_number(mark)) {
            self.text = self.text.max(u64::from(b' ')) | number << (MARKS_SHIFT + slot as u32 * MARK_BITS);
        }
        self
    }

    /// Takes the text away and leaves the background.
    #[inline]
    pub(crate) fn erase(&mut self) {
        *self = Self::blank(Style::from_background_bits(self.style.background_bits()));
    }

    /// The character and the wide flags, in 23 bits.
    #[inline]
    pub(crate) fn unmarked(self) -> u32 {
        self.text as u32 & ((1 << MARKS_SHIFT) - 1)
    }

    /// The plain cell that has this [`unmarked`](Self::unmarked) text, if one does.
    #[inline]
    pub(crate) fn from_unmarked(text: u32) -> Option<Self> {
        let cell = Self { text: text.into(), style: Style::PLAIN };
        let printable =
            |ch: char| !(ch.is_control() || cell.has_marks() || (cell.is_wide() && cell.is_wide_tail()));
        (text == 0 || char::from_u32(text & CHAR_MASK as u32).is_some_and(printable)).then_some(cell)
    }

    /// Whether each half of a wide character in `cells` has its other half.
    pub(crate) fn are_whole(cells: &[Self]) -> bool {
        let open =
            cells.iter().try_fold(false, |open, cell| (open == cell.is_wide_tail()).then(|| cell.is_wide()));
        open == Some(false)
    }

    fn mark_in(self, slot: usize) -> u64 {
        self.text >> (MARKS_SHIFT + slot as u32 * MARK_BITS) & ((1 << MARK_BITS) - 1)
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.chars()).entry(&self.style).finish()
    }
}
