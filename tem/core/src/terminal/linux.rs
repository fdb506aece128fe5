//! The Linux console's own sequences, which scripts send to whatever they take for a console.

use super::Terminal;
use super::dcs::number;
use crate::parser::State;
use crate::{Color, ConsoleRequest, Emulation, Host, Rgb};

/// `P`, the digit of the entry, and six of its colour.
const PALETTE_ENTRY_LEN: usize = 8;

impl Terminal<'_> {
    /// Takes a byte of an OSC if that is `P nrrggbb` or `R`, which end with no terminator. Any other
    /// byte than a digit ends the first, and is then shown or obeyed.
    pub(super) fn linux_palette_byte(&mut self, byte: u8, host: &mut dyn Host) -> bool {
        match (self.string.items(), byte) {
            ([], b'R') => {
                self.parser.state = State::Ground;
                self.obey_if_vt(|terminal| terminal.reset_palette_colors(0..=15));
            }
            (&[b'P', ref digits @ ..], _)
                if byte.is_ascii_hexdigit() && digits.len() + 2 == PALETTE_ENTRY_LEN =>
            {
                let value = (number(digits, 16).unwrap_or(0) << 4 | number(&[byte], 16).unwrap_or(0)) as u32;
                self.parser.state = State::Ground;
                self.obey_if_vt(|terminal| {
                    terminal.set_palette_color((value >> 24) as u8, Rgb::from_u32(value))
                });
            }
            ([b'P', ..], _) if !byte.is_ascii_hexdigit() => {
                self.parser.state = State::Ground;
                self.unknown();
                self.ground(byte, host);
            }
            _ => return false,
        }
        self.send_notices(host);
        true
    }

    fn obey_if_vt(&mut self, obey: impl FnOnce(&mut Self)) {
        self.regs.last_char = '\0';
        if self.emulation == Emulation::Vt { obey(self) } else { self.unknown() }
    }

    /// `CSI n ; value ]`, as setterm(1) sends it.
    pub(super) fn setterm(&mut self, host: &mut dyn Host) {
        let params = &self.parser.params;
        let (value, given) = (params.get(1) as u16, params.len > 1);
        host.request(match params.get(0) {
            8 => return self.store_default_colors(host),
            9 => ConsoleRequest::BlankAfter { minutes: value },
            10 => ConsoleRequest::BellPitch { hertz: given.then_some(value) },
            11 => ConsoleRequest::BellDuration { milliseconds: given.then_some(value) },
            12 => ConsoleRequest::Show { screen: value },
            13 => ConsoleRequest::Unblank,
            _ => return self.unknown(),
        });
    }

    /// Makes the colours of the pen the default ones, until a reset.
    fn store_default_colors(&mut self, host: &mut dyn Host) {
        let style = self.regs.pen.style;
        for (command, color) in [(10, style.fg()), (11, style.bg())] {
            if color != Color::Default {
                self.set_dynamic_color(command, color);
            }
        }
        self.send_notices(host);
    }
}
