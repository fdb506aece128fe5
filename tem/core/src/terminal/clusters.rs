//! Mode 2027: a whole grapheme cluster goes into one cell, or two.

use unicode_segmentation::GraphemeCursor;

use super::{Pen, Terminal};
use crate::buffer::Memory;
use crate::grid::Toward;
use crate::unicode::{has_emoji_variant, has_text_variant, may_join};
use crate::{Cell, MAX_CLUSTER, Modes, char_width};

const TEXT_PRESENTATION: char = '\u{fe0e}';
const EMOJI_PRESENTATION: char = '\u{fe0f}';

impl Terminal<'_> {
    pub(super) fn print_in_cluster(&mut self, ch: char) {
        let was_open = core::mem::replace(&mut self.regs.cluster_is_open, may_join(ch));
        self.choose_printer();
        // A control or a sequence ends a cluster. What takes no room has nowhere else to go, though.
        let width = char_width(ch);
        let may_continue = width == 0 || (self.regs.last_char != '\0' && (was_open || may_join(ch)));
        if may_continue && self.continue_cluster(ch).is_some() {
            return;
        }
        match ch {
            _ if width == 0 => self.combine(ch, MAX_CLUSTER),
            // Half a flag is as wide as a whole one.
            '🇦'..='🇿' => self.put(ch, 2),
            _ => self.put(ch, width),
        }
    }

    /// Adds `ch` to the cluster before the cursor, if it belongs to that and there is room.
    fn continue_cluster(&mut self, ch: char) -> Option<()> {
        let (row, col) = self.previous_character()?;
        let cell = Some(self.grid.row(row).cell(col)).filter(|cell| !cell.is_erased() && !cell.is_image())?;
        let cluster = self.cluster(cell);
        if is_boundary(&cluster, ch) {
            return None;
        }
        let longer = self.lengthened(cell, ch, MAX_CLUSTER)?;
        self.grid.edit(row, col..col + 1)[0] = longer;
        self.regs.last_char = cell.ch();
        let width = match (&*cluster, ch) {
            (&[base], EMOJI_PRESENTATION) if has_emoji_variant(base) => 2,
            (&[base], TEXT_PRESENTATION) if has_text_variant(base) => 1,
            _ if char_width(ch) > 0 => 2,
            _ => cell.width(),
        };
        if width != cell.width() && row == self.regs.pen.row {
            self.change_cell_width(col, longer, width);
        }
        Some(())
    }

    /// Prints the cell at `col` again with another width, which may take it to the next row.
    fn change_cell_width(&mut self, col: usize, cell: Cell, width: usize) {
        let (Pen { row, style, .. }, end) = (self.regs.pen, self.line_end());
        if col >= end || (col + width > end && !self.mode(Modes::AUTO_WRAP)) {
            return;
        }
        if self.mode(Modes::INSERT) && col >= self.regs.margins.left {
            self.grid.shift(row, col..end, cell.width(), Toward::Start, style);
        } else {
            self.grid.erase(row, col..col + cell.width(), style);
        }
        self.place(row, col);
        self.put_cell(cell, width);
    }

    /// `cell` with one more character, for which it has no room itself.
    pub(super) fn with_longer_tail(&mut self, cell: Cell, ch: char, limit: usize) -> Option<Cell> {
        let mut cluster = self.cluster(cell);
        if cluster.len() >= limit || cell.is_image() || self.memory == Memory::Fixed {
            return None;
        }
        cluster.extend([ch].into_iter());
        if self.extras.tails.wants_sweep() {
            let shown = self.grid.mixed_cells().chain(self.hidden.mixed_cells());
            self.extras.tails.sweep(shown.filter_map(Cell::stored_tail), self.history.lines().start);
        }
        Some(cell.with_stored_tail(self.extras.tails.number(&cluster[1..])?))
    }

    pub(super) fn stored_tail(&self, cell: Cell) -> impl Iterator<Item = char> {
        cell.stored_tail().into_iter().flat_map(|tail| self.extras.tails.chars(tail))
    }
}

/// Whether `next` starts a new cluster after `cluster`, by Unicode's rules.
fn is_boundary(cluster: &[char], next: char) -> bool {
    // Unicode would give the space a skin tone. Whoever prints one there means a sample of it.
    if matches!((cluster, next), ([' '], '🏻'..='🏿')) {
        return true;
    }
    let (mut bytes, mut len) = ([0; 4 * (MAX_CLUSTER + 1)], 0);
    for ch in cluster.iter().chain([&next]) {
        len += ch.encode_utf8(&mut bytes[len..]).len();
    }
    let mut cursor = GraphemeCursor::new(len - next.len_utf8(), len, true);
    !str::from_utf8(&bytes[..len]).is_ok_and(|text| cursor.is_boundary(text, 0) == Ok(false))
}
