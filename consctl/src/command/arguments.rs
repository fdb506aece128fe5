//! A subcommand's words and options.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::console::choices;
use crate::error::{Error, Quoted, Result, bail, error};
use crate::suggest;

/// What a subcommand takes.
pub(super) struct Usage {
    pub name: &'static str,
    /// Its options that take a value.
    pub valued: &'static [&'static str],
    pub switches: &'static [&'static str],
    pub help: &'static str,
}

pub(super) struct Arguments<'a> {
    command: &'static Usage,
    pub words: Vec<&'a str>,
    /// A switch has an empty value.
    pub options: Vec<(&'a str, &'a str)>,
    pub json: bool,
}

impl<'a> Arguments<'a> {
    pub(super) fn parse(command: &'static Usage, arguments: &[&'a str], json: bool) -> Result<Self> {
        let mut parsed = Self { command, words: Vec::new(), options: Vec::new(), json };
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            match argument.strip_prefix("--") {
                None => parsed.words.push(argument),
                Some("") => parsed.words.extend(arguments.by_ref()),
                Some(name) if command.switches.contains(&name) => parsed.options.push((name, "")),
                Some(option) => {
                    let (name, value) = option.split_once('=').map_or((option, None), |(n, v)| (n, Some(v)));
                    if !command.valued.contains(&name) {
                        let known =
                            command.valued.iter().chain(command.switches).chain(&["screen", "json", "help"]);
                        let advice = suggest::choose(argument, known.map(|name| format!("--{name}")));
                        bail!("{}: unknown option {}; {advice}", command.name, Quoted(argument));
                    }
                    let missing = || error!("{}: --{name} needs a value", command.name);
                    parsed.options.push((name, value.or_else(|| arguments.next()).ok_or_else(missing)?));
                }
            }
        }
        Ok(parsed)
    }

    pub(super) fn option(&self, name: &str) -> Option<&'a str> {
        self.options.iter().rfind(|(given, _)| *given == name).map(|(_, value)| *value)
    }

    /// Refuses the options that the chosen action would ignore.
    pub(super) fn allow(&self, allowed: &[&str]) -> Result<()> {
        match self.options.iter().find(|(name, _)| !allowed.contains(name)) {
            Some((name, _)) => bail!("{}: --{name} does not go with this; {}", self.subject(), self.forms()),
            None => Ok(()),
        }
    }

    /// The command as it was typed, less its options.
    pub(super) fn subject(&self) -> String {
        self.words.iter().fold(self.command.name.into(), |text, word| format!("{text} {word}"))
    }

    pub(super) fn usage(&self) -> Error {
        error!("{}: wrong arguments; {}", self.subject(), self.forms())
    }

    /// The usage lines that open the command's help; only those of the action typed, if it is one.
    fn forms(&self) -> String {
        let usage = self.command.help.lines().skip(1).take_while(|line| !line.is_empty());
        let forms = usage.filter_map(|line| line.trim().strip_prefix("consctl ")?.split("  ").next());
        let action = self.words.first().copied();
        let typed = forms.clone().filter(|form| form.split(' ').nth(1) == action && action.is_some());
        match typed.clone().next() {
            Some(_) => format!("use {}", choices(typed.map(Quoted))),
            None => format!("use {}", choices(forms.map(Quoted))),
        }
    }
}
