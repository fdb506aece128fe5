//! Telling what kind of configuration a file is. Its content decides; its name only settles doubts.

use tem_settings::Scope;

use super::shell::Command;
use super::{palette, script, wscons};
use crate::error::{Result, bail};
use crate::settings;

#[derive(Clone, Copy)]
pub(super) enum Form {
    Toml,
    /// Lines of `NAME=VALUE`.
    Script,
    WsconsConf,
    Palette,
}

const SCRIPT_NAMES: [&str; 7] =
    ["rc.conf", "loader.conf", "sysctl.conf", "wsconsctl.conf", "vconsole.conf", "keyboard", "console-setup"];

pub(super) fn of(path: &str, text: &str, commands: &[Command]) -> Result<Form> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let is_named_script =
        SCRIPT_NAMES.iter().any(|script| name.starts_with(script)) && !name.ends_with(".toml");
    let assignments = || commands.iter().filter_map(|command| Some((command, command.assignment()?.0)));
    // TOML's habit, and an error to a shell.
    let has_blank = |command: &Command, name: &str| {
        command.text.strip_prefix(name).is_some_and(|rest| !rest.starts_with('='))
    };
    let is_variable = |name: &str| script::is_ours(name.to_ascii_lowercase().trim_end_matches('+'));
    let has_variable = assignments().any(|(_, name)| is_variable(name));
    let has_bare_setting = assignments().any(|(command, name)| {
        has_blank(command, name) && !is_variable(name) && settings::lookup(name).is_some()
    });
    let plain_assignments = assignments().filter(|(command, name)| !has_blank(command, name)).count();
    let has_heading = text.lines().any(|line| heading(line).is_some());
    let statements = commands.iter().filter(|command| wscons::is_statement(command)).count();

    Ok(match () {
        () if text.lines().filter_map(heading).any(is_our_table) => Form::Toml,
        () if !is_named_script && (has_version(text) || has_bare_setting) => Form::Toml,
        () if palette::recognise(text) => Form::Palette,
        () if statements * 2 > commands.len() || name.starts_with("wscons.conf") && statements > 0 => {
            Form::WsconsConf
        }
        () if commands.is_empty() && name.ends_with(".toml") => Form::Toml,
        () if is_named_script || commands.is_empty() => Form::Script,
        () if !has_heading && has_variable && assignments().count() * 4 >= commands.len() => Form::Script,
        () if !has_heading && plain_assignments * 2 > commands.len() => Form::Script,
        () => bail!(
            "this is no configuration that consctl knows; it reads TOML that starts with 'version = 1', rc.conf, \
             loader.conf, wscons.conf, wsconsctl.conf, vconsole.conf, Debian's keyboard and console-setup, \
             and setvtrgb's palettes"
        ),
    })
}

/// The first name in a table's heading. A shell's `[ -f file ]` has none.
fn heading(line: &str) -> Option<&str> {
    let inside = line.trim_start().strip_prefix('[')?.trim_start_matches(['[', ' ', '"']);
    let name = inside.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
    name.starts_with(|c: char| c.is_ascii_alphabetic()).then_some(name)
}

fn is_our_table(name: &str) -> bool {
    Scope::ALL
        .map(Scope::name)
        .iter()
        .chain(&["font", "keymap"])
        .any(|table| table.eq_ignore_ascii_case(name))
}

/// Whether `version` is given a whole number before any table.
fn has_version(text: &str) -> bool {
    let mut assignments =
        text.lines().take_while(|line| heading(line).is_none()).filter_map(|line| line.split_once('='));
    assignments.any(|(name, value)| {
        let value = value.split('#').next().unwrap_or_default().trim().trim_matches(['"', '\'']);
        let name = name.trim();
        // Other systems' scripts have a VERSION of their own.
        name.eq_ignore_ascii_case("version")
            && (value == "1" || name == "version" && value.parse::<f32>().is_ok())
    })
}
