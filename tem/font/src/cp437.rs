//! Code page 437, the order of the glyphs in a PC's own font, with its pictures in place of the controls.

/// The first of the 256 private characters under which a converted font numbers its glyphs, as on Linux.
pub const DIRECT: char = '\u{f000}';

const LOW: [char; 32] = [
    '\0', '☺', '☻', '♥', '♦', '♣', '♠', '•', '◘', '○', '◙', '♂', '♀', '♪', '♫', '☼', //
    '►', '◄', '↕', '‼', '¶', '§', '▬', '↨', '↑', '↓', '→', '←', '∟', '↔', '▲', '▼',
];

const HIGH: [char; 128] = [
    'Ç', 'ü', 'é', 'â', 'ä', 'à', 'å', 'ç', 'ê', 'ë', 'è', 'ï', 'î', 'ì', 'Ä', 'Å', //
    'É', 'æ', 'Æ', 'ô', 'ö', 'ò', 'û', 'ù', 'ÿ', 'Ö', 'Ü', '¢', '£', '¥', '₧', 'ƒ', //
    'á', 'í', 'ó', 'ú', 'ñ', 'Ñ', 'ª', 'º', '¿', '⌐', '¬', '½', '¼', '¡', '«', '»', //
    '░', '▒', '▓', '│', '┤', '╡', '╢', '╖', '╕', '╣', '║', '╗', '╝', '╜', '╛', '┐', //
    '└', '┴', '┬', '├', '─', '┼', '╞', '╟', '╚', '╔', '╩', '╦', '╠', '═', '╬', '╧', //
    '╨', '╤', '╥', '╙', '╘', '╒', '╓', '╫', '╪', '┘', '┌', '█', '▄', '▌', '▐', '▀', //
    'α', 'ß', 'Γ', 'π', 'Σ', 'σ', 'µ', 'τ', 'Φ', 'Θ', 'Ω', 'δ', '∞', 'φ', 'ε', '∩', //
    '≡', '±', '≥', '≤', '⌠', '⌡', '÷', '≈', '°', '∙', '·', '√', 'ⁿ', '²', '■', '\u{a0}',
];

/// The character that `byte` shows; 0 is NUL, which shows as a blank.
pub const fn decode(byte: u8) -> char {
    match byte {
        0..0x20 => LOW[byte as usize],
        0x20..0x7f => byte as char,
        0x7f => '⌂',
        0x80.. => HIGH[byte as usize - 0x80],
    }
}

/// The byte that shows exactly `ch`.
pub fn encode(ch: char) -> Option<u8> {
    match ch {
        ' '..='~' => Some(ch as u8),
        _ => crate::numbered::number(ch)
            .or_else(|| (0x7f..=0xff).chain(0..0x20).find(|&byte| decode(byte) == ch)),
    }
}

/// The byte that shows `ch` or its nearest look-alike.
pub fn nearest(ch: char) -> Option<u8> {
    core::iter::successors(Some(ch), |&ch| crate::lookalike(ch)).find_map(encode)
}
