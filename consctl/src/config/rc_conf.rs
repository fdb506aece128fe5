//! The console's variables in a BSD `rc.conf`. The file is read, never run.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::reader::Reader;
use crate::error::{Context, Quoted, Result, bail, error};
use crate::format::font::Options;
use crate::plan::Plan;
use crate::vidcontrol::{self, CommandLine};
use crate::{settings, syntax};

/// In the order in which they are applied, after the fonts.
#[rustfmt::skip]
const VARIABLES: [&str; 12] = [
    "keymap", "keyrate", "keybell", "keychange", "cursor", "scrnmap", "blanktime", "saver", "moused_enable",
    "mousechar_start", "allscreens_flags", "allscreens_kbdflags",
];
const FONTS: [&str; 3] = ["font8x8", "font8x14", "font8x16"];

/// By its name, or else by having one of the variables and none of TOML's tables, as `--config` renames a file.
pub(super) fn recognise(path: &str, text: &str) -> bool {
    let is_toml = |line: &str| {
        line.trim_start().starts_with('[') || assignment(line).is_some_and(|(name, _)| name == "version")
    };
    path.rsplit('/').next().is_some_and(|name| name.starts_with("rc.conf"))
        || !text.lines().any(is_toml) && text.lines().filter_map(assignment).any(|(name, _)| is_ours(&name))
}

fn is_ours(name: &str) -> bool {
    VARIABLES.contains(&name) || FONTS.contains(&name)
}

/// A line's variable in lower case, and the text after its `=`.
fn assignment(line: &str) -> Option<(String, &str)> {
    let (name, value) = line.split_once('=')?;
    match name.to_ascii_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
        [name] | ["export", name] => Some((name.into(), value)),
        _ => None,
    }
}

pub(super) fn read(reader: &mut Reader, text: &str) {
    // As in the shell, the last assignment stands.
    let mut values = BTreeMap::new();
    for (line, number) in text.lines().zip(1..) {
        let Some((name, value)) = assignment(line).filter(|(name, _)| is_ours(name)) else { continue };
        match words(value).map(|words| words.join(" ")) {
            Ok(value) => _ = values.insert(name, (number, value)),
            Err(error) => reader.problem(number, error.within(name)),
        }
    }
    values.retain(|name, (_, value)| name == "moused_enable" || !value.eq_ignore_ascii_case("no"));
    values.retain(|_, (_, value)| !value.is_empty());

    let mut fonts = Vec::new();
    let mut last_line = None;
    for (name, (line, file)) in FONTS.iter().filter_map(|name| values.get_key_value(*name)) {
        reader.entry(*line, name, |plan| {
            let options = Options { size: Some(name["font".len()..].parse()?), ..Options::default() };
            fonts.push(plan.load_font_file(file, None, &options).within(file)?);
            last_line = Some((*line, name));
            Ok(())
        });
    }
    if let Some((line, name)) = last_line {
        let use_fonts = |plan: &mut Plan, screen| vidcontrol::use_font(plan, screen, None, &fonts);
        reader.entry(line, name, |plan| {
            plan.screens().into_iter().try_for_each(|screen| use_fonts(plan, screen))
        });
    }
    for (name, (line, value)) in VARIABLES.iter().filter_map(|name| values.get_key_value(*name)) {
        reader.entry(*line, name, |plan| apply(plan, name, value));
    }
}

