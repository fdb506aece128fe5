//! One position of the screen: sixteen bytes of plain data.

#[cfg(feature = "alloc")]
pub(crate) mod references;

use core::fmt;

use crate::style::COLOR_BITS;
use crate::unicode::{MARK_BITS, mark_number, numbered_mark};
use crate::{Color, Style};

/// Combining marks that a cell keeps. Further ones are dropped, unless mode 2027 is set.
pub const MAX_MARKS: usize = 3;

const CHAR_MASK: u64 = (1 << 21) - 1;
const WIDE: u64 = 1 << 21;
const WIDE_TAIL: u64 = 1 << 22;

// The bits above those, the extra ones, have one of three forms. With neither of these two flags
// they are the numbers of the marks.
const EXTRA_SHIFT: u32 = 23;
/// They are a tail and the underline's colour. A tail is the number of one mark, or of a stored tail.
const EXTENDED: u64 = 1 << 63;
/// Unless `EXTENDED` is set too, they are a tile: its column, its row, its image.
const IMAGE: u64 = 1 << 62;

const TAIL_BITS: u32 = 15;
const TAIL_MASK: u64 = ((1 << TAIL_BITS) - 1) << EXTRA_SHIFT;
const FIRST_STORED_TAIL: u64 = 1 << MARK_BITS;
const UNDERLINE_SHIFT: u32 = EXTRA_SHIFT + TAIL_BITS;
const _: () = assert!(1 << (UNDERLINE_SHIFT + COLOR_BITS) == EXTENDED);

