//! `keymap`.

use alloc::format;
use alloc::string::{String, ToString};

use tem_input::{Keymap, Repeat};

use super::arguments::Arguments;
use super::change::change;
use crate::console::{Console, console_file};
use crate::error::{Context, Error, Result, bail};
use crate::format::json::Json;
use crate::listing::Listing;
use crate::plan::{Plan, keymap_name};
use crate::transaction::{Undo, Write};
use crate::{search, suggest, syntax};

pub(super) fn run(console: &mut Console, arguments: Arguments) -> Result<()> {
    let (subject, json) = (arguments.subject(), arguments.json);
    arguments.allow(match arguments.words.first() {
        Some(&"load") => &["name", "encoding"],
        Some(&"check") => &["encoding"],
        _ => &[],
    })?;
    let encoding = arguments.option("encoding").map(str::parse).transpose().within(&subject)?;
    let set = |console: &mut Console, name, value: String| {
        change(console, subject.clone(), |plan| plan.set_named(name, &value))
    };
    match arguments.words[..] {
        [] | ["list"] => layouts(console).and_then(|layouts| console.print(layouts.render(json))),
        ["list", what] => described(what).within(subject).and_then(|list| console.print(list.render(json))),
        ["use", _, ..] => set(console, "keymap", arguments.words[1..].join(",")),
        ["load", file] => change(console, subject, |plan| {
            let file = search::KEYMAP.read(plan.console.system, file, None)?;
            let name = arguments.option("name").map_or_else(|| keymap_name(&file.path), String::from);
            let name = plan.load_keymap_file(&name, &file, encoding)?;
            plan.set_named("keymap", &name)
        }),
        ["delete", name] => change(console, subject, |plan| {
            let mut loaded = plan.console.keymaps()?;
            loaded.retain(|known| Keymap::builtin_names().all(|built_in| built_in != known));
            match (loaded.iter().any(|known| known == name), Keymap::builtin(name)) {
                (true, _) => plan.push(Write::set(layout_file(name), "delete"), Undo::Impossible),
                (_, Some(_)) => bail!("{name} is built in"),
                _ if loaded.is_empty() => bail!("no layout is loaded"),
                _ => bail!("there is no such layout; {}", suggest::choose(name, loaded)),
            }
            Ok(())
        }),
        ["check", file] => {
            let text = Plan::new(console).about(subject, |plan| {
                let file = search::KEYMAP.read(plan.console.system, file, None)?;
                Ok(plan.read_keymap(&file, encoding)?.to_string())
            })?;
            print(console, &text, json)
        }
        ["show"] => console.text(&console_file("keyboard/map")).and_then(|text| print(console, &text, json)),
        ["show", name] => show(console, name).within(subject).and_then(|text| print(console, &text, json)),
        ["key", key] => key_line(console, key).and_then(|text| print(console, &text, json)).within(subject),
        ["key", _, _, ..] => set(console, "keyboard.key", arguments.words[1..].join(" ")),
        ["restore", key] => set(console, "keyboard.key", format!("restore {key}")),
        ["string", key] => set(console, "keyboard.strings", format!("restore {key}")),
        ["string", key, text] => {
            set(console, "keyboard.strings", format!("{key} \"{}\"", syntax::quote(text)))
        }
        ["reset"] => reset(console, subject),
        _ => Err(arguments.usage()),
    }
}

fn print(console: &mut Console, text: &str, json: bool) -> Result<()> {
    match json {
        true => console.print(format!("{}\n", Json::List(text.lines().map(Json::text).collect()))),
        false => console.print(text),
    }
}

/// The layouts that the console lists, then the other built-in ones without their variants.
fn layouts(console: &mut Console) -> Result<Listing> {
    let active = console.value(&console_file("keymap"))?;
    let mut names = console.keymaps()?;
    let built_in = Keymap::layouts().map(|entry| entry.0).filter(|name| !name.contains('('));
    names.extend(built_in.chain([active.as_str()]).map(String::from));
    names.sort();
    names.dedup();
    let mut listing = Listing::new(&["name", "active"]);
    names.iter().for_each(|name| listing.push([name.as_str(), if *name == active { "*" } else { "" }]));
    Ok(listing)
}

/// The variants of one layout, or of `all`, or the `options`.
fn described(what: &str) -> Result<Listing> {
    if what == "options" {
        let mut listing = Listing::new(&["name"]);
        Keymap::options().for_each(|option| listing.push([option]));
        return Ok(listing);
    }
    let is_wanted = |name: &str| {
        what == "all" || name.split('(').next().is_some_and(|name| name.eq_ignore_ascii_case(what))
    };
    if !Keymap::layouts().any(|entry| is_wanted(entry.0)) {
        bail!("there is no such layout of XKB's; {}", Plan::nearest_layout(what, &[]));
    }
    let mut listing = Listing::new(&["name", "description"]);
    Keymap::layouts().filter(|entry| is_wanted(entry.0)).for_each(|entry| listing.push([entry.0, entry.1]));
    Ok(listing)
}

fn layout_file(name: &str) -> String {
    console_file(format_args!("keymaps/{name}"))
}

fn show(console: &mut Console, name: &str) -> Result<String> {
    let listed = console.keymaps()?;
    match Keymap::builtin(name) {
        _ if listed.iter().any(|known| known == name) => console.text(&layout_file(name)),
        Some(keymap) => Ok(keymap.to_string()),
        None => bail!("there is no such layout; {}", Plan::nearest_layout(name, &listed)),
    }
}

fn key_line(console: &mut Console, key: &str) -> Result<String> {
    let map = console.text(&console_file("keyboard/map"))?;
    let keymap = Keymap::parse(map.as_bytes()).map_err(Error::new)?;
    keymap.show_key(key).map(|lines| lines.to_string()).map_err(Error::new)
}

/// As pcvt's `KBDRESET`: the layout's own keys, the default repeat and no locks, and then the keyboard's self-test.
fn reset(console: &mut Console, subject: String) -> Result<()> {
    change(console, subject.clone(), |plan| {
        plan.set_named("keyboard.key", "restore all")?;
        plan.set_named("keyboard.strings", "restore all")?;
        plan.set_named("keyboard.repeat", &format!("{} on", Repeat::default()))?;
        plan.set_named("locks", "none")
    })?;
    // The keyboard may be a USB one, which is none of ps2d's.
    if let Err(failure) = console.system.set("/scheme/ps2/reset", b"keyboard\n") {
        console.warn(&Error::from(failure).within("note: no PS/2 keyboard was reset").within(subject));
    }
    Ok(())
}
