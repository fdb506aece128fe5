//! SGR: colours and attributes.

use core::fmt;

use super::{Pen, Terminal};
use crate::parser::{MAX_PARAMS, read_number};
use crate::style::Restyle;
use crate::{Attrs, Color, Emulation, Rgb, Style};

/// Each attribute, with the parameter that sets it.
const ATTRIBUTES: [(&str, Attrs); 13] = [
    ("1", Attrs::BOLD),
    ("2", Attrs::FAINT),
    ("3", Attrs::ITALIC),
    ("4", Attrs::UNDERLINE),
    ("21", Attrs::DOUBLE_UNDERLINE),
    ("4:3", Attrs::CURLY_UNDERLINE),
    ("4:4", Attrs::DOTTED_UNDERLINE),
    ("4:5", Attrs::DASHED_UNDERLINE),
    ("5", Attrs::BLINK),
    ("7", Attrs::REVERSE),
    ("8", Attrs::CONCEAL),
    ("9", Attrs::STRIKE),
    ("53", Attrs::OVERLINE),
];

const FOREGROUND: u16 = 38;
const BACKGROUND: u16 = 48;
const UNDERLINE_COLOR: u16 = 58;
const DEFAULT_UNDERLINE_COLOR: u16 = 59;

const fn underline(kind: Attrs) -> Restyle {
    Restyle::attrs(Attrs::UNDERLINE_KINDS, Attrs::UNDERLINE.union(kind))
}

/// What a number does that takes no others after it, and is not 0.
const fn meaning(number: u8) -> Restyle {
    const fn set(attrs: Attrs) -> Restyle {
        Restyle::attrs(Attrs::empty(), attrs)
    }
    const fn clear(attrs: Attrs) -> Restyle {
        Restyle::attrs(attrs, Attrs::empty())
    }
    match number {
        1 => set(Attrs::BOLD),
        2 => set(Attrs::FAINT),
        3 => set(Attrs::ITALIC),
        4 => underline(Attrs::empty()),
        5 | 6 => set(Attrs::BLINK),
        7 => set(Attrs::REVERSE),
        8 => set(Attrs::CONCEAL),
        9 => set(Attrs::STRIKE),
        21 => underline(Attrs::DOUBLE_UNDERLINE),
        22 => clear(Attrs::BOLD.union(Attrs::FAINT)),
        23 => clear(Attrs::ITALIC),
        24 => clear(Attrs::UNDERLINE.union(Attrs::UNDERLINE_KINDS)),
        25 => clear(Attrs::BLINK),
        27 => clear(Attrs::REVERSE),
        28 => clear(Attrs::CONCEAL),
        29 => clear(Attrs::STRIKE),
        30..=37 => Restyle::fg(Color::Indexed(number - 30)),
        39 => Restyle::fg(Color::Default),
        40..=47 => Restyle::bg(Color::Indexed(number - 40)),
        49 => Restyle::bg(Color::Default),
        53 => set(Attrs::OVERLINE),
        55 => clear(Attrs::OVERLINE),
        90..=97 => Restyle::fg(Color::Indexed(number - 90 + 8)),
        100..=107 => Restyle::bg(Color::Indexed(number - 100 + 8)),
        _ => set(Attrs::empty()),
    }
}

static MEANINGS: [Restyle; 108] = {
    let (mut table, mut number) = ([meaning(0); _], 0);
    while number < table.len() {
        table[number] = meaning(number as u8);
        number += 1;
    }
    table
};

#[inline(always)]
fn restyled(style: Style, number: u16) -> Style {
    MEANINGS.get(usize::from(number)).map_or(style, |meaning| meaning.apply(style))
}

/// What `SGR 0` makes of `style`. Protection is not SGR's to change.
#[inline(always)]
pub(crate) fn normal(style: Style, default_attrs: Attrs) -> Style {
    Style::PLAIN.with_attrs(style.attrs() & Attrs::PROTECTED | default_attrs)
}

impl Terminal<'_> {
    /// Any SGR, from the parser's parameters.
    #[inline(never)]
    pub(super) fn select_graphic_rendition(&mut self) {
        let (all, colons) = (self.parser.params.as_slice(), self.parser.params.colons);
        let (pen, is_sun) = (&mut self.regs.pen, self.emulation == Emulation::Sun);
        let (underline_color, mut numbers) = (pen.underline_color, all);
        while let &[number, ref rest @ ..] = numbers {
            let joined = (colons >> (all.len() - numbers.len())).trailing_ones() as usize;
            let parts;
            (parts, numbers) = rest.split_at(rest.len().min(joined));
            match number {
                _ if joined > 0 => pen.take_subparameters(number, parts),
                0 => {
                    (pen.style, pen.underline_color) =
                        (normal(pen.style, self.defaults.attrs), Color::Default)
                }
                2 if is_sun => pen.style = pen.style.with_attrs(pen.style.attrs() - Attrs::BOLD),
                3 | 6 | 8 | 9 | 21 | 53 if is_sun => {}
                FOREGROUND | BACKGROUND | UNDERLINE_COLOR => pen.set_color(number, take_color(&mut numbers)),
                DEFAULT_UNDERLINE_COLOR => pen.underline_color = Color::Default,
                _ => pen.style = restyled(pen.style, number),
            }
        }
        if pen.underline_color != underline_color {
            self.choose_printer();
        }
    }

    pub(super) fn set_pen_attrs(&mut self, attrs: Attrs, on: bool) {
        let style = &mut self.regs.pen.style;
        let kinds = if attrs.contains(Attrs::UNDERLINE) { Attrs::UNDERLINE_KINDS } else { Attrs::empty() };
        *style = style.with_attrs(if on { style.attrs() | attrs } else { style.attrs() - attrs - kinds });
    }
}

