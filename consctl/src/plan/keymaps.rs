//! Loading and choosing keyboard layouts.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Plan, check_name};
use crate::console::{choices, console_file};
use crate::error::{Error, Result, bail};
use crate::search;
use crate::transaction::{Undo, Write};

impl Plan<'_, '_> {
    /// The name of the layout that `name` stands for, loading its file if the console does not have it.
    pub(super) fn keymap(&mut self, name: &str) -> Result<String> {
        let built_in = || tem_input::Keymap::builtin_names().map(String::from).collect();
        let known: Vec<String> = self.keymaps.clone().unwrap_or_else(built_in);
        let among = |name: &str| known.iter().find(|known| known.eq_ignore_ascii_case(name)).cloned();
        if let Some(known) = among(name) {
            return Ok(known);
        }
        match search::KEYMAP.find(self.console.system, name, None)? {
            Some(file) => self.load_keymap(&keymap_name(&file.path), &file.content),
            // rc.conf names the common layouts by their files: de.kbd, us.iso.kbd.
            None => match among(name.split('.').next().unwrap_or(name)).filter(|_| name.ends_with(".kbd")) {
                Some(known) => Ok(known),
                None => bail!("{}; the layouts are {}", search::KEYMAP.not_found(), choices(&known)),
            },
        }
    }

    pub(crate) fn load_keymap(&mut self, name: &str, file: &[u8]) -> Result<String> {
        check_name(name)?;
        let content = crate::format::gzip::unwrap(file)?.into_owned();
        tem_input::Keymap::parse(&content).map_err(Error::new)?;
        let built_in = || tem_input::Keymap::builtin_names().map(String::from).collect();
        let known = self.keymaps.get_or_insert_with(built_in);
        let path = console_file(format_args!("keymaps/{name}"));
        let undo = match known.iter().any(|known| known == name) {
            true => Undo::WriteBack,
            false => {
                known.push(name.into());
                Undo::Write(Write::set(path.clone(), "delete"))
            }
        };
        self.push(Write::Store { path, content }, undo);
        Ok(name.into())
    }
}

/// What a layout from this file is called. It keeps its extension where a built-in one has the bare name.
pub(crate) fn keymap_name(path: &str) -> String {
    let name = search::KEYMAP.name_of(path);
    match tem_input::Keymap::builtin_names().any(|built_in| built_in.eq_ignore_ascii_case(&name)) {
        true => format!("{name}.kbd"),
        false => name,
    }
}
