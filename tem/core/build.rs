//! Turns `unicode-width`'s data into the flat tables of `src/unicode.rs`.

use std::{env, fs, path::Path};

use unicode_width::UnicodeWidthChar;

const PAGE: u32 = 256;

/// Cells taken by `code`, as the C library's `wcwidth` counts them: programs lay text out by that.
fn width(code: u32) -> u8 {
    let Some(ch) = char::from_u32(code) else { return 1 };
    match code {
        // The soft hyphen, the Hangul fillers and the half-width sound marks are shown.
        0xad | 0xff9e..=0xffa0 | 0x17a4 | 0x17d8 => 1,
        0x115f | 0x3164 | 0x302e | 0x302f => 2,
        // Reserved, and thousands of them: they would crowd the real marks out of a cell's index.
        0xe0080..=0xe00ff | 0xe01f0..=0xe0fff => 1,
        _ => ch.width().map_or(1, |width| width.min(2) as u8),
    }
}

fn main() {
    let mut pages: Vec<Vec<u8>> = Vec::new();
    let mut page_of = Vec::new();
    let mut marks = Vec::new();
    for first in (0..=char::MAX as u32).step_by(PAGE as usize) {
        let page: Vec<u8> = (first..first + PAGE).map(width).collect();
        marks.extend((first..).zip(&page).filter(|(_, width)| **width == 0).map(|(code, _)| code));
        let known = pages.iter().position(|other| *other == page);
        page_of.push(known.unwrap_or(pages.len()));
        pages.extend(known.is_none().then_some(page));
    }
    let source = format!(
        "static PAGE_OF: [u8; {}] = {page_of:?};\nstatic PAGES: [[u8; {PAGE}]; {}] = {pages:?};\n\
         static MARKS: [u32; {}] = {marks:?};\n",
        page_of.len(),
        pages.len(),
        marks.len(),
    );
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("unicode.rs"), source).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
