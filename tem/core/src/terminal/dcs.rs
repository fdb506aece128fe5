//! Device control strings. Each function gives `None` for one that it does not understand.

use core::fmt;

use super::{Area, Terminal, sgr};
use crate::defined_keys::{MAX_KEY_STRING, Slot};
use crate::{Attrs, CursorShape, Host, Key, Modes, Modifiers};

/// The number that `digits` are, and nothing else.
pub(super) fn number(digits: &[u8], radix: u32) -> Option<usize> {
    let value = |digit: &u8| char::from(*digit).to_digit(radix).map(|value| value as usize);
    let (first, rest) = digits.split_first()?;
    rest.iter()
        .try_fold(value(first)?, |sum, digit| sum.checked_mul(radix as usize)?.checked_add(value(digit)?))
}

/// The bytes that pairs of hexadecimal digits stand for.
fn from_hex(digits: &[u8]) -> Option<impl ExactSizeIterator<Item = u8>> {
    let (pairs, odd) = digits.as_chunks::<2>();
    let valid = odd.is_empty() && digits.iter().all(u8::is_ascii_hexdigit);
    valid.then(|| pairs.iter().map(|pair| number(pair, 16).unwrap_or(0) as u8))
}

fn to_hex(bytes: &[u8]) -> impl fmt::Display {
    fmt::from_fn(move |f| bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")))
}

/// The numbers that DECUDK and the keys' own sequences give F1 to F20.
pub(crate) const FUNCTION_KEY_CODES: [usize; 20] =
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];

/// Keys by their termcap and terminfo names.
const KEY_CAPABILITIES: [(&str, &str, Key, Modifiers); 21] = {
    let (none, shift) = (Modifiers::empty(), Modifiers::SHIFT);
    [
        ("ku", "kcuu1", Key::Up, none),
        ("kd", "kcud1", Key::Down, none),
        ("kr", "kcuf1", Key::Right, none),
        ("kl", "kcub1", Key::Left, none),
        ("kh", "khome", Key::Home, none),
        ("@7", "kend", Key::End, none),
        ("kP", "kpp", Key::PageUp, none),
        ("kN", "knp", Key::PageDown, none),
        ("kI", "kich1", Key::Insert, none),
        ("kD", "kdch1", Key::Delete, none),
        ("kb", "kbs", Key::Backspace, none),
        ("@1", "kbeg", Key::Begin, none),
        ("kB", "kcbt", Key::Tab, shift),
        ("kR", "kri", Key::Up, shift),
        ("kF", "kind", Key::Down, shift),
        ("%i", "kRIT", Key::Right, shift),
        ("#4", "kLFT", Key::Left, shift),
        ("#2", "kHOM", Key::Home, shift),
        ("*7", "kEND", Key::End, shift),
        ("#3", "kIC", Key::Insert, shift),
        ("*4", "kDC", Key::Delete, shift),
    ]
};

fn key_named(name: &[u8]) -> Option<(Key, Modifiers)> {
    let listed = KEY_CAPABILITIES.iter().find(|key| [key.0.as_bytes(), key.1.as_bytes()].contains(&name));
    let function = match name {
        _ if listed.is_some() => return listed.map(|key| (key.2, key.3)),
        [b'k', digit @ b'1'..=b'9'] => digit - b'0',
        b"k;" => 10,
        [b'F', digit @ b'1'..=b'9'] => 10 + digit - b'0',
        [b'k', b'f', digits @ ..] => number(digits, 10).filter(|key| (1..=63).contains(key))? as u8,
        _ => return None,
    };
    Some((Key::Function(function), Modifiers::empty()))
}