fn apply(plan: &mut Plan, name: &str, value: &str) -> Result<()> {
    let lower = value.to_ascii_lowercase();
    match name {
        "keymap" => plan.set_named("keymap", value),
        "keyrate" => plan.set_named("keyboard.repeat", &repeat(&lower)?),
        "keybell" => {
            if lower.starts_with("quiet.") && bell(&lower)?.starts_with("audible") {
                plan.note("the bell of a hidden screen sounds too");
            }
            plan.set_named("bell", &bell(&lower)?)
        }
        "keychange" => plan.set_named("keyboard.strings", &function_keys(value)?),
        "cursor" => on_all_screens(plan, "cursor", vidcontrol::cursor(value)?),
        "scrnmap" => on_all_screens(plan, "screenmap", value),
        "blanktime" => plan.set_named("blank", value),
        "saver" => match lower.as_str() {
            "star" => plan.set_named("saver", "stars"),
            "green" | "apm" => plan.set_named("saver", "powersave"),
            _ => plan.set_named("saver", value),
        },
        "moused_enable" => plan.set_named("mouse.pointer", value),
        "mousechar_start" => plan.set_named("mouse.char", value),
        "allscreens_flags" => {
            let arguments: Vec<&str> = value.split_whitespace().collect();
            let line = CommandLine::parse(&arguments, &[])?;
            if !line.outputs()?.is_empty() {
                bail!("flags that print something have no place here");
            }
            // Its messages name a flag; the caller puts the line in front of them.
            let (subject, first) = (plan.subject.clone(), plan.changes.len());
            line.plan(plan, &plan.screens())?;
            plan.changes[first..]
                .iter_mut()
                .for_each(|change| change.subject = format!("{subject}: {}", change.subject));
            Ok(())
        }
        _ => bail!("kbdcontrol's flags are not read; use keymap, keyrate, keybell and keychange"),
    }
}

fn on_all_screens(plan: &mut Plan, name: &str, value: &str) -> Result<()> {
    let setting = settings::find(name)?;
    plan.screens().into_iter().try_for_each(|screen| plan.set(setting, screen, value))
}

fn dotted_pair(value: &str) -> Option<(u32, u32)> {
    let (first, second) = value.split_once('.')?;
    syntax::number(first).zip(syntax::number(second))
}

/// kbdcontrol gives the time between repeats, where we take their number a second.
fn repeat(value: &str) -> Result<String> {
    let (delay, interval) = match value {
        "slow" => (1000, 504),
        "normal" => (500, 126),
        "fast" => (250, 34),
        _ => dotted_pair(value).ok_or_else(|| {
            error!("{} is not valid; choose slow, normal, fast or DELAY.INTERVAL in ms", Quoted(value))
        })?,
    };
    let tenths = (10_000 / interval.max(1)).clamp(20, 300);
    Ok(format!("{} {}.{}", delay.clamp(250, 1000), tenths / 10, tenths % 10))
}

fn bell(value: &str) -> Result<String> {
    match value.strip_prefix("quiet.").unwrap_or(value) {
        "off" => Ok("off".into()),
        "visual" => Ok("visible".into()),
        "normal" => Ok("audible 800Hz 50ms".into()),
        other => match dotted_pair(other) {
            Some((0, _) | (_, 0)) => Ok("off".into()),
            Some((length, pitch)) => Ok(format!("audible {pitch}Hz {length}ms")),
            None => bail!("{} is not valid; choose normal, visual, off or MILLISECONDS.HERTZ", Quoted(value)),
        },
    }
}

/// Pairs of a function key's number and its text.
fn function_keys(value: &str) -> Result<String> {
    let line = |pair: &[String]| match pair {
        [key, text] => Ok(format!("{key} \"{}\"\n", syntax::quote(text))),
        _ => bail!("give pairs of a function key's number and its text"),
    };
    words(value)?.chunks(2).map(line).collect()
}

/// Splits text into words as the shell does, up to a comment or the end of the command.
fn words(text: &str) -> Result<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match (c, quote) {
            ('"' | '\'', None) => (quote, _) = (Some(c), word.get_or_insert_default()),
            _ if quote == Some(c) => quote = None,
            ('$' | '`', None | Some('"')) => bail!("'{c}' would need a shell; write the value out"),
            ('\u{2018}' | '\u{201c}', None) => bail!("curly quotes do not quote; use straight ones (\")"),
            ('\\', None | Some('"')) => {
                let escaped = characters.next_if(|next| "\"\\$` ".contains(*next));
                word.get_or_insert_default().push(escaped.unwrap_or(c));
            }
            (';', None) if characters.clone().any(|c| c == '=') => {
                bail!("put each variable on a line of its own")
            }
            (';', None) => break,
            ('#', None) if word.is_none() => break,
            (_, None) if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    if let Some(quote) = quote {
        bail!("the closing {quote} is missing from this line");
    }
    words.extend(word);
    Ok(words)
}
