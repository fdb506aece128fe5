//! The variables of systemd's `vconsole.conf`, and of Debian's `/etc/default/keyboard` and `console-setup`.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_input::Keymap;

use super::reader::Reader;
use super::shell::{Variable, Variables};
use crate::console::LATER_SCREENS;
use crate::error::{Context, Error, Quoted, Result, bail, error};
use crate::format::font::Size;
use crate::plan::Plan;
use crate::{search, syntax};

#[rustfmt::skip]
pub(super) const VARIABLES: &[&str] = &[
    "keymap", "keymap_toggle", "kmap", "xkblayout", "xkbvariant", "xkboptions", "xkbmodel", "backspace", "videomode",
    "active_consoles", "font", "fontface", "fontsize", "codeset", "font_map", "font_unimap", "console_map", "charmap",
    "screen_width", "screen_height", "beep",
];

/// The sets of Debian's fonts that have the most characters come first.
const CODESETS: [&str; 4] = ["Uni2", "Uni3", "Uni1", "Lat15"];

pub(super) fn read(reader: &mut Reader, variables: &mut Variables) {
    read_layout(reader, variables);
    let mut screens = reader.plan.all_screens();
    if let Some(variable) = variables.take("active_consoles") {
        variable.plan(reader, |_, value| keep_named(&mut screens, value));
    }
    if let Some(variable) = variables.take("videomode") {
        variable.plan(reader, |plan, mode| plan.set_on(&screens, "mode", mode));
    }
    read_font(reader, variables, &screens);
    match (variables.take("screen_width"), variables.take("screen_height")) {
        (Some(width), Some(height)) => {
            width.plan(reader, |plan, width| {
                plan.set_on(&screens, "geometry", &format!("{width}x{}", height.value))
            });
        }
        (Some(one), None) | (None, Some(one)) => {
            one.plan(reader, |_, _| bail!("give SCREEN_WIDTH and SCREEN_HEIGHT both"))
        }
        (None, None) => {}
    }
    for name in ["xkbmodel", "backspace", "charmap", "font_map", "font_unimap", "console_map", "beep"] {
        let Some(variable) = variables.take(name) else { continue };
        variable.plan(reader, |plan, value| apply(plan, &screens, name, &value.to_ascii_lowercase()));
    }
}

fn apply(plan: &mut Plan, screens: &[u32], name: &str, value: &str) -> Result<()> {
    match (name, value) {
        (_, "guess" | "default") | ("backspace", "del") => {}
        ("xkbmodel", "pc101" | "pc102" | "pc104" | "pc105" | "abnt2" | "jp106") => {}
        ("xkbmodel", _) => plan.note("every keyboard is taken for a PC's"),
        ("backspace", _) => bail!("Backspace sends DEL; 'consctl keymap key backspace ...' changes that"),
        ("charmap", "utf-8" | "utf8") => plan.set_on(screens, "encoding", "utf-8")?,
        ("charmap", "iso-8859-1") => plan.set_on(screens, "encoding", "8bit")?,
        ("charmap", _) => bail!("a screen takes UTF-8 or ISO-8859-1; another set needs a screen map"),
        ("font_map" | "console_map", _) => {
            plan.note("this is for output that is not UTF-8, and is not loaded")
        }
        ("font_unimap", _) => bail!("a font's own table says which characters it has"),
        ("beep", "off") => plan.set_named("bell", "off")?,
        ("beep", "standard") => plan.set_named("bell", "audible")?,
        _ => bail!("choose default, standard or off; the setting 'bell' takes a pitch and a length"),
    }
    Ok(())
}

/// A keymap for the console overrides X's, as it does on Linux.
fn read_layout(reader: &mut Reader, variables: &mut Variables) {
    let layouts = variables.take("xkblayout");
    let variants = variables.take("xkbvariant");
    let options = variables.take("xkboptions");
    let toggle = variables.take("keymap_toggle");
    let first_of_x = layouts.as_ref().or(variants.as_ref()).or(options.as_ref());
    // In lower case it is rc.conf's, where "no" is not Norwegian.
    let keymap = variables.take_if("keymap", |variable| variable.name == "KEYMAP" && variable.value != "NO");
    let keymap = variables.take("kmap").or(keymap).filter(|keymap| keymap.value != "@kernel");
    match (&keymap, first_of_x) {
        (Some(keymap), _) => {
            keymap.plan(reader, |plan, name| plan.set_named("keymap", name));
            if let Some(unused) = first_of_x {
                reader
                    .note(unused.line, format_args!("{} takes the place of the XKB variables", keymap.name));
            }
        }
        (None, Some(first)) => {
            let options = options.as_ref().map(|options| usable_options(reader, options)).unwrap_or_default();
            first.plan(reader, |plan, _| {
                let mut parts = zip_variants(value_or(&layouts, "us"), value_or(&variants, ""))?;
                parts.extend(options);
                plan.set_named("keymap", &parts.join(","))
            });
        }
        (None, None) => {}
    }
    if let Some(toggle) = toggle {
        toggle.plan(reader, |plan, second| {
            let groups = [plan.layout_named(value_or(&keymap, "us"))?, plan.layout_named(second)?];
            plan.set_named("keymap", &groups.join(","))
        });
    }
}

