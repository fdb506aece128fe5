//! XKB's options, as changes to the keys of any layout.

use alloc::vec::Vec;

use super::controls::with_ctrl;
use super::key::CONDITIONS;
use super::parse::{self, GROUP_LIGHT};
use super::{
    ALT_COLUMN, Action, CTRL_COLUMN, KeyDefinition, KeyLine, Keymap, Label, Modifier, Place, SHIFT_COLUMN,
};
use crate::text::{first_word, lookup};
use crate::{Error, ErrorKind, KeyCode, Locks, key_name};

const OPTIONS: &str = include_str!("../../keymaps/options.txt");

impl Keymap {
    /// The XKB options that [`Self::named`] takes.
    pub fn options() -> impl Iterator<Item = &'static str> {
        entries().map(|entry| entry.0)
    }

    /// Says why an option cannot be had.
    pub fn check_option(option: &str) -> Result<(), Error> {
        changes_of(option).map(|_| ())
    }
}

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    OPTIONS.lines().filter(|line| !line.starts_with('#')).map(first_word)
}

fn changes_of(option: &str) -> Result<&'static str, Error> {
    match entries().find(|entry| entry.0.eq_ignore_ascii_case(option)) {
        Some((_, changes)) => Ok(changes),
        None if option.eq_ignore_ascii_case("terminate:ctrl_alt_bksp") => {
            Err(Error::new(ErrorKind::Invalid, "terminate:ctrl_alt_bksp ends an X server, and there is none"))
        }
        None => Err(Error::expected("an option that 'consctl keymap list options' shows", option)),
    }
}

pub(super) fn apply(options: &[&str], keymap: &mut Keymap) -> Result<(), Error> {
    let mut changes = Vec::new();
    for option in options {
        for change in changes_of(option)?.split(' ') {
            changes.extend(change.split_once('='));
            if let Some((key, other)) = change.split_once('<') {
                copy_key(keymap, key_name::parse(key)?, key_name::parse(other)?);
            }
        }
    }
    // Whole keys come first, so that the order of the options does not matter.
    changes.sort_by_key(|change| change.0.contains('+'));
    for (target, value) in changes {
        match target.split_once('+') {
            None if target == GROUP_LIGHT => keymap.group_light |= parse::lights(value)?,
            None => replace_key(keymap, Label::parse(target)?, &value.parse()?),
            Some((modifier, key)) => {
                let (code, action) = (key_name::parse(key)?.0, value.parse()?);
                for (_, key) in keymap.keys.iter_mut().filter(|(place, _)| place.key == code) {
                    change_combination(key, modifier, &action);
                }
            }
        }
    }
    Ok(())
}

fn copy_key(keymap: &mut Keymap, KeyCode(key): KeyCode, KeyCode(other): KeyCode) {
    let originals = keymap.keys.iter().filter(|(place, _)| place.key == other);
    let copies: Vec<_> =
        originals.map(|(place, original)| (Place { key, ..*place }, original.clone())).collect();
    keymap.keys.retain(|place, _| place.key != key);
    keymap.keys.extend(copies);
}

fn replace_key(keymap: &mut Keymap, label: Label, action: &Action) {
    keymap.keys.retain(|place, _| place.key != label.place.key);
    let mut line = KeyLine { actions: Default::default(), locks: Locks::empty() };
    fill(&mut line, action, |_| true);
    keymap.define(label, line);
}

fn change_combination(key: &mut KeyDefinition, modifier: &str, action: &Action) {
    // AltGr is never Alt, so it is no half of Alt+Shift.
    if *action == Action::GroupLock && key.plain().modifier().is_some_and(|(kind, _)| kind == Modifier::AltGr)
    {
        return;
    }
    if let Some(condition) = lookup(&CONDITIONS, modifier) {
        let mut line = key.line(condition).clone();
        fill(&mut line, action, |column| column & SHIFT_COLUMN == 0);
        return key.define(condition, line);
    }
    let is_chosen = |column: usize| match modifier {
        "shift" => column & SHIFT_COLUMN != 0,
        "ctrl" => column & CTRL_COLUMN != 0,
        _ if *action == Action::Compose => column & ALT_COLUMN != 0,
        _ => column & !CTRL_COLUMN == ALT_COLUMN,
    };
    key.lines_mut().for_each(|line| fill(line, action, is_chosen));
}

fn fill(line: &mut KeyLine, action: &Action, is_chosen: impl Fn(usize) -> bool) {
    for column in (0..line.actions.len()).filter(|&column| is_chosen(column)) {
        line.actions[column] = if column & CTRL_COLUMN == 0 { action.clone() } else { with_ctrl(action) };
    }
}
