//! The VT52's sequences, which DECANM switches to.

use super::Terminal;
use crate::charset::{Charset, Charsets};
use crate::parser::{Kind, State};
use crate::{Host, Modes};

impl Terminal<'_> {
    pub(super) fn vt52_escape(&mut self, command: u8, host: &mut dyn Host) {
        match command {
            b'A' => self.move_up(1),
            b'B' => self.move_down(1),
            b'C' => self.move_right(1),
            b'D' => self.move_left(1),
            b'F' => self.regs.pen.charsets.slots[0] = Charset::VT52_GRAPHICS,
            b'G' => self.regs.pen.charsets.slots[0] = Charset::ASCII,
            b'H' => self.go_to(0, 0),
            b'I' => self.reverse_index(),
            b'J' => self.erase_in_display(0, false),
            b'K' => self.erase_in_line(0, false),
            b'Y' => self.parser.begin(State::Vt52Address, Kind::Csi),
            b'Z' => host.reply(b"\x1b/Z"),
            b'=' | b'>' => self.regs.modes.set(Modes::APPLICATION_KEYPAD, command == b'='),
            b'<' => {
                // A VT52 turns into a VT100, which is all that knew this sequence.
                self.set_ansi(true);
                self.regs.level = 1;
                self.regs.modes.remove(Modes::EIGHT_BIT_REPLIES);
            }
            // Not a VT52's, but `reset` has to work whatever state a screen is left in.
            b'c' => self.full_reset(host),
            _ => self.unknown(),
        }
    }

    /// One of the two bytes after `ESC Y`. A row beyond the screen leaves the cursor on its own.
    pub(super) fn vt52_address(&mut self, byte: u8) {
        let params = &mut self.parser.params;
        params.push(u32::from(byte - b' '));
        if let [row, col, ..] = *params.as_slice() {
            self.parser.state = State::Ground;
            let row = Some(row.into()).filter(|row| *row < self.size().rows);
            self.go_to(row.unwrap_or(self.address().0), col.into());
        }
    }

    pub(super) fn set_ansi(&mut self, on: bool) {
        self.regs.modes.set(Modes::ANSI, on);
        self.regs.pen.charsets = Charsets::INITIAL;
        self.choose_printer();
    }
}
