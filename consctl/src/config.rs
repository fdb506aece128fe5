//! The configuration: one TOML file, or the console's variables in an `rc.conf`.

mod document;
mod rc_conf;
mod show;
mod toml_file;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use tem_input::text;

pub(crate) use self::show::show;
use crate::console::Console;
use crate::error::{Context, Error, Result};
use crate::plan::Plan;
use crate::search::Found;
use crate::transaction::Change;

/// The version of the format that is written, and the newest that is read.
const VERSION: u32 = 1;

/// What a file asks for: the changes of each good entry, and what is wrong with each other one.
#[derive(Default)]
pub(crate) struct Configuration {
    pub entries: Vec<Vec<Change>>,
    /// In the order of their lines.
    pub problems: Vec<(usize, Error)>,
}

/// Gathers a [`Configuration`], entry by entry.
struct Reader<'a, 'b, 'c> {
    plan: Plan<'a, 'b>,
    path: &'c str,
    configuration: Configuration,
}

impl Reader<'_, '_, '_> {
    fn subject(&self, line: usize, name: impl Display) -> String {
        format!("{}: line {line}: {name}", self.path)
    }

    /// Plans one entry. A bad one becomes a problem, and the others go on.
    fn entry(&mut self, line: usize, name: impl Display, request: impl FnOnce(&mut Plan) -> Result<()>) {
        let result = self.plan.about(self.subject(line, name), request);
        let changes = core::mem::take(&mut self.plan.changes);
        match result {
            Ok(()) if changes.is_empty() => {}
            Ok(()) => self.configuration.entries.push(changes),
            Err(error) => self.configuration.problems.push((line, error)),
        }
    }

    fn problem(&mut self, line: usize, error: Error) {
        self.configuration.problems.push((line, error.within(format_args!("{}: line {line}", self.path))));
    }
}

/// Reads a configuration and checks it against the console, if there is one. Nothing is changed.
pub(crate) fn read(console: &mut Console, file: &Found, as_rc_conf: bool) -> Result<Configuration> {
    let text = text::decode(&file.content).map_err(Error::new).within(&file.path)?;
    let mut reader =
        Reader { plan: Plan::new(console), path: &file.path, configuration: Configuration::default() };
    if as_rc_conf || rc_conf::recognise(&file.path, &text) {
        rc_conf::read(&mut reader, &text);
    } else {
        toml_file::read(&mut reader, &text).within(&file.path)?;
    }
    let mut configuration = reader.configuration;
    configuration.problems.sort_by_key(|(line, _)| *line);
    configuration.problems.dedup();
    Ok(configuration)
}
