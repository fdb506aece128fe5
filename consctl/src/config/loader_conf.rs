//! The console's tunables in FreeBSD's `loader.conf` or `sysctl.conf`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::reader::Reader;
use super::shell::Variables;
use crate::error::{Quoted, Result, bail};
use crate::plan::Plan;
use crate::syntax::{self, is_on};

/// Of those that choose a mode, a later one overrides an earlier one.
const MODES: [&str; 5] = [
    "vbe_max_resolution",
    "efi_max_resolution",
    "kern.vt.fb.default_mode",
    "screen.textmode",
    "hw.vga.textmode",
];

pub(super) fn is_ours(name: &str) -> bool {
    MODES.contains(&name)
        || name == "screen.font"
        || name.starts_with("kern.vt.")
        || name.starts_with("teken.")
}

pub(super) fn read(reader: &mut Reader, variables: &mut Variables) {
    for name in MODES {
        let Some(variable) = variables.take(name) else { continue };
        variable.plan(reader, |plan, value| match name.ends_with("textmode") {
            true if is_on(value)? => plan.set_on_all_screens("mode", "80x25"),
            true => Ok(()),
            false => plan.set_on_all_screens("mode", resolution(value)),
        });
    }
    let mut colors = [String::from("default"), String::from("default")];
    for variable in variables.take_all(|name| is_ours(name) && !name.contains('+')) {
        variable
            .plan(reader, |plan, value| apply(plan, &variable.name.to_ascii_lowercase(), value, &mut colors));
    }
}

/// `colors` are the foreground and background so far.
fn apply(plan: &mut Plan, name: &str, value: &str, colors: &mut [String; 2]) -> Result<()> {
    match name.split('.').collect::<Vec<_>>()[..] {
        ["screen", "font"] => plan.use_font_on(&plan.all_screens(), value),
        ["kern", "vt", "color", index, "rgb"] => {
            plan.set_on_all_screens("palette", &format!("{index} {}", rgb(value)?))
        }
        ["kern", "vt", "enable_bell"] => {
            plan.set_named("bell", if is_on(value)? { "audible" } else { "off" })
        }
        ["kern", "vt", "kbd_reboot"] => chord(plan, "ctrl+alt+delete", "reboot", value),
        ["kern", "vt", "kbd_debug"] => chord(plan, "ctrl+alt+escape", "debug", value),
        ["kern", "vt", "kbd_halt" | "kbd_poweroff" | "kbd_panic"] => {
            is_on(value)?;
            plan.note(
                "a key does this only if the layout or keyboard.chords says so, and then it always does",
            );
            Ok(())
        }
        ["kern", "vt", "enable_altgr"] if is_on(value)? => Ok(()),
        ["kern", "vt", "enable_altgr"] => bail!("the layout says whether right Alt is AltGr"),
        ["kern", "vt", "fb", "modes", ..] => {
            bail!("displays have no connector names; use kern.vt.fb.default_mode")
        }
        ["teken", part @ ("fg_color" | "bg_color")] => {
            colors[usize::from(part == "bg_color")] = syntax::color(value)?;
            plan.set_on_all_screens("colors", &colors.join(" "))
        }
        _ => bail!("this console has no such setting"),
    }
}

fn chord(plan: &mut Plan, keys: &str, command: &str, value: &str) -> Result<()> {
    plan.set_named("keyboard.chords", &format!("{keys} {}", if is_on(value)? { command } else { "none" }))
}

fn resolution(value: &str) -> &str {
    match value.to_ascii_lowercase().as_str() {
        "480p" => "640x480",
        "720p" => "1280x720",
        "1080p" => "1920x1080",
        "1440p" => "2560x1440",
        "2160p" | "4k" => "3840x2160",
        _ => value,
    }
}

/// `#rrggbb`, from that or from `RED,GREEN,BLUE`.
fn rgb(value: &str) -> Result<String> {
    match value.split(',').map(|part| part.trim().parse::<u8>()).collect::<Vec<_>>()[..] {
        [Ok(red), Ok(green), Ok(blue)] => Ok(format!("#{red:02x}{green:02x}{blue:02x}")),
        _ if syntax::is_rgb(value) => Ok(value.into()),
        _ => bail!("{} is not a colour; give #rrggbb, or RED,GREEN,BLUE of 0..255", Quoted(value)),
    }
}
