//! Makes the built-in fonts and character tables from the crates that ship the data.

extern crate alloc;

// The library's own code writes the fonts; the build has no use for the rest of these modules.
#[allow(dead_code, unreachable_pub)]
#[path = "../src/bitmap.rs"]
mod bitmap;
#[allow(dead_code, unreachable_pub)]
#[path = "../src/builder.rs"]
mod builder;
mod sources;
mod tables;
#[allow(dead_code, unreachable_pub)]
#[path = "../src/vfnt.rs"]
mod vfnt;

use std::collections::HashMap;
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use builder::Builder;
use sources::{Glyphs, fixed, font8x8, spleen};
use vfnt::Map;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);

    // Spleen has no Greek to speak of; the X11 font nearest in size and weight fills in, on its baseline.
    let standard = spleen(spleen_font::FONT_8X16).or(fixed!(FONT_8X13_BOLD).placed(8, 16, 0, 1));
    let light = fixed!(FONT_8X13).placed(8, 16, 0, 1);
    let fonts = [
        font8x8().with_twins().or(fixed!(FONT_5X8).widened()),
        spleen(spleen_font::FONT_6X12).or(fixed!(FONT_6X12).placed(6, 12, 0, -1)),
        fixed!(FONT_8X13_BOLD).placed(8, 14, 0, 0).or(standard.placed(8, 14, 0, -1)),
        spleen(spleen_font::FONT_12X24).or(fixed!(FONT_10X20).placed(12, 24, 1, 3)),
        spleen(spleen_font::FONT_16X32).or(light.scaled(2)).or(standard.scaled(2)),
        spleen(spleen_font::FONT_32X64).or(light.scaled(4)).or(standard.scaled(4)),
        standard,
    ];
    for glyphs in fonts {
        fs::write(out.join(format!("{}x{}.fnt", glyphs.width, glyphs.height)), encode(&glyphs)?)?;
    }
    let (narrow, wide) = sources::unifont();
    fs::write(out.join("narrow.fnt"), encode(&narrow)?)?;
    fs::write(out.join("wide.fnt"), encode(&wide)?)?;
    fs::write(out.join("lookalikes"), tables::lookalikes())?;
    fs::write(out.join("compositions"), tables::compositions())?;
    Ok(())
}

fn encode(glyphs: &Glyphs) -> Result<Vec<u8>, vfnt::Error> {
    let mut builder = Builder::new(glyphs.width, glyphs.height)?;
    let mut numbers = HashMap::new();
    let replacement = glyphs.rows.get_key_value(&char::REPLACEMENT_CHARACTER);
    for (&ch, rows) in replacement.into_iter().chain(&glyphs.rows) {
        let number = match numbers.get(rows) {
            Some(&number) => number,
            None => builder.add_glyph(rows)?,
        };
        numbers.insert(rows, number);
        builder.map(ch, Map::Normal, number)?;
    }
    Ok(builder.finish()?.into_bytes())
}
