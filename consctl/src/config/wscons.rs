//! NetBSD's `wscons.conf` and OpenBSD's `wsconsctl.conf`, which both set the variables of wsconsctl(8).

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_settings::table;

use super::document::MAX_ENTRIES;
use super::reader::Reader;
use super::shell::{self, Command, Variables};
use crate::console::setting_file;
use crate::error::{Context, Quoted, Result, bail, error};
use crate::format::font::Options;
use crate::plan::Plan;
use crate::syntax::{self, is_on};
use crate::{bsd_words, settings, suggest};

/// What a line of `wscons.conf` starts with.
const KEYWORDS: [&str; 7] = ["font", "screen", "keyboard", "encoding", "mapfile", "mux", "setvar"];

#[derive(Clone, Copy)]
enum Device {
    Keyboard,
    Mouse,
    /// With a screen, or for all of them.
    Display(Option<u32>),
}

impl Device {
    fn named(name: &str) -> Option<Self> {
        let name = name.strip_prefix("/dev/").unwrap_or(name).to_ascii_lowercase();
        if let Some(index) = name.strip_prefix("ttye").or(name.strip_prefix("ttyc")) {
            return Some(Self::Display(Some(u32::from(u8::from_str_radix(index, 16).ok()?) + 1)));
        }
        match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "keyboard" | "wskbd" => Some(Self::Keyboard),
            "mouse" | "wsmouse" => Some(Self::Mouse),
            "display" | "wsdisplay" => Some(Self::Display(None)),
            _ => None,
        }
    }
}

/// Whether `name` is a variable of `wsconsctl.conf`.
pub(super) fn is_ours(name: &str) -> bool {
    name.split_once('.').is_some_and(|(device, _)| Device::named(device).is_some())
}

pub(super) fn is_statement(command: &Command) -> bool {
    let first = command.text.split_whitespace().next().unwrap_or_default();
    command.assignment().is_none() && KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(first))
}

/// Reads the variables of a `wsconsctl.conf`.
pub(super) fn read_variables(reader: &mut Reader, variables: &mut Variables) {
    let mut wscons = Wscons::default();
    for variable in variables.take_all(is_ours) {
        let Some((device, name)) = variable.name.split_once('.') else { continue };
        variable.plan(reader, |plan, value| wscons.set(plan, device, name, value));
    }
}

/// Reads a `wscons.conf`.
pub(super) fn read_statements(reader: &mut Reader, commands: &[Command]) -> Result<()> {
    if commands.len() > MAX_ENTRIES {
        bail!("a configuration may have up to {MAX_ENTRIES} entries");
    }
    let mut wscons = Wscons::default();
    for command in commands {
        let (keyword, rest) = command.text.split_once(char::is_whitespace).unwrap_or((&command.text, ""));
        let shown = rest.split_whitespace().collect::<Vec<_>>().join(" ");
        reader.entry_with_value(command.line, keyword, &shown, |plan| {
            let words = shell::words(rest)?;
            wscons.statement(
                plan,
                &keyword.to_ascii_lowercase(),
                &words.iter().map(String::as_str).collect::<Vec<_>>(),
            )
        });
    }
    Ok(())
}

/// Several variables of wscons may each be a part of one setting, so this keeps what the file has given so far.
#[derive(Default)]
struct Wscons {
    /// The milliseconds before the first repeat, and between the others.
    repeat: Option<(u32, u32)>,
    /// The words of a setting, by its path.
    planned: BTreeMap<String, Vec<String>>,
}

impl Wscons {
    fn statement(&mut self, plan: &mut Plan, keyword: &str, arguments: &[&str]) -> Result<()> {
        match (keyword, arguments) {
            ("font", &[name, width, height, encoding, file]) => {
                load_font(plan, name, [width, height], encoding, file)
            }
            ("font", _) => bail!("give NAME WIDTH HEIGHT ENCODING FILE"),
            ("screen", [index, rest @ ..]) if rest.len() <= 2 => add_screen(plan, index, rest),
            ("screen", _) => bail!("give INDEX TYPE EMULATION"),
            // All keyboards and mice are attached already.
            ("keyboard" | "mux", [] | [_]) => Ok(()),
            ("encoding", [encoding]) => self.keyboard(plan, "encoding", encoding),
            ("mapfile", _) => {
                bail!("wscons's keyboard maps are not read; 'consctl keymap load' takes a .kbd file")
            }
            ("setvar", [device, name, value @ ..]) if !value.is_empty() => {
                self.set(plan, device, name, &value.join(" "))
            }
            ("setvar", _) => bail!("give DEVICE VARIABLE VALUE"),
            ("keyboard" | "mux" | "encoding", _) => bail!("give one word"),
            _ => bail!("unknown keyword; {}", suggest::choose(keyword, KEYWORDS)),
        }
    }

