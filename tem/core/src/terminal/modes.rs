//! Setting, resetting, saving and reporting modes by number.

use core::mem;

use super::{Area, Terminal};
use crate::grid::Grid;
use crate::{Emulation, Error, Host, LineSize, Modes, Size};

const ANSI_MODES: [(u16, Modes); 5] = [
    (2, Modes::KEYBOARD_LOCKED),
    (3, Modes::DISPLAY_CONTROLS),
    (4, Modes::INSERT),
    (12, Modes::NO_LOCAL_ECHO),
    (20, Modes::NEW_LINE),
];

/// Modes of ECMA-48 that are for block-mode terminals, and DECHCCM.
const NEVER_SET_ANSI: [u16; 12] = [1, 5, 7, 10, 11, 13, 14, 15, 16, 17, 18, 19];
const NEVER_SET_PRIVATE: [u16; 1] = [60];

#[derive(Clone, Copy)]
enum Private {
    Flag(Modes),
    CursorBlink,
    SavedCursor,
    /// One of several modes of which only one is set at a time.
    MouseTracking,
    MouseEncoding,
}

/// Saved screens hold a bit for each entry, so new modes go at the end.
const PRIVATE_MODES: [(u16, Private); 42] = [
    (1, Private::Flag(Modes::APPLICATION_CURSOR)),
    (2, Private::Flag(Modes::ANSI)),
    (3, Private::Flag(Modes::COLUMNS_132)),
    (4, Private::Flag(Modes::SMOOTH_SCROLL)),
    (5, Private::Flag(Modes::REVERSE_SCREEN)),
    (6, Private::Flag(Modes::ORIGIN)),
    (7, Private::Flag(Modes::AUTO_WRAP)),
    (8, Private::Flag(Modes::AUTO_REPEAT)),
    (9, Private::MouseTracking),
    (12, Private::CursorBlink),
    (18, Private::Flag(Modes::PRINT_FORM_FEED)),
    (19, Private::Flag(Modes::PRINT_WHOLE_SCREEN)),
    (25, Private::Flag(Modes::CURSOR_VISIBLE)),
    (40, Private::Flag(Modes::ALLOW_132)),
    (41, Private::Flag(Modes::TAB_WRAPS)),
    (42, Private::Flag(Modes::NATIONAL)),
    (45, Private::Flag(Modes::REVERSE_WRAP)),
    (47, Private::Flag(Modes::ALTERNATE_SCREEN)),
    (66, Private::Flag(Modes::APPLICATION_KEYPAD)),
    (67, Private::Flag(Modes::BACKSPACE_SENDS_BS)),
    (69, Private::Flag(Modes::SIDE_MARGINS)),
    (1000, Private::MouseTracking),
    (1002, Private::MouseTracking),
    (1003, Private::MouseTracking),
    (1004, Private::Flag(Modes::FOCUS_REPORTS)),
    (1005, Private::MouseEncoding),
    (1006, Private::MouseEncoding),
    (1007, Private::Flag(Modes::ALTERNATE_SCROLL)),
    (1015, Private::MouseEncoding),
    (1034, Private::Flag(Modes::META_EIGHTH_BIT)),
    (1036, Private::Flag(Modes::META_SENDS_ESCAPE)),
    (1045, Private::Flag(Modes::REVERSE_WRAP)),
    (1047, Private::Flag(Modes::ALTERNATE_SCREEN)),
    (1048, Private::SavedCursor),
    (1049, Private::Flag(Modes::ALTERNATE_SCREEN)),
    (2004, Private::Flag(Modes::BRACKETED_PASTE)),
    (2026, Private::Flag(Modes::SYNCHRONIZED)),
    (2031, Private::Flag(Modes::DARKNESS_REPORTS)),
    (2048, Private::Flag(Modes::SIZE_REPORTS)),
    (2027, Private::Flag(Modes::GRAPHEME_CLUSTERS)),
    (80, Private::Flag(Modes::SIXEL_DISPLAY)),
    (8452, Private::Flag(Modes::SIXEL_CURSOR_RIGHT)),
];

fn ansi_mode(number: u16) -> Option<Modes> {
    ANSI_MODES.iter().find(|mode| mode.0 == number).map(|mode| mode.1)
}

