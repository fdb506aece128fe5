//! Characters that can stand in for others. The build script makes both tables from Unicode's decompositions.

/// Sorted pairs of big-endian UTF-16 units: a character, then one that looks like it.
static LOOKALIKES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/lookalikes"));
/// Sorted triples of the same: a base, a mark, and the character that the two make.
static COMPOSITIONS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/compositions"));

/// The nearest simpler character, such as `e` for `é` or `┌` for `╭`. That may have a look-alike in turn;
/// every such chain ends.
pub fn lookalike(ch: char) -> Option<char> {
    find::<4>(LOOKALIKES, &unit(ch)?)
}

/// The one character that is `base` with the combining `mark`, or with a Hangul vowel or final.
pub fn compose(base: char, mark: char) -> Option<char> {
    const SYLLABLES: u32 = 0xac00;
    const VOWELS: u32 = 21;
    const FINALS: u32 = 28;
    match (u32::from(base), u32::from(mark)) {
        (initial @ 0x1100..=0x1112, vowel @ 0x1161..=0x1175) => {
            char::from_u32(SYLLABLES + ((initial - 0x1100) * VOWELS + vowel - 0x1161) * FINALS)
        }
        (open @ SYLLABLES..=0xd7a3, last @ 0x11a8..=0x11c2) if (open - SYLLABLES).is_multiple_of(FINALS) => {
            char::from_u32(open + last - 0x11a7)
        }
        _ => find::<6>(COMPOSITIONS, [unit(base)?, unit(mark)?].as_flattened()),
    }
}

fn unit(ch: char) -> Option<[u8; 2]> {
    Some(u16::try_from(u32::from(ch)).ok()?.to_be_bytes())
}

fn find<const ENTRY: usize>(table: &[u8], key: &[u8]) -> Option<char> {
    let (entries, _) = table.as_chunks::<ENTRY>();
    let entry = entries[entries.binary_search_by(|entry| entry[..ENTRY - 2].iter().cmp(key)).ok()?];
    char::from_u32(u16::from_be_bytes([entry[ENTRY - 2], entry[ENTRY - 1]]).into())
}
