//! What the entries of a TOML configuration mean.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use tem_settings::{ALL, Grammar, Scope, Setting, table};

use super::document::{self, Entry, VERSION};
use super::reader::Reader;
use crate::console::{console_file, setting_file};
use crate::error::{Context, Quoted, Result, bail, error};
use crate::format::font::Options;
use crate::plan::Plan;
use crate::plan::font_files::STYLES;
use crate::settings::normalise;
use crate::transaction::{Undo, Write};
use crate::{dormant, search, suggest, syntax};

const TABLES: &str = "[console], [keyboard], [mouse], [ps2], [display.N], [screen.all], [screen.N], \
                      [font.NAME] or [keymap.NAME]";

struct Assignment {
    line: usize,
    setting: &'static Setting,
    /// The screen or head; `None` for all of them.
    unit: Option<u32>,
    items: Vec<String>,
}

/// A `[font.NAME]` or `[keymap.NAME]` table.
#[derive(Default)]
struct Resource {
    line: usize,
    /// Each with its line.
    keys: BTreeMap<String, (usize, Vec<String>)>,
}

/// The entries sorted by kind, as the order of the file is not the order in which they can be applied.
#[derive(Default)]
struct Contents {
    fonts: BTreeMap<String, Resource>,
    keymaps: BTreeMap<String, Resource>,
    /// Each screen that has a table, and the table's line.
    screen_tables: BTreeMap<u32, usize>,
    /// Whether `config show` wrote the file.
    is_snapshot: bool,
    screen_list: Option<(usize, Vec<u32>)>,
    assignments: Vec<Assignment>,
    seen: BTreeSet<(String, Option<u32>)>,
}

pub(super) fn read(reader: &mut Reader, text: &str) -> Result<()> {
    let document = document::parse(text)?;
    let is_version = |entry: &Entry| matches!(&entry.path[..], [key] if key.eq_ignore_ascii_case("version"));
    match document.entries.iter().find(|entry| is_version(entry)) {
        Some(Entry { items: Some(Ok(items)), .. }) if items[..] == [VERSION.to_string()] => {}
        Some(Entry { line, .. }) => bail!("line {line}: this consctl reads only 'version = {VERSION}'"),
        None => reader.problem(1, error!("the file must start with 'version = {VERSION}'")),
    }
    document.syntax_errors.into_iter().for_each(|(line, error)| reader.problem(line, error));

    let mut contents = Contents::default();
    let mut bad_tables: BTreeSet<Vec<String>> = BTreeSet::new();
    for entry in document.entries.into_iter().filter(|entry| !is_version(entry)) {
        let (line, path) = (entry.line, entry.path.clone());
        if !(1..path.len()).any(|length| bad_tables.contains(&path[..length]))
            && let Err(error) = contents.add(entry)
        {
            reader.problem(line, error);
            bad_tables.insert(path);
        }
    }
    contents.plan(reader);
    Ok(())
}

impl Contents {
    fn add(&mut self, Entry { line, path, items }: Entry) -> Result<()> {
        let names: Vec<String> = path.iter().map(|name| normalise(name)).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let scope = Scope::ALL.into_iter().find(|scope| scope.name() == names[0]);
        let items = items.transpose().within(path.join("."))?;
        match (&names[..], scope, items) {
            (["font" | "keymap"], _, None) | ([_], Some(_), None) => {}
            ([kind @ ("font" | "keymap"), _, key @ ..], _, items) => {
                let resources = if *kind == "font" { &mut self.fonts } else { &mut self.keymaps };
                let resource =
                    resources.entry(path[1].clone()).or_insert(Resource { line, ..Default::default() });
                match (key, items) {
                    ([], None) => {}
                    ([], Some(file)) => _ = resource.keys.insert("file".into(), (line, file)),
                    (key, items) => {
                        _ = resource.keys.insert(key.join("."), (line, items.unwrap_or_default()))
                    }
                }
            }
            (["console", "screens"], _, Some(items)) => {
                let screens = items.iter().map(|item| Plan::screen_number(item)).collect::<Result<_>>();
                self.screen_list = Some((line, screens.within("screens")?));
            }
            ([_, unit], Some(scope @ (Scope::Screen | Scope::Display)), None) => {
                if let (Scope::Screen, Some(screen)) = (scope, unit_number(scope, unit)?) {
                    self.screen_tables.insert(screen, line);
                }
            }
            ([_, key], Some(scope), Some(items)) => self.assign(line, scope, None, key, items)?,
            ([_, unit, key], Some(scope @ (Scope::Screen | Scope::Display)), Some(items)) => {
                self.assign(line, scope, unit_number(scope, unit)?, key, items)?;
            }
            (["snapshot"], _, Some(items)) => {
                self.is_snapshot = syntax::is_on(&items.concat()).within("snapshot")?
            }
            ([key], _, Some(_)) => {
                bail!("{} stands before any table; put it under {}", Quoted(key), home_of(key))
            }
            _ => bail!("unknown table {}; choose {TABLES}", Quoted(&path.join("."))),
        }
        Ok(())
    }

