//! Dead keys.

use alloc::collections::BTreeMap;
use core::fmt;

use super::Action;

/// Each accent's name in BSD if it has one, its name in X11, its sign, and its combining mark or NUL.
const ACCENTS: [(&str, &str, char, char); 36] = [
    ("dgra", "dead_grave", '`', '\u{300}'),
    ("dacu", "dead_acute", '´', '\u{301}'),
    ("dcir", "dead_circumflex", '^', '\u{302}'),
    ("dtil", "dead_tilde", '~', '\u{303}'),
    ("dmac", "dead_macron", '¯', '\u{304}'),
    ("dbre", "dead_breve", '˘', '\u{306}'),
    ("ddot", "dead_abovedot", '˙', '\u{307}'),
    ("ddia", "dead_diaeresis", '¨', '\u{308}'),
    ("duml", "dead_diaeresis", '¨', '\u{308}'),
    ("dsla", "dead_stroke", '/', '\u{338}'),
    ("drin", "dead_abovering", '°', '\u{30a}'),
    ("dced", "dead_cedilla", '¸', '\u{327}'),
    ("dapo", "dead_acute", '\'', '\u{301}'),
    ("ddac", "dead_doubleacute", '˝', '\u{30b}'),
    ("dogo", "dead_ogonek", '˛', '\u{328}'),
    ("dcar", "dead_caron", 'ˇ', '\u{30c}'),
    ("", "dead_abovecomma", '᾿', '\u{313}'),
    ("", "dead_abovereversedcomma", '῾', '\u{314}'),
    ("", "dead_belowbreve", '˘', '\u{32e}'),
    ("", "dead_belowcircumflex", 'ꞈ', '\u{32d}'),
    ("", "dead_belowcomma", ',', '\u{326}'),
    ("", "dead_belowdiaeresis", '¨', '\u{324}'),
    ("", "dead_belowdot", '.', '\u{323}'),
    ("", "dead_belowmacron", 'ˍ', '\u{331}'),
    ("", "dead_belowring", '˳', '\u{325}'),
    ("", "dead_belowtilde", '˷', '\u{330}'),
    ("", "dead_currency", '¤', '\0'),
    ("", "dead_doublegrave", '˵', '\u{30f}'),
    ("", "dead_greek", 'µ', '\0'),
    ("", "dead_hook", 'ˀ', '\u{309}'),
    ("", "dead_horn", '\'', '\u{31b}'),
    ("", "dead_invertedbreve", '⁀', '\u{311}'),
    ("", "dead_iota", 'ͺ', '\u{345}'),
    ("", "dead_longsolidusoverlay", '/', '\u{338}'),
    ("", "dead_semivoiced_sound", '゜', '\u{309a}'),
    ("", "dead_voiced_sound", '゛', '\u{3099}'),
];

/// Letters with a stroke, which Unicode does not take apart.
const STROKED: [(char, char); 10] = [
    ('o', 'ø'),
    ('O', 'Ø'),
    ('l', 'ł'),
    ('L', 'Ł'),
    ('d', 'đ'),
    ('D', 'Đ'),
    ('h', 'ħ'),
    ('H', 'Ħ'),
    ('t', 'ŧ'),
    ('T', 'Ŧ'),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Accent(u8);

impl Accent {
    fn find(matches: impl Fn(&(&str, &str, char, char)) -> bool) -> Option<Self> {
        ACCENTS.iter().position(matches).map(|index| Self(index as u8))
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        let is_name = |known: &str| !known.is_empty() && known.eq_ignore_ascii_case(name);
        Self::find(|entry| is_name(entry.0) || is_name(entry.1))
    }

    pub(super) fn with_sign(sign: char) -> Option<Self> {
        Self::find(|entry| !entry.0.is_empty() && entry.2 == sign)
    }

    pub(super) fn name(self) -> &'static str {
        let (bsd, x11, ..) = ACCENTS[usize::from(self.0)];
        if bsd.is_empty() { x11 } else { bsd }
    }

    /// Its word in the table of sequences.
    pub(super) fn word(self) -> &'static str {
        ACCENTS[usize::from(self.0)].1.trim_start_matches("dead_")
    }

    pub(crate) fn sign(self) -> char {
        ACCENTS[usize::from(self.0)].2
    }

    /// `base` with this accent, if Unicode has that as one character.
    pub(crate) fn on(self, base: char) -> Option<char> {
        let (name, _, _, mark) = ACCENTS[usize::from(self.0)];
        let stroked = STROKED.iter().find(|entry| name == "dsla" && entry.0 == base);
        stroked.map(|entry| entry.1).or_else(|| unicode_normalization::char::compose(base, mark))
    }
}

/// A keymap's own line for an accent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub spacing: char,
    pub pairs: BTreeMap<char, char>,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Action::Char(self.spacing).fmt(f)?;
        self.pairs.iter().try_for_each(|(&base, &result)| {
            write!(f, " ( {} {} )", Action::Char(base), Action::Char(result))
        })
    }
}
