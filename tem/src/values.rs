//! Between the text of settings and their values. The table of settings has checked and spelt that text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::str::FromStr;
use core::time::Duration;

use daemon::{Refusal, Result, value};
use tem_core::{Attrs, Color, Rgb, Style};
use tem_settings::{COLORS, Setting, Word};

use crate::refusals;

const ATTRIBUTES: [(&str, Attrs); 8] = [
    ("bold", Attrs::BOLD),
    ("faint", Attrs::FAINT),
    ("italic", Attrs::ITALIC),
    ("underline", Attrs::UNDERLINE),
    ("blink", Attrs::BLINK),
    ("reverse", Attrs::REVERSE),
    ("conceal", Attrs::CONCEAL),
    ("strike", Attrs::STRIKE),
];

/// What was written to a setting, as the table spells it.
pub(crate) fn checked(setting: &Setting, written: &[u8]) -> Result<String> {
    setting.check(value::text(written)?).map_err(refusals::invalid)
}

pub(crate) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    text.parse().map_err(refusals::invalid)
}

pub(crate) fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T> {
    value::choice(text.as_bytes(), choices)
}

/// The first name that `choices` has for `chosen`.
pub(crate) fn name_of<T: PartialEq>(chosen: T, choices: &[(&str, T)]) -> String {
    choices.iter().find(|(_, value)| *value == chosen).map_or("", |(name, _)| name).into()
}

pub(crate) fn switch(text: &str) -> Result<bool> {
    value::on_off(text.as_bytes())
}

pub(crate) fn show_switch(on: bool) -> String {
    if on { "on" } else { "off" }.into()
}

/// Nothing if the text is `word`, else what `parse` makes of it.
pub(crate) fn unless<T>(word: &str, text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    if text == word { Ok(None) } else { parse(text).map(Some) }
}

pub(crate) fn show_or(value: Option<impl Display>, word: &str) -> String {
    value.map_or_else(|| word.into(), |value| value.to_string())
}

pub(crate) fn rgb(text: &str) -> Result<Rgb> {
    let value = text.strip_prefix('#').and_then(|digits| u32::from_str_radix(digits, 16).ok());
    value.map(Rgb::from_u32).ok_or(Refusal::invalid("expected a colour #rrggbb"))
}

pub(crate) fn show_rgb(rgb: Rgb) -> String {
    format!("#{:06x}", rgb.to_u32())
}

/// From the number of a colour on a PC to ANSI's, or back: red and blue change places.
fn exchange_red_and_blue(index: usize) -> usize {
    (index & !0b101) | ((index & 0b001) << 2) | ((index & 0b100) >> 2)
}

pub(crate) fn color(text: &str) -> Result<Color> {
    match COLORS.iter().position(|&name| name == text) {
        Some(index) => Ok(Color::Indexed(exchange_red_and_blue(index) as u8)),
        None => text.parse().map(Color::Indexed).or_else(|_| rgb(text).map(Color::Rgb)),
    }
}

pub(crate) fn show_color(color: Color) -> String {
    match color {
        Color::Default => "default".into(),
        Color::Rgb(rgb) => show_rgb(rgb),
        Color::Indexed(index) => match COLORS.get(exchange_red_and_blue(index.into())) {
            Some(&name) => name.into(),
            None => index.to_string(),
        },
    }
}

/// `FG [BG] [ATTRIBUTE...]`. Without a background, that of `old` stays; `default` gives that of `standard`.
pub(crate) fn style(text: &str, old: Style, standard: Style) -> Result<Style> {
    let mut words = text.split_whitespace().peekable();
    let foreground = unless("default", words.next().unwrap_or_default(), color)?.unwrap_or(standard.fg());
    let background = match words.next_if(|word| choice(word, &ATTRIBUTES).is_err()) {
        Some(word) => unless("default", word, color)?.unwrap_or(standard.bg()),
        None => old.bg(),
    };
    let attrs = words.map(|word| choice(word, &ATTRIBUTES)).collect::<Result<Attrs>>()?;
    Ok(Style::new(foreground, background, attrs))
}

pub(crate) fn show_style(style: Style) -> String {
    let colors = [style.fg(), style.bg()].map(show_color);
    colors.iter().map(String::as_str).chain(attribute_names(style.attrs())).collect::<Vec<_>>().join(" ")
}

pub(crate) fn attribute_names<'a>(attrs: Attrs) -> impl Iterator<Item = &'a str> {
    ATTRIBUTES.into_iter().filter(move |&(_, attribute)| attrs.contains(attribute)).map(|(name, _)| name)
}

/// Seconds, or milliseconds with `ms`.
pub(crate) fn duration(text: &str) -> Result<Duration> {
    match text.strip_suffix("ms") {
        Some(digits) => parse(digits).map(Duration::from_millis),
        None => parse(text).map(Duration::from_secs),
    }
}

pub(crate) fn show_duration(duration: Duration) -> String {
    match duration.subsec_millis() {
        0 => duration.as_secs().to_string(),
        _ => format!("{}ms", duration.as_millis()),
    }
}

/// Refuses what cannot be the name of a font or layout.
pub(crate) fn check_name(name: &str) -> Result<()> {
    match Word::Name.accept(name) {
        Some(_) => Ok(()),
        None => Err(Refusal::invalid(format!("expected {}", Word::Name))),
    }
}

/// Lines as one value.
pub(crate) fn lines(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_style_reads_back_as_it_was_written() {
        for text in ["yellow blue", "#102030 200 bold underline", "default default"] {
            assert_eq!(show_style(style(text, Style::PLAIN, Style::PLAIN).unwrap()), text);
        }
    }

    #[test]
    fn a_style_without_a_background_keeps_the_old_one() {
        let old = Style::PLAIN.with_bg(Color::Indexed(4));
        assert_eq!(show_style(style("red bold", old, Style::PLAIN).unwrap()), "red blue bold");
    }
}
