//! The console's state, written as a configuration.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use tem_settings::{Grammar, Scope, Setting, table};

use super::document::VERSION;
use crate::console::{Console, LATER_SCREENS, console_file, setting_file};
use crate::error::{Result, bail};
use crate::format::json::{Json, StringLiteral};
use crate::format::{MAX_FILE_BYTES, gzip};

/// So many bytes make a line of 76 Base64 characters.
const DATA_BYTES_PER_LINE: usize = 57;

type Members = Vec<(String, Json)>;

/// A table's names, outermost first, and its entries.
struct Table(Vec<String>, Members);

pub(crate) fn show(console: &mut Console, json: bool) -> Result<String> {
    let screens = console.screens()?;
    let mut tables = Vec::new();
    for scope in [Scope::Console, Scope::Keyboard, Scope::Mouse] {
        tables.push(Table([scope.name().into()].into(), values(console, scope, 0)?));
    }
    tables[0].1.insert(0, ("screens".into(), numbers(screens.iter().copied())));
    // A machine may lack these, and then has no such state.
    tables.extend(values(console, Scope::Ps2, 0).map(|values| Table(["ps2".into()].into(), values)));
    for head in console.heads() {
        tables.extend(values(console, Scope::Display, head).map(|values| named("display", head, values)));
    }
    tables.extend(screen_tables(console, &screens)?);
    tables.extend(loaded_files(console)?);
    tables.retain(|table| !table.1.is_empty());
    let text = if json { as_json(tables) } else { as_toml(&tables) };
    if text.len() > MAX_FILE_BYTES {
        bail!(
            "with the loaded fonts it is over {} MiB and could not be read back; delete some",
            MAX_FILE_BYTES >> 20
        );
    }
    Ok(text)
}

fn named(kind: &str, name: impl ToString, members: Members) -> Table {
    Table([kind.into(), name.to_string()].into(), members)
}

fn numbers(numbers: impl Iterator<Item = u32>) -> Json {
    Json::List(numbers.map(|number| Json::Number(number.into())).collect())
}

fn lines(text: &str) -> Json {
    Json::List(text.lines().map(Json::text).collect())
}

fn values(console: &mut Console, scope: Scope, unit: u32) -> Result<Members> {
    let lasting = scope.settings().filter(|setting| setting.lasting);
    lasting.map(|setting| Ok((setting.key.into(), value(console, setting, unit)?))).collect()
}

fn value(console: &mut Console, setting: &Setting, unit: u32) -> Result<Json> {
    let path = setting_file(setting, unit);
    if let Grammar::ScreenMap = setting.grammar {
        let map = console.screen_map(&path)?;
        return Ok(map.map_or(Json::text("default"), |map| numbers(map.into_iter().map(u32::from))));
    }
    let text = console.value(&path)?;
    Ok(match setting.grammar {
        _ if setting.reset.is_some() => lines(&text),
        _ if *setting == table::LOG_SCREEN && is_deleted(console, &text)? => Json::text("none"),
        Grammar::Switch => Json::Bool(text == "on"),
        Grammar::Font | Grammar::Fonts | Grammar::Keymap => Json::Text(text),
        _ => Json::scalar(&text),
    })
}

/// The log's screen may have been deleted, and a new console would refuse its number.
fn is_deleted(console: &mut Console, screen: &str) -> Result<bool> {
    Ok(match screen.parse() {
        Ok(number) => !console.screens()?.contains(&number),
        Err(_) => false,
    })
}

/// `[screen.all]` with what a new screen starts with, then what differs on each screen.
fn screen_tables(console: &mut Console, screens: &[u32]) -> Result<Vec<Table>> {
    let each: Vec<Members> =
        screens.iter().map(|&screen| values(console, Scope::Screen, screen)).collect::<Result<_>>()?;
    let common = values(console, Scope::Screen, LATER_SCREENS)?;
    let own = screens.iter().zip(&each).map(|(screen, members)| {
        named("screen", screen, members.iter().filter(|member| !common.contains(member)).cloned().collect())
    });
    Ok([named("screen", "all", common.clone())].into_iter().chain(own).collect())
}

/// Loaded layouts and fonts go in whole: their files may be gone, and glyphs may have been changed since.
fn loaded_files(console: &mut Console) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for name in console.keymaps()? {
        if tem_input::Keymap::builtin_names().all(|built_in| built_in != name) {
            let text = console.text(&console_file(format_args!("keymaps/{name}")))?;
            tables.push(named("keymap", name, [("text".into(), lines(&text))].into()));
        }
    }
    for font in console.fonts()?.into_iter().filter(|font| !font.built_in) {
        let file = gzip::wrap(&console.bytes(&console_file(format_args!("fonts/{}", font.name)))?);
        let data = file.chunks(DATA_BYTES_PER_LINE).map(|bytes| Json::Text(BASE64_STANDARD.encode(bytes)));
        tables.push(named("font", font.name, [("data".into(), Json::List(data.collect()))].into()));
    }
    Ok(tables)
}

fn as_json(tables: Vec<Table>) -> String {
    let mut root: Members = [("version".into(), Json::Number(VERSION.into()))].into();
    for Table(names, members) in tables {
        let table = Json::Object(members);
        match (&names[..], root.last_mut()) {
            ([kind, name], Some((last, Json::Object(siblings)))) if last == kind => {
                siblings.push((name.clone(), table))
            }
            ([kind, name], _) => root.push((kind.clone(), Json::object([(name.as_str(), table)]))),
            _ => root.push((names.concat(), table)),
        }
    }
    format!("{}\n", Json::Object(root))
}

fn as_toml(tables: &[Table]) -> String {
    let key = |name: &String| match name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        true => name.clone(),
        false => StringLiteral(name).to_string(),
    };
    let mut text = format!("version = {VERSION}\nsnapshot = true\n");
    for Table(names, members) in tables {
        text += &format!("\n[{}]\n", names.iter().map(key).collect::<Vec<_>>().join("."));
        text.extend(members.iter().map(|(name, value)| format!("{name} = {}\n", toml_value(value))));
    }
    text
}

/// TOML writes these values as JSON does; only long arrays are broken into lines.
fn toml_value(value: &Json) -> String {
    let Json::List(items) = value else { return value.to_string() };
    let per_line = if matches!(items.first(), Some(Json::Number(_))) { 16 } else { 1 };
    let line = |items: &[Json]| items.iter().map(Json::to_string).collect::<Vec<_>>().join(", ");
    match items.len() <= per_line {
        true => format!("[{}]", line(items)),
        false => format!(
            "[\n{}]",
            items.chunks(per_line).map(|items| format!("    {},\n", line(items))).collect::<String>()
        ),
    }
}
