//! pcvt's HP mode: eight function-key labels in two rows, and a status line, below the text.

use super::Terminal;
use crate::defined_keys::{LABELLED_KEYS, Slot};
use crate::grid::Grid;
use crate::parser::{Kind, State};
use crate::{Attrs, Cell, Error, Size, Style};

/// Rows that the HP labels and the status line add below the text.
pub const LABEL_ROWS: usize = 3;

const LABEL_WIDTH: usize = 8;
const LABEL_LEN: usize = 2 * LABEL_WIDTH;
const MESSAGE_LEN: usize = 80;
/// The columns that the cursor's position takes at the right of the status line.
const POSITION_WIDTH: usize = 10;

/// Which of the parser's parameters each part of an HP sequence is kept in.
const KEY: usize = 0;
const LABEL_BYTES: usize = 1;
const TEXT_BYTES: usize = 2;

/// What the rows say, in Latin-1, padded with zeros.
#[derive(Clone, Copy)]
pub(super) struct LabelText {
    pub(super) labels: [[u8; LABEL_LEN]; LABELLED_KEYS],
    pub(super) message: [u8; MESSAGE_LEN],
    /// A program blanked the rows.
    pub(super) hidden: bool,
}

impl LabelText {
    const INITIAL: Self = {
        let mut labels = [*b"   f0\0\0\0\0\0\0\0\0\0\0\0"; LABELLED_KEYS];
        let mut key = 0;
        while key < LABELLED_KEYS {
            labels[key][4] = b'1' + key as u8;
            key += 1;
        }
        Self { labels, message: [0; MESSAGE_LEN], hidden: false }
    };
}

pub(super) struct Labels<'a> {
    pub(super) text: LabelText,
    /// Absent while HP mode is off.
    pub(super) grid: Grid<'a>,
    /// The cursor position that the status line shows.
    position: (usize, usize),
}

impl Labels<'_> {
    pub(super) fn off() -> Self {
        Self { text: LabelText::INITIAL, grid: Grid::absent(), position: (0, 0) }
    }

    /// Writes as much of `text` as there is room for in `width` columns from `col`, padded with spaces.
    fn put(&mut self, row: usize, col: usize, width: usize, text: &[u8], attrs: Attrs) {
        let end = self.grid.size().cols.min(col + width);
        self.grid.write_anything(row, col.min(end)..end, |cells| {
            for (index, cell) in cells.iter_mut().enumerate() {
                let ch = text.get(index).map(|byte| char::from(*byte)).filter(|ch| !ch.is_control());
                *cell = Cell::new(ch.unwrap_or(' '), Style::PLAIN.with_attrs(attrs));
            }
            cells.len()
        });
    }
}

fn set_padded(place: &mut [u8], text: &[u8]) {
    place.iter_mut().enumerate().for_each(|(index, byte)| *byte = text.get(index).copied().unwrap_or(0));
}