/// A character, what is joined to it, and its style; or a piece of an image. All zero bytes are a blank.
///
/// A wide character is a cell that [`is_wide`](Self::is_wide), always followed by one that
/// [`is_wide_tail`](Self::is_wide_tail).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(16))]
pub struct Cell {
    /// From the low end: the character (0 if erased), `WIDE`, `WIDE_TAIL`, the extra bits.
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
        Self::new(ch, style).simple_halves()
    }

    /// The same from a simple cell that is narrow.
    #[inline]
    pub(crate) const fn simple_halves(self) -> [Self; 2] {
        [Self { text: self.text | WIDE, ..self }, Self { text: self.text | WIDE_TAIL, ..self }]
    }

    /// The character: a space if erased, and the same in both halves of a wide one.
    #[inline]
    pub const fn ch(self) -> char {
        match char::from_u32((self.text & CHAR_MASK) as u32) {
            Some('\0') | None => ' ',
            Some(ch) => ch,
        }
    }

    /// The character if it is narrow, [simple](Self::is_simple) and below U+0100; 0 if erased. One comparison.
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
    /// narrow and [simple](Self::is_simple), and below `1 << 23` whenever it is simple. For a long
    /// cluster or an image it means something only to its terminal, and only while the cell is there.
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

    /// Whether it is a character and no more: it has no marks or cluster, no colour of its underline, and no image.
    #[inline]
    pub const fn is_simple(self) -> bool {
        self.text >> EXTRA_SHIFT == 0
    }

    #[inline]
    pub const fn has_marks(self) -> bool {
        self.mark_bits() != 0
    }

    /// Whether anything is joined to the character. [`Terminal::cluster`](crate::Terminal::cluster) gives it all.
    #[inline]
    pub const fn is_cluster(self) -> bool {
        self.has_marks() || self.stored_tail().is_some()
    }

    /// Whether it shows a [piece of an image](crate::Terminal::image_piece). As text it is a space.
    #[inline]
    pub const fn is_image(self) -> bool {
        self.text & (EXTENDED | IMAGE) == IMAGE
    }

    /// The combining marks, in the order written. A wide character has them in its first half. A
    /// cluster that is too long for a cell has none here.
    pub fn marks(self) -> impl Iterator<Item = char> {
        (0..MAX_MARKS).map_while(move |slot| numbered_mark(self.mark_in(slot)))
    }

    /// The cell as text: its character and marks, or nothing for the second half of a wide one.
    pub fn chars(self) -> impl Iterator<Item = char> {
        (!self.is_wide_tail()).then(|| self.ch()).into_iter().chain(self.marks())
    }

    /// Adds a combining mark, if it is one and there is room.
    pub fn with_mark(mut self, mark: char) -> Self {
        let slots = match self {
            _ if self.is_image() || self.stored_tail().is_some() => 0,
            _ if self.is_extended() => 1,
            _ => MAX_MARKS,
        };
        let free = (0..slots).find(|&slot| self.mark_in(slot) == 0);
        if let (Some(slot), Some(number)) = (free, mark_number(mark)) {
            self.text = self.text.max(u64::from(b' ')) | number << (EXTRA_SHIFT + slot as u32 * MARK_BITS);
        }
        self
    }

    /// The colour of the underline; `Default` is that of the text.
    #[inline]
    pub const fn underline_color(self) -> Color {
        if self.is_extended() { Color::unpack(self.text >> UNDERLINE_SHIFT) } else { Color::Default }
    }

    /// The same cell with an underline in the colour of its text.
    #[inline]
    pub const fn without_underline_color(self) -> Self {
        if !self.is_extended() {
            return self;
        }
        let form = if self.stored_tail().is_some() { EXTENDED } else { 0 };
        Self { text: self.text & ((1 << UNDERLINE_SHIFT) - 1) | form, ..self }
    }

    /// For a simple cell.
    #[inline]
    pub(crate) const fn with_underline_color(self, color: Color) -> Self {
        match color {
            Color::Default => self,
            _ => Self { text: self.text | color.pack() << UNDERLINE_SHIFT | EXTENDED, ..self },
        }
    }

    /// The two halves that this character has if it is wide.
    pub(crate) const fn halves(self) -> [Self; 2] {
        let [_, tail] = Self::wide(self.ch(), self.style);
        [Self { text: self.text | WIDE, ..self }, tail.with_underline_color(self.underline_color())]
    }

    /// This character as one that is narrow.
    pub(crate) const fn narrow(self) -> Self {
        Self { text: self.text & !WIDE, ..self }
    }

    #[inline]
    const fn is_extended(self) -> bool {
        self.text & EXTENDED != 0
    }

    /// The number under which its terminal keeps all the characters but the first.
    #[inline]
    pub(crate) const fn stored_tail(self) -> Option<u16> {
        match ((self.text & TAIL_MASK) >> EXTRA_SHIFT).checked_sub(FIRST_STORED_TAIL) {
            Some(number) if self.is_extended() => Some(number as u16),
            _ => None,
        }
    }

    /// The extra bits other than marks, if it has any. Unlike the numbers of marks, they can be stored.
    pub(crate) fn extra(self) -> Option<u64> {
        let marks = self.mark_bits() << EXTRA_SHIFT;
        Some((self.text & !marks) >> EXTRA_SHIFT).filter(|extra| *extra != 0)
    }

    /// The simple cell `self` with this [`extra`](Self::extra), if there is such a cell.
    pub(crate) fn with_extra(self, extra: u64) -> Option<Self> {
        let cell = Self { text: self.text | extra << EXTRA_SHIFT, ..self };
        (self.is_simple() && !self.is_erased() && cell.extra() == Some(extra) && !cell.has_marks())
            .then_some(cell)
    }

    /// Takes the text away and leaves the background.
    #[inline]
    pub(crate) fn erase(&mut self) {
        *self = Self::blank(Style::from_background_bits(self.style.background_bits()));
    }

    /// The character and the wide flags, in 23 bits.
    #[inline]
    pub(crate) fn unmarked(self) -> u32 {
        self.text as u32 & ((1 << EXTRA_SHIFT) - 1)
    }

    /// The plain cell that has this [`unmarked`](Self::unmarked) text, if one does.
    #[inline]
    pub(crate) fn from_unmarked(text: u32) -> Option<Self> {
        let cell = Self { text: text.into(), style: Style::PLAIN };
        let printable =
            |ch: char| !(ch.is_control() || !cell.is_simple() || (cell.is_wide() && cell.is_wide_tail()));
        (text == 0 || char::from_u32(text & CHAR_MASK as u32).is_some_and(printable)).then_some(cell)
    }

    /// Whether each half of a wide character in `cells` has its other half.
    pub(crate) fn are_whole(cells: &[Self]) -> bool {
        let open =
            cells.iter().try_fold(false, |open, cell| (open == cell.is_wide_tail()).then(|| cell.is_wide()));
        open == Some(false)
    }

    #[inline]
    const fn mark_bits(self) -> u64 {
        match self {
            _ if self.is_image() || self.stored_tail().is_some() => 0,
            _ if self.is_extended() => (self.text & TAIL_MASK) >> EXTRA_SHIFT,
            _ => self.text >> EXTRA_SHIFT,
        }
    }

    fn mark_in(self, slot: usize) -> u64 {
        self.mark_bits() >> (slot as u32 * MARK_BITS) & ((1 << MARK_BITS) - 1)
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.chars()).entry(&self.style).finish()
    }
}
