//! The words that values are made of.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use tem_core::Size;
use visual_io::Mode;

/// In the order of their numbers in a PC's attribute byte.
#[rustfmt::skip]
pub const COLORS: [&str; 16] = [
    "black", "blue", "green", "cyan", "red", "magenta", "brown", "white", "grey", "lightblue", "lightgreen",
    "lightcyan", "lightred", "lightmagenta", "yellow", "lightwhite",
];

const MAX_SECONDS: u32 = 24 * 60 * 60;
const MAX_NAME_BYTES: usize = 64;
const MAX_USER_BYTES: usize = 32;

/// One of the forms that a word of a value may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Word {
    Is(&'static str),
    /// A whole number from the first to the second.
    Number(u32, u32),
    /// The same with a unit behind it.
    Unit(u32, u32, &'static str),
    /// Up to a day, in seconds or with `ms`, and at least this many milliseconds.
    Time(u32),
    /// A number of lines, which may be more than there are; with a sign, so many more or fewer.
    Lines,
    /// A place on the display, in pixels.
    Coordinate,
    /// `COLSxROWS`.
    Size,
    /// `FIRST-LAST`.
    ScanLines,
    Color,
    Mode,
    /// Of a font or layout. It is listed and logged, so it holds no control character.
    Name,
    /// The name of a user.
    User,
}

/// A whole number, in decimal or with `0x`.
pub fn number(word: &str) -> Option<u32> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) if digits.starts_with('+') => None,
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

pub(crate) fn is_rgb(word: &str) -> bool {
    word.strip_prefix('#')
        .is_some_and(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

impl Word {
    /// The word as the servers spell it, if it has this form.
    pub fn accept(self, written: &str) -> Option<String> {
        let word = written.to_ascii_lowercase();
        let within = |digits, least, most| number(digits).filter(|number| (least..=most).contains(number));
        match self {
            Self::Is(name) => (word == name).then_some(word),
            Self::Number(least, most) => Some(within(&word, least, most)?.to_string()),
            Self::Unit(least, most, unit) => {
                let digits = word.strip_suffix(&unit.to_ascii_lowercase())?;
                Some(format!("{}{unit}", within(digits, least, most)?))
            }
            Self::Time(least) => match word.strip_suffix("ms") {
                Some(digits) => Some(format!("{}ms", within(digits, least, MAX_SECONDS * 1000)?)),
                None => {
                    let digits = word.strip_suffix('s').unwrap_or(&word);
                    Some(within(digits, least.div_ceil(1000), MAX_SECONDS)?.to_string())
                }
            },
            Self::Lines => word.parse::<i64>().is_ok().then_some(word),
            Self::Coordinate => Some(word.parse::<i16>().ok()?.to_string()),
            Self::Size => Some(word.parse::<Size>().ok()?.to_string()),
            Self::ScanLines => {
                let (first, last) = word.split_once('-')?;
                let first = within(first, 0, u8::MAX.into())?;
                Some(format!("{first}-{}", within(last, first, u8::MAX.into())?))
            }
            Self::Color if is_rgb(&word) || COLORS.contains(&word.as_str()) => Some(word),
            Self::Color if word == "gray" => Some("grey".into()),
            Self::Color => Self::Number(0, u8::MAX.into()).accept(&word),
            Self::Mode => Some(word.parse::<Mode>().ok()?.to_string()),
            Self::Name => {
                let is_plain = |ch: char| !ch.is_control() && !ch.is_whitespace() && ch != '/';
                let is_name = written.chars().all(is_plain) && (1..=MAX_NAME_BYTES).contains(&written.len());
                is_name.then(|| written.into())
            }
            Self::User => {
                let is_plain = |ch: char| ch.is_ascii_alphanumeric() || "._-".contains(ch);
                let is_name = written.chars().all(is_plain) && (1..=MAX_USER_BYTES).contains(&written.len());
                (is_name && !written.starts_with('-')).then(|| written.into())
            }
        }
    }

    /// Words of this form, with those at its limits.
    pub(crate) fn samples(self) -> Vec<String> {
        let listed = |words: &[&str]| words.iter().map(|&word| word.into()).collect();
        match self {
            Self::Is(name) => listed(&[name]),
            Self::Number(least, most) => vec![least.to_string(), most.to_string()],
            Self::Unit(least, most, unit) => vec![format!("{least}{unit}"), format!("{most}{unit}")],
            Self::Time(least) => vec![format!("{least}ms"), "7200".into(), MAX_SECONDS.to_string()],
            Self::Lines => listed(&["0", "+2", "-2"]),
            Self::Coordinate => listed(&["0", "7"]),
            Self::Size => vec![Size::MIN.to_string(), "20x8".into(), Size::MAX.to_string()],
            Self::ScanLines => listed(&["0-0", "2-5"]),
            Self::Color => listed(&["lightblue", "200", "#102030"]),
            Self::Mode => listed(&["80x25", "80x50", "640x480x8"]),
            Self::Name => Vec::new(),
            Self::User => listed(&["user"]),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Is(name) => f.write_str(name),
            Self::Number(least, most) => write!(f, "{least} to {most}"),
            Self::Unit(least, most, unit) => write!(f, "{least}{unit} to {most}{unit}"),
            Self::Time(least) => {
                write!(f, "{} to {MAX_SECONDS} seconds, milliseconds such as 1500ms", least.div_ceil(1000))
            }
            Self::Lines => f.write_str("a number of lines, +LINES, -LINES"),
            Self::Coordinate => f.write_str("X Y"),
            Self::Size => write!(f, "COLSxROWS from {} to {}", Size::MIN, Size::MAX),
            Self::ScanLines => f.write_str("scan lines FIRST-LAST"),
            Self::Color => write!(f, "{}, 0 to 255, #rrggbb", COLORS.join(", ")),
            Self::Mode => f.write_str("a mode such as 1024x768x32, 80x25 or 80x25-mono"),
            Self::User => f.write_str("a user's name"),
            Self::Name => write!(f, "a name of 1 to {MAX_NAME_BYTES} bytes without blanks or controls"),
        }
    }
}
