//! From paths to files, and the directories.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::Entry;
use tem_input::MAX_KEYMAP_BYTES;
use tem_settings::Scope;

use super::file::{Form, Listed};
use super::rights::Rights;
use super::{console, defaults, screen};
use crate::console::State;
use crate::numbers::ScreenId;

/// The name under which getty finds the screens.
pub(crate) const GETTY_SCHEME: &str = "fbcon";
const DIRECTORIES: [&str; 5] = ["defaults", "fonts", "keymaps", "keyboard", "mouse"];

/// The file that a path comes to. A font or a layout need not exist yet.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Screen(ScreenId, Listed<screen::Kind>),
    Console(Listed<console::Kind>),
    Default(Listed<defaults::Kind>),
    Font(&'a str),
    Keymap(&'a str),
}

impl Target<'_> {
    pub(super) fn nature(self) -> (Rights, Form) {
        match self {
            Self::Screen(_, listed) => (listed.rights, listed.form),
            Self::Console(listed) => (listed.rights, listed.form),
            Self::Default(listed) => (listed.rights, listed.form),
            Self::Font(_) => (Rights::SHARED, Form::Document(tem_font::MAX_BYTES)),
            Self::Keymap(_) => (Rights::SHARED, Form::Document(MAX_KEYMAP_BYTES)),
        }
    }

    pub(super) fn screen(self) -> Option<ScreenId> {
        match self {
            Self::Screen(screen, _) => Some(screen),
            _ => None,
        }
    }
}

fn screen_named(state: State<'_>, name: &str) -> Option<ScreenId> {
    match name.as_bytes() {
        b"current" => state.seat.focus().active(),
        [b'1'..=b'9', ..] => name.parse().ok().filter(|&screen| state.screens.get(screen).is_some()),
        _ => None,
    }
}

pub(super) fn resolve<'a>(state: State<'_>, scheme: &str, path: &'a str) -> Option<Target<'a>> {
    fn find<Kind>(mut files: impl Iterator<Item = Listed<Kind>>, name: &str) -> Option<Listed<Kind>> {
        files.find(|listed| listed.name == name)
    }
    if scheme == GETTY_SCHEME {
        return Some(Target::Screen(screen_named(state, path)?, screen::GETTYS_TTY));
    }
    let in_console = |scope, name| find(console::files(scope), name).map(Target::Console);
    match path.split_once('/') {
        None => in_console(Scope::Console, path),
        Some(("keyboard", name)) => in_console(Scope::Keyboard, name),
        Some(("mouse", name)) => in_console(Scope::Mouse, name),
        Some(("defaults", name)) => find(defaults::files(), name).map(Target::Default),
        Some(("fonts", name)) => Some(Target::Font(name)),
        Some(("keymaps", name)) => Some(Target::Keymap(name)),
        Some((number, name)) => {
            Some(Target::Screen(screen_named(state, number)?, find(screen::files(), name)?))
        }
    }
}

/// The entries of a directory, if the path is one.
pub(super) fn list(state: State<'_>, scheme: &str, path: &str) -> Option<Vec<Entry>> {
    let numbers = state.screens.iter().map(|screen| screen.id().to_string());
    if scheme == GETTY_SCHEME {
        return path.is_empty().then(|| numbers.map(Entry::file).collect());
    }
    Some(match path {
        "" => {
            let current = state.seat.focus().active().map(|_| "current");
            let directories = numbers.chain(current.into_iter().chain(DIRECTORIES).map(String::from));
            directories.map(Entry::directory).chain(sorted(console::files(Scope::Console))).collect()
        }
        "defaults" => sorted(defaults::files()),
        "fonts" => state.screens.fonts().all().map(|font| Entry::file(font.name())).collect(),
        "keymaps" => state.seat.keymaps().names().into_iter().map(Entry::file).collect(),
        "keyboard" => sorted(console::files(Scope::Keyboard)),
        "mouse" => sorted(console::files(Scope::Mouse)),
        _ if path.contains('/') => return None,
        number => screen_named(state, number).map(|_| sorted(screen::files()))?,
    })
}

fn sorted<Kind>(files: impl Iterator<Item = Listed<Kind>>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = files.map(|listed| Entry::file(listed.name)).collect();
    entries.sort_unstable();
    entries.dedup();
    entries
}