    fn assign(
        &mut self,
        line: usize,
        scope: Scope,
        unit: Option<u32>,
        key: &str,
        items: Vec<String>,
    ) -> Result<()> {
        let Some(setting) = scope.settings().find(|setting| setting.key == key) else {
            match ALL.iter().any(|setting| setting.key == key) {
                true => bail!("{} belongs under {}", Quoted(key), home_of(key)),
                false => {
                    bail!(
                        "unknown key {}; {}",
                        Quoted(key),
                        suggest::choose(key, scope.settings().map(|s| s.key))
                    )
                }
            }
        };
        if !self.seen.insert((setting.name(), unit)) {
            bail!("{} is set a second time", Quoted(key));
        }
        self.assignments.push(Assignment { line, setting, unit, items });
        Ok(())
    }

    fn plan(mut self, reader: &mut Reader) {
        // Of two fonts of one size, a text mode shows the one loaded later.
        let mut fonts: Vec<_> = self.fonts.iter().collect();
        fonts.sort_by_key(|(_, font)| font.line);
        for (name, font) in fonts {
            reader.entry(font.line, format_args!("font.{name}"), |plan| load_font(plan, name, font));
        }
        for (name, keymap) in &self.keymaps {
            reader.entry(keymap.line, format_args!("keymap.{name}"), |plan| load_keymap(plan, name, keymap));
        }
        let place = |setting: &Setting| ALL.iter().position(|other| *other == setting);
        self.assignments.sort_by_key(|assignment| (place(assignment.setting), assignment.unit));
        // The default emulation also holds for the screens that this file adds.
        let first = self.assignments.partition_point(|assignment| *assignment.setting == table::DEFAULT_EMUL);
        let (early, late) = self.assignments.split_at(first);
        early.iter().for_each(|assignment| self.plan_assignment(reader, assignment));
        self.plan_screens(reader);
        late.iter().for_each(|assignment| self.plan_assignment(reader, assignment));
    }

    fn plan_assignment(&self, reader: &mut Reader, Assignment { line, setting, unit, items }: &Assignment) {
        let all = match setting.scope {
            // `default-emul` says what later screens emulate.
            Scope::Screen
                if **setting == table::EMUL && self.seen.contains(&(table::DEFAULT_EMUL.name(), None)) =>
            {
                reader.plan.screens()
            }
            Scope::Screen => reader.plan.all_screens(),
            Scope::Display => {
                Some(reader.plan.console.heads()).filter(|h| !h.is_empty()).unwrap_or([0].into())
            }
            _ => [0].into(),
        };
        let has_no_own = |unit: &u32| !self.seen.contains(&(setting.name(), Some(*unit)));
        let units: Vec<u32> =
            unit.map_or_else(|| all.into_iter().filter(has_no_own).collect(), |u| [u].into());
        reader.entry_with_value(*line, setting.key, &items.join(" "), |plan| {
            for &unit in &units {
                if self.is_snapshot && holds_already(plan, setting, unit, items) {
                    continue;
                }
                assign(plan, setting, unit, items)?;
                if let Some(change) =
                    plan.changes.last_mut().filter(|_| self.is_snapshot && dormant::is_possible(setting))
                {
                    change.dormant_on = Some(unit);
                }
            }
            Ok(())
        });
    }

    fn plan_screens(&self, reader: &mut Reader) {
        let listed = self
            .screen_list
            .iter()
            .flat_map(|(line, screens)| screens.iter().map(move |screen| (screen, line)));
        let wanted: BTreeMap<&u32, &usize> = listed.chain(&self.screen_tables).collect();
        for (&screen, &line) in wanted.iter().map(|(screen, line)| (*screen, *line)) {
            if reader.plan.existing(screen).is_err() {
                reader.entry(line, format_args!("screen {screen}"), |plan| plan.add_screen(screen));
            }
        }
        let Some((line, _)) = self.screen_list else { return };
        for screen in reader.plan.screens().into_iter().filter(|screen| !wanted.contains_key(screen)) {
            reader
                .entry(line, format_args!("screen {screen}"), |plan| plan.delete_screen(screen, &["quiet"]));
        }
    }
}

