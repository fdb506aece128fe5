//! vidcontrol's names and numbers for video modes.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::console::choices;
use crate::error::{Quoted, Result, bail, error};
use crate::syntax::{number, size};

/// The numbers of syscons, then those of the VESA standard. Where a mode has several, `-i mode` shows the first.
#[rustfmt::skip]
const NUMBERED: &[(u32, &str)] = &[
    (23, "40x25"), (24, "80x25"), (25, "80x25-mono"), (26, "640x480x1"), (27, "640x480x4"), (28, "320x200x8"),
    (30, "80x50"), (32, "80x30"), (34, "80x60"), (40, "90x25"), (42, "90x30"), (44, "90x43"), (46, "90x50"),
    (48, "90x60"), (113, "80x43"), (22, "80x25"),
    (256, "640x400x8"), (257, "640x480x8"), (258, "800x600x4"), (259, "800x600x8"), (260, "1024x768x4"),
    (261, "1024x768x8"), (262, "1280x1024x4"), (263, "1280x1024x8"), (264, "80x60"), (265, "132x25"),
    (266, "132x43"), (267, "132x50"), (268, "132x60"), (269, "320x200x15"), (270, "320x200x16"),
    (271, "320x200x24"), (272, "640x480x15"), (273, "640x480x16"), (274, "640x480x24"), (275, "800x600x15"),
    (276, "800x600x16"), (277, "800x600x24"), (278, "1024x768x15"), (279, "1024x768x16"), (280, "1024x768x24"),
    (281, "1280x1024x15"), (282, "1280x1024x16"), (283, "1280x1024x24"),
    (200, "80x25"), (201, "80x30"), (202, "80x43"), (203, "80x50"), (204, "80x60"), (205, "132x25"),
    (206, "132x30"), (207, "132x43"), (208, "132x50"), (209, "132x60"),
];

/// Any other mode is numbered from here, by its place in the display's list.
const FIRST_UNNUMBERED: u32 = 512;

/// A resolution alone means the first of these that the display has.
const DEPTHS: [u32; 7] = [32, 24, 16, 15, 8, 4, 1];

/// Two numbers are pixels if the first is so large, and else columns and rows.
const NARROWEST_PIXEL_MODE: u32 = 320;

/// Whether an operand is meant as a mode, though perhaps not a valid one.
pub(crate) fn is_meant(operand: &str) -> bool {
    let operand = operand.to_ascii_lowercase();
    operand == "default"
        || operand.starts_with(|c: char| c.is_ascii_digit()) && operand.contains('x')
        || ["vga_", "ega_", "vesa_", "mode_"].iter().any(|prefix| operand.starts_with(prefix))
}

/// A text mode is named by two numbers, a pixel mode by three.
pub(crate) fn is_text(mode: &str) -> bool {
    mode.matches('x').count() == 1
}

/// The number of the mode at `index` in the display's list.
pub(crate) fn number_of(mode: &str, index: usize) -> u32 {
    let known = NUMBERED.iter().find(|(_, name)| *name == mode);
    known.map_or(FIRST_UNNUMBERED + index as u32, |(number, _)| *number)
}

/// The display's name for the mode that the user calls `name`. With no display to ask, only the form is checked.
pub(crate) fn resolve(name: &str, offered: Option<&[String]>) -> Result<String> {
    let name = name.to_ascii_lowercase();
    let mode: String = match name.split_once('_') {
        Some(("mode", digits)) => return by_number(digits, offered),
        Some(("vga", "320x200")) => "320x200x8".into(),
        Some(("vga" | "ega" | "vesa", mode)) => mode.into(),
        _ => name,
    };
    let Some(offered) = offered else {
        let dimensions = mode.split('-').next().unwrap_or_default();
        let with_depth = dimensions.rsplit_once('x').filter(|(_, depth)| number(depth).is_some());
        if size(dimensions).or_else(|| size(with_depth?.0)).is_none() {
            bail!("{} is not a mode such as 80x25, VGA_90x60, 1024x768x32 or MODE_280", Quoted(&mode));
        }
        let is_resolution = size(&mode).is_some_and(|(width, _)| width >= NARROWEST_PIXEL_MODE);
        return Ok(if is_resolution { format!("{mode}x{}", DEPTHS[0]) } else { mode });
    };
    // Boards differ in their depths, and in which of the two true-colour modes they have.
    let any_depth = DEPTHS.map(|depth| format!("{mode}x{depth}"));
    let alike = [mode.clone(), format!("{}x32", mode.trim_end_matches("x24"))].into_iter().chain(any_depth);
    let found = alike.into_iter().find(|mode| offered.contains(mode));
    found.or_else(|| unlisted(&mode, offered)).ok_or_else(|| {
        error!("the display has no mode {}; choose {}", Quoted(&mode), alternatives(&mode, offered))
    })
}

/// The full name of a pixel mode that the display may take though it does not list it. Those that take any have
/// several sizes, and need a width that is a multiple of 8. The display has the last word.
fn unlisted(mode: &str, offered: &[String]) -> Option<String> {
    let (width, height, depth) = match mode.split('x').map(number).collect::<Option<Vec<u32>>>()?[..] {
        [width, height] => (width, height, DEPTHS[0]),
        [width, height, depth] => (width, height, depth),
        _ => return None,
    };
    let sizes =
        offered.iter().filter(|other| !is_text(other) && other.ends_with(&format!("x{depth}"))).count();
    let is_likely = sizes > 1 && width >= NARROWEST_PIXEL_MODE && width.is_multiple_of(8);
    is_likely.then(|| format!("{width}x{height}x{depth}"))
}

/// The modes most like `wanted`, as a display has too many to name in a message.
fn alternatives(wanted: &str, offered: &[String]) -> String {
    let resolution = |mode: &str| mode.split('x').take(2).collect::<Vec<_>>().join("x");
    let (text, pixel): (Vec<_>, Vec<_>) = offered.iter().partition(|mode| is_text(mode));
    let other_depths: Vec<_> = pixel.iter().filter(|mode| resolution(mode) == resolution(wanted)).collect();
    let mut resolutions: Vec<String> = pixel.iter().map(|mode| resolution(mode)).collect();
    resolutions.dedup();
    let means_text =
        is_text(wanted) && size(wanted).is_none_or(|(columns, _)| columns < NARROWEST_PIXEL_MODE);
    match (means_text, text.is_empty()) {
        (true, false) => choices(text),
        (true, true) => format!("{}; -g gives any of them fewer columns and rows", choices(resolutions)),
        _ if other_depths.is_empty() => choices(resolutions),
        _ => choices(other_depths),
    }
}

fn by_number(digits: &str, offered: Option<&[String]>) -> Result<String> {
    let unknown = || error!("there is no mode numbered {}; 'consctl -i mode' lists them", Quoted(digits));
    let wanted = number(digits).ok_or_else(unknown)?;
    let listed = wanted.checked_sub(FIRST_UNNUMBERED).and_then(|index| offered?.get(index as usize));
    match (NUMBERED.iter().find(|(number, _)| *number == wanted), listed) {
        // vidcontrol's usual raster mode, which few adapters still have at its own depth.
        (Some((_, name @ "800x600x4")), _) => resolve(name, offered).or_else(|_| resolve("800x600", offered)),
        (Some((_, name)), _) => resolve(name, offered),
        (None, listed) => listed.cloned().ok_or_else(unknown),
    }
}
