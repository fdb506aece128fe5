//! Values that several files take: colours, styles, lengths of time and names.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::RangeInclusive;
use core::str::FromStr;
use core::time::Duration;

use daemon::{Refusal, Result, value};
use tem_core::{Attrs, Color, Rgb, Style};

/// vidcontrol's names, in ANSI order.
const COLOR_NAMES: [&str; 16] = [
    "black",
    "red",
    "green",
    "brown",
    "blue",
    "magenta",
    "cyan",
    "white",
    "grey",
    "lightred",
    "lightgreen",
    "yellow",
    "lightblue",
    "lightmagenta",
    "lightcyan",
    "lightwhite",
];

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

const MAX_NAME_BYTES: usize = 64;
const MAX_DURATION: Duration = Duration::from_secs(24 * 60 * 60);

pub(crate) fn number<T: FromStr + PartialOrd + Display>(text: &str, range: RangeInclusive<T>) -> Result<T> {
    value::number(text.as_bytes(), range)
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
    if text.eq_ignore_ascii_case(word) {
        return Ok(None);
    }
    parse(text).map(Some).map_err(|refusal| Refusal::new(refusal.errno(), format!("{refusal}, or {word}")))
}

pub(crate) fn show_or(value: Option<impl Display>, word: &str) -> String {
    value.map_or_else(|| word.into(), |value| value.to_string())
}

/// The words of a value, of which there must be one at least.
pub(crate) fn words(text: &str) -> Result<impl Iterator<Item = &str>> {
    if text.is_empty() { Err(Refusal::invalid("the value is empty")) } else { Ok(text.split_whitespace()) }
}

pub(crate) fn rgb(text: &str) -> Result<Rgb> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    value.map(Rgb::from_u32).ok_or(Refusal::invalid("expected a colour #rrggbb"))
}

pub(crate) fn show_rgb(rgb: Rgb) -> String {
    format!("#{:06x}", rgb.to_u32())
}

pub(crate) fn color(text: &str) -> Result<Color> {
    let named = COLOR_NAMES.iter().position(|name| name.eq_ignore_ascii_case(text));
    let index = named.map(|index| index as u8).or_else(|| text.parse().ok());
    index.map(Color::Indexed).or_else(|| rgb(text).ok().map(Color::Rgb)).ok_or_else(|| {
        Refusal::invalid(format!("expected a colour: {}, 0 to 255 or #rrggbb", COLOR_NAMES.join(", ")))
    })
}

pub(crate) fn show_color(color: Color) -> String {
    match color {
        Color::Default => "default".into(),
        Color::Rgb(rgb) => show_rgb(rgb),
        Color::Indexed(index) => {
            COLOR_NAMES.get(usize::from(index)).map_or_else(|| index.to_string(), |&name| name.into())
        }
    }
}

/// `FG [BG] [ATTRIBUTE...]`. Without a background, that of `old` stays; `default` gives that of `standard`.
pub(crate) fn style(text: &str, old: Style, standard: Style) -> Result<Style> {
    let color_or =
        |word: &str, standard| Ok::<_, Refusal>(unless("default", word, color)?.unwrap_or(standard));
    let mut words = words(text)?.peekable();
    let foreground = color_or(words.next().unwrap_or_default(), standard.fg())?;
    let background = words.next_if(|word| choice(word, &ATTRIBUTES).is_err());
    let background = background.map_or(Ok(old.bg()), |word| color_or(word, standard.bg()))?;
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
    let parsed = match text.strip_suffix("ms") {
        Some(digits) => digits.parse().map(Duration::from_millis),
        None => text.strip_suffix('s').unwrap_or(text).parse().map(Duration::from_secs),
    };
    let parsed = parsed.ok().filter(|&duration| duration <= MAX_DURATION);
    parsed.ok_or(Refusal::invalid("expected seconds up to 86400, or milliseconds such as 1500ms"))
}

pub(crate) fn show_duration(duration: Duration) -> String {
    match duration.subsec_millis() {
        0 => duration.as_secs().to_string(),
        _ => format!("{}ms", duration.as_millis()),
    }
}

/// The name of a font or layout. It is listed and logged, so it can hold no control character.
pub(crate) fn name(text: &str) -> Result<&str> {
    let plain = text.chars().all(|ch| !ch.is_control() && !ch.is_whitespace() && ch != '/');
    if plain && (1..=MAX_NAME_BYTES).contains(&text.len()) {
        Ok(text)
    } else {
        Err(Refusal::invalid(format!("a name is 1 to {MAX_NAME_BYTES} bytes, without blanks or controls")))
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
        assert_eq!(show_style(style("RED bold", old, Style::PLAIN).unwrap()), "red blue bold");
    }

    #[test]
    fn malformed_values_are_refused() {
        for text in ["", "mauve", "256", "#12345", "#+12345", "red blue green", "red blue loud"] {
            assert!(style(text, Style::PLAIN, Style::PLAIN).is_err(), "{text}");
        }
        for text in ["", "-1", "86401", "1.5", "ms"] {
            assert!(duration(text).is_err(), "{text}");
        }
        assert!(name("a\x1b[2J").is_err());
    }
}
