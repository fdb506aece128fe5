//! Which function each control sequence calls.

use super::Terminal;
use crate::grid::Toward;
use crate::parser::State;
use crate::tabs::Tabs;
use crate::{Attrs, CursorShape, CursorStyle, Emulation, Host, Modes};

impl Terminal<'_> {
    /// A sequence with no marker and no intermediate.
    #[inline]
    pub(super) fn plain_csi(&mut self, command: u8, host: &mut dyn Host) {
        let last_char = core::mem::take(&mut self.regs.last_char);
        let params = &self.parser.params;
        match command {
            b'm' => self.select_graphic_rendition(),
            _ if params.colons != 0 => self.unknown(),
            b'H' => self.go_to(params.position(0), params.position(1)),
            _ if self.emulation == Emulation::Sun => self.sun_csi(command, host),
            b'b' => self.repeat(last_char, params.or(0, 1)),
            _ => self.ansi_csi(command, host),
        }
    }

    #[inline(never)]
    pub(super) fn ansi_csi(&mut self, command: u8, host: &mut dyn Host) {
        let params = &self.parser.params;
        let (first, count) = (params.get(0), params.or(0, 1));
        let (row, col) = self.address();
        match command {
            b'@' => self.shift_characters(count, Toward::End), // ICH
            b'A' => self.move_up(count),                       // CUU
            b'B' => self.move_down(count),                     // CUD
            b'C' => self.move_right(count),                    // CUF
            b'D' => self.move_left(count),                     // CUB
            b'E' | b'F' => {
                // CNL, CPL
                if command == b'E' {
                    self.move_down(count)
                } else {
                    self.move_up(count)
                }
                self.carriage_return();
            }
            b'G' | b'`' => self.go_to(row, count - 1),    // CHA, HPA
            b'I' => self.tab_forward(count),              // CHT
            b'J' => self.erase_in_display(first, false),  // ED
            b'K' => self.erase_in_line(first, false),     // EL
            b'L' => self.shift_lines(count, Toward::End), // IL
            b'M' => self.shift_lines(count, Toward::Start), // DL
            b'P' => self.shift_characters(count, Toward::Start), // DCH
            b'S' => self.scroll_up(count),                // SU
            b'T' | b'^' if params.len == 1 => self.scroll(self.regs.margins, count, Toward::End), // SD
            b'X' => self.erase_characters(count),         // ECH
            b'Z' => self.tab_back(count),                 // CBT
            b']' => self.setterm(host),
            b'a' => self.go_to(row, col + count),               // HPR
            b'c' if first == 0 => self.report_attributes(host), // DA
            b'd' => self.go_to(count - 1, col),                 // VPA
            b'e' => self.go_to(row + count, col),               // VPR
            b'f' => self.go_to(count - 1, params.position(1)),  // HVP
            b'g' if first == 0 => self.regs.tabs.set(self.regs.pen.col, false), // TBC
            b'g' if first == 3 => self.regs.tabs = Tabs::NONE,
            b'h' | b'l' => {
                self.for_each_param(|terminal, mode| terminal.set_ansi_mode(mode, command == b'h'))
            }
            b'i' if first == 5 => (self.parser.state, self.parser.recent) = (State::Printer, 0), // MC
            b'i' => {}
            b'n' => self.report_status(first, host),     // DSR
            b'q' => self.for_each_param(Self::load_led), // DECLL
            b'r' => self.set_row_margins(count - 1, params.or(1, usize::MAX)), // DECSTBM
            b's' if self.mode(Modes::SIDE_MARGINS) => {
                self.set_side_margins(count - 1, params.or(1, usize::MAX))
            }
            b's' => self.save_cursor(),                                    // SCOSC
            b't' => self.window_operation(first, host),                    // XTWINOPS
            b'u' => self.restore_cursor(),                                 // SCORC
            b'x' if first < 2 => self.report_line_parameters(first, host), // DECREQTPARM
            _ => self.unknown(),
        }
    }

    /// Any control sequence.
    pub(super) fn csi(&mut self, command: u8, host: &mut dyn Host) {
        let (marker, intermediates) = (self.parser.marker, self.parser.intermediates);
        if (marker, intermediates.len) == (0, 0) {
            return self.plain_csi(command, host);
        }
        self.regs.last_char = '\0';
        let params = &self.parser.params;
        let (first, count, level) = (params.get(0), params.or(0, 1), self.regs.level);
        match (marker, intermediates.as_slice(), command) {
            _ if params.colons != 0 => self.unknown(),
            (b'?', b"", b'h' | b'l') => {
                self.for_each_param(|terminal, mode| terminal.set_private_mode(mode, command == b'h', host));
            }
            _ if self.emulation == Emulation::Sun => self.unknown(),
            (b'?', b"", b'J') => self.erase_in_display(first, true), // DECSED
            (b'?', b"", b'K') => self.erase_in_line(first, true),    // DECSEL
            (b'?', b"", b'S') => self.report_graphics(first, params.get(1), host), // XTSMGRAPHICS
            (b'<'..=b'?', b"", b'u') => self.kitty_keys(marker, host),
            (b'>', b"", b'm' | b'n') | (b'?', b"", b'm') => self.other_keys(marker, command, host),
            (b'?', b"", b'W') if first == 5 => self.regs.tabs = Tabs::EVERY_EIGHTH, // DECST8C
            (b'?', b"", b'i') => {}                                                 // MC
            (b'?', b"", b'n') => self.report_private_status(first, host),
            (b'?', b"", b'r') => self.for_each_param(|terminal, mode| terminal.restore_mode(mode, host)),
            (b'?', b"", b's') => self.for_each_param(Self::save_mode), // XTSAVE
            (b'>', b"", b'c') if first == 0 => self.report_model(host), // DA2
            (b'=', b"", b'c') if first == 0 => self.reply_dcs(host, format_args!("!|00000000")), // DA3
            (b'>', b"", b'q') if first == 0 => self.report_version(host), // XTVERSION
            (0 | b'?', b"$", b'p') if level >= 3 => self.report_mode(marker == b'?', first as u16, host),
            (0, b" ", b'@') => self.shift_columns(self.regs.margins.left, count, Toward::Start), // SL
            (0, b" ", b'A') => self.shift_columns(self.regs.margins.left, count, Toward::End),   // SR
            (0, b" ", b'q') => self.set_cursor_style(first),                                     // DECSCUSR
            (0, b"!", b'p') => self.soft_reset(),                                                // DECSTR
            (0, b"\"", b'p') => self.set_level(first, params.get(1)),                            // DECSCL
            (0, b"\"", b'q') if first <= 2 => self.protect(first == 1, false),                   // DECSCA
            (0, b"\"", b'v') if level >= 3 => self.report_extent(host),                          // DECRQDE
            (0, b"$", b'w') if level >= 3 => self.report_presentation(first, host),              // DECRQPSR
            (0, b"$", b'|') if matches!(first, 0 | 80 | 132) => self.change_width(first.max(80), host), // DECSCPP
            (0, b"&", b'u') if level >= 3 => self.reply_dcs(host, format_args!("0!u%5")), // DECRQUPSS
            (0, &[intermediate], _) if level >= 4 => self.vt420_csi(intermediate, command, host),
            _ => self.unknown(),
        }
    }

    fn vt420_csi(&mut self, intermediate: u8, command: u8, host: &mut dyn Host) {
        let (first, count) = (self.parser.params.get(0), self.parser.params.or(0, 1));
        match &[intermediate, command] {
            b"$r" => self.change_attributes(false), // DECCARA
            b"$t" => self.change_attributes(true),  // DECRARA
            b"$v" => self.copy_rectangle(),         // DECCRA
            b"$x" => self.fill_rectangle(),         // DECFRA
            b"$z" => self.erase_rectangle(false),   // DECERA
            b"${" => self.erase_rectangle(true),    // DECSERA
            b"'}" => self.shift_columns(self.regs.pen.col, count, Toward::End), // DECIC
            b"'~" => self.shift_columns(self.regs.pen.col, count, Toward::Start), // DECDC
            b"*x" if first <= 2 => self.regs.modes.set(Modes::RECTANGLE_EXTENT, first == 2), // DECSACE
            b"*y" => self.report_checksum(host),    // DECRQCRA
            _ => self.unknown(),
        }
    }

    /// The kitty keyboard protocol's push, pop, change and query.
    fn kitty_keys(&mut self, marker: u8, host: &mut dyn Host) {
        let (params, screen) = (&self.parser.params, self.screen_index());
        let stack = &mut self.regs.key_protocols.kitty[screen];
        match (marker, stack.flags().bits()) {
            (b'>', _) => stack.push(params.get(0)),
            (b'<', _) => stack.pop(params.or(0, 1)),
            (b'=', _) => stack.change(params.get(0), params.or(1, 1)),
            (_, flags) => self.reply_csi(host, format_args!("?{flags}u")),
        }
    }

    /// XTMODKEYS and XTQMODKEYS, for the one resource that can be changed: `modifyOtherKeys`.
    fn other_keys(&mut self, marker: u8, command: u8, host: &mut dyn Host) {
        let level = &mut self.regs.key_protocols.other_keys;
        match (marker, command, self.parser.params.as_slice(), *level) {
            (b'?', _, [4], level) => self.reply_csi(host, format_args!(">4;{level}m")),
            (b'>', b'm', [0 | 4], _) | (b'>', b'n', [4], _) => *level = 0,
            (b'>', b'm', &[4, new @ 0..=2], _) => *level = new as u8,
            _ => self.unknown(),
        }
    }

    fn for_each_param(&mut self, mut act: impl FnMut(&mut Self, u16)) {
        let params = self.parser.params;
        params.as_slice().iter().for_each(|number| act(self, *number));
    }

    fn load_led(&mut self, number: u16) {
        match number {
            0 => self.regs.leds = 0,
            1..=3 => self.regs.leds |= 1 << (number - 1),
            21..=23 => self.regs.leds &= !(1 << (number - 21)),
            _ => self.unknown(),
        }
    }

    fn set_cursor_style(&mut self, number: usize) {
        let shape = match number {
            0 | 7 => return self.regs.cursor_style = self.defaults.cursor,
            1 | 2 => CursorShape::Block,
            3 | 4 => CursorShape::Underline,
            5 | 6 => CursorShape::Bar,
            _ => return self.unknown(),
        };
        self.regs.cursor_style = CursorStyle { shape, blinking: number % 2 == 1 };
    }

    /// DECSCA, or with `iso` SPA and EPA.
    pub(super) fn protect(&mut self, on: bool, iso: bool) {
        self.set_pen_attrs(Attrs::PROTECTED, on);
        if on || !iso {
            self.regs.modes.set(Modes::ISO_PROTECTION, iso);
            self.regs.modes.set(Modes::DEC_PROTECTION, !iso);
        }
    }

    /// DECSCL.
    fn set_level(&mut self, level: usize, controls: usize) {
        if !(61..=65).contains(&level) {
            return self.unknown();
        }
        self.soft_reset();
        self.regs.level = (level as u8 - 60).min(4);
        self.regs.modes.set(Modes::EIGHT_BIT_REPLIES, level > 61 && controls != 1);
    }
}
