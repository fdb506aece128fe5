//! The keyboard layouts: those built in, and those loaded.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::{EBUSY, ENOENT, ENOSPC, EPERM};
use tem_input::Keymap;

use crate::values;

const MAX_KEYMAPS: usize = 64;

pub(crate) struct Keymaps {
    current: String,
    loaded: BTreeMap<String, Keymap>,
}

impl Default for Keymaps {
    fn default() -> Self {
        Self { current: "us".into(), loaded: BTreeMap::new() }
    }
}

impl Keymaps {
    pub(crate) fn names(&self) -> Vec<String> {
        Keymap::builtin_names().map(String::from).chain(self.loaded.keys().cloned()).collect()
    }

    pub(crate) fn get(&self, name: &str) -> Result<Keymap> {
        match self.loaded.get(name) {
            Some(keymap) => Ok(keymap.clone()),
            None => {
                Keymap::named(name).map_err(|error| Refusal::new(ENOENT, format!("no such layout: {error}")))
            }
        }
    }

    pub(crate) fn check_name(&self, name: &str) -> Result<()> {
        values::check_name(name)?;
        if Keymap::builtin_names().any(|builtin| builtin == name) {
            return Err(Refusal::new(EPERM, format!("the layout {name} is built in")));
        }
        if self.loaded.len() >= MAX_KEYMAPS && !self.loaded.contains_key(name) {
            return Err(Refusal::new(ENOSPC, format!("at most {MAX_KEYMAPS} layouts can be loaded")));
        }
        Ok(())
    }

    /// The name of the layout in use.
    pub(crate) fn current(&self) -> &str {
        &self.current
    }

    pub(crate) fn loaded_names(&self) -> impl Iterator<Item = &str> {
        self.loaded.keys().map(String::as_str)
    }

    /// Gives the layout that is in use from now on.
    pub(super) fn select(&mut self, name: &str) -> Result<Keymap> {
        let keymap = self.get(name)?;
        self.current = name.into();
        Ok(keymap)
    }

    pub(super) fn insert(&mut self, name: &str, keymap: Keymap) {
        self.loaded.insert(name.into(), keymap);
    }

    pub(super) fn remove(&mut self, name: &str) -> Result<()> {
        if self.current == name {
            return Err(Refusal::new(EBUSY, format!("the layout {name} is in use")));
        }
        self.loaded.remove(name).map(drop).ok_or(Refusal::new(ENOENT, "no such layout is loaded"))
    }
}