impl Terminal<'_> {
    pub(super) fn dcs(&mut self, body: &[u8], host: &mut dyn Host) -> Option<()> {
        let parser = &self.parser;
        match (parser.marker, parser.intermediates.as_slice(), parser.command) {
            _ if self.regs.level < 2 => return None,
            (0, b"$", b'q') => self.report_setting(body, host),
            (0, b"$", b't') => self.restore_presentation(body)?,
            (0, b"+", b'q') => self.report_capabilities(body, host),
            (0, b"", b'|') => self.define_keys(body)?,
            (0, b"", b'{') => {
                self.soft_font.load(&parser.params, body)?;
                self.grid.changes.soft_font = true;
                self.damage_everything();
            }
            _ => return None,
        }
        Some(())
    }

    /// DECRQSS: the sequence that would set what `name` ends.
    fn report_setting(&self, name: &[u8], host: &mut dyn Host) {
        let (regs, size) = (&self.regs, self.size());
        let Area { top, bottom, left, right } = regs.margins;
        let mut valid = |setting: fmt::Arguments<'_>| self.reply_dcs(host, format_args!("1$r{setting}"));
        match name {
            b"m" => valid(format_args!("{}m", sgr::describe(regs.pen))),
            b">4m" => valid(format_args!(">4;{}m", regs.key_protocols.other_keys)),
            b"r" => valid(format_args!("{};{bottom}r", top + 1)),
            b"s" => valid(format_args!("{};{right}s", left + 1)),
            b"t" => valid(format_args!("{}t", size.rows)),
            b" q" => {
                let steady = match regs.cursor_style.shape {
                    CursorShape::Block => 2,
                    CursorShape::Underline => 4,
                    CursorShape::Bar => 6,
                };
                valid(format_args!("{} q", steady - u8::from(regs.cursor_style.blinking)));
            }
            b"\"p" => {
                valid(format_args!("6{};{}\"p", regs.level, u8::from(!self.mode(Modes::EIGHT_BIT_REPLIES))))
            }
            b"\"q" => {
                valid(format_args!("{}\"q", u8::from(regs.pen.style.attrs().contains(Attrs::PROTECTED))))
            }
            b"$|" => valid(format_args!("{}$|", size.cols)),
            b"$}" => valid(format_args!("0$}}")),
            b"$~" => valid(format_args!("0$~")),
            b"*x" => valid(format_args!("{}*x", 2 * u8::from(self.mode(Modes::RECTANGLE_EXTENT)))),
            b"*|" => valid(format_args!("{}*|", size.rows)),
            _ => self.reply_dcs(host, format_args!("0$r")),
        }
    }

    /// XTGETTCAP: a reply for each name, up to the first that is unknown, which is not repeated.
    fn report_capabilities(&self, names: &[u8], host: &mut dyn Host) {
        if names.split(|byte| *byte == b';').try_for_each(|name| self.report_capability(name, host)).is_none()
        {
            self.reply_dcs(host, format_args!("0+r"));
        }
    }

    fn report_capability(&self, digits: &[u8], host: &mut dyn Host) -> Option<()> {
        let mut buffer = [0; 6];
        let name = buffer.get_mut(..digits.len() / 2)?;
        name.iter_mut().zip(from_hex(digits)?).for_each(|(place, byte)| *place = byte);
        let mut answer =
            |value: &[u8]| self.reply_dcs(host, format_args!("1+r{}={}", to_hex(name), to_hex(value)));
        match &*name {
            b"TN" | b"name" => answer(self.emulation.term().as_bytes()),
            b"Co" | b"colors" => answer(b"256"),
            b"RGB" => answer(b"8"),
            b"Smulx" => answer(b"\x1b[4:%p1%dm"),
            b"Setulc" => answer(b"\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm"),
            _ => {
                let (key, modifiers) = key_named(name)?;
                self.encode_standard_key(key, modifiers, &mut answer);
            }
        }
        Some(())
    }

    /// DECUDK: `code/hex;...`. Unless told otherwise it clears all keys first, and locks them after.
    fn define_keys(&mut self, body: &[u8]) -> Option<()> {
        let definitions = || {
            body.split(|byte| *byte == b';').filter(|item| !item.is_empty()).map(|item| {
                let (code, digits) = item.split_at(item.iter().position(|byte| *byte == b'/')?);
                let code = number(code, 10)?;
                let key = FUNCTION_KEY_CODES.iter().position(|other| *other == code)?;
                Some((
                    Slot::Shifted(key),
                    from_hex(&digits[1..]).filter(|bytes| bytes.len() <= MAX_KEY_STRING)?,
                ))
            })
        };
        if self.mode(Modes::KEYS_LOCKED) || definitions().any(|definition| definition.is_none()) {
            return None;
        }
        if self.parser.params.get(0) == 0 {
            self.keys.clear_shifted();
        }
        definitions().flatten().try_for_each(|(slot, bytes)| self.keys.set(slot, bytes))?;
        self.regs.modes.set(Modes::KEYS_LOCKED, self.parser.params.get(1) == 0);
        Some(())
    }
}
