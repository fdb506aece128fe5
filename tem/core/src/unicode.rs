//! Character widths, what joins a cluster, and short numbers for the combining marks. `build.rs` makes the tables.

include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

/// Bits that a mark's number needs.
pub(crate) const MARK_BITS: u32 = 12;
const _: () = assert!(MARKS.len() < 1 << MARK_BITS);

/// The cells that `ch` takes: 0 for a combining mark, 1, or 2 for a wide character.
#[inline]
pub fn char_width(ch: char) -> usize {
    usize::from(class(ch.into()) & !JOINS)
}

/// The width of a character that stands alone. For one that [may join](may_join) others, and for a
/// surrogate, neither 1 nor 2.
#[inline(always)]
pub(crate) fn class(code: u32) -> u8 {
    let code = code as usize;
    PAGES[usize::from(PAGE_OF[code >> 8])][code & 0xff]
}

/// Whether `ch` may be in one cluster with a neighbour. Two characters for which this is false never are.
#[cfg(feature = "alloc")]
pub(crate) fn may_join(ch: char) -> bool {
    ch > '\u{ffff}' || class(ch.into()) & JOINS != 0
}

/// Whether U+FE0F makes a wide emoji of `ch`.
#[cfg(feature = "alloc")]
pub(crate) fn has_emoji_variant(ch: char) -> bool {
    WIDENING.binary_search(&ch).is_ok()
}

/// Whether U+FE0E makes a narrow symbol of `ch`.
#[cfg(feature = "alloc")]
pub(crate) fn has_text_variant(ch: char) -> bool {
    NARROWING.binary_search(&ch).is_ok()
}

/// Whether `code` takes two bytes in UTF-8 and is a character one cell wide that stands alone.
#[inline(always)]
pub(crate) fn is_narrow_in_two_bytes(code: u32) -> bool {
    static NARROW: [bool; 0x800] = {
        let (mut narrow, mut code) = ([false; 0x800], 0xa0);
        while code < narrow.len() {
            narrow[code] = PAGES[PAGE_OF[code >> 8] as usize][code & 0xff] == 1;
            code += 1;
        }
        narrow
    };
    NARROW.get(code as usize).is_some_and(|&narrow| narrow)
}

/// The number of a combining mark, from 1. Numbers change with Unicode, so they are never stored.
pub(crate) fn mark_number(mark: char) -> Option<u64> {
    MARKS.binary_search(&u32::from(mark)).ok().map(|index| index as u64 + 1)
}

pub(crate) fn numbered_mark(number: u64) -> Option<char> {
    char::from_u32(*MARKS.get((number as usize).checked_sub(1)?)?)
}
