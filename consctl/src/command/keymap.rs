//! `keymap`.

use alloc::format;
use alloc::string::{String, ToString};

use tem_input::Keymap;

use super::arguments::Arguments;
use super::change::change;
use super::state;
use crate::console::{Console, choices, console_file};
use crate::error::{Context, Error, Quoted, Result, bail, error};
use crate::format::gzip;
use crate::format::json::Json;
use crate::plan::keymap_name;
use crate::transaction::{Undo, Write};
use crate::{search, syntax};

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    let (subject, json) = (arguments.subject(), arguments.json);
    arguments.allow(if arguments.words.first() == Some(&"load") { &["name"] } else { &[] })?;
    let set = |console: &mut Console, name, value: String| {
        change(console, subject.clone(), |plan| plan.set_named(name, &value))
    };
    match arguments.words[..] {
        [] | ["list"] => state::keymaps(console).and_then(|keymaps| console.print(keymaps.render(json))),
        ["use", name] => set(console, "keymap", name.into()),
        ["load", file] => change(console, subject, |plan| {
            let file = search::KEYMAP.read(plan.console.system, file, None)?;
            let name = arguments.option("name").map_or_else(|| keymap_name(&file.path), String::from);
            let name = plan.load_keymap(&name, &file.content)?;
            plan.set_named("keymap", &name)
        }),
        ["delete", name] => change(console, subject, |plan| {
            let path = layout_file(plan.console, name)?;
            if Keymap::builtin_names().any(|built_in| built_in == name) {
                bail!("{name} is built in");
            }
            plan.push(Write::set(path, "delete"), Undo::Impossible);
            Ok(())
        }),
        ["check", file] => check(console, file).and_then(|text| print(console, &text, json)).within(subject),
        ["show"] => console.text(&console_file("keyboard/map")).and_then(|text| print(console, &text, json)),
        ["show", name] => {
            let path = layout_file(console, name).within(subject)?;
            console.text(&path).and_then(|text| print(console, &text, json))
        }
        ["key", key] => key_line(console, key).and_then(|text| print(console, &text, json)).within(subject),
        ["key", _, _, ..] => set(console, "keyboard.key", arguments.words[1..].join(" ")),
        ["restore", key] => set(console, "keyboard.key", format!("restore {key}")),
        ["string", key] => set(console, "keyboard.strings", format!("restore {key}")),
        ["string", key, text] => {
            set(console, "keyboard.strings", format!("{key} \"{}\"", syntax::quote(text)))
        }
        ["reset"] => change(console, subject, |plan| {
            plan.push(Write::set("/scheme/ps2/reset".into(), "keyboard"), Undo::Impossible);
            Ok(())
        }),
        _ => Err(arguments.usage()),
    }
}

fn print(console: &mut Console, text: &str, json: bool) -> Result<()> {
    match json {
        true => console.print(format!("{}\n", Json::List(text.lines().map(Json::text).collect()))),
        false => console.print(text),
    }
}

/// The layout as it was understood.
fn check(console: &mut Console, file: &str) -> Result<String> {
    let file = search::KEYMAP.read(console.system, file, None)?;
    Ok(Keymap::parse(&gzip::unwrap(&file.content)?).map_err(Error::new)?.to_string())
}

fn layout_file(console: &mut Console, name: &str) -> Result<String> {
    let names = console.keymaps()?;
    if !names.iter().any(|known| known == name) {
        bail!("there is no such layout; choose {}", choices(names));
    }
    Ok(console_file(format_args!("keymaps/{name}")))
}

fn key_line(console: &mut Console, key: &str) -> Result<String> {
    let code = syntax::number(key).ok_or_else(|| error!("{} is not a scancode such as 30", Quoted(key)))?;
    let map = console.text(&console_file("keyboard/map"))?;
    let line = map.lines().find(|line| line.split_whitespace().next().and_then(syntax::number) == Some(code));
    let line =
        line.ok_or_else(|| error!("the layout has no key {code}; 'consctl keymap show' lists them"))?;
    Ok(format!("{}\n", line.trim()))
}
