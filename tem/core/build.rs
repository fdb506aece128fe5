//! Turns the Unicode crates' data into the flat tables of `src/unicode.rs`.

use std::{env, fs, path::Path};

use unicode_properties::GeneralCategory::{EnclosingMark, Format, NonspacingMark, Unassigned};
use unicode_properties::{UnicodeEmoji, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

const PAGE: u32 = 256;
const JOINS: u8 = 4;
/// Ideographs that have a text variant, which `unicode-width` leaves wide and terminals make narrow.
const NARROWING_IDEOGRAPHS: &str = "〰〽㊗㊙🈂🈚🈯🈷";

/// Cells taken by `code`, as the C library's `wcwidth` counts them: programs lay text out by that.
fn width(code: u32) -> u8 {
    // A surrogate is no character, and so has no width that the short cuts would take.
    let Some(ch) = char::from_u32(code) else { return 3 };
    match (code, ch.width().unwrap_or(1)) {
        // Hangul vowels and finals, which join the letter before them.
        (0x1160..=0x11ff | 0xd7b0..=0xd7ff, _) => 0,
        (0x115f | 0x3164 | 0x302e | 0x302f | 0x16ff0 | 0x16ff1, _) => 2,
        // The soft hyphen, two Khmer ligatures, and signs that go before Arabic and Syriac numbers.
        (0xad | 0x17a4 | 0x17d8 | 0x605 | 0x70f | 0x890 | 0x891 | 0x8e2, _) => 1,
        // Reserved, and thousands of them: they would crowd the real marks out of a cell's index.
        (0xe0080..=0xe00ff | 0xe01f0..=0xe0fff, _) => 1,
        // Vowel signs that stand beside their consonant, and the like, take a cell of their own.
        (_, 0) => {
            u8::from(!matches!(ch.general_category(), NonspacingMark | EnclosingMark | Format | Unassigned))
        }
        (_, width) => width.min(2) as u8,
    }
}

/// Whether a character of the first plane can continue a cluster, or let one be continued by a letter.
fn joins(code: u32) -> bool {
    let Some(ch) = char::from_u32(code).filter(|_| code <= 0xffff) else { return false };
    let pairs = [['가', ch], [ch, '가'], [ch, 'क']];
    pairs.iter().any(|pair| String::from_iter(pair).graphemes(true).count() == 1)
}

/// The emoji that `selector` gives another width.
fn variants(selector: char) -> Vec<char> {
    let changes = |ch: &char| String::from_iter([*ch, selector]).width() != String::from(*ch).width();
    ('\0'..'\u{20000}').filter(|ch| ch.is_emoji_char()).filter(changes).collect()
}

fn main() {
    let mut pages: Vec<Vec<u8>> = Vec::new();
    let mut page_of = Vec::new();
    let mut marks = Vec::new();
    for first in (0..=char::MAX as u32).step_by(PAGE as usize) {
        let page: Vec<u8> =
            (first..first + PAGE).map(|code| width(code) | if joins(code) { JOINS } else { 0 }).collect();
        marks.extend((first..).zip(&page).filter(|(_, class)| **class & !JOINS == 0).map(|(code, _)| code));
        let known = pages.iter().position(|other| *other == page);
        page_of.push(known.unwrap_or(pages.len()));
        pages.extend(known.is_none().then_some(page));
    }
    let (widening, mut narrowing) = (variants('\u{fe0f}'), variants('\u{fe0e}'));
    narrowing.extend(NARROWING_IDEOGRAPHS.chars());
    narrowing.sort_unstable();
    let source = format!(
        "static PAGE_OF: [u8; {}] = {page_of:?};\nstatic PAGES: [[u8; {PAGE}]; {}] = {pages:?};\n\
         static MARKS: [u32; {}] = {marks:?};\nconst JOINS: u8 = {JOINS};\n\
         #[cfg(feature = \"alloc\")] static WIDENING: &[char] = &{widening:?};\n\
         #[cfg(feature = \"alloc\")] static NARROWING: &[char] = &{narrowing:?};\n",
        page_of.len(),
        pages.len(),
        marks.len(),
    );
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("unicode.rs"), source).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