    fn set(&mut self, plan: &mut Plan, device: &str, name: &str, value: &str) -> Result<()> {
        let name = name.to_ascii_lowercase();
        match Device::named(device) {
            Some(Device::Keyboard) => self.keyboard(plan, name.trim_end_matches(".default"), value),
            Some(Device::Display(None)) => self.display(plan, &plan.all_screens(), &name, value),
            Some(Device::Display(Some(screen))) => {
                self.display(plan, &[plan.existing(screen)?], &name, value)
            }
            Some(Device::Mouse) => bail!("this console has no such setting of the mouse"),
            None => {
                bail!("unknown device {}; choose wskbd, wsdisplay0 or a screen such as ttyE0", Quoted(device))
            }
        }
    }

    fn keyboard(&mut self, plan: &mut Plan, name: &str, value: &str) -> Result<()> {
        match name {
            "encoding" => plan.set_named("keymap", &xkb_name(value)?),
            "bell.pitch" => plan.set_named("bell", &format!("{}Hz", number(value)?)),
            "bell.period" => plan.set_named("bell", &format!("{}ms", number(value)?)),
            "bell.volume" if number(value)? == 0 => plan.set_named("bell", "off"),
            "bell.volume" => {
                plan.note("the speaker has only one volume");
                plan.set_named("bell", "audible")
            }
            "repeat.del1" | "repeat.deln" => {
                let (delay, interval) = self.repeat.unwrap_or_else(|| repeat_in_use(plan));
                let (delay, interval) = match name {
                    "repeat.del1" => (number(value)?, interval),
                    _ => (delay, number(value)?),
                };
                // What is out of range is announced once.
                self.repeat = Some((delay.clamp(250, 1000), interval.clamp(33, 500)));
                plan.set_translated("keyboard.repeat", bsd_words::repeat(delay, interval))
            }
            "map" | "map+" => plan.set_named("keyboard.key", &caps_lock_line(value)?),
            _ => bail!("this console has no such setting of the keyboard"),
        }
    }

    fn display(&mut self, plan: &mut Plan, screens: &[u32], name: &str, value: &str) -> Result<()> {
        match name {
            "screen_off" if number(value)? == 0 => plan.set_named("blank", "off"),
            "screen_off" => plan.set_named("blank", &format!("{}ms", number(value)?)),
            "screen_on" => plan.set_named("blank-delay", &format!("{}ms", number(value)?)),
            "vblank" => plan.set_named("saver", if is_on(value)? { "powersave" } else { "blank" }),
            "kbdact" => self.wake(plan, "keyboard", is_on(value)?),
            "msact" => self.wake(plan, "mouse", is_on(value)?),
            "outact" => self.wake(plan, "output", is_on(value)?),
            "focus" => plan.set_named("active", &number(value)?.saturating_add(1).to_string()),
            "backlight" | "brightness" | "contrast" => {
                plan.set_named(&format!("display.{name}"), level(name, value))
            }
            "font" => plan.use_font_on(screens, value),
            "border" => plan.set_on(screens, "border", value),
            "msg.default.fg" | "msg.default.bg" => {
                screens.iter().try_for_each(|&screen| self.color(plan, "colors", screen, name, value))
            }
            "msg.kernel.fg" | "msg.kernel.bg" => self.color(plan, "log-colors", 0, name, value),
            _ => bail!("this console has no such setting of the display"),
        }
    }

    fn wake(&mut self, plan: &mut Plan, source: &str, counts: bool) -> Result<()> {
        self.edit(plan, "blank-wake", 0, "keyboard mouse output", |sources| {
            sources.retain(|word| word != source && word != "none");
            sources.extend(counts.then(|| source.into()));
            if sources.is_empty() {
                sources.push("none".into());
            }
        })
    }

    /// `variable` ends in `fg` or `bg`.
    fn color(&mut self, plan: &mut Plan, name: &str, unit: u32, variable: &str, value: &str) -> Result<()> {
        let color = syntax::color(value)?;
        self.edit(plan, name, unit, "default default", |style| {
            style.resize(style.len().max(2), "default".into());
            style[usize::from(variable.ends_with("bg"))] = color;
        })
    }

    /// Changes some words of a setting. `default` is its value where there is no console to ask.
    fn edit(
        &mut self,
        plan: &mut Plan,
        name: &str,
        unit: u32,
        default: &str,
        change: impl FnOnce(&mut Vec<String>),
    ) -> Result<()> {
        let setting = settings::find(name)?;
        let words = self.planned.entry(setting_file(setting, unit)).or_insert_with_key(|path| {
            plan.console
                .value(path)
                .as_deref()
                .unwrap_or(default)
                .split_whitespace()
                .map(String::from)
                .collect()
        });
        change(words);
        plan.set(setting, unit, &words.join(" "))
    }
}

