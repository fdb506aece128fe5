//! Rows as bytes: how history holds them, and how a screen is saved.
//!
//! Numbers are little-endian. A row is:
//!
//! | Bytes | Content |
//! |---|---|
//! | 1 | the line size, and the flags below |
//! | 2 | the number of cells |
//! | 1 or 3 a cell | its character, 0 if erased; with `LONG_CELLS`, also its wide flags |
//! | the rest | notes: a column with the note's kind in its high bits, then what that kind needs |
//!
//! The text is apart from the styles so that each can be packed by a loop with no choices in it.

use crate::{Cell, LineSize, MAX_MARKS, Row, Style, vector};

const HEADER: usize = 3;
const WRAPPED: u8 = 1 << 2;
const LONG_CELLS: u8 = 1 << 3;
const PROMPT: u8 = 1 << 4;

const KIND: u16 = 7 << 13;
/// The cells from the column on are in the plain style.
const PLAIN: u16 = 0;
/// The cells from the column on are in the style of the next 8 bytes.
const STYLE: u16 = 1 << 14;
/// The cell has the combining mark of the next 4 bytes.
const MARK: u16 = 2 << 14;
/// The rest of the row is blank in the style of the next 8 bytes.
const BLANK: u16 = 3 << 14;
/// The cell has the [extra bits](Cell::extra) of the next 8 bytes. It comes before the cell's marks.
const EXTRA: u16 = 1 << 13;
const NOTE: usize = 2 + 8;

bitflags::bitflags! {
    /// What a row may hold besides ASCII in the plain style. All three are set where that is not known.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Content: u8 {
        const STYLES = 1;
        const UNICODE = 2;
        /// Cells that are not [simple](Cell::is_simple).
        const EXTRAS = 4;
    }
}

impl Content {
    #[inline(always)]
    pub(crate) fn of_ascii(style: Style) -> Self {
        if style == Style::PLAIN { Self::empty() } else { Self::STYLES }
    }

    pub(crate) fn of(cells: &[Cell]) -> Self {
        let any = vector::union(cells);
        let mut content = Self::of_ascii(any.style);
        content.set(Self::UNICODE, any.text >= 0x80);
        content.set(Self::EXTRAS, !any.is_simple());
        content
    }
}

/// What is known of a row beyond what a [`Row`] says.
#[derive(Clone, Copy)]
pub(crate) struct Traits {
    pub(crate) content: Content,
    /// A shell's prompt starts on it.
    pub(crate) prompt: bool,
}

#[cfg(feature = "alloc")]
pub(crate) fn is_prompt(packed: &[u8]) -> bool {
    packed.first().is_some_and(|flags| flags & PROMPT != 0)
}

#[cfg(feature = "alloc")]
pub(crate) fn is_wrapped(packed: &[u8]) -> bool {
    packed.first().is_some_and(|flags| flags & WRAPPED != 0)
}

/// The most bytes that [`pack`] touches for a row of `cells`.
#[inline]
pub(crate) const fn room(cells: usize, plain: bool) -> usize {
    HEADER + 2 * NOTE + cells * if plain { 1 } else { 3 + NOTE + (2 + 4) * MAX_MARKS }
}

/// Writes `row` to `out` and returns its length.
#[inline(always)]
pub(crate) fn pack(row: &Row<'_>, Traits { content, prompt }: Traits, out: &mut [u8]) -> usize {
    let flags = row.size as u8 | if row.wrapped { WRAPPED } else { 0 } | if prompt { PROMPT } else { 0 };
    if !content.is_empty() || row.blank != Cell::BLANK {
        return pack_mixed(row.cells, row.blank, content, flags, out);
    }
    let [low, high] = (row.cells.len() as u16).to_le_bytes();
    let (header, text) = out.split_at_mut(HEADER);
    header.copy_from_slice(&[flags, low, high]);
    vector::narrow_plain(row.cells, text);
    HEADER + row.cells.len()
}

#[inline(never)]
fn pack_mixed(cells: &[Cell], blank: Cell, content: Content, flags: u8, out: &mut [u8]) -> usize {
    let cells = &cells[..cells.iter().rposition(|cell| *cell != blank).map_or(0, |last| last + 1)];
    let content = if content.is_all() { Content::of(cells) } else { content };
    let is_long = content.contains(Content::UNICODE);
    let [low, high] = (cells.len() as u16).to_le_bytes();
    out[..HEADER].copy_from_slice(&[flags | if is_long { LONG_CELLS } else { 0 }, low, high]);
    let mut notes = Notes { at: HEADER + cells.len() * if is_long { 3 } else { 1 }, out };
    if is_long && content.contains(Content::EXTRAS) {
        pack_long(cells, Cell::unmarked, &mut notes.out[HEADER..]);
    } else if is_long {
        pack_long(cells, |simple| simple.text as u32, &mut notes.out[HEADER..]);
    } else {
        vector::narrow(cells, &mut notes.out[HEADER..]);
    }

    if content.contains(Content::STYLES) {
        notes.add_styles(cells);
    }
    if content.contains(Content::EXTRAS) {
        for (col, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_simple()) {
            cell.extra().into_iter().for_each(|extra| notes.add(EXTRA, col, extra.to_le_bytes()));
            cell.marks().for_each(|mark| notes.add(MARK, col, u32::from(mark).to_le_bytes()));
        }
    }
    if blank != Cell::BLANK {
        notes.add(BLANK, 0, blank.style.bits().to_le_bytes());
    }
    notes.at
}

