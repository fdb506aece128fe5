//! What whole values look like.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use crate::word::is_rgb;
use crate::{Error, MAX_SCREENS, Word};

pub const ATTRIBUTES: [&str; 8] =
    ["bold", "faint", "italic", "underline", "blink", "reverse", "conceal", "strike"];

const DEFAULT: Word = Word::Is("default");
const ON_OFF: &[Word] = &[Word::Is("on"), Word::Is("off")];
const MAX_FONTS: usize = 8;
const SCREEN_MAP_BYTES: usize = 256;

/// The values that a setting takes. It displays as a description of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grammar {
    /// `on` or `off`; also `true`, `yes`, `false` and `no`.
    Switch,
    One(&'static [Word]),
    /// One or more words, with blanks or commas between them.
    Any(&'static [Word]),
    /// Any of the first list, or one of the second alone.
    AnyOrOne(&'static [Word], &'static [Word]),
    /// `FOREGROUND [BACKGROUND] [ATTRIBUTE...]`.
    Style,
    /// `FOREGROUND BACKGROUND`, or `auto`.
    ColorPair,
    /// Pairs of `INDEX #rrggbb` up to this index, or `default`.
    Palette(u32),
    /// `on` or `off`, `X Y`, or both.
    Pointer,
    /// A screen, `next`, `previous` or `none`.
    Focus,
    /// A screen's mode, or `default`.
    Mode,
    /// A font's name, `auto` or `next`.
    Font,
    /// The names of some fonts, or `none`.
    Fonts,
    /// A layout's name.
    Keymap,
    /// `default`. The map itself is 256 bytes, and no text.
    ScreenMap,
    /// What the input library takes.
    Input(tem_input::Setting),
}

const MAX_KEYMAP_ITEMS: usize = 32;

impl Grammar {
    /// The forms that the words of a value may take.
    pub fn words(self) -> Vec<Word> {
        use Word::{Color, Coordinate, Is, Mode, Name, Number};
        match self {
            Self::Switch => ON_OFF.into(),
            Self::One(words) | Self::Any(words) => words.into(),
            Self::AnyOrOne(several, alone) => [several, alone].concat(),
            Self::Style => [Color, DEFAULT].into(),
            Self::ColorPair => [Color, Is("auto")].into(),
            Self::Palette(_) | Self::ScreenMap => [DEFAULT].into(),
            Self::Pointer => [ON_OFF, &[Coordinate]].concat(),
            Self::Focus => [Number(1, MAX_SCREENS as u32), Is("next"), Is("previous"), Is("none")].into(),
            Self::Mode => [Mode, DEFAULT].into(),
            Self::Font => [Is("auto"), Is("next"), Name].into(),
            Self::Fonts => [Is("none"), Name].into(),
            Self::Keymap => [Name].into(),
            Self::Input(_) => Vec::new(),
        }
    }

    /// The value as the servers spell it, if it is one of these.
    pub fn check(self, value: &str) -> Result<String, Error> {
        let value = value.trim();
        let words: Vec<&str> =
            value.split(|ch: char| ch.is_whitespace() || ch == ',').filter(|word| !word.is_empty()).collect();
        let not_valid = || Error::not_valid(value, self);
        let alone = |forms: &[Word]| one_of(forms, value).map_err(|_| not_valid());
        match (self, &words[..]) {
            (Self::Input(setting), _) => match tem_input::Input::new().write(setting, value.as_bytes()) {
                Ok(()) => Ok(value.into()),
                Err(error) => Err(Error::new(error.to_string())),
            },
            (Self::Switch, _) => match value.to_ascii_lowercase().as_str() {
                "on" | "true" | "yes" => Ok("on".into()),
                "off" | "false" | "no" => Ok("off".into()),
                _ => Err(not_valid()),
            },
            // A list of layouts and options may be longer than any one name.
            (Self::Keymap, [_, _, ..]) if words.len() <= MAX_KEYMAP_ITEMS => {
                let items = words.iter().map(|word| one_of(&[Word::Name], word).map_err(|_| not_valid()));
                Ok(items.collect::<Result<Vec<_>, _>>()?.join(","))
            }
            (Self::One(_) | Self::Focus | Self::Mode | Self::Font | Self::Keymap | Self::ScreenMap, _) => {
                alone(&self.words())
            }
            (_, []) => Err(not_valid()),
            (Self::Fonts, [_]) => one_of(&self.words(), words[0]),
            (Self::Fonts, _) if words.len() > MAX_FONTS => Err(not_valid()),
            (Self::Fonts, _) => join(words.iter().map(|word| one_of(&[Word::Name], word))),
            (Self::AnyOrOne(_, forms), _) if let Ok(word) = alone(forms) => Ok(word),
            (Self::Any(forms) | Self::AnyOrOne(forms, _), _) => {
                join(words.iter().map(|word| one_of(forms, word).map_err(|_| Error::not_valid(word, self))))
            }
            (Self::Style, [foreground, rest @ ..]) => style(foreground, rest),
            (Self::ColorPair, [_, _]) => join(words.iter().map(|word| color(word))),
            (Self::ColorPair, _) => alone(&[Word::Is("auto")]),
            (Self::Palette(_), [_]) => alone(&[DEFAULT]),
            (Self::Palette(last), _) => {
                let entry = |pair: &[&str]| match pair {
                    [index, rgb] if is_rgb(rgb) => {
                        Ok(format!("{} {}\n", one_of(&[Word::Number(0, last)], index)?, color(rgb)?))
                    }
                    _ => Err(Error::not_valid(&pair.join(" "), self)),
                };
                words.chunks(2).map(entry).collect()
            }
            (Self::Pointer, _) => pointer(&words).map_err(|_| not_valid()),
        }
    }

    /// Values that [`check`](Self::check) takes, with those at the limits. They are for tests of a server.
    pub fn samples(self) -> Vec<String> {
        let listed = |values: &[&str]| values.iter().map(|&value| value.into()).collect();
        let each = |forms: &[Word]| forms.iter().flat_map(|word| word.samples()).collect::<Vec<_>>();
        match self {
            Self::Any(forms) | Self::AnyOrOne(forms, _) => {
                let mut samples = each(&self.words());
                samples.push(each(forms).join(" "));
                samples
            }
            Self::Style => listed(&["red", "default default", "#102030 200 bold underline", "yellow strike"]),
            Self::ColorPair => listed(&["auto", "red #102030"]),
            Self::Palette(last) => listed(&["default", &format!("0 #102030\n{last} #ffeedd")]),
            Self::Pointer => listed(&["on", "off", "3 4", "on -1 5"]),
            Self::Font => listed(&["auto", "next", "8x8", "8x16"]),
            Self::Keymap => listed(&["us", "de", "us,ru(phonetic),grp:caps_toggle"]),
            Self::Fonts => listed(&["none", "8x8", "smooth-12x24 6x12"]),
            Self::Input(setting) => listed(match setting {
                tem_input::Setting::Keys => &["030 'z' 'Z' nop nop nop nop nop nop C", "restore all"],
                tem_input::Setting::Strings => &["1 \"help\\n\"", "restore all"],
                tem_input::Setting::Chords => &["alt+f3 none", "ctrl+alt+p paste", "default"],
                tem_input::Setting::Repeat => &["250 30", "1000 2", "off", "on"],
                tem_input::Setting::KeypadMouse => &["on sticky=on", "off"],
            }),
            _ => each(&self.words()),
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Any(forms) => write!(f, "any of {}", choices(forms)),
            Self::AnyOrOne(several, alone) => write!(f, "any of {}; or {}", choices(several), choices(alone)),
            Self::Style => write!(f, "FOREGROUND [BACKGROUND], and any of {}", ATTRIBUTES.join(", ")),
            Self::ColorPair => f.write_str("a foreground and a background colour, or auto"),
            Self::Palette(last) => write!(f, "pairs of INDEX #rrggbb up to {last}, or default"),
            Self::Fonts => write!(f, "the names of up to {MAX_FONTS} fonts, or none"),
            Self::Pointer => f.write_str("on or off, X Y, or both"),
            Self::ScreenMap => write!(f, "a map of {SCREEN_MAP_BYTES} bytes, or default"),
            Self::Input(setting) => f.write_str(match setting {
                tem_input::Setting::Keys => "key lines of a .kbd file, restore KEY or restore all",
                tem_input::Setting::Strings => "lines of N \"TEXT\", restore N or restore all",
                tem_input::Setting::Chords => "lines of CHORD COMMAND, default or none",
                tem_input::Setting::Repeat => "DELAY_MS RATE, on or off",
                tem_input::Setting::KeypadMouse => {
                    "any of on, off, left=KEY, middle=KEY, right=KEY, sticky=on|off or accel=MICROSECONDS"
                }
            }),
            _ => f.write_str(&choices(&self.words())),
        }
    }
}

/// A colour as the servers spell it.
pub fn color(word: &str) -> Result<String, Error> {
    one_of(&[Word::Color], word)
}

fn choices(forms: &[Word]) -> String {
    let names: Vec<String> = forms.iter().map(Word::to_string).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn one_of(forms: &[Word], word: &str) -> Result<String, Error> {
    forms.iter().find_map(|form| form.accept(word)).ok_or_else(|| Error::not_valid(word, choices(forms)))
}

fn join(words: impl Iterator<Item = Result<String, Error>>) -> Result<String, Error> {
    Ok(words.collect::<Result<Vec<_>, _>>()?.join(" "))
}

fn style(foreground: &str, rest: &[&str]) -> Result<String, Error> {
    let color = |word: &str| one_of(&[Word::Color, DEFAULT], word);
    let attribute = |word: &str| one_of(&ATTRIBUTES.map(Word::Is), word);
    let mut rest = rest.iter().copied().peekable();
    let background = rest.next_if(|word| attribute(word).is_err());
    join([foreground].into_iter().chain(background).map(color).chain(rest.map(attribute)))
}

fn pointer(words: &[&str]) -> Result<String, Error> {
    const AT: &[Word] = &[Word::Coordinate];
    let forms: &[&[Word]] = match words.len() {
        1 => &[ON_OFF],
        2 => &[AT, AT],
        3 => &[ON_OFF, AT, AT],
        _ => return Err(Error::new("too many words")),
    };
    join(forms.iter().zip(words).map(|(forms, word)| one_of(forms, word)))
}
