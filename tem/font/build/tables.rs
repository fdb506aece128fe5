//! The tables of `src/lookalike.rs`.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

/// Greek and Cyrillic letters, and the Latin ones of the same shape.
pub(crate) const TWINS: (&str, &str) =
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονАВЕЁЅІЇЈКМНОРСТХаеёѕіїјорсух", "ABEZHIKMNOPTYXovABEËSIÏJKMHOPCTXaeësiïjopcyx");

/// What no decomposition gives: a character, and those that it can stand in for.
#[rustfmt::skip]
const SIMILAR: &[(char, &str)] = &[
    ('─', "━┄┅┈┉╌╍═╴╶╸╺╼╾"), ('│', "┃┆┇┊┋╎╏║╵╷╹╻╽╿⎜⎟⎢⎥⎪⎮"), ('┌', "┍┎┏╒╓╔╭⎡⎛⎧"), ('┐', "┑┒┓╕╖╗╮⎤⎞⎫"),
    ('└', "┕┖┗╘╙╚╰⎣⎝⎩"), ('┘', "┙┚┛╛╜╝╯⎦⎠⎭"), ('├', "┝┞┟┠┡┢┣╞╟╠⎬"), ('┤', "┥┦┧┨┩┪┫╡╢╣⎨"),
    ('┬', "┭┮┯┰┱┲┳╤╥╦"), ('┴', "┵┶┷┸┹┺┻╧╨╩"), ('┼', "┽┾┿╀╁╂╃╄╅╆╇╈╉╊╋╪╫╬"),
    ('█', "▆▇▉▊▙▛▜▟■▮"), ('▄', "▃▅▖▗"), ('▀', "▘▝"), ('▌', "▋▍▎"), ('▒', "░▓▚▞"), ('#', "█▒▄▀▌▐♯"),
    ('-', "─‐‒–—―−⎻⎼¬"), ('|', "│¦▏▕∣‖"), ('+', "┌┐└┘├┤┬┴┼±†‡"), ('_', "▁▂⎽"), ('~', "≈∼≃⎺▔"),
    ('/', "╱⁄∕÷"), ('\\', "╲∖"), ('x', "×✗✘╳"), ('v', "↓▼▾√✓✔∨"), ('^', "↑▲▴∧"),
    ('<', "←◀◂◄‹«≤⟨⇐"), ('>', "→▶▸►›»≥⟩⇒"), ('=', "≡"), ('*', "•●◆♦★☆∗¤"), ('o', "°○◦øσ"),
    ('.', "·∙⋅"), ('\'', "‘’‛′´"), ('"', "“”„″"), (',', "‚¸"), ('!', "¡"), ('?', "¿"),
    ('A', "Æ"), ('a', "æα"), ('B', "ßβв"), ('C', "©"), ('c', "¢"), ('D', "ÐĐ"), ('d', "ðđδ"), ('E', "€Є"),
    ('e', "εє"), ('H', "Ħн"), ('h', "ħ"), ('i', "ıι"), ('k', "κкĸ"), ('L', "Ł£"), ('l', "ł"), ('M', "м"),
    ('n', "ηπп"), ('O', "ØŒΘΩ"), ('P', "Þ¶"), ('p', "þρ"), ('R', "®"), ('S', "§"), ('T', "т"), ('t', "τ"),
    ('u', "μυ"), ('w', "ω"), ('Y', "¥У"), ('y', "γ"), ('3', "Зз"), ('6', "б"), ('Γ', "Г"), ('Π', "П"), ('Φ', "Ф"),
];

pub(crate) fn lookalikes() -> Vec<u8> {
    let mut table = BTreeMap::new();
    for ch in '\u{a0}'..='\u{ffff}' {
        let mut parts = [ch].into_iter().nfkd().filter(|&part| !is_combining_mark(part));
        // Of a ligature or a bracketed number no one part is a likeness.
        if let (Some(part), None) = (parts.next(), parts.next())
            && part != ch
            && part <= '\u{ffff}'
            && (part != ' ' || ch.is_whitespace())
        {
            table.insert(ch, part);
        }
    }
    table.extend(('\u{2801}'..='\u{28ff}').map(|braille| (braille, ':')));
    table.extend([('\u{2800}', ' '), ('…', '.')]);
    table.extend(TWINS.0.chars().zip(TWINS.1.chars()));
    table.extend(SIMILAR.iter().flat_map(|&(simple, others)| others.chars().map(move |ch| (ch, simple))));
    encode(table.into_iter().flat_map(<[char; 2]>::from))
}

pub(crate) fn compositions() -> Vec<u8> {
    let bases = ('A'..='\u{4ff}').chain('\u{1e00}'..='\u{22ff}').chain('\u{3040}'..='\u{30ff}');
    let marks = || ('\u{300}'..='\u{345}').chain(['\u{3099}', '\u{309a}']);
    let triples =
        bases.flat_map(|base| marks().filter_map(move |mark| Some([base, mark, compose(base, mark)?])));
    encode(triples.flatten())
}

fn encode(characters: impl Iterator<Item = char>) -> Vec<u8> {
    characters.flat_map(|ch| (ch as u16).to_be_bytes()).collect()
}