fn private_index(number: u16) -> Option<usize> {
    let needs_heap = matches!(number, 80 | 2027 | 8452);
    PRIVATE_MODES.iter().position(|mode| mode.0 == number).filter(|_| cfg!(feature = "alloc") || !needs_heap)
}

impl<'a> Terminal<'a> {
    /// SM and RM.
    pub(super) fn set_ansi_mode(&mut self, number: u16, on: bool) {
        match ansi_mode(number) {
            Some(mode) => self.regs.modes.set(mode, on),
            None => self.unknown(),
        }
        self.parser.recent = 0;
        self.choose_printer();
    }

    /// DECSET and DECRST.
    pub(super) fn set_private_mode(&mut self, number: u16, on: bool, host: &mut dyn Host) {
        let Some(index) = private_index(number).filter(|_| self.emulation == Emulation::Vt || number == 25)
        else {
            return self.unknown();
        };
        match (number, PRIVATE_MODES[index].1) {
            (2, _) => self.set_ansi(on),
            (3, _) => self.set_column_mode(on, host),
            (5, _) => self.set_reverse_screen(on),
            (6, _) => {
                self.regs.modes.set(Modes::ORIGIN, on);
                self.go_to(0, 0);
            }
            (69, _) => self.allow_side_margins(on && self.regs.level >= 4),
            (47 | 1047, _) => {
                if number == 1047 && !on && self.mode(Modes::ALTERNATE_SCREEN) {
                    self.clear_screen();
                }
                self.use_alternate_screen(on);
            }
            (1049, _) if on => {
                self.save_cursor();
                self.use_alternate_screen(true);
                self.clear_screen();
            }
            (1049, _) => {
                self.use_alternate_screen(false);
                self.restore_cursor();
            }
            (2027, _) => self.set_cluster_mode(on),
            (2031, _) if on => {
                self.regs.modes.insert(Modes::DARKNESS_REPORTS);
                self.regs.told.is_dark = self.is_dark();
            }
            (2048, _) if on => {
                self.regs.modes.insert(Modes::SIZE_REPORTS);
                self.report_size(host);
            }
            (_, Private::Flag(mode)) => self.regs.modes.set(mode, on),
            (_, Private::CursorBlink) => {
                self.regs.cursor_style.blinking = on || self.defaults.cursor.blinking
            }
            (_, Private::SavedCursor) if on => self.save_cursor(),
            (_, Private::SavedCursor) => self.restore_cursor(),
            (_, Private::MouseTracking) => self.regs.mouse_tracking = if on { number } else { 0 },
            (_, Private::MouseEncoding) if on => self.regs.mouse_encoding = number,
            (_, Private::MouseEncoding) if self.regs.mouse_encoding == number => self.regs.mouse_encoding = 0,
            (_, Private::MouseEncoding) => {}
        }
    }

    fn is_private_mode_set(&self, index: usize) -> bool {
        match PRIVATE_MODES[index] {
            (_, Private::Flag(mode)) => self.mode(mode),
            (_, Private::CursorBlink) => self.regs.cursor_style.blinking,
            (_, Private::SavedCursor) => true,
            (number, Private::MouseTracking) => self.regs.mouse_tracking == number,
            (number, Private::MouseEncoding) => self.regs.mouse_encoding == number,
        }
    }

    /// XTSAVE.
    pub(super) fn save_mode(&mut self, number: u16) {
        let Some(index) = private_index(number) else { return self.unknown() };
        let others = self.regs.saved_modes & !(1 << index);
        self.regs.saved_modes = others | u64::from(self.is_private_mode_set(index)) << index;
    }

    /// XTRESTORE.
    pub(super) fn restore_mode(&mut self, number: u16, host: &mut dyn Host) {
        let Some(index) = private_index(number) else { return self.unknown() };
        let saved = self.regs.saved_modes >> index & 1 != 0;
        if saved != self.is_private_mode_set(index) {
            self.set_private_mode(number, saved, host);
        }
    }

    /// What XTRESTORE gives a mode that was never saved: its value in `modes`.
    pub(super) fn saved_modes_of(modes: Modes) -> u64 {
        let is_set = |mode| matches!(mode, Private::Flag(flag) if modes.contains(flag));
        PRIVATE_MODES.iter().rev().fold(0, |bits, mode| bits << 1 | u64::from(is_set(mode.1)))
    }

