//! SGR: colours and attributes.

use core::fmt;

use super::Terminal;
use crate::parser::Params;
use crate::{Attrs, Color, Emulation, Rgb, Style};

/// Each attribute, with the number that sets it.
const ATTRIBUTES: [(u16, Attrs); 8] = [
    (1, Attrs::BOLD),
    (2, Attrs::FAINT),
    (3, Attrs::ITALIC),
    (4, Attrs::UNDERLINE),
    (5, Attrs::BLINK),
    (7, Attrs::REVERSE),
    (8, Attrs::CONCEAL),
    (9, Attrs::STRIKE),
];

const UNDERLINES: Attrs = Attrs::UNDERLINE.union(Attrs::DOUBLE_UNDERLINE);

impl Terminal<'_> {
    #[inline(never)]
    pub(super) fn select_graphic_rendition(&mut self) {
        self.regs.pen.style =
            apply(self.regs.pen.style, &self.parser.params, self.defaults.attrs, self.emulation);
    }

    pub(super) fn set_pen_attrs(&mut self, attrs: Attrs, on: bool) {
        let style = &mut self.regs.pen.style;
        *style = style.with_attrs(if on { style.attrs() | attrs } else { style.attrs() - attrs });
    }
}

/// What `SGR 0` makes of `style`. Protection is not SGR's to change.
#[inline(always)]
pub(super) fn normal(style: Style, default_attrs: Attrs) -> Style {
    Style::PLAIN.with_attrs(style.attrs() & Attrs::PROTECTED | default_attrs)
}

#[inline(always)]
pub(super) fn apply(mut style: Style, params: &Params, default_attrs: Attrs, emulation: Emulation) -> Style {
    let (all, colons) = (params.as_slice(), params.colons);
    let mut numbers = all;
    while let [number, rest @ ..] = numbers {
        let joined = if colons == 0 { 0 } else { (colons >> (all.len() - numbers.len())).trailing_ones() };
        if joined > 0 {
            let (parts, rest) = rest.split_at(rest.len().min(joined as usize));
            (style, numbers) = (with_subparameters(style, *number, parts), rest);
            continue;
        }
        numbers = rest;
        let attrs = style.attrs();
        style = match *number {
            0 => normal(style, default_attrs),
            1 => style.with_attrs(attrs | Attrs::BOLD),
            2 if emulation == Emulation::Sun => style.with_attrs(attrs - Attrs::BOLD),
            3 | 6 | 8 | 9 | 21 if emulation == Emulation::Sun => style,
            2 => style.with_attrs(attrs | Attrs::FAINT),
            3 => style.with_attrs(attrs | Attrs::ITALIC),
            4 => style.with_attrs((attrs - UNDERLINES) | Attrs::UNDERLINE),
            5 | 6 => style.with_attrs(attrs | Attrs::BLINK),
            7 => style.with_attrs(attrs | Attrs::REVERSE),
            8 => style.with_attrs(attrs | Attrs::CONCEAL),
            9 => style.with_attrs(attrs | Attrs::STRIKE),
            21 => style.with_attrs(attrs | UNDERLINES),
            22 => style.with_attrs(attrs - Attrs::BOLD - Attrs::FAINT),
            23 => style.with_attrs(attrs - Attrs::ITALIC),
            24 => style.with_attrs(attrs - UNDERLINES),
            25 => style.with_attrs(attrs - Attrs::BLINK),
            27 => style.with_attrs(attrs - Attrs::REVERSE),
            28 => style.with_attrs(attrs - Attrs::CONCEAL),
            29 => style.with_attrs(attrs - Attrs::STRIKE),
            30..=37 => style.with_fg(Color::Indexed(*number as u8 - 30)),
            38 => take_color(&mut numbers).map_or(style, |color| style.with_fg(color)),
            39 => style.with_fg(Color::Default),
            40..=47 => style.with_bg(Color::Indexed(*number as u8 - 40)),
            48 => take_color(&mut numbers).map_or(style, |color| style.with_bg(color)),
            49 => style.with_bg(Color::Default),
            // The underline's colour is not kept, but its numbers must not be read as attributes.
            58 => take_color(&mut numbers).map_or(style, |_| style),
            90..=97 => style.with_fg(Color::Indexed(*number as u8 - 90 + 8)),
            100..=107 => style.with_bg(Color::Indexed(*number as u8 - 100 + 8)),
            _ => style,
        };
    }
    style
}

/// Takes `5;index` or `2;r;g;b` from the front of `numbers`. Omitted ones are 0.
#[inline(always)]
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

/// The forms with colons: `38:5:index`, `38:2:r:g:b`, `38:2:space:r:g:b`, and the kinds of underline.
#[cold]
fn with_subparameters(style: Style, number: u16, parts: &[u16]) -> Style {
    let color = match *parts {
        [2, _, r, g, b, ..] => take_color(&mut &[2, r, g, b][..]),
        _ => take_color(&mut &*parts),
    };
    let bare = style.attrs() - UNDERLINES;
    match (number, parts, color) {
        (38, _, Some(color)) => style.with_fg(color),
        (48, _, Some(color)) => style.with_bg(color),
        (4, [0], _) => style.with_attrs(bare),
        (4, [2], _) => style.with_attrs(bare | UNDERLINES),
        (4, [_], _) => style.with_attrs(bare | Attrs::UNDERLINE),
        _ => style,
    }
}

/// The parameters of the SGR that sets `style` from any other.
pub(super) fn describe(style: Style) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_str("0")?;
        let double = style.attrs().contains(Attrs::DOUBLE_UNDERLINE);
        for (number, _) in ATTRIBUTES.iter().filter(|(_, attr)| style.attrs().contains(*attr)) {
            write!(f, ";{}", if *number == 4 && double { 21 } else { *number })?;
        }
        for (color, base) in [(style.fg(), 30), (style.bg(), 40)] {
            match color {
                Color::Default => {}
                Color::Indexed(index @ ..8) => write!(f, ";{}", base + index)?,
                Color::Indexed(index @ ..16) => write!(f, ";{}", base + 60 + index - 8)?,
                Color::Indexed(index) => write!(f, ";{}:5:{index}", base + 8)?,
                Color::Rgb(Rgb { r, g, b }) => write!(f, ";{}:2::{r}:{g}:{b}", base + 8)?,
            }
        }
        Ok(())
    })
}