fn number(value: &str) -> Result<u32> {
    syntax::number(value).ok_or_else(|| error!("{} is not a number", Quoted(value)))
}

/// A level in per cent, as wsconsctl prints it (`50.00%`) or takes it.
fn level<'a>(name: &str, value: &'a str) -> &'a str {
    match value {
        "on" if name == "backlight" => "100",
        "off" if name == "backlight" => "0",
        _ => value.trim_end_matches('%').split('.').next().unwrap_or(value),
    }
}

fn repeat_in_use(plan: &mut Plan) -> (u32, u32) {
    let text = plan.console.value(&table::REPEAT.path(0)).unwrap_or_default();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<f32>().ok());
    match (numbers.next().flatten(), numbers.next().flatten()) {
        (Some(delay), Some(rate)) => (delay as u32, (1000.0 / rate) as u32),
        _ => (500, 33),
    }
}

/// XKB's name for an encoding such as `de.nodead` or `uk.dvorak.swapctrlcaps`.
fn xkb_name(encoding: &str) -> Result<String> {
    let lower = encoding.to_ascii_lowercase();
    let mut parts = lower.split('.');
    let (layout, mut variant) = match parts.next().unwrap_or_default() {
        "cf" => ("ca", None),
        "la" => ("latam", None),
        "sf" => ("ch", Some("fr")),
        "sg" => ("ch", None),
        "sv" => ("se", None),
        "uk" => ("gb", None),
        other => (other, None),
    };
    let mut options = String::new();
    for part in parts {
        match (part, variant) {
            ("swapctrlcaps", _) => options += ",ctrl:swapcaps",
            // Alt sends ESC unless the setting `meta` says otherwise.
            ("metaesc", _) => {}
            ("nodead", Some("fr")) => variant = Some("fr_nodeadkeys"),
            ("nodead", None) if layout == "ch" => variant = Some("de_nodeadkeys"),
            ("nodead", None) => variant = Some("nodeadkeys"),
            (_, None) => variant = Some(part),
            (_, Some(first)) => {
                bail!("a layout has one variant, not both {} and {}", Quoted(first), Quoted(part))
            }
        }
    }
    Ok(match variant {
        Some(variant) => format!("{layout}({variant}){options}"),
        None => format!("{layout}{options}"),
    })
}

/// The line of a `.kbd` file for the changes to a map that people make: Caps Lock as Ctrl or as Escape.
fn caps_lock_line(entry: &str) -> Result<String> {
    let action = match entry.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        ["keysym", "Caps_Lock", "Control_L" | "Control_R"] => "lctrl ",
        ["keysym", "Caps_Lock", "Escape"] => "esc ",
        _ => bail!(
            "only 'keysym Caps_Lock = Control_L' and '= Escape' are read; 'consctl keymap key' changes any key"
        ),
    };
    Ok(format!("58 {}O", action.repeat(8)))
}

/// A dash stands for wsfontload's default.
fn load_font(plan: &mut Plan, name: &str, sides: [&str; 2], encoding: &str, file: &str) -> Result<()> {
    let mut options = Options::default();
    match sides {
        ["-", "-"] => {}
        ["-", height] => options.set("size", &format!("8x{height}"))?,
        [width, "-"] => options.set("size", &format!("{width}x16"))?,
        [width, height] => options.set("size", &format!("{width}x{height}"))?,
    }
    match encoding.to_ascii_lowercase().as_str() {
        "-" => {}
        "iso2" => options.set("encoding", "iso-8859-2")?,
        "iso7" => options.set("encoding", "iso-8859-7")?,
        "koi8r" => options.set("encoding", "koi8-r")?,
        other => options.set("encoding", other)?,
    }
    plan.load_font_file(file, Some(name), &options).within(file).map(drop)
}

/// wscons counts screens from 0. A type that ends in `bf` has a second font for bright text, as ours all do.
fn add_screen(plan: &mut Plan, index: &str, type_and_emulation: &[&str]) -> Result<()> {
    let screen = Plan::screen_number(&number(index)?.saturating_add(1).to_string())?;
    if plan.existing(screen).is_err() {
        plan.add_screen(screen)?;
    }
    for (name, value) in
        ["mode", "emul"].into_iter().zip(type_and_emulation).filter(|(_, value)| **value != "-")
    {
        match (name, value.trim_end_matches("bf")) {
            ("mode", "80x24") => {
                plan.set_on(&[screen], "mode", "80x25")?;
                plan.set_on(&[screen], "lines24", "on")?;
            }
            (_, value) => plan.set_on(&[screen], name, value)?,
        }
    }
    Ok(())
}
