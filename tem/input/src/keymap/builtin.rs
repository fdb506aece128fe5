//! The built-in layouts. Each file but `us.kbd` holds only the keys that differ from that one.

use super::Keymap;
use crate::text::lookup;

macro_rules! layouts {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../keymaps/", $name, ".kbd")))),*]
    };
}

const LAYOUTS: &[(&str, &str)] = &layouts!("be" "br" "ch" "colemak" "cz" "de" "dk" "dvorak" "es" "fi" "fr" "it" "no" "pl" "pt" "ru" "se" "ua" "uk" "us");

impl Keymap {
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        LAYOUTS.iter().map(|layout| layout.0)
    }

    pub fn builtin(name: &str) -> Option<Self> {
        let differences = lookup(LAYOUTS, name)?;
        let mut keymap = Self::default();
        keymap.define(differences).ok()?;
        Some(keymap)
    }
}

impl Default for Keymap {
    /// The US layout.
    fn default() -> Self {
        let mut keymap = Self::empty();
        keymap.define(lookup(LAYOUTS, "us").unwrap_or_default()).expect("the US layout is valid");
        keymap
    }
}