/// Writes three bytes for each cell, and may touch the byte after them.
#[inline(always)]
fn pack_long(cells: &[Cell], unmarked: impl Fn(Cell) -> u32, mut out: &mut [u8]) {
    // Four bytes are one store. The next cell's overwrite the one that is too many.
    let pack = |cells: &[Cell], out: &mut [u8]| {
        for (index, cell) in cells.iter().enumerate() {
            out[3 * index..][..4].copy_from_slice(&unmarked(*cell).to_le_bytes());
        }
    };
    let (eights, rest) = cells.as_chunks::<8>();
    for eight in eights {
        pack(eight, &mut out[..3 * 8 + 1]);
        out = &mut out[3 * 8..];
    }
    pack(rest, out);
}

struct Notes<'a> {
    out: &'a mut [u8],
    at: usize,
}

impl Notes<'_> {
    /// Notes each change of style. Four cells to a turn, the loop itself costs little.
    #[inline(always)]
    fn add_styles(&mut self, cells: &[Cell]) {
        let mut style = Style::PLAIN;
        let mut note_changes = |first: usize, cells: &[Cell]| {
            for (index, cell) in cells.iter().enumerate() {
                if cell.style != style {
                    style = cell.style;
                    match style {
                        Style::PLAIN => self.add(PLAIN, first + index, []),
                        _ => self.add(STYLE, first + index, style.bits().to_le_bytes()),
                    }
                }
            }
        };
        let (fours, rest) = cells.as_chunks::<4>();
        for (index, four) in fours.iter().enumerate() {
            note_changes(4 * index, four);
        }
        note_changes(4 * fours.len(), rest);
    }

    #[inline(always)]
    fn add<const N: usize>(&mut self, kind: u16, col: usize, value: [u8; N]) {
        let note = &mut self.out[self.at..self.at + 2 + N];
        note[..2].copy_from_slice(&(kind | col as u16).to_le_bytes());
        note[2..].copy_from_slice(&value);
        self.at += 2 + N;
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn take_style(bytes: &mut &[u8]) -> Option<Style> {
    Style::from_bits(u64::from_le_bytes(take(bytes)?))
}

/// The row that `bytes` hold, with its cells in `cells`. `None` if they are no row, or too many.
pub(crate) fn unpack<'a>(mut bytes: &[u8], cells: &'a mut [Cell]) -> Option<Row<'a>> {
    let [flags, low, high] = take(&mut bytes)?;
    let cells = cells.get_mut(..u16::from_le_bytes([low, high]).into())?;
    if flags & LONG_CELLS == 0 {
        let text = bytes.split_off(..cells.len())?;
        for (cell, byte) in cells.iter_mut().zip(text) {
            *cell = matches!(byte, 0 | b' '..=b'~').then(|| Cell::new((*byte).into(), Style::PLAIN))?;
        }
    } else {
        for cell in cells.iter_mut() {
            let [low, middle, high] = take(&mut bytes)?;
            *cell = Cell::from_unmarked(u32::from_le_bytes([low, middle, high, 0]))?;
        }
    }

    let paint = |cells: &mut [Cell], style| cells.iter_mut().for_each(|cell| cell.style = style);
    let (mut style, mut run_start, mut blank) = (Style::PLAIN, 0, Cell::BLANK);
    while !bytes.is_empty() {
        let note = u16::from_le_bytes(take(&mut bytes)?);
        let col = usize::from(note & !KIND);
        match note & KIND {
            BLANK => blank = Cell::blank(take_style(&mut bytes)?),
            MARK => {
                let cell = cells.get_mut(col)?;
                *cell = cell.with_mark(char::from_u32(u32::from_le_bytes(take(&mut bytes)?))?);
            }
            EXTRA => {
                let cell = cells.get_mut(col)?;
                *cell = cell.with_extra(u64::from_le_bytes(take(&mut bytes)?))?;
            }
            kind @ (PLAIN | STYLE) => {
                paint(cells.get_mut(run_start..col)?, style);
                (style, run_start) =
                    (if kind == STYLE { take_style(&mut bytes)? } else { Style::PLAIN }, col);
            }
            _ => return None,
        }
    }
    paint(&mut cells[run_start..], style);
    let size = LineSize::ALL[usize::from(flags & 3)];
    Some(Row { cells, blank, size, wrapped: flags & WRAPPED != 0, selected: 0..0 })
}
