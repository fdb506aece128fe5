//! Converts the built-in faces from the crates that ship them.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use consctl_opentype::{Family, Source};
use dejavu::sans_mono;
use tem_outline::Style;

/// The faces are drawn for any cell, but a file names one.
const CELL: (usize, usize) = (12, 24);
/// Of the emoji, the one variable font. At the usual weight their lines are too faint in a cell.
const WEIGHT: u16 = 600;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let text = [sans_mono::regular(), sans_mono::bold(), sans_mono::oblique(), sans_mono::bold_oblique()];
    let (icons, emoji) = ([uzor_fonts::SYMBOLS_NERD_FONT_MONO], [uzor_fonts::NOTO_EMOJI]);
    for (name, files) in [("text", &text[..]), ("icons", &icons), ("emoji", &emoji)] {
        let mut family = Family::new(&Source::new(files[0])?.with_weight(WEIGHT), CELL)?;
        for (file, style) in files.iter().zip(Style::ALL).skip(1) {
            family.add(&Source::new(file)?, style)?;
        }
        fs::write(out.join(name), family.finish()?)?;
    }
    Ok(())
}
