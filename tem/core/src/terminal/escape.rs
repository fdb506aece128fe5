//! Which function each control character and escape sequence calls.

use super::Terminal;
use crate::charset::Charset;
use crate::grid::Toward;
use crate::{Emulation, Host, LineSize, Modes};

impl Terminal<'_> {
    /// A C0 control other than ESC, CAN and SUB.
    pub(super) fn execute(&mut self, control: u8, host: &mut dyn Host) {
        self.regs.last_char = '\0';
        match (control, self.emulation) {
            (0x07, _) => host.bell(),
            (0x08, _) => self.move_left(1),
            (b'\t', _) => self.tab_forward(1),
            (0x0b, Emulation::Dumb) => self.move_up(1),
            (0x0c, Emulation::Sun | Emulation::Dumb) => self.clear_and_home(),
            (b'\n' | 0x0b | 0x0c, _) => self.line_feed(),
            (b'\r', _) => self.carriage_return(),
            (0x0e | 0x0f, Emulation::Vt) => {
                // SO, SI
                self.regs.pen.charsets.left = 0x0f - control;
                self.choose_printer();
            }
            (0x1d, Emulation::Sun) => self.tab_back(1),
            _ => {}
        }
    }

    pub(super) fn escape(&mut self, command: u8, host: &mut dyn Host) {
        self.regs.last_char = '\0';
        let (intermediates, level) = (self.parser.intermediates, self.regs.level);
        let Self { regs, emulation, .. } = self;
        match (intermediates.as_slice(), command) {
            (b"", b'7') => self.save_cursor(),                // DECSC
            (b"", b'8') => self.restore_cursor(),             // DECRC
            (b"", b'H') => regs.tabs.set(regs.pen.col, true), // HTS
            (b"", b'c') => self.full_reset(host),             // RIS
            (b"", b'\\') => {}                                // ST
            _ if *emulation == Emulation::Sun => self.unknown(),
            (b"", b'6') if level >= 4 => self.index_sideways(Toward::Start), // DECBI
            (b"", b'9') if level >= 4 => self.index_sideways(Toward::End),   // DECFI
            (b"", b'=' | b'>') => regs.modes.set(Modes::APPLICATION_KEYPAD, command == b'='),
            (b"", b'D') => self.index(),         // IND
            (b"", b'E') => self.next_line(),     // NEL
            (b"", b'M') => self.reverse_index(), // RI
            (b"", b'N') => regs.pen.charsets.single_shift = 2,
            (b"", b'O') => regs.pen.charsets.single_shift = 3,
            (b"", b'V' | b'W') => self.protect(command == b'V', true), // SPA, EPA
            (b"", b'Z') => self.report_attributes(host),               // DECID
            // HP's memory lock and unlock: the rows above the cursor stop scrolling.
            (b"", b'l') => regs.margins.top = regs.pen.row.min(regs.margins.bottom - 1),
            (b"", b'm') => regs.margins.top = 0,
            (b"", b'n') => regs.pen.charsets.left = 2,  // LS2
            (b"", b'o') => regs.pen.charsets.left = 3,  // LS3
            (b"", b'|') => regs.pen.charsets.right = 3, // LS3R
            (b"", b'}') => regs.pen.charsets.right = 2, // LS2R
            (b"", b'~') => regs.pen.charsets.right = 1, // LS1R
            (b" ", b'F' | b'G') if level >= 2 => regs.modes.set(Modes::EIGHT_BIT_REPLIES, command == b'G'),
            (b"#", b'3') => self.set_line_size(LineSize::DoubleTop),
            (b"#", b'4') => self.set_line_size(LineSize::DoubleBottom),
            (b"#", b'5') => self.set_line_size(LineSize::Normal),
            (b"#", b'6') => self.set_line_size(LineSize::DoubleWidth),
            (b"#", b'8') => self.alignment_pattern(),
            (b"%", b'@' | b'G') => regs.modes.set(Modes::UTF8, command == b'G'),
            ([slot @ b'('..=b'+', name @ ..], _) => self.designate(slot - b'(', false, name, command),
            ([slot @ b'-'..=b'/', name @ ..], _) => self.designate(slot - b',', true, name, command),
            _ => self.unknown(),
        }
        self.choose_printer();
    }

    /// SCS.
    fn designate(&mut self, slot: u8, has_96: bool, intermediates: &[u8], last: u8) {
        let mut name = [last; 4];
        name[..intermediates.len()].copy_from_slice(intermediates);
        match self.charset_named(&name[..=intermediates.len()], has_96) {
            Some(set) => self.regs.pen.charsets.slots[usize::from(slot)] = set,
            None => self.unknown(),
        }
    }

    /// The soft font hides a built-in set of the same name.
    pub(super) fn charset_named(&self, name: &[u8], has_96: bool) -> Option<Charset> {
        if self.soft_font.is_named(name) { Some(Charset::soft(has_96)) } else { Charset::named(name, has_96) }
    }
}