fn unit_number(scope: Scope, name: &str) -> Result<Option<u32>> {
    match scope {
        _ if name == "all" => Ok(None),
        Scope::Screen => Plan::screen_number(name).map(Some),
        _ => syntax::number(name)
            .map(Some)
            .ok_or_else(|| error!("{} is not a head; count from 0", Quoted(name))),
    }
}

/// The table in which a key belongs.
fn home_of(key: &str) -> String {
    match ALL.iter().find(|setting| setting.key == key).map(|setting| setting.scope) {
        Some(Scope::Screen) => "[screen.all] or [screen.N]".into(),
        Some(scope) => format!("[{}]", scope.name()),
        None => TABLES.into(),
    }
}

/// A snapshot gives every setting of every screen, and tem stores a screen anew at each write.
fn holds_already(plan: &mut Plan, setting: &Setting, screen: u32, items: &[String]) -> bool {
    let path = setting_file(setting, screen);
    match setting.grammar {
        // A change of emulation may yet turn `controls` off.
        _ if setting.scope != Scope::Screen || *setting == table::CONTROLS => false,
        Grammar::ScreenMap => items == ["default"] && plan.console.screen_map(&path) == Ok(None),
        _ => plan.console.value(&path).is_ok_and(|value| value.lines().eq(items)),
    }
}

fn assign(plan: &mut Plan, setting: &Setting, unit: u32, items: &[String]) -> Result<()> {
    match (setting.grammar, setting.reset) {
        (Grammar::ScreenMap, _) if items.len() > 1 => {
            let map: Option<Vec<u8>> = items.iter().map(|item| item.parse().ok()).collect();
            let content =
                map.filter(|map| map.len() == 256).ok_or_else(|| error!("give 256 numbers of 0..255"))?;
            plan.push(Write::Store { path: setting_file(setting, unit), content }, Undo::WriteBack);
            Ok(())
        }
        // The lock is for users. It must not keep the file that set it from being applied again.
        (Grammar::Focus, _)
            if plan.console.value(&console_file("switching")).is_ok_and(|state| state == "off") =>
        {
            plan.set_named("switching", "on")?;
            plan.set(setting, unit, &items.join(" "))?;
            plan.set_named("switching", "off")
        }
        // The file gives the whole list, where a write would add to it.
        (_, Some(reset)) => {
            plan.set(setting, unit, reset)?;
            if items.is_empty() { Ok(()) } else { plan.set(setting, unit, &items.join("\n")) }
        }
        _ => plan.set(setting, unit, &items.join(" ")),
    }
}

fn load_font(plan: &mut Plan, name: &str, font: &Resource) -> Result<()> {
    let mut options = Options::default();
    let styles =
        STYLES.map(|(key, ..)| font.keys.get(key).and_then(|(_, items)| items.first()).map(String::as_str));
    let names_file =
        |key: &str| ["file", "data"].contains(&key) || STYLES.iter().any(|(style, ..)| *style == key);
    for (key, (line, items)) in font.keys.iter().filter(|(key, _)| !names_file(key)) {
        options.set(key, &items.join(" ")).within(format_args!("{key} on line {line}"))?;
    }
    match (font.keys.get("file"), font.keys.get("data")) {
        (Some((_, file)), None) => {
            plan.load_font_files(&file.concat(), Some(name), &options, styles).within(file.concat())
        }
        (None, Some((_, data))) => {
            let file = BASE64_STANDARD.decode(data.concat()).map_err(|_| error!("its data is not Base64"))?;
            plan.load_font(name, &file, &options, styles)
        }
        _ => bail!("give either 'file' or 'data'"),
    }
    .map(drop)
}

fn load_keymap(plan: &mut Plan, name: &str, keymap: &Resource) -> Result<()> {
    let keys: Vec<(&str, &[String])> =
        keymap.keys.iter().map(|(key, (_, items))| (&**key, &**items)).collect();
    match keys[..] {
        [("file", [file])] => {
            let found = search::KEYMAP.read(plan.console.system, file, None).within(file)?;
            plan.load_keymap_file(name, &found, None).within(file)
        }
        [("text", lines)] => plan.load_keymap(name, lines.join("\n").as_bytes()).within("text"),
        _ => bail!("give either 'file' or 'text', and nothing else"),
    }
    .map(drop)
}
