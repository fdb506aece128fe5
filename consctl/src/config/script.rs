//! A file of `NAME=VALUE` lines, from any of the systems that keep console settings so.
//!
//! Their variables have different names, so every file is read for all of them and none can be taken for another.

use super::reader::Reader;
use super::shell::{Command, Variables};
use super::{linux, loader_conf, rc_conf, wscons};
use crate::error::{Quoted, Result, bail, error};
use crate::{settings, suggest};

/// A shorter name is one slip away from too many other words.
const SHORTEST_MISSPELLING: usize = 6;

/// `name` is in lower case.
pub(super) fn is_ours(name: &str) -> bool {
    rc_conf::VARIABLES.contains(&name)
        || linux::VARIABLES.contains(&name)
        || loader_conf::is_ours(name)
        || wscons::is_ours(name)
}

pub(super) fn read(reader: &mut Reader, commands: &[Command]) -> Result<()> {
    let mut variables = Variables::gather(reader, commands, is_ours)?;
    report_strays(reader, commands);
    if variables.is_empty() {
        reader.note_if_clean("it has no console settings");
    }
    // Modes come before fonts, and a layout before changes to its keys.
    loader_conf::read(reader, &mut variables);
    linux::read(reader, &mut variables);
    rc_conf::read(reader, &mut variables);
    wscons::read_variables(reader, &mut variables);
    for appended in variables.take_all(|_| true) {
        appended.plan(reader, |_, _| bail!("+= is not read; give the whole value with ="));
    }
    Ok(())
}

/// Names what was meant for the console but would be passed over as another program's.
fn report_strays(reader: &mut Reader, commands: &[Command]) {
    for command in commands {
        let Some((name, _)) = command.assignment() else {
            let first = command.text.split([' ', '\t', ':']).next().unwrap_or_default();
            if is_ours(&first.to_ascii_lowercase()) {
                reader.problem(command.line, error!("{} is not NAME=VALUE", Quoted(&command.text)));
            }
            continue;
        };
        let lower = name.to_ascii_lowercase();
        if is_ours(lower.trim_end_matches('+')) {
            continue;
        }
        let is_slip = |known: &&&str| {
            known.len() >= SHORTEST_MISSPELLING
                && known.len().abs_diff(lower.len()) <= 1
                && suggest::edits(&lower, known) == 1
        };
        if settings::lookup(name).is_some() {
            let advice = "it belongs in a TOML file that starts with 'version = 1'";
            reader.problem(command.line, error!("{} is a setting, not a variable; {advice}", Quoted(name)));
        } else if let Some(known) = rc_conf::VARIABLES.iter().chain(linux::VARIABLES).find(is_slip) {
            reader.problem(command.line, error!("unknown variable {}; did you mean {known}?", Quoted(name)));
        }
    }
}
