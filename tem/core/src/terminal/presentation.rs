//! Presentation state: DECRQPSR reports it, and DECRSPS takes such a report back.

use core::fmt;

use super::dcs::number;
use super::{Pen, Terminal};
use crate::charset::{Charset, Charsets};
use crate::tabs::Tabs;
use crate::{Attrs, Host, Modes, Size};

/// The attributes of a cursor report, by bit.
const RENDITIONS: [Attrs; 4] = [Attrs::BOLD, Attrs::UNDERLINE, Attrs::BLINK, Attrs::REVERSE];

/// Four flags as one character, the first lowest.
fn flags_to_char(flags: [bool; 4]) -> char {
    flags.iter().rev().fold(0b100, |bits, flag| bits << 1 | u8::from(*flag)).into()
}

fn flags_from_field(field: &[u8]) -> Option<[bool; 4]> {
    let &[bits @ b'@'..=b'_'] = field else { return None };
    Some(core::array::from_fn(|bit| bits >> bit & 1 != 0))
}

impl Terminal<'_> {
    pub(super) fn report_presentation(&mut self, request: usize, host: &mut dyn Host) {
        match request {
            1 => self.report_cursor_information(host),
            2 => self.report_tab_stops(host),
            _ => self.unknown(),
        }
    }

    /// DECCIR.
    fn report_cursor_information(&self, host: &mut dyn Host) {
        let Pen { row, col, wrap_pending, style, charsets, .. } = self.regs.pen;
        let Charsets { slots, left, right, single_shift } = charsets;
        let rendition = flags_to_char(RENDITIONS.map(|attr| style.attrs().contains(attr)));
        let protection = flags_to_char([style.attrs().contains(Attrs::PROTECTED), false, false, false]);
        let flags =
            flags_to_char([self.mode(Modes::ORIGIN), single_shift == 2, single_shift == 3, wrap_pending]);
        let (sizes, [g0, g1, g2, g3]) = (flags_to_char(slots.map(Charset::has_96)), slots.map(Charset::name));
        let (row, col) = (row + 1, col + 1);
        self.reply_dcs(
            host,
            format_args!(
                "1$u{row};{col};1;{rendition};{protection};{flags};{left};{right};{sizes};{g0}{g1}{g2}{g3}"
            ),
        );
    }

    /// DECTABSR.
    fn report_tab_stops(&self, host: &mut dyn Host) {
        let stops = fmt::from_fn(|f| {
            let mut stops = (0..self.size().cols).filter(|col| self.regs.tabs.is_set(*col)).enumerate();
            stops.try_for_each(|(index, col)| write!(f, "{}{}", if index == 0 { "" } else { "/" }, col + 1))
        });
        self.reply_dcs(host, format_args!("2$u{stops}"));
    }

    /// DECRSPS. A report with a fault in it changes nothing.
    pub(super) fn restore_presentation(&mut self, body: &[u8]) -> Option<()> {
        match self.parser.params.get(0) {
            1 => self.restore_cursor_information(body),
            2 => {
                let mut tabs = Tabs::NONE;
                for stop in body.split(|byte| *byte == b'/').filter(|stop| !stop.is_empty()) {
                    tabs.set(number(stop, 10)?.checked_sub(1).filter(|col| *col < Size::MAX.cols)?, true);
                }
                self.regs.tabs = tabs;
                Some(())
            }
            _ => None,
        }
    }

    fn restore_cursor_information(&mut self, body: &[u8]) -> Option<()> {
        let mut fields = body.splitn(10, |byte| *byte == b';');
        let [row, col, _page, rendition, protection, flags, left, right, sizes, names] =
            core::array::from_fn(|_| fields.next().unwrap_or_default());
        let position = |field, limit: usize| Some(number(field, 10)?.clamp(1, limit) - 1);
        let slot = |field| number(field, 10).filter(|slot| *slot < 4).map(|slot| slot as u8);

        let [origin, second, third, wrap_pending] = flags_from_field(flags)?;
        let single_shift = if third { 3 } else { 2 * u8::from(second) };
        let mut charsets =
            Charsets { left: slot(left)?, right: slot(right)?, single_shift, ..Charsets::INITIAL };
        let mut names = names.split_inclusive(|byte| *byte >= b'0');
        for (set, has_96) in charsets.slots.iter_mut().zip(flags_from_field(sizes)?) {
            *set = match names.next()? {
                b" @" => Charset::soft(has_96),
                name => self.charset_named(name, has_96).or_else(|| self.charset_named(name, !has_96))?,
            };
        }
        let mut attrs = self.regs.pen.style.attrs() - Attrs::UNDERLINE_KINDS;
        RENDITIONS.into_iter().zip(flags_from_field(rendition)?).for_each(|(attr, on)| attrs.set(attr, on));
        attrs.set(Attrs::PROTECTED, flags_from_field(protection)?[0]);

        let (row, col) = (position(row, self.size().rows)?, position(col, self.size().cols)?);
        self.regs.pen = Pen {
            row,
            col,
            wrap_pending,
            style: self.regs.pen.style.with_attrs(attrs),
            charsets,
            ..self.regs.pen
        };
        self.regs.modes.set(Modes::ORIGIN, origin);
        if attrs.contains(Attrs::PROTECTED) {
            self.protect(true, false);
        }
        self.choose_printer();
        Some(())
    }
}
