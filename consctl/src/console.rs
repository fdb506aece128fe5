//! Reading the console's state from its files.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use tem_settings::{Scope, Setting};

use crate::error::{Context, Error, Result, bail, error};
use crate::system::{Stream, System};

pub(crate) const TEM: &str = "/scheme/tem";
pub(crate) const VISUAL: &str = "/scheme/visual";

/// Room for the picture of the largest screen.
const MAX_REPORT_BYTES: usize = 128 << 20;

pub(crate) fn console_file(name: impl Display) -> String {
    format!("{TEM}/{name}")
}

/// In place of a screen's number, which is never 0: the screens that are added from now on.
pub(crate) const LATER_SCREENS: u32 = 0;

pub(crate) fn screen_file(screen: u32, name: &str) -> String {
    match screen {
        LATER_SCREENS => format!("{TEM}/defaults/{name}"),
        _ => format!("{TEM}/{screen}/{name}"),
    }
}

/// `unit` is the screen or head, for the settings that have one.
pub(crate) fn setting_file(setting: &Setting, unit: u32) -> String {
    match setting.scope {
        Scope::Screen => screen_file(unit, setting.key),
        _ => setting.path(unit),
    }
}

pub(crate) fn head_file(head: u32, name: &str) -> String {
    format!("{VISUAL}/{head}/{name}")
}

/// A report's `name: value` lines.
pub(crate) struct Report(pub Vec<(String, String)>);

impl Report {
    pub(crate) fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }
}

/// A line of the font list.
pub(crate) struct FontInfo {
    pub name: String,
    pub size: String,
    pub glyphs: String,
    pub built_in: bool,
}

pub(crate) struct Console<'a> {
    pub system: &'a mut dyn System,
    /// What `--screen` said.
    pub chosen_screen: Option<u32>,
}

impl Console<'_> {
    pub(crate) fn bytes(&mut self, path: &str) -> Result<Vec<u8>> {
        match self.system.read(path, MAX_REPORT_BYTES) {
            Err(_) if path.starts_with(VISUAL) && self.heads().is_empty() => bail!("there is no display"),
            read => read.map_err(Error::from).within(path),
        }
    }

    pub(crate) fn text(&mut self, path: &str) -> Result<String> {
        String::from_utf8(self.bytes(path)?).map_err(|_| error!("{path}: this is not text"))
    }

    pub(crate) fn value(&mut self, path: &str) -> Result<String> {
        Ok(self.text(path)?.trim().into())
    }

    pub(crate) fn report(&mut self, path: &str) -> Result<Report> {
        let text = self.text(path)?;
        let pairs = text.lines().filter_map(|line| line.split_once(':'));
        Ok(Report(pairs.map(|(name, value)| (name.trim().into(), value.trim().into())).collect()))
    }

    /// The words of each line of a file.
    pub(crate) fn table(&mut self, path: &str) -> Result<Vec<Vec<String>>> {
        let text = self.text(path)?;
        let rows = text.lines().map(|line| line.split_whitespace().map(String::from).collect::<Vec<_>>());
        Ok(rows.filter(|row| !row.is_empty()).collect())
    }

    /// The first word of each line of a file.
    pub(crate) fn names(&mut self, path: &str) -> Result<Vec<String>> {
        Ok(self.table(path)?.into_iter().filter_map(|row| row.into_iter().next()).collect())
    }

    pub(crate) fn screens(&mut self) -> Result<Vec<u32>> {
        Ok(numbers(&self.names(&console_file("screens"))?))
    }

    /// No heads at all if the display server is not there.
    pub(crate) fn heads(&mut self) -> Vec<u32> {
        numbers(&self.system.list(VISUAL).unwrap_or_default())
    }

    pub(crate) fn keymaps(&mut self) -> Result<Vec<String>> {
        let path = console_file("keymaps");
        self.system.list(&path).map_err(Error::from).within(path)
    }

    pub(crate) fn fonts(&mut self) -> Result<Vec<FontInfo>> {
        let font = |row: Vec<String>| match <[String; 4]>::try_from(row) {
            Ok([name, size, glyphs, origin]) => {
                Some(FontInfo { name, size, glyphs, built_in: origin == "builtin" })
            }
            Err(_) => None,
        };
        Ok(self.table(&console_file("font-list"))?.into_iter().filter_map(font).collect())
    }

    /// The screen map in the file at `path`, unless it is the default one.
    pub(crate) fn screen_map(&mut self, path: &str) -> Result<Option<Vec<u8>>> {
        Ok(Some(self.bytes(path)?).filter(|map| !map.iter().copied().eq(0..=255)))
    }

    pub(crate) fn adapter(&mut self, head: u32) -> Result<Report> {
        let mut facts = Vec::new();
        for name in ["id", "mode", "power"] {
            facts.push((name.into(), self.value(&head_file(head, name))?));
        }
        let info = self.table(&head_file(head, "info"))?;
        facts.extend(info.iter().map(|words| (words[0].clone(), words[1..].join(" "))));
        Ok(Report(facts))
    }

    /// The screen to act on: the one chosen, else standard input, else the one with the focus.
    pub(crate) fn screen(&mut self) -> Result<u32> {
        if let Some(screen) = self.chosen_screen {
            return existing_screen(screen, &self.screens()?).within("--screen");
        }
        match self.screen_behind(Stream::Input) {
            Some(screen) => Ok(screen),
            None => (self.value(&console_file("active"))?.parse())
                .map_err(|_| error!("no screen has the focus; name one with --screen")),
        }
    }

    pub(crate) fn screen_behind(&mut self, stream: Stream) -> Option<u32> {
        let path = self.system.path_of(stream)?;
        let prefixes = ["/scheme/tem/", "/scheme/fbcon/", "tem:", "fbcon:"];
        let rest = prefixes.iter().find_map(|prefix| path.strip_prefix(prefix))?;
        rest.trim_start_matches('/').split('/').next()?.parse().ok()
    }

    /// The head that shows `screen`; the first of them if it is mirrored.
    pub(crate) fn head_of(&mut self, screen: u32) -> u32 {
        self.value(&screen_file(screen, "head")).ok().and_then(|head| head.parse().ok()).unwrap_or(0)
    }

    pub(crate) fn print(&mut self, output: impl AsRef<[u8]>) -> Result<()> {
        self.system.print(Stream::Output, output.as_ref()).map_err(Error::from).within("standard output")
    }

    pub(crate) fn warn(&mut self, error: &Error) {
        // There is nowhere left to report that this failed.
        let _ = self.system.print(Stream::Errors, format!("consctl: {error}\n").as_bytes());
    }
}

fn numbers(names: &[String]) -> Vec<u32> {
    names.iter().filter_map(|name| name.parse().ok()).collect()
}

pub(crate) fn existing_screen(screen: u32, screens: &[u32]) -> Result<u32> {
    if !screens.contains(&screen) {
        bail!("there is no screen {screen}; choose {}", choices(screens));
    }
    Ok(screen)
}

/// `a, b or c`.
pub(crate) fn choices(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [] => "nothing: there are none".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