impl Pen {
    fn set_color(&mut self, number: u16, color: Option<Color>) {
        match (number, color) {
            (FOREGROUND, Some(color)) => self.style = self.style.with_fg(color),
            (BACKGROUND, Some(color)) => self.style = self.style.with_bg(color),
            (UNDERLINE_COLOR, Some(color)) => self.underline_color = color,
            _ => {}
        }
    }

    /// The forms with colons: `38:5:index`, `38:2:r:g:b`, `38:2:space:r:g:b`, and the kinds of underline.
    #[cold]
    fn take_subparameters(&mut self, number: u16, parts: &[u16]) {
        let restyle = match (number, parts) {
            (4, [0]) => meaning(24),
            (4, [2]) => underline(Attrs::DOUBLE_UNDERLINE),
            (4, [3]) => underline(Attrs::CURLY_UNDERLINE),
            (4, [4]) => underline(Attrs::DOTTED_UNDERLINE),
            (4, [5]) => underline(Attrs::DASHED_UNDERLINE),
            (4, [_]) => underline(Attrs::empty()),
            (_, &[2, _, r, g, b, ..]) => return self.set_color(number, take_color(&mut &[2, r, g, b][..])),
            _ => return self.set_color(number, take_color(&mut &*parts)),
        };
        self.style = restyle.apply(self.style);
    }
}

/// Takes `5;index` or `2;r;g;b` from the front of `numbers`. Omitted ones are 0.
fn take_color(numbers: &mut &[u16]) -> Option<Color> {
    let mut next = || numbers.split_off_first().map_or(Some(0), |number| u8::try_from(*number).ok());
    match next()? {
        5 => next().map(Color::Indexed),
        2 => {
            let (r, g, b) = (next(), next(), next());
            Some(Color::Rgb(Rgb::new(r?, g?, b?)))
        }
        _ => None,
    }
}

/// The short cut for a VT whose underline has no colour: if `bytes`, which follow a CSI, start with
/// an SGR of the usual kind, the style after it and the rest of them.
#[inline(always)]
pub(crate) fn read_usual(mut style: Style, mut bytes: &[u8], default_attrs: Attrs) -> Option<(Style, &[u8])> {
    // A turn takes at most five parameters, so this stays below the parser's limit.
    for _ in 0..MAX_PARAMS / 5 {
        let (number, mut end) = read_number(&mut bytes)?;
        style = match (number as u16, end) {
            (0, _) => normal(style, default_attrs),
            (FOREGROUND, b';') => style.with_fg(read_color(&mut bytes, &mut end)?),
            (BACKGROUND, b';') => style.with_bg(read_color(&mut bytes, &mut end)?),
            (UNDERLINE_COLOR, _) => return None,
            (number, _) => restyled(style, number),
        };
        match end {
            b'm' => return Some((style, bytes)),
            b';' => {}
            _ => return None,
        }
    }
    None
}

/// Takes `5;index` or `2;r;g;b`, and leaves the byte after that in `end`.
#[inline(always)]
fn read_color(bytes: &mut &[u8], end: &mut u8) -> Option<Color> {
    let form = *bytes.first_chunk::<2>()?;
    *bytes = &bytes[2..];
    match &form {
        b"5;" => Some(Color::Indexed(read_level(bytes, end)?)),
        b"2;" => {
            let [r, g, b] = [read_level(bytes, end)?, read_level(bytes, end)?, read_level(bytes, end)?];
            Some(Color::Rgb(Rgb::new(r, g, b)))
        }
        _ => None,
    }
}

/// Takes a number up to 255, if the last ended in a semicolon, and leaves the byte after it in `end`.
#[inline(always)]
fn read_level(bytes: &mut &[u8], end: &mut u8) -> Option<u8> {
    if *end != b';' {
        return None;
    }
    let number;
    (number, *end) = read_number(bytes)?;
    u8::try_from(number).ok()
}

/// The parameters of the SGR that gives any other pen the style of `pen`.
pub(super) fn describe(pen: Pen) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_str("0")?;
        let mut attrs = pen.style.attrs();
        attrs.set(
            Attrs::UNDERLINE,
            attrs.contains(Attrs::UNDERLINE) && !attrs.intersects(Attrs::UNDERLINE_KINDS),
        );
        for (parameter, _) in ATTRIBUTES.iter().filter(|(_, attr)| attrs.contains(*attr)) {
            write!(f, ";{parameter}")?;
        }
        for (color, base) in [(pen.style.fg(), 30), (pen.style.bg(), 40), (pen.underline_color, 50)] {
            match color {
                Color::Default => {}
                Color::Indexed(index @ ..8) if base < 50 => write!(f, ";{}", base + index)?,
                Color::Indexed(index @ ..16) if base < 50 => write!(f, ";{}", base + 60 + index - 8)?,
                Color::Indexed(index) => write!(f, ";{}:5:{index}", base + 8)?,
                Color::Rgb(Rgb { r, g, b }) => write!(f, ";{}:2::{r}:{g}:{b}", base + 8)?,
            }
        }
        Ok(())
    })
}
