//! Sequences of dead keys, Compose and characters.

use alloc::string::String;

use super::{Accent, table};

/// X11's sequences. `examples/tables` writes it, and describes it.
const SEQUENCES: &str = include_str!("../../keymaps/compose.tsv");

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

/// One step of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Dead(Accent),
    Compose,
    Char(char),
}

pub(crate) enum Match {
    Whole(&'static str),
    /// Longer sequences start so.
    Start,
    None,
}

/// What X11's table has for these steps.
pub(crate) fn find_sequence(symbols: &[Symbol]) -> Match {
    let mut words = String::new();
    for symbol in symbols {
        words.extend((!words.is_empty()).then_some(' '));
        match *symbol {
            Symbol::Dead(accent) => words.push_str(accent.word()),
            Symbol::Compose => words.push_str("compose"),
            Symbol::Char(' ') => words.push_str("sp"),
            Symbol::Char(c) => words.push(c),
        }
    }
    let line = table::lines_from(SEQUENCES, |line| line < &words).next();
    match line.and_then(|line| line.strip_prefix(&words)?.split_at_checked(1)) {
        Some(("\t", text)) => Match::Whole(text),
        Some((" ", _)) => Match::Start,
        _ => Match::None,
    }
}

/// What two characters make after Compose, where X11 has nothing for them.
/// The order counts only where both orders mean something.
pub(crate) fn compose_pair(first: char, second: char) -> Option<char> {
    let in_order = |first: char, second: char| {
        let sign = COMPOSE_SIGNS.split(' ').find_map(|entry| entry.strip_prefix(first)?.strip_prefix(second));
        sign.and_then(|sign| sign.chars().next()).or_else(|| {
            let typed = COMPOSE_ACCENTS.iter().find(|entry| entry.0 == first);
            typed.map_or_else(|| Accent::with_sign(first), |entry| Accent::named(entry.1))?.on(second)
        })
    };
    in_order(first, second).or_else(|| in_order(second, first))
}
