//! Rows as bytes: how history holds them, and how a screen is saved.
//!
//! A row is a byte of flags, the style of its blank if that is not plain, then these items:
//!
//! | First byte | Followed by | Meaning |
//! |---|---|---|
//! | `00..7f` | | an ASCII cell; 0 is an erased one |
//! | `80..df` | 2 bytes | a cell: 23 bits of character and wide flags, high bits first |
//! | `fd` | | the cells after this are in the plain style |
//! | `fe` | 3 bytes | a combining mark for the cell before |
//! | `ff` | 8 bytes | the style of the cells after this |

use crate::{Cell, LineSize, MAX_MARKS, Row, Style, vector};

const WRAPPED: u8 = 1 << 2;
const COLORED_BLANK: u8 = 1 << 3;
const LONG_CELL: u8 = 0x80;
const PLAIN_STYLE: u8 = 0xfd;
const MARK: u8 = 0xfe;
const STYLE: u8 = 0xff;

/// The most bytes that [`pack`] touches for a row of `cells`.
#[inline]
pub(crate) const fn room(cells: usize, plain: bool) -> usize {
    16 + cells * if plain { 1 } else { 9 + 3 + 4 * MAX_MARKS }
}

/// Writes `row` to `out` and returns its length. `plain` promises only ASCII in the plain style.
#[inline]
pub(crate) fn pack(row: &Row<'_>, plain: bool, out: &mut [u8]) -> usize {
    out[0] = row.size as u8 | if row.wrapped { WRAPPED } else { 0 };
    let mut at = 1;
    if row.blank != Cell::BLANK {
        out[0] |= COLORED_BLANK;
        out[1..9].copy_from_slice(&row.blank.style.bits().to_le_bytes());
        at = 9;
    }
    if plain {
        vector::narrow(row.cells, &mut out[at..]);
        at + row.cells.len()
    } else {
        let used = row.cells.iter().rposition(|cell| *cell != row.blank).map_or(0, |last| last + 1);
        pack_cells(&row.cells[..used], out, at)
    }
}

fn pack_cells(cells: &[Cell], out: &mut [u8], mut at: usize) -> usize {
    let mut style = Style::PLAIN;
    for cell in cells {
        if cell.style != style {
            style = cell.style;
            let item = &mut out[at..at + 9];
            item[0] = if style == Style::PLAIN { PLAIN_STYLE } else { STYLE };
            item[1..].copy_from_slice(&style.bits().to_le_bytes());
            at += if style == Style::PLAIN { 1 } else { 9 };
        }
        if cell.text < 0x80 {
            out[at] = cell.text as u8;
            at += 1;
        } else {
            let item = (cell.text as u32) << 8 | u32::from(LONG_CELL) << 24;
            out[at..at + 4].copy_from_slice(&item.to_be_bytes());
            at += 3;
            if cell.has_marks() {
                at = pack_marks(*cell, out, at);
            }
        }
    }
    at
}

#[cold]
fn pack_marks(cell: Cell, out: &mut [u8], at: usize) -> usize {
    cell.marks().fold(at, |at, mark| {
        out[at..at + 4].copy_from_slice(&(u32::from(MARK) << 24 | u32::from(mark)).to_be_bytes());
        at + 4
    })
}

/// The row that `bytes` hold, with its cells in `cells`. `None` if they are no row, or too many.
pub(crate) fn unpack<'a>(mut bytes: &[u8], cells: &'a mut [Cell]) -> Option<Row<'a>> {
    fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
        let (first, rest) = bytes.split_first_chunk()?;
        *bytes = rest;
        Some(*first)
    }
    let take_style = |bytes: &mut &[u8]| Style::from_bits(u64::from_le_bytes(take(bytes)?));

    let [flags] = take(&mut bytes)?;
    let fill = if flags & COLORED_BLANK != 0 { take_style(&mut bytes)? } else { Style::PLAIN };
    let (mut style, mut len) = (Style::PLAIN, 0);
    while let Some([first]) = take(&mut bytes) {
        let cell = match first {
            0 | b' '..=b'~' => Cell { text: first.into(), style },
            PLAIN_STYLE | STYLE => {
                style = if first == STYLE { take_style(&mut bytes)? } else { Style::PLAIN };
                continue;
            }
            MARK => {
                let [high, middle, low] = take(&mut bytes)?;
                let base = cells[..len].last_mut()?;
                *base = base.with_mark(char::from_u32(u32::from_be_bytes([0, high, middle, low]))?);
                continue;
            }
            _ => {
                let [middle, low] = take(&mut bytes)?;
                Cell::from_unmarked(
                    u32::from_be_bytes([0, first.checked_sub(LONG_CELL)?, middle, low]),
                    style,
                )?
            }
        };
        *cells.get_mut(len)? = cell;
        len += 1;
    }
    Some(Row {
        cells: &cells[..len],
        blank: Cell::blank(fill),
        size: LineSize::ALL[usize::from(flags & 3)],
        wrapped: flags & WRAPPED != 0,
        selected: 0..0,
    })
}