fn value_or<'a>(variable: &'a Option<Variable>, default: &'a str) -> &'a str {
    variable.as_ref().map_or(default, |variable| &variable.value)
}

/// `us,ru` and `,phonetic` make `us` and `ru(phonetic)`.
fn zip_variants(layouts: &str, variants: &str) -> Result<Vec<String>> {
    let mut variants = variants.split(',').map(str::trim);
    let name = |layout: &str| match variants.next() {
        None | Some("") => layout.trim().into(),
        Some(variant) => format!("{}({variant})", layout.trim()),
    };
    let names = layouts.split(',').map(name).collect();
    match variants.find(|variant| !variant.is_empty()) {
        Some(spare) => bail!("there is no layout for the variant {}", Quoted(spare)),
        None => Ok(names),
    }
}

/// An option that cannot be honoured is a problem of its own, and does not cost the layout.
fn usable_options(reader: &mut Reader, options: &Variable) -> Vec<String> {
    let mut usable = Vec::new();
    for option in options.value.split(',').map(str::trim).filter(|option| !option.is_empty()) {
        reader.entry_with_value(options.line, &options.name, option, |plan| {
            match option.starts_with("grp_led:") || option.starts_with("terminate:") {
                true => plan.note(format_args!("{option} is for X alone")),
                false => {
                    Keymap::check_option(option).map_err(Error::new)?;
                    usable.push(option.into());
                }
            }
            Ok(())
        });
    }
    usable
}

/// Keeps the screens that patterns such as `/dev/tty[1-6]` name.
fn keep_named(screens: &mut Vec<u32>, patterns: &str) -> Result<()> {
    let mut ranges = Vec::new();
    for pattern in patterns.split_whitespace() {
        let unknown = || error!("{} is not a console such as /dev/tty2 or /dev/tty[1-6]", Quoted(pattern));
        let (numbers, first_screen) = match pattern.strip_prefix("/dev/tty") {
            _ if pattern.eq_ignore_ascii_case("guess") => return Ok(()),
            Some(numbers) => numbers.strip_prefix('v').map_or((numbers, 0), |numbers| (numbers, 1)),
            None => return Err(unknown()),
        };
        let (low, high) = match numbers.strip_prefix('[').and_then(|range| range.strip_suffix(']')) {
            Some(range) => range.split_once('-').ok_or_else(unknown)?,
            None if numbers == "*" => return Ok(()),
            None if numbers == "?" => ("0", "9"),
            None => (numbers, numbers),
        };
        let (low, high) = syntax::number(low).zip(syntax::number(high)).ok_or_else(unknown)?;
        ranges.push(low.saturating_add(first_screen)..=high.saturating_add(first_screen));
    }
    screens.retain(|screen| *screen != LATER_SCREENS && ranges.iter().any(|range| range.contains(screen)));
    Ok(())
}

/// `FONT` overrides the face and size.
fn read_font(reader: &mut Reader, variables: &mut Variables, screens: &[u32]) {
    let face = variables.take("fontface");
    let size = variables.take("fontsize");
    let codeset = variables.take("codeset");
    if let Some(font) = variables.take("font") {
        font.plan(reader, |plan, name| plan.use_font_on(screens, name));
    } else if let Some(first) = size.as_ref().or(face.as_ref()) {
        first.plan(reader, |plan, _| {
            let size = font_size(value_or(&size, "16"))?;
            let font = debian_font(plan, value_or(&codeset, "guess"), value_or(&face, "guess"), size)?;
            plan.use_font_on(screens, &font)
        });
    }
}

/// console-setup takes a height alone, or both sides in either order.
fn font_size(value: &str) -> Result<Size> {
    let word = value.split_whitespace().next().unwrap_or_default();
    let sides = match syntax::number(word) {
        Some(height) => Some((8, height)),
        None if word.eq_ignore_ascii_case("guess") => Some((8, 16)),
        None => syntax::size(word).map(|(first, second)| (first.min(second), first.max(second))),
    };
    let (width, height) =
        sides.ok_or_else(|| error!("{} is not a size such as 16 or 16x32", Quoted(value)))?;
    format!("{width}x{height}").parse()
}

/// The name of the face's file if it is there, and else of the built-in font of its size.
fn debian_font(plan: &mut Plan, codeset: &str, face: &str, size: Size) -> Result<String> {
    let built_in = size.to_string();
    if face.eq_ignore_ascii_case("guess") {
        return Ok(built_in);
    }
    let suffix = match built_in.split_once('x') {
        Some(("8", height)) => height.into(),
        Some((width, height)) => format!("{height}x{width}"),
        None => built_in.clone(),
    };
    let codesets = if codeset.eq_ignore_ascii_case("guess") { &CODESETS[..] } else { &[codeset] };
    let names: Vec<String> = codesets.iter().map(|codeset| format!("{codeset}-{face}{suffix}")).collect();
    for name in &names {
        if search::FONT.find(plan.console.system, name, None)?.is_some() {
            return Ok(name.clone());
        }
    }
    let missing = format!("there is no file {}.psf.gz", names[0]);
    if plan.has_console() {
        plan.existing_font(&built_in).within(&missing)?;
    }
    plan.note(format_args!("{missing}; the built-in {built_in} font takes its place"));
    Ok(built_in)
}
