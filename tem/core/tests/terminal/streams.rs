//! Random output that is dense in the sequences that interact.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tem_core::Size;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) fn size() -> impl Strategy<Value = Size> {
    (2..20usize, 1..7usize).prop_map(|(cols, rows)| Size::new(cols, rows))
}

pub(crate) const TEXT: &[&str] =
    &["a", "word ", "a longer run of plain text", "é", "漢", "字字", "😀", "e\u{301}", "\r\n", "\r\n"];

#[rustfmt::skip]
const WHOLE: &[&str] = &[
    "\r", "\n", "\x08", "\t", "\x0c", "\x0e", "\x0f", "\x18", "\u{301}", "\u{9b}", "\x1b", "\x1b[", "\x1b7", "\x1b8",
    "\x1b6", "\x1b9", "\x1bD", "\x1bM", "\x1bH", "\x1bN", "\x1bV", "\x1bW", "\x1bl", "\x1b<", "\x1bY", "\x1b#3",
    "\x1b#6", "\x1b#5", "\x1b#8", "\x1b)0", "\x1b-A", "\x1b%@", "\x1b%G", "\x1b G", "\x1b[44m", "\x1b[m", "\x1b[0m", "\x1b[2b", "\x1b[1\"q",
    "\x1b[38:2::1:2:3;7m", "\x1b[?69h", "\x1b[4l", "\x1b[3l", "\x1b]4;1;#123\x07", "\x1b]0;é\x1b\\", "\x1bP$qm\x1b\\",
    "\x1bP1;1|17/41\x1b\\", "\x1bP{ @~~\x1b\\", "\x1b&f1k2d1Labc", "\x1b&j2Lhi", "\x1b[4:3;58;5;1m", "\x1b[59m", "\x1b[38;5;200;48;2;1;2;3m",
    "\x1b]P1ff0000", "\x1b]R", "\x1b]133;A\x07", "\x1b[>1u", "\x1b[?u", "\x1b[?2027h", "\u{200d}", "\u{fe0f}", "\u{fe0e}", "❤", "⌚",
    "🇸", "क्", "ष", "\x1bPq#1;2;9;9;9!20~-~-~-~\x1b\\",
];

#[rustfmt::skip]
const FINALS: &[&str] = &[
    "@", "A", "B", "C", "D", "G", "H", "H", "I", "J", "K", "L", "M", "P", "S", "T", "X", "Z", "b", "d", "g", "h", "m",
    "n", "r", "r", "s", "u", " @", " A", "!p", "$r", "$t", "$v", "$w", "$x", "$z", "${", "'}", "'~", "*x", "*y",
];

const MODES: &[u16] = &[2, 5, 6, 7, 41, 45, 47, 69, 1047, 1048, 1049, 80, 2027, 2048];

fn piece() -> impl Strategy<Value = Vec<u8>> {
    let number = prop_oneof![12 => 0..7u16, 3 => 7..50u16, 1 => Just(u16::MAX)];
    let sequence = (prop::collection::vec(number, 0..7), select(FINALS)).prop_map(|(numbers, last)| {
        format!("\x1b[{}{last}", numbers.iter().map(u16::to_string).collect::<Vec<_>>().join(";"))
    });
    let mode =
        (select(MODES), select(&['h', 'h', 'l'][..])).prop_map(|(mode, last)| format!("\x1b[?{mode}{last}"));
    prop_oneof![
        8 => select(TEXT).prop_map(Vec::from),
        5 => select(WHOLE).prop_map(Vec::from),
        8 => sequence.prop_map(Vec::from),
        2 => mode.prop_map(Vec::from),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
    ]
}

/// Output of up to `pieces` characters, words and sequences.
pub(crate) fn output(pieces: usize) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(piece(), 0..pieces).prop_map(|pieces| pieces.concat())
}
