//! Finding a setting in the console's table by the name that a user gives it.

use alloc::string::String;

use tem_settings::{ALL, Scope, Setting};

use crate::error::{Quoted, Result, error};
use crate::suggest;

/// The highest screen number.
pub(crate) const MAX_SCREEN: u32 = tem_settings::MAX_SCREENS as u32;

/// A name as the table spells it.
pub(crate) fn normalise(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "-").replace('/', ".").replace("colour", "color")
}

/// The names that `rc.conf` has for settings.
const BSD_NAMES: [(&str, &str); 4] =
    [("keyrate", "keyboard.repeat"), ("keybell", "bell"), ("blanktime", "blank"), ("scrnmap", "screenmap")];

pub(crate) fn lookup(name: &str) -> Option<&'static Setting> {
    let typed = normalise(name);
    let wanted = BSD_NAMES.iter().find(|(bsd, _)| *bsd == typed).map_or(typed.as_str(), |(_, ours)| ours);
    ALL.iter()
        .copied()
        .find(|s| wanted == s.name() || wanted.split_once('.') == Some((s.scope.name(), s.key)))
}

pub(crate) fn find(name: &str) -> Result<&'static Setting> {
    // The keyboard driver's copies of two settings are not what anybody means.
    let names = ALL.iter().filter(|s| s.lasting || s.scope != Scope::Ps2).map(|s| s.name());
    lookup(name).ok_or_else(|| match suggest::nearest(&normalise(name), names) {
        Some(nearest) => error!("unknown setting {}; did you mean {nearest}?", Quoted(name)),
        None => error!("unknown setting {}; 'consctl list settings' lists them", Quoted(name)),
    })
}
