//! Character widths, and short numbers for the combining marks. `build.rs` makes the tables.

include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

/// Bits that a mark's number needs.
pub(crate) const MARK_BITS: u32 = 13;
const _: () = assert!(MARKS.len() < 1 << MARK_BITS);

/// The cells that `ch` takes: 0 for a combining mark, 1, or 2 for a wide character.
#[inline]
pub fn char_width(ch: char) -> usize {
    let code = ch as usize;
    usize::from(PAGES[usize::from(PAGE_OF[code >> 8])][code & 0xff])
}

/// Whether `code`, which is below 0x800, is a printable character one cell wide that is not ASCII.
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
    NARROW[code as usize]
}

/// The number of a combining mark, from 1. Numbers change with Unicode, so they are never stored.
pub(crate) fn mark_number(mark: char) -> Option<u64> {
    MARKS.binary_search(&u32::from(mark)).ok().map(|index| index as u64 + 1)
}

pub(crate) fn numbered_mark(number: u64) -> Option<char> {
    char::from_u32(*MARKS.get((number as usize).checked_sub(1)?)?)
}
