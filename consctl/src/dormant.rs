//! Bringing back a choice that has no effect at present.
//!
//! tem refuses a font, scale, geometry or cursor that the screen has no room for, but keeps one that a later change
//! has left without room. A snapshot may hold such a state. It is reached again by the same way: room first.

use alloc::string::String;
use alloc::vec::Vec;

use tem_font::builtin;
use tem_settings::Setting;
use tem_settings::table::{CURSOR, FONT, GEOMETRY, MODE, SCALE};

use crate::console::{Console, setting_file};
use crate::error::{Error, Result};

/// The settings that limit one another.
static LAYOUT: [&Setting; 5] = [&CURSOR, &SCALE, &GEOMETRY, &FONT, &MODE];

/// Whether a later change can leave this setting without effect.
pub(crate) fn is_possible(setting: &Setting) -> bool {
    LAYOUT.contains(&setting) && *setting != MODE
}

/// Gives the file `path` of `screen` a value that tem has just refused. If that fails too, nothing is changed.
pub(crate) fn set(console: &mut Console, screen: u32, path: &str, value: &[u8]) -> Result<()> {
    let paths = LAYOUT.map(|setting| setting_file(setting, screen));
    let old: Vec<String> = paths.iter().map(|path| console.value(path)).collect::<Result<_>>()?;
    let value = String::from_utf8_lossy(value);
    let choice = |at: usize| if paths[at] == path { &value } else { old[at].as_str() };
    arrange(console, screen, core::array::from_fn(choice)).or_else(|error| {
        arrange(console, screen, core::array::from_fn(|at| old[at].as_str())).and(Err(error))
    })
}

/// Sets each of [`LAYOUT`] while the others leave it the most room that the mode of the boot has.
fn arrange(
    console: &mut Console,
    screen: u32,
    [cursor, scale, geometry, font, mode]: [&str; 5],
) -> Result<()> {
    let (smallest, tallest) = (builtin::ALL[0].name, builtin::ALL[builtin::ALL.len() - 1].name);
    let steps = [
        (&MODE, "default"),
        (&GEOMETRY, "auto"),
        (&SCALE, "auto"),
        (&FONT, tallest),
        (&CURSOR, cursor),
        (&FONT, smallest),
        (&SCALE, scale),
        (&GEOMETRY, geometry),
        (&FONT, font),
        (&MODE, mode),
    ];
    // Every step is tried, so that the last ones put the font and the mode back whatever has failed.
    let results =
        steps.map(|(setting, value)| console.system.set(&setting_file(setting, screen), value.as_bytes()));
    results.into_iter().try_for_each(|result| result.map_err(Error::from))
}
