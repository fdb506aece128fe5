//! What a keymap says about one key.

use alloc::vec::Vec;
use core::fmt;

use super::Action;
use crate::text::{after, lookup, name_of, number, number_in};
use crate::{Error, Locks, key_name};

/// The columns of a key's line are numbered by the sum of these.
pub(crate) const SHIFT_COLUMN: usize = 1;
pub(crate) const CTRL_COLUMN: usize = 2;
pub(crate) const ALT_COLUMN: usize = 4;

/// XKB's four, and a Latin one beside them.
pub(super) const MAX_GROUPS: u8 = 5;
/// A key's line for the second group has its number plus this.
const SECOND_GROUP: u8 = 128;

pub(super) const LOCK_FLAGS: [(&str, Locks); 4] =
    [("O", Locks::empty()), ("C", Locks::CAPS), ("N", Locks::NUM), ("B", Locks::CAPS.union(Locks::NUM))];

bitflags::bitflags! {
    /// The states of the keyboard that no column stands for.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Conditions: u8 {
        const CAPS = 1;
        const NUM = 2;
        const LEVEL5 = 4;
        const ALT = 8;
        const SUPER = 16;
    }
}

pub(super) const CONDITIONS: [(&str, Conditions); 5] = [
    ("caps", Conditions::CAPS),
    ("num", Conditions::NUM),
    ("level5", Conditions::LEVEL5),
    ("alt", Conditions::ALT),
    ("super", Conditions::SUPER),
];

/// A key in one group. Groups are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub group: u8,
    pub key: u8,
}

/// The first word of a key's line, such as `030`, `capslock` or `030+group3+caps`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub place: Place,
    pub conditions: Conditions,
}

impl Label {
    pub(super) fn parse(word: &str) -> Result<Self, Error> {
        let mut parts = word.split('+');
        let key = parts.next().unwrap_or_default();
        let code = match number(key) {
            Some(_) => number_in(key, 0..=u8::MAX, "a key's number")?,
            None => key_name::parse(key)?.0,
        };
        let place = Place { group: code / SECOND_GROUP, key: code % SECOND_GROUP };
        let mut label = Self { place, conditions: Conditions::empty() };
        for part in parts {
            match (lookup(&CONDITIONS, part), after("group", part)) {
                (Some(condition), _) => label.conditions |= condition,
                (_, Some(digits)) => label.place.group = number_in(digits, 1..=MAX_GROUPS, "a group")? - 1,
                _ => return Err(Error::expected("caps, num, level5, alt, super or groupN after +", part)),
            }
        }
        Ok(label)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place { group: group @ (0 | 1), key } => write!(f, "{:03}", key + group * SECOND_GROUP)?,
            Place { group, key } => write!(f, "{key:03}+group{}", group + 1)?,
        }
        let mut names = CONDITIONS.iter().filter(|entry| self.conditions.contains(entry.1));
        names.try_for_each(|(name, _)| write!(f, "+{name}"))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct KeyLine {
    pub actions: [Action; 8],
    /// The locks that invert Shift for this key.
    pub locks: Locks,
}

impl fmt::Display for KeyLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for action in &self.actions {
            write!(f, "{:6} ", alloc::format!("{action}"))?;
        }
        f.write_str(name_of(&LOCK_FLAGS, &self.locks).unwrap_or("O"))
    }
}

/// A key's usual line, and those that take its place under some conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct KeyDefinition {
    pub usual: KeyLine,
    special: Vec<(Conditions, KeyLine)>,
}

impl KeyDefinition {
    /// The last line whose conditions all hold.
    pub(crate) fn line(&self, state: Conditions) -> &KeyLine {
        let special = self.special.iter().rfind(|entry| state.contains(entry.0));
        special.map_or(&self.usual, |entry| &entry.1)
    }

    /// The action with no modifier and no lock.
    pub(crate) fn plain(&self) -> &Action {
        &self.usual.actions[0]
    }

    /// A line without conditions starts the key afresh.
    pub(super) fn define(&mut self, conditions: Conditions, line: KeyLine) {
        self.special.retain(|entry| !conditions.is_empty() && entry.0 != conditions);
        match conditions.is_empty() {
            true => self.usual = line,
            false => self.special.push((conditions, line)),
        }
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = (Conditions, &KeyLine)> {
        let special = self.special.iter().map(|(conditions, line)| (*conditions, line));
        [(Conditions::empty(), &self.usual)].into_iter().chain(special)
    }

    pub(super) fn lines_mut(&mut self) -> impl Iterator<Item = &mut KeyLine> {
        [&mut self.usual].into_iter().chain(self.special.iter_mut().map(|entry| &mut entry.1))
    }
}
