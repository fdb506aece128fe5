//! Dead keys and compose sequences.

use alloc::collections::BTreeMap;
use core::fmt;

use super::Action;

/// Each accent's name, the character that it gives by itself, and its combining mark.
const ACCENTS: [(&str, char, char); 16] = [
    ("dgra", '`', '\u{300}'),
    ("dacu", '´', '\u{301}'),
    ("dcir", '^', '\u{302}'),
    ("dtil", '~', '\u{303}'),
    ("dmac", '¯', '\u{304}'),
    ("dbre", '˘', '\u{306}'),
    ("ddot", '˙', '\u{307}'),
    ("duml", '¨', '\u{308}'),
    ("ddia", '¨', '\u{308}'),
    ("dsla", '/', '\u{338}'),
    ("drin", '°', '\u{30a}'),
    ("dced", '¸', '\u{327}'),
    ("dapo", '\'', '\u{301}'),
    ("ddac", '˝', '\u{30b}'),
    ("dogo", '˛', '\u{328}'),
    ("dcar", 'ˇ', '\u{30c}'),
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

/// The characters that stand for an accent after Compose.
const COMPOSE_ACCENTS: [(char, &str); 15] = [
    ('`', "dgra"),
    ('\'', "dacu"),
    ('^', "dcir"),
    ('~', "dtil"),
    ('"', "ddia"),
    (',', "dced"),
    ('/', "dsla"),
    ('_', "dmac"),
    ('.', "ddot"),
    ('=', "ddac"),
    (';', "dogo"),
    ('*', "drin"),
    ('o', "drin"),
    ('c', "dcar"),
    ('b', "dbre"),
];

/// The other sequences: two characters, and what they make.
const COMPOSE_SIGNS: &str = "ssß SSẞ aeæ AEÆ oeœ OEŒ thþ THÞ dhð DHÐ aaå AAÅ ngŋ NGŊ i.ı =e€ =E€ =c€ =C€ -l£ -L£ =y¥ \
    =Y¥ /c¢ |c¢ ox¤ oc© OC© or® OR® tm™ TM™ so§ SO§ p!¶ oo° +-± xx× :-÷ -,¬ mu\u{b5} /u\u{b5} 12½ 14¼ 34¾ ^1¹ ^2² ^3³ \
    _aª _oº !!¡ ??¿ <<« >>» ..… ^.· --– <=≤ >=≥ /=≠ ->→ <-←";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Accent(u8);

impl Accent {
    pub(super) fn named(name: &str) -> Option<Self> {
        ACCENTS.iter().position(|entry| entry.0.eq_ignore_ascii_case(name)).map(|index| Self(index as u8))
    }

    pub(super) fn name(self) -> &'static str {
        ACCENTS[usize::from(self.0)].0
    }

    pub(super) fn spacing(self) -> char {
        ACCENTS[usize::from(self.0)].1
    }

    /// `base` with this accent, if Unicode has that as one character.
    pub(crate) fn on(self, base: char) -> Option<char> {
        let (name, _, mark) = ACCENTS[usize::from(self.0)];
        let stroked = STROKED.iter().find(|entry| name == "dsla" && entry.0 == base);
        stroked.map(|entry| entry.1).or_else(|| unicode_normalization::char::compose(base, mark))
    }
}

/// What two characters make after Compose. The order counts only where both orders mean something.
pub(crate) fn compose(first: char, second: char) -> Option<char> {
    let in_order = |first: char, second: char| {
        let sign = COMPOSE_SIGNS.split(' ').find_map(|entry| entry.strip_prefix(first)?.strip_prefix(second));
        sign.and_then(|sign| sign.chars().next()).or_else(|| {
            let typed = COMPOSE_ACCENTS.iter().find(|entry| entry.0 == first).map(|entry| entry.1);
            let dead = || ACCENTS.iter().find(|entry| entry.1 == first).map(|entry| entry.0);
            Accent::named(typed.or_else(dead)?)?.on(second)
        })
    };
    in_order(first, second).or_else(|| in_order(second, first))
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
