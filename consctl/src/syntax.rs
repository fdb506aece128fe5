//! What values look like, so that a bad one is refused before anything has changed.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use crate::console::choices;
use crate::error::{Quoted, Result, bail, error};

/// In the order of their numbers in a PC's attribute byte.
#[rustfmt::skip]
pub(crate) const COLORS: [&str; 16] = [
    "black", "blue", "green", "cyan", "red", "magenta", "brown", "white", "grey", "lightblue", "lightgreen",
    "lightcyan", "lightred", "lightmagenta", "yellow", "lightwhite",
];

const ATTRIBUTES: [&str; 8] =
    ["bold", "faint", "italic", "underline", "blink", "reverse", "conceal", "strike"];

/// A whole number, in decimal or with `0x`.
pub(crate) fn number(word: &str) -> Option<u32> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        _ if word.contains('+') => None,
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

pub(crate) fn size(word: &str) -> Option<(u32, u32)> {
    let (width, height) = word.split_once(['x', 'X'])?;
    number(width).zip(number(height)).filter(|&(width, height)| width > 0 && height > 0)
}

/// One of the forms that a word of a value may take.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Word {
    Is(&'static str),
    Number(u32, u32),
    /// A number and this unit.
    Unit(&'static str),
    /// `+N` or `-N`.
    Offset,
    /// `COLSxROWS`.
    Size,
    /// `FIRST-LAST`.
    ScanLines,
    Color,
}

impl Word {
    /// The word as tem spells it, if it has this form.
    fn accept(self, word: &str) -> Option<String> {
        let word = word.to_ascii_lowercase();
        match self {
            Self::Is(name) => (word == name).then_some(word),
            Self::Number(low, high) => {
                number(&word).filter(|n| (low..=high).contains(n)).map(|n| n.to_string())
            }
            Self::Unit(unit) => {
                number(word.strip_suffix(&unit.to_ascii_lowercase())?).map(|n| format!("{n}{unit}"))
            }
            Self::Offset => word.strip_prefix(['+', '-']).and_then(number).and(Some(word)),
            Self::Size => size(&word).map(|(columns, rows)| format!("{columns}x{rows}")),
            Self::ScanLines => {
                let (first, last) = word.split_once('-')?;
                let (first, last) = number(first).zip(number(last))?;
                (first <= last).then(|| format!("{first}-{last}"))
            }
            Self::Color if is_rgb(&word) || COLORS.contains(&word.as_str()) => Some(word),
            Self::Color if word == "gray" => Some("grey".into()),
            Self::Color => Self::Number(0, 255).accept(&word),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Is(name) => f.write_str(name),
            Self::Number(low, high) => write!(f, "{low}..{high}"),
            Self::Unit(unit) => write!(f, "a number of {unit} such as 500{unit}"),
            Self::Offset => f.write_str("+N, -N"),
            Self::Size => f.write_str("COLSxROWS"),
            Self::ScanLines => f.write_str("scan lines FIRST-LAST"),
            Self::Color => write!(f, "{}, 0..255 or #rrggbb", COLORS.join(", ")),
        }
    }
}

fn is_rgb(word: &str) -> bool {
    word.strip_prefix('#')
        .is_some_and(|digits| digits.len() == 6 && digits.bytes().all(|c| c.is_ascii_hexdigit()))
}

pub(crate) fn one_of(forms: &[Word], word: &str) -> Result<String> {
    let accepted = forms.iter().find_map(|form| form.accept(word));
    accepted.ok_or_else(|| error!("{} is not valid; choose {}", Quoted(word), choices(forms)))
}

/// One or more words, with blanks or commas between them.
pub(crate) fn any_of(forms: &[Word], value: &str) -> Result<String> {
    let words: Vec<String> = words(value).map(|word| one_of(forms, word)).collect::<Result<_>>()?;
    if words.is_empty() {
        bail!("the value is empty; choose any of {}", choices(forms));
    }
    Ok(words.join(" "))
}

fn words(value: &str) -> impl Iterator<Item = &str> {
    value.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

pub(crate) fn switch(value: &str) -> Result<String> {
    match value.to_ascii_lowercase().as_str() {
        "on" | "true" | "yes" => Ok("on".into()),
        "off" | "false" | "no" => Ok("off".into()),
        _ => bail!("{} is not valid; choose on or off", Quoted(value)),
    }
}

pub(crate) fn color(word: &str) -> Result<String> {
    Word::Color.accept(word).ok_or_else(|| error!("unknown colour {}; choose {}", Quoted(word), Word::Color))
}

/// `FOREGROUND [BACKGROUND] [ATTRIBUTE...]`.
pub(crate) fn style(value: &str) -> Result<String> {
    let mut words = words(value).peekable();
    let color = |word: &str| one_of(&[Word::Is("default")], word).or_else(|_| color(word));
    let mut style = color(words.next().unwrap_or_default())?;
    let attributes = ATTRIBUTES.map(Word::Is);
    if let Some(background) = words.next_if(|word| one_of(&attributes, word).is_err()) {
        style = format!("{style} {}", color(background)?);
    }
    words.try_fold(style, |style, word| Ok(format!("{style} {}", one_of(&attributes, word)?)))
}

/// `FOREGROUND BACKGROUND`, or `auto`.
pub(crate) fn color_pair(value: &str) -> Result<String> {
    match words(value).collect::<Vec<_>>()[..] {
        [word] if word.eq_ignore_ascii_case("auto") => Ok("auto".into()),
        [foreground, background] => Ok(format!("{} {}", color(foreground)?, color(background)?)),
        _ => bail!("{} is not valid; give a foreground and a background colour, or auto", Quoted(value)),
    }
}

/// Pairs of `INDEX #rrggbb`, or `default`.
pub(crate) fn palette(value: &str, last: u32) -> Result<String> {
    if value.eq_ignore_ascii_case("default") {
        return Ok("default".into());
    }
    let entry = |pair: &[&str]| match pair {
        [index, rgb] if is_rgb(rgb) => {
            Ok(format!("{} {}\n", one_of(&[Word::Number(0, last)], index)?, rgb.to_ascii_lowercase()))
        }
        _ => bail!("{} is not valid; give pairs of INDEX #rrggbb, or default", Quoted(&pair.join(" "))),
    };
    words(value).collect::<Vec<_>>().chunks(2).map(entry).collect()
}

/// Makes `text` fit between double quotes. Its backslash escapes are left for tem to read.
pub(crate) fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' => "\\x22".into(),
        c if c.is_ascii_control() => format!("\\x{:02x}", u32::from(c)),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}