    /// DECRQM: 0 unknown, 1 set, 2 reset, 4 never set.
    pub(super) fn report_mode(&self, private: bool, number: u16, host: &mut dyn Host) {
        let (marker, state, never_set) = if private {
            ("?", private_index(number).map(|index| self.is_private_mode_set(index)), &NEVER_SET_PRIVATE[..])
        } else {
            ("", ansi_mode(number).map(|mode| self.mode(mode)), &NEVER_SET_ANSI[..])
        };
        let answer = state.map_or(4 * u8::from(never_set.contains(&number)), |on| 2 - u8::from(on));
        self.reply_csi(host, format_args!("{marker}{number};{answer}$y"));
    }

    pub(super) fn set_reverse_screen(&mut self, on: bool) {
        if self.mode(Modes::REVERSE_SCREEN) != on {
            self.regs.modes.toggle(Modes::REVERSE_SCREEN);
            self.damage_colors();
        }
    }

    pub(super) fn set_cluster_mode(&mut self, on: bool) {
        self.regs.modes.set(Modes::GRAPHEME_CLUSTERS, on);
        self.regs.cluster_is_open = false;
        self.choose_printer();
    }

    /// DECLRMM. Enlarged rows and side margins exclude each other.
    fn allow_side_margins(&mut self, on: bool) {
        self.regs.modes.set(Modes::SIDE_MARGINS, on);
        if on {
            (0..self.size().rows).for_each(|row| self.grid.set_line_size(row, LineSize::Normal));
        } else {
            (self.regs.margins.left, self.regs.margins.right) = (0, self.size().cols);
        }
    }

    /// Without memory for a second screen, programs get the one that there is.
    pub(super) fn use_alternate_screen(&mut self, on: bool) {
        if on == self.mode(Modes::ALTERNATE_SCREEN) {
            return;
        }
        self.regs.modes.toggle(Modes::ALTERNATE_SCREEN);
        if on && self.hidden.is_absent() {
            self.hidden = Grid::new(self.memory, self.size()).unwrap_or_else(|_| Grid::absent());
        }
        if !self.hidden.is_absent() {
            mem::swap(&mut self.grid, &mut self.hidden);
            self.grid.changes.colors = self.hidden.changes.colors;
            self.grid.changes.soft_font = self.hidden.changes.soft_font;
        }
        self.selection = None;
        self.damage_everything();
    }

    /// DECCOLM, if mode 40 allows it. The screen is cleared even where its width cannot change.
    fn set_column_mode(&mut self, wide: bool, host: &mut dyn Host) {
        if self.mode(Modes::ALLOW_132) {
            self.clear_screen();
            self.change_width(if wide { 132 } else { 80 }, host);
            self.regs.margins = Area::whole(self.size());
            self.place(0, 0);
        }
    }

    /// Changes the width at a program's request. Nothing is rewrapped, so that a few bytes of
    /// output cannot cost as much as all of history.
    pub(super) fn change_width(&mut self, cols: usize, host: &mut dyn Host) {
        self.regs.modes.set(Modes::COLUMNS_132, cols == 132);
        let size = Size::new(cols, self.size().rows);
        if size != self.size() && host.allow_resize(size) && self.crop(size).is_err() {
            self.unknown();
        }
        self.send_notices(host);
    }

    fn crop(&mut self, size: Size) -> Result<(), Error> {
        let (grid, hidden) = (self.grid.cropped(self.memory, size)?, self.hidden.cropped(self.memory, size)?);
        self.replace_grids(grid, hidden)
    }

    /// Takes screens of another size, and brings all else into range. On failure nothing changes.
    pub(super) fn replace_grids(&mut self, grid: Grid<'a>, hidden: Grid<'a>) -> Result<(), Error> {
        let size = grid.size();
        if self.has_labels() {
            self.labels.grid = Grid::new(self.memory, Size::new(size.cols, super::LABEL_ROWS))?;
        }
        (self.grid, self.hidden, self.view, self.selection) = (grid, hidden, None, None);
        self.regs.margins = Area::whole(size);
        let [primary, alternate] = &mut self.regs.saved_cursors;
        for pen in [&mut self.regs.pen, &mut primary.pen, &mut alternate.pen] {
            (pen.row, pen.col) = (pen.row.min(size.rows - 1), pen.col.min(size.cols - 1));
            pen.wrap_pending &= pen.col + 1 == size.cols;
        }
        self.draw_labels();
        Ok(())
    }
}
