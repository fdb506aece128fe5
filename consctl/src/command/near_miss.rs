//! Advice for a command line that vidcontrol's grammar refuses, but that is right for another part of consctl.

use alloc::format;
use alloc::string::String;

use crate::console::Console;
use crate::error::Quoted;
use crate::plan::Plan;
use crate::{kbdcontrol, settings};

/// A message to give in place of vidcontrol's own.
pub(super) fn advice(console: &mut Console, arguments: &[&str]) -> Option<String> {
    let line = arguments.join(" ");
    let first = arguments.first()?;
    if !first.starts_with('-') {
        let name = first.split('=').next().unwrap_or(first);
        let command = if arguments.len() == 1 && name == *first { "get" } else { "set" };
        settings::lookup(name)?;
        return Some(format!("{} is a setting; did you mean 'consctl {command} {line}'?", Quoted(name)));
    }
    let keyboard = kbdcontrol::CommandLine::parse(arguments).ok().filter(|line| !line.prints())?;
    let mut plan = Plan::new(console);
    keyboard.plan(&mut plan).ok().filter(|()| !plan.changes.is_empty())?;
    Some(format!(
        "{line}: these are kbdcontrol's flags, not vidcontrol's; did you mean 'consctl kbdcontrol {line}'?"
    ))
}
