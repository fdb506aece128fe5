//! The VT420's operations on rectangles. They leave the cursor alone, and margins bound them only
//! in origin mode.

use super::{Area, Terminal, sgr};
use crate::{Attrs, Cell, Host, LineSize, Modes, Style, char_width};

impl Terminal<'_> {
    /// The corners that four parameters give, from number `first` on.
    fn corners(&self, first: usize) -> Area {
        let (params, page) = (&self.parser.params, self.addressable());
        Area {
            top: (page.top + params.position(first)).min(page.bottom - 1),
            left: (page.left + params.position(first + 1)).min(page.right - 1),
            bottom: (page.top + params.or(first + 2, page.bottom)).min(page.bottom),
            right: (page.left + params.or(first + 3, page.right)).min(page.right),
        }
    }

    /// The rectangle between such corners, unless it is empty.
    fn rectangle(&self, first: usize) -> Option<Area> {
        Some(self.corners(first)).filter(|area| area.top < area.bottom && area.left < area.right)
    }

    /// DECCRA. There is one page, so the page numbers do not matter.
    pub(super) fn copy_rectangle(&mut self) {
        let Some(from) = self.rectangle(0) else { return };
        let (params, page) = (&self.parser.params, self.addressable());
        let top = (page.top + params.position(5)).min(page.bottom - 1);
        let left = (page.left + params.position(6)).min(page.right - 1);
        let height = from.rows().len().min(page.bottom - top);
        let cols = from.left..from.right.min(from.left + page.right - left);
        for step in 0..height {
            let step = if top > from.top { height - 1 - step } else { step };
            self.grid.copy(from.top + step, cols.clone(), top + step, left);
        }
    }

    /// DECFRA.
    pub(super) fn fill_rectangle(&mut self) {
        let ch = match self.parser.params.get(0) {
            code @ 0x20..0x7f => self.regs.pen.charsets.clone().translate(code as u8),
            code @ 0xa0.. => char::from_u32(code as u32).filter(|ch| char_width(*ch) == 1),
            _ => None,
        };
        if let (Some(ch), Some(area)) = (ch, self.rectangle(1)) {
            self.fill(area, Cell::new(ch, self.regs.pen.style));
        }
    }

    fn fill(&mut self, area: Area, cell: Cell) {
        for row in area.rows() {
            self.grid.write_anything(row, area.cols(), |cells| {
                cells.fill(cell);
                cells.len()
            });
        }
    }

    /// DECALN: a screen of `E`, with margins, origin mode and attributes reset.
    pub(super) fn alignment_pattern(&mut self) {
        let screen = Area::whole(self.size());
        self.regs.margins = screen;
        self.regs.modes.remove(Modes::ORIGIN);
        self.regs.pen.style =
            self.regs.pen.style.with_attrs(sgr::normal(self.regs.pen.style, self.defaults.attrs).attrs());
        for row in screen.rows() {
            self.grid.set_line_size(row, LineSize::Normal);
            self.grid.set_wrapped(row, false);
        }
        self.fill(screen, Cell::new('E', Style::PLAIN));
        self.place(0, 0);
    }

    /// DECERA, and DECSERA, which spares what DECSCA protected.
    pub(super) fn erase_rectangle(&mut self, selective: bool) {
        let Some(area) = self.rectangle(0) else { return };
        for row in area.rows() {
            self.erase_cells(row, area.cols(), selective && !self.mode(Modes::ISO_PROTECTION));
        }
    }

    /// DECCARA, or with `toggle` DECRARA: over a rectangle, or over the text from corner to corner.
    pub(super) fn change_attributes(&mut self, toggle: bool) {
        let area = self.corners(0);
        let (keep, flip) = attribute_change(self.parser.params.as_slice().get(4..).unwrap_or(&[]), toggle);
        let (exact, cols) = (self.mode(Modes::RECTANGLE_EXTENT), self.size().cols);
        for row in area.rows() {
            let left = if exact || row == area.top { area.left } else { 0 };
            let right = if exact || row + 1 == area.bottom { area.right } else { cols };
            if left >= right {
                continue;
            }
            for cell in self.grid.edit(row, left..right).iter_mut().filter(|cell| exact || !cell.is_erased())
            {
                cell.text = cell.text.max(b' '.into());
                cell.style = cell.style.with_attrs((cell.style.attrs() & keep) ^ flip);
            }
        }
    }

    /// DECRQCRA: the sum of the character codes, with 0x20 for a blank.
    pub(super) fn report_checksum(&mut self, host: &mut dyn Host) {
        let sum = self.rectangle(2).map_or(0, |area| {
            let cells = area.rows().flat_map(|row| {
                let row = self.grid.row(row);
                area.cols().map(move |col| row.cell(col))
            });
            cells.flat_map(Cell::chars).fold(0u16, |sum, ch| sum.wrapping_add(ch as u16))
        });
        self.reply_dcs(host, format_args!("{}!~{sum:04X}", self.parser.params.get(0)));
    }
}

/// What a list of SGR numbers does to attributes: those that it keeps, and those that it then flips.
fn attribute_change(numbers: &[u16], toggle: bool) -> (Attrs, Attrs) {
    let (mut keep, mut flip) = (Attrs::all(), Attrs::empty());
    for &number in if numbers.is_empty() { &[0] } else { numbers } {
        let attrs = match number {
            0 => Attrs::BOLD | Attrs::UNDERLINE | Attrs::BLINK | Attrs::REVERSE,
            1 | 22 => Attrs::BOLD,
            4 | 24 => Attrs::UNDERLINE,
            5 | 25 => Attrs::BLINK,
            7 | 27 => Attrs::REVERSE,
            8 | 28 => Attrs::CONCEAL,
            _ => continue,
        };
        if attrs.contains(Attrs::UNDERLINE) {
            keep -= Attrs::UNDERLINE_KINDS;
        }
        if !toggle {
            keep -= attrs;
            flip.set(attrs, (1..10).contains(&number));
        } else if number < 10 {
            flip ^= attrs;
        }
    }
    (keep, flip)
}
