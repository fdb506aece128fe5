//! Operating system commands, most of which set and query colours.

use core::fmt;
use core::ops::RangeInclusive;

use super::Terminal;
use super::dcs::number;
use crate::{Color, Host, Rgb};

impl Terminal<'_> {
    /// `None` if the command, or a part of it, is not understood; the parts before that have acted.
    pub(super) fn osc(&mut self, body: &[u8], by_bell: bool, host: &mut dyn Host) -> Option<()> {
        let mut fields = body.split(|byte| *byte == b';');
        let index = |field| u8::try_from(number(field, 10)?).ok();
        match number(fields.next()?, 10)? {
            // Titles: a console has nowhere to show one.
            0..=2 => {}
            4 => {
                while let Some(field) = fields.next() {
                    let index = index(field)?;
                    let current = self.palette.colors[usize::from(index)];
                    match fields.next()? {
                        b"?" => self.report_color(format_args!("4;{index}"), current, by_bell, host),
                        spec => self.set_palette_color(index, parse_color(spec)?),
                    }
                }
            }
            first @ 10..=12 => {
                for (command, spec) in (first..=12).zip(fields) {
                    let current = match command {
                        10 => self.palette.fg(Color::Default),
                        11 => self.palette.bg(Color::Default),
                        _ => self.palette.fg(self.palette.cursor),
                    };
                    match spec {
                        b"?" => self.report_color(format_args!("{command}"), current, by_bell, host),
                        _ => self.set_dynamic_color(command, Color::Rgb(parse_color(spec)?)),
                    }
                }
            }
            // There is one selection, whichever is named. `?`, which would read it, is not base64.
            52 if self.options.selection => self.offer_selection(fields.nth(1)?, host)?,
            104 => {
                let mut fields = fields.filter(|field| !field.is_empty()).peekable();
                if fields.peek().is_none() {
                    self.reset_palette_colors(0..=u8::MAX);
                }
                for index in fields.map(index) {
                    self.reset_palette_colors(index?..=index?);
                }
            }
            110 => self.set_dynamic_color(10, self.default_palette().foreground),
            111 => self.set_dynamic_color(11, self.default_palette().background),
            112 => self.set_dynamic_color(12, Color::Default),
            // Of the marks that a shell puts around a command, only the start of the prompt is kept.
            133 => {
                if fields.next()? == b"A" {
                    self.grid.set_prompt(self.regs.pen.row, true);
                }
            }
            _ => return None,
        }
        self.send_notices(host);
        Some(())
    }

    pub(super) fn reset_palette_colors(&mut self, indexes: RangeInclusive<u8>) {
        let defaults = self.default_palette();
        indexes.for_each(|index| self.set_palette_color(index, defaults.colors[usize::from(index)]));
    }

    pub(super) fn set_palette_color(&mut self, index: u8, color: Rgb) {
        if core::mem::replace(&mut self.palette.colors[usize::from(index)], color) != color {
            self.damage_colors();
        }
    }

    pub(super) fn set_dynamic_color(&mut self, command: usize, color: Color) {
        let place = match command {
            10 => &mut self.palette.foreground,
            11 => &mut self.palette.background,
            _ => &mut self.palette.cursor,
        };
        if core::mem::replace(place, color) != color {
            self.damage_colors();
        }
    }

    /// The reply ends as the query did.
    fn report_color(&self, which: fmt::Arguments<'_>, color: Rgb, by_bell: bool, host: &mut dyn Host) {
        let [r, g, b] = [color.r, color.g, color.b].map(|level| u16::from(level) * 0x101);
        let (bell, closer) = if by_bell { ("\x07", None) } else { ("", Some(b'\\')) };
        let body = format_args!("{which};rgb:{r:04x}/{g:04x}/{b:04x}{bell}");
        self.send_sequence(b']', body, closer, &mut |bytes| host.reply(bytes));
    }
}

/// The colours that X11 and ANSI both have a name for.
const NAMES: [(&str, u32); 10] = [
    ("black", 0x000000),
    ("red", 0xff0000),
    ("green", 0x00ff00),
    ("yellow", 0xffff00),
    ("blue", 0x0000ff),
    ("magenta", 0xff00ff),
    ("cyan", 0x00ffff),
    ("white", 0xffffff),
    ("gray", 0xbebebe),
    ("grey", 0xbebebe),
];

/// X11's `rgb:R/G/B`, whose digits are a fraction of full scale, `#RGB`, whose digits are the high
/// bits, or a name.
fn parse_color(spec: &[u8]) -> Option<Rgb> {
    fn channels<'a>(
        mut parts: impl Iterator<Item = &'a [u8]>,
        scale: fn(usize, usize) -> usize,
    ) -> Option<Rgb> {
        let mut next = || {
            let digits = parts.next().filter(|digits| digits.len() <= 4)?;
            Some((scale(number(digits, 16)?, 4 * digits.len()) >> 8) as u8)
        };
        let color = Rgb::new(next()?, next()?, next()?);
        parts.next().is_none().then_some(color)
    }
    match spec {
        [b'r', b'g', b'b', b':', rest @ ..] => {
            channels(rest.split(|byte| *byte == b'/'), |value, bits| value * 0xffff / ((1 << bits) - 1))
        }
        [b'#', digits @ ..] if digits.len() >= 3 => {
            channels(digits.chunks(digits.len() / 3), |value, bits| value << (16 - bits))
        }
        _ => NAMES
            .iter()
            .find(|name| spec.eq_ignore_ascii_case(name.0.as_bytes()))
            .map(|name| Rgb::from_u32(name.1)),
    }
}
