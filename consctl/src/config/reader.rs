//! What the readers of every kind of configuration share: entries become changes, or problems with a line.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use crate::console::Console;
use crate::error::{Error, Quoted, Result};
use crate::plan::Plan;
use crate::transaction::Change;

/// What a file asks for: the changes of each good entry, and what is wrong with each other one.
#[derive(Default)]
pub(crate) struct Configuration {
    /// The file's name in messages.
    pub name: String,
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
        configuration.name = self.path.into();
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
        self.entry_with_value(line, name, "", request);
    }

    /// As [`Self::entry`]. A message that quotes nothing of `value` gets it in front.
    pub(super) fn entry_with_value(
        &mut self,
        line: usize,
        name: impl Display,
        value: &str,
        request: impl FnOnce(&mut Plan) -> Result<()>,
    ) {
        let subject = self.subject(line, name);
        let result =
            self.plan.about(subject.clone(), |plan| request(plan).map_err(|error| error.quoting(value)));
        let mut changes = core::mem::take(&mut self.plan.changes);
        // A server's refusal never quotes.
        for change in changes.iter_mut().filter(|change| change.subject == subject && !value.is_empty()) {
            change.subject = format!("{subject}: {}", Quoted(value));
        }
        match result {
            Ok(()) if changes.is_empty() => {}
            Ok(()) => self.configuration.entries.push(changes),
            Err(error) => self.configuration.problems.push((line, error)),
        }
    }

    pub(super) fn problem(&mut self, line: usize, error: Error) {
        self.configuration.problems.push((line, error.within(format_args!("{}: line {line}", self.path))));
    }

    pub(super) fn note(&mut self, line: usize, message: impl Display) {
        self.plan.subject = format!("{}: line {line}", self.path);
        self.plan.note(message);
    }

    /// A note on the whole file, unless it has problems.
    pub(super) fn note_if_clean(&mut self, message: &str) {
        if self.configuration.problems.is_empty() {
            self.plan.subject = self.path.into();
            self.plan.note(message);
        }
    }
}
