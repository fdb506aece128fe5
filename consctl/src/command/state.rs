//! `status`, `list`, `get` and `set`.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_settings::{ALL, COLORS, Grammar, Setting};

use super::arguments::Arguments;
use crate::console::{Console, Report, console_file, screen_file};
use crate::error::{Context, Printable, Quoted, Result, bail};
use crate::format::json::Json;
use crate::listing::{Listing, report_json, report_text};
use crate::plan::{Plan, unit_of};
use crate::{settings, transaction, vidcontrol};

pub(super) fn status(console: &mut Console, arguments: Arguments) -> Result<()> {
    if !arguments.words.is_empty() {
        return Err(arguments.usage());
    }
    let mut sections = Vec::from([("console", None, console.report(&console_file("status"))?)]);
    sections[0].2.0.extend(panics(console).map(|outlook| ("panics".into(), outlook.into())));
    // Having no focus, no display or no keyboard is a state to report on, not an error.
    let screen =
        if console.chosen_screen.is_some() { Some(console.screen()?) } else { console.screen().ok() };
    if let Some(screen) = screen {
        sections.push(("screen", Some(screen), console.report(&screen_file(screen, "status"))?));
    }
    let head = screen.map_or(0, |screen| console.head_of(screen));
    sections.extend(console.adapter(head).map(|report| ("display", Some(head), report)));
    sections.extend(console.report("/scheme/ps2/status").map(|report| ("ps2", None, report)));
    for (_, number, report) in &mut sections {
        report.0.splice(..0, number.map(|number| ("number".into(), number.to_string())));
    }
    if arguments.json {
        let status = Json::object(sections.iter().map(|(name, _, report)| (*name, report_json(report))));
        return console.print(format!("{status}\n"));
    }
    let text = sections.iter().map(|(name, _, report)| format!("{name}\n{}", report_text(report, "  ")));
    console.print(text.collect::<String>())
}

/// Whether the kernel draws its panics. Only one that links the polled console has a monitor.
fn panics(console: &mut Console) -> Option<&'static str> {
    Some(match console.system.list("/scheme/sys").ok()?.iter().any(|name| name == "monitor") {
        true => "shown",
        false => "will not show on the display: build the kernel after `viscons redox hook KERNEL_SOURCE`",
    })
}

pub(super) fn list(console: &mut Console, arguments: Arguments) -> Result<()> {
    let listing = match arguments.words[..] {
        [] | ["screens"] => screens(console)?,
        ["fonts"] => fonts(console)?,
        ["keymaps"] => keymaps(console)?,
        ["modes"] => {
            let screen = console.screen().unwrap_or(1);
            vidcontrol::modes(console, screen)?
        }
        ["colors"] => {
            let mut listing = Listing::new(&["name"]);
            COLORS.iter().for_each(|&name| listing.push([name]));
            listing
        }
        ["settings"] => {
            let mut listing = Listing::new(&["name", "of", "meaning"]);
            ALL.iter().for_each(|s| listing.push([s.name().as_str(), s.scope.name(), s.summary]));
            listing
        }
        ["settings", name] => {
            let report = description(settings::find(name).within("list settings")?);
            return console.print(match arguments.json {
                true => format!("{}\n", report_json(&report)),
                false => report_text(&report, ""),
            });
        }
        _ => return Err(arguments.usage()),
    };
    console.print(listing.render(arguments.json))
}

/// What the table says of a setting.
fn description(setting: &Setting) -> Report {
    let facts = [
        ("name", Some(setting.name())),
        ("of", Some(setting.scope.name().into())),
        ("meaning", Some(setting.summary.into())),
        ("takes", Some(setting.grammar.to_string())),
        ("default", setting.default.map(String::from)),
    ];
    Report(facts.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect())
}

pub(super) fn screens(console: &mut Console) -> Result<Listing> {
    let active = console.value(&console_file("active"))?;
    let mut listing = Listing::new(&["screen", "size", "emul", "mode", "active"]);
    for mut row in console.table(&console_file("screens"))? {
        row.resize(4, String::new());
        row.push(mark(row[0] == active));
        listing.push(row);
    }
    Ok(listing)
}

pub(super) fn fonts(console: &mut Console) -> Result<Listing> {
    let status = console.screen().and_then(|screen| console.report(&screen_file(screen, "status"))).ok();
    let mut listing = Listing::new(&["name", "size", "glyphs", "origin", "active"]);
    for font in console.fonts()? {
        let active = mark(status.as_ref().is_some_and(|status| status.get("font") == font.name));
        let origin = if font.built_in { "builtin" } else { "loaded" };
        listing.push([font.name, font.size, font.glyphs, origin.into(), active]);
    }
    Ok(listing)
}

pub(super) fn keymaps(console: &mut Console) -> Result<Listing> {
    let active = console.value(&console_file("keymap"))?;
    let mut listing = Listing::new(&["name", "active"]);
    console.keymaps()?.into_iter().for_each(|name| listing.push([name.clone(), mark(name == active)]));
    Ok(listing)
}

fn mark(active: bool) -> String {
    if active { "*" } else { "" }.into()
}

pub(super) fn get(console: &mut Console, arguments: Arguments) -> Result<()> {
    let mut values = Vec::new();
    for name in &arguments.words {
        let setting = settings::find(name).within("get")?;
        values.push((setting.name(), value_of(console, setting).within(arguments.subject())?));
    }
    if arguments.words.is_empty() {
        console.screens()?;
        // All that this user may read and this hardware has, but for the long lists.
        let short = ALL.iter().filter(|s| s.reset.is_none() && !matches!(s.grammar, Grammar::Palette(_)));
        values.extend(short.filter_map(|s| Some((s.name(), value_of(console, s).ok()?))));
    }
    if arguments.json {
        let object = Json::object(values.iter().map(|(name, value)| (name.as_str(), Json::scalar(value))));
        return console.print(format!("{object}\n"));
    }
    let mut text = String::new();
    for (name, value) in &values {
        let prefix = if arguments.words.len() == 1 { String::new() } else { format!("{name}=") };
        text.extend(
            value.split('\n').map(|line| format!("{prefix}{}\n", Printable(&line.replace('\t', " ")))),
        );
    }
    console.print(text)
}

fn value_of(console: &mut Console, setting: &Setting) -> Result<String> {
    let path = setting.path(unit_of(console, setting)?);
    match setting.grammar {
        Grammar::ScreenMap => Ok(console.screen_map(&path)?.map_or("default", |_| "loaded").into()),
        _ => console.value(&path),
    }
}

pub(super) fn set(console: &mut Console, arguments: Arguments) -> Result<()> {
    let mut pairs: Vec<(&str, String)> = Vec::new();
    match &arguments.words[..] {
        [name, value @ ..] if !name.contains('=') && !value.is_empty() => pairs.push((name, value.join(" "))),
        [first, ..] if first.contains('=') => {
            for word in &arguments.words {
                let Some((name, value)) = word.split_once('=') else {
                    bail!("set: {} is not NAME=VALUE; quote a value of several words", Quoted(word));
                };
                pairs.push((name, value.into()));
            }
        }
        _ => return Err(arguments.usage()),
    }
    let mut plan = Plan::new(console);
    for (name, value) in pairs {
        plan.about(format!("set {name}"), |plan| plan.set_named(name, &value))?;
    }
    let changes = plan.changes;
    transaction::apply(console, &changes, |_| Ok(()))
}