impl Terminal<'_> {
    #[inline]
    pub fn has_labels(&self) -> bool {
        !self.labels.grid.is_absent()
    }

    /// Turns HP mode on or off. In it, [`LABEL_ROWS`] more rows are displayed below the text.
    pub fn set_labels(&mut self, on: bool) -> Result<(), Error> {
        if on != self.has_labels() {
            let size = Size::new(self.size().cols, LABEL_ROWS);
            self.labels.grid = if on { Grid::new(self.memory, size)? } else { Grid::absent() };
            self.draw_labels();
            self.damage_everything();
        }
        Ok(())
    }

    pub(super) fn reset_labels(&mut self) {
        self.labels.text = LabelText::INITIAL;
        self.draw_labels();
    }

    pub(super) fn draw_labels(&mut self) {
        if !self.has_labels() {
            return;
        }
        let (Size { cols, rows }, text) = (self.size(), self.labels.text);
        self.labels.grid.clear(0..LABEL_ROWS, Style::PLAIN);
        self.grid.changes.redraw(rows..rows + LABEL_ROWS);
        if text.hidden {
            return;
        }
        let pitch = cols / LABELLED_KEYS;
        let width = pitch.saturating_sub(1).min(LABEL_WIDTH);
        for (key, label) in text.labels.iter().enumerate() {
            for (row, half) in label.chunks(LABEL_WIDTH).enumerate() {
                self.labels.put(row, key * pitch + (pitch - width) / 2, width, half, Attrs::REVERSE);
            }
        }
        self.labels.put(LABEL_ROWS - 1, 0, cols, &text.message, Attrs::empty());
        self.draw_position();
    }

    /// Keeps the status line's cursor position true.
    pub(super) fn update_position(&mut self) {
        if self.labels.position != (self.regs.pen.row, self.regs.pen.col) && !self.labels.text.hidden {
            self.draw_position();
        }
    }

    /// Shows `row,col`, unless the message needs the room.
    fn draw_position(&mut self) {
        let (Size { cols, rows }, (row, col)) = (self.size(), (self.regs.pen.row, self.regs.pen.col));
        self.labels.position = (row, col);
        let Some(start) = cols.checked_sub(POSITION_WIDTH) else { return };
        if self.labels.text.message.iter().skip(start).any(|byte| *byte != 0) {
            return;
        }
        let mut text = [b' '; POSITION_WIDTH];
        let mut places = text.iter_mut().rev();
        for (mut number, before) in [(col + 1, b','), (row + 1, b' ')] {
            for place in places.by_ref() {
                *place = if number == 0 { before } else { b'0' + (number % 10) as u8 };
                if number == 0 {
                    break;
                }
                number /= 10;
            }
        }
        self.labels.put(LABEL_ROWS - 1, start, POSITION_WIDTH, &text, Attrs::empty());
        self.grid.changes.redraw(rows + LABEL_ROWS - 1..rows + LABEL_ROWS);
    }

    pub(super) fn begin_hp(&mut self) {
        self.parser.begin(State::HpParams, Kind::Csi);
        self.parser.command = 0;
        [1, 0, 0].into_iter().for_each(|default| self.parser.params.push(default));
        self.string.truncate(0);
    }

    /// After `ESC &` come a letter, then numbers each followed by a letter; a capital is the last.
    pub(super) fn hp_param(&mut self, byte: u8) {
        let parser = &mut self.parser;
        if parser.command == 0 {
            return parser.command = byte;
        } else if byte.is_ascii_digit() {
            parser.read_params(&[byte]);
            return;
        }
        let number = core::mem::take(&mut parser.number) as u16;
        match byte.to_ascii_lowercase() {
            b'k' => parser.params.values[KEY] = number,
            b'd' => parser.params.values[LABEL_BYTES] = number,
            b'l' => parser.params.values[TEXT_BYTES] = number,
            _ => {}
        }
        if !matches!(byte, b'@'..=b'Z') {
            return;
        }
        parser.state = State::Ground;
        let (label_bytes, text_bytes) = (parser.params.get(LABEL_BYTES), parser.params.get(TEXT_BYTES));
        match (parser.command, byte) {
            (b'f', _) | (b'j', b'L') if label_bytes <= LABEL_LEN && text_bytes <= MESSAGE_LEN => {
                parser.state = State::HpText;
                return self.finish_hp_text();
            }
            (b'j', b'@') => self.labels.text.hidden = true,
            (b'j', b'A' | b'B') => self.labels.text.hidden = false,
            (b'j', b'C') => (self.labels.text.message, self.labels.text.hidden) = ([0; _], false),
            _ => return self.unknown(),
        }
        self.draw_labels();
    }

    pub(super) fn hp_text(&mut self, byte: u8) {
        if self.string.extend(&[byte]).is_ok() {
            self.finish_hp_text();
        } else {
            self.parser.state = State::Ground;
            self.unknown();
        }
    }

    /// Sets the label and string of a key, or the message, once all their bytes have come.
    fn finish_hp_text(&mut self) {
        let params = &self.parser.params;
        let (key, label_bytes) = (params.get(KEY).wrapping_sub(1), params.get(LABEL_BYTES));
        if self.string.len() < label_bytes + params.get(TEXT_BYTES) {
            return;
        }
        self.parser.state = State::Ground;
        self.with_string(|terminal, bytes| {
            let (label, text) = bytes.split_at(label_bytes);
            if terminal.parser.command == b'j' {
                set_padded(&mut terminal.labels.text.message, text);
            } else if terminal.keys.set(Slot::Labelled(key), text.iter().copied()).is_some() {
                set_padded(&mut terminal.labels.text.labels[key], label);
            } else {
                terminal.unknown();
            }
        });
        self.draw_labels();
    }
}
