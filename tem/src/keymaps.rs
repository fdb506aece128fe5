//! The keyboard layouts: those built in, and those loaded.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::{EBUSY, ENOENT, ENOSPC, EPERM};
use tem_input::Keymap;

use crate::console::Console;
use crate::system::System;
use crate::{refusals, values};

const MAX_KEYMAPS: usize = 64;

pub(crate) struct Keymaps {
    pub(crate) current: String,
    pub(crate) loaded: BTreeMap<String, Keymap>,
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
        self.loaded.get(name).cloned().or_else(|| Keymap::builtin(name)).ok_or_else(|| {
            Refusal::new(ENOENT, format!("no such layout; there are: {}", self.names().join(", ")))
        })
    }

    pub(crate) fn check_name(&self, name: &str) -> Result<()> {
        values::name(name)?;
        if Keymap::builtin_names().any(|builtin| builtin == name) {
            return Err(Refusal::new(EPERM, format!("the layout {name} is built in")));
        }
        if self.loaded.len() >= MAX_KEYMAPS && !self.loaded.contains_key(name) {
            return Err(Refusal::new(ENOSPC, format!("at most {MAX_KEYMAPS} layouts can be loaded")));
        }
        Ok(())
    }
}

impl Console {
    pub(crate) fn use_keymap(&mut self, name: &str) -> Result<()> {
        self.input.set_keymap(self.keymaps.get(name)?);
        self.keymaps.current = name.into();
        Ok(())
    }

    pub(crate) fn delete_keymap(&mut self, system: &mut dyn System, name: &str) -> Result<()> {
        if self.keymaps.current == name {
            return Err(Refusal::new(EBUSY, format!("the layout {name} is in use")));
        }
        self.keymaps.loaded.remove(name).ok_or(Refusal::new(ENOENT, "no such layout is loaded"))?;
        self.save_console(system);
        self.keep(system, &format!("keymap.{name}"), Ok(Vec::new()));
        Ok(())
    }

    pub(crate) fn load_keymap(&mut self, system: &mut dyn System, name: &str, file: &[u8]) -> Result<()> {
        self.keymaps.check_name(name)?;
        let keymap = Keymap::parse(file).map_err(refusals::of_input)?;
        system.store(&format!("keymap.{name}"), keymap.to_string().as_bytes())?;
        self.keymaps.loaded.insert(name.into(), keymap);
        if self.keymaps.current == name { self.use_keymap(name) } else { Ok(()) }
    }
}
