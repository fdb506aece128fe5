//! What the readers of every kind of configuration share: entries become changes, or problems with a line.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use crate::console::Console;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::transaction::Change;

/// What a file asks for: the changes of each good entry, and what is wrong with each other one.
#[derive(Default)]
pub(crate) struct Configuration {
    pub entries: Vec<Vec<Change>>,
    /// In the order of their lines.
    pub problems: Vec<(usize, Error)>,
}

/// Gathers a [`Configuration`], entry by entry.
pub(super) struct Reader<'a, 'b, 'c> {
    pub plan: Plan<'a, 'b>,
    path: &'c str,
    configuration: Configuration,
}

impl<'a, 'b, 'c> Reader<'a, 'b, 'c> {
    /// `path` is the file's name in messages.
    pub(super) fn new(console: &'a mut Console<'b>, path: &'c str) -> Self {
        Self { plan: Plan::new(console), path, configuration: Configuration::default() }
    }

    pub(super) fn finish(self) -> Configuration {
        let mut configuration = self.configuration;
        configuration.problems.sort_by_key(|(line, _)| *line);
        configuration.problems.dedup();
        configuration
    }

    fn subject(&self, line: usize, name: impl Display) -> String {
        format!("{}: line {line}: {name}", self.path)
    }

    /// Plans one entry. A bad one becomes a problem, and the others go on.
    pub(super) fn entry(
        &mut self,
        line: usize,
        name: impl Display,
        request: impl FnOnce(&mut Plan) -> Result<()>,
    ) {
        let result = self.plan.about(self.subject(line, name), request);
        let changes = core::mem::take(&mut self.plan.changes);
        match result {
            Ok(()) if changes.is_empty() => {}
            Ok(()) => self.configuration.entries.push(changes),
            Err(error) => self.configuration.problems.push((line, error)),
        }
    }

    pub(super) fn problem(&mut self, line: usize, error: Error) {
        self.configuration.problems.push((line, error.within(format_args!("{}: line {line}", self.path))));
    }
}
