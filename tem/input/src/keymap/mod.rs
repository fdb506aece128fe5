//! Layouts, as BSD `.kbd` text and as tables.

mod accent;
mod action;
mod builtin;
mod parse;
mod strings;
mod token;

use alloc::collections::BTreeMap;
use core::fmt;

pub(crate) use accent::{Accent, compose};
pub(crate) use action::{Action, Modifier};
pub(crate) use strings::Strings;

use crate::text::{each_line, first_word, name_of};
use crate::{Error, ErrorKind, KeyCode, Locks, key_name, text};

/// The longest `.kbd` file, or write to a setting.
pub const MAX_KEYMAP_BYTES: usize = 1 << 20;
/// A key's line for the second group has its number plus this.
const SECOND_GROUP: u8 = 128;

/// The columns of a key's line are numbered by the sum of these.
pub(crate) const SHIFT_COLUMN: usize = 1;
pub(crate) const CTRL_COLUMN: usize = 2;
pub(crate) const ALT_COLUMN: usize = 4;

const LOCK_FLAGS: [(&str, Locks); 4] =
    [("O", Locks::empty()), ("C", Locks::CAPS), ("N", Locks::NUM), ("B", Locks::CAPS.union(Locks::NUM))];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeyLine {
    pub actions: [Action; 8],
    /// The locks that invert Shift for this key.
    pub locks: Locks,
}

/// A layout. It is shown as `.kbd` text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keymap {
    keys: BTreeMap<u8, KeyLine>,
    accents: BTreeMap<Accent, accent::Table>,
    has_altgr: bool,
}

impl Keymap {
    /// Reads a `.kbd` file in any encoding that [`text::decode`] knows.
    ///
    /// Keys that it leaves out are those of the US layout, so that no file can take Enter away by omission.
    pub fn parse(file: &[u8]) -> Result<Self, Error> {
        if file.len() > MAX_KEYMAP_BYTES {
            let cause = format_args!("a keymap is at most {MAX_KEYMAP_BYTES} bytes long");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        let mut keymap = Self::default();
        match keymap.define(&text::decode(file)?)? {
            0 => Err(Error::new(ErrorKind::Invalid, "no key is defined: this is not a .kbd keymap")),
            _ => Ok(keymap),
        }
    }

    const fn empty() -> Self {
        Self { keys: BTreeMap::new(), accents: BTreeMap::new(), has_altgr: false }
    }

    /// Takes in the lines of `text`, and counts the keys and accents among them.
    fn define(&mut self, text: &str) -> Result<usize, Error> {
        let count = parse::definitions(text, self)?;
        self.find_altgr();
        Ok(count)
    }

    fn find_altgr(&mut self) {
        let is_altgr = |line: &KeyLine| matches!(line.actions[0], Action::Modifier(Modifier::AltGr, _));
        self.has_altgr = self.keys.values().any(is_altgr);
    }

    /// Whether a key is set apart for the Alt columns, which leaves the other Alt keys to programs.
    pub(crate) fn has_altgr(&self) -> bool {
        self.has_altgr
    }

    pub(crate) fn line(&self, key: KeyCode, second_group: bool) -> Option<&KeyLine> {
        if key.0 >= SECOND_GROUP {
            return None;
        }
        let second = second_group.then(|| self.keys.get(&(key.0 + SECOND_GROUP))).flatten();
        second.or_else(|| self.keys.get(&key.0))
    }

    /// What a dead key gives by itself.
    pub(crate) fn spacing(&self, accent: Accent) -> char {
        self.accents.get(&accent).map_or(accent.spacing(), |table| table.spacing)
    }

    /// The layout's own table comes first, then Unicode's.
    pub(crate) fn accented(&self, accent: Accent, base: char) -> Option<char> {
        let listed = self.accents.get(&accent).and_then(|table| table.pairs.get(&base));
        listed.copied().or_else(|| accent.on(base))
    }

    /// This keymap after key lines, `restore KEY` and `restore all`.
    pub(crate) fn updated(&self, text: &str, layout: &Self) -> Result<Self, Error> {
        let mut keymap = self.clone();
        each_line(text, |line| {
            match first_word(line) {
                (verb, _) if !verb.eq_ignore_ascii_case("restore") => {
                    _ = parse::definitions(line, &mut keymap)?
                }
                (_, what) if what.eq_ignore_ascii_case("all") => keymap.restore_all(layout),
                (_, key) => keymap.restore(key_name::parse(key)?.0, layout),
            }
            Ok(())
        })?;
        keymap.find_altgr();
        Ok(keymap)
    }

    fn restore_all(&mut self, layout: &Self) {
        if self != layout {
            self.clone_from(layout);
        }
    }

    fn restore(&mut self, number: u8, layout: &Self) {
        match layout.keys.get(&number) {
            Some(line) => self.keys.insert(number, line.clone()),
            None => self.keys.remove(&number),
        };
    }

    /// The lines that differ from those of `layout`.
    pub(crate) fn changes_from(&self, layout: &Self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            for (number, line) in
                self.keys.iter().filter(|(number, line)| layout.keys.get(number) != Some(line))
            {
                writeln!(f, "{number:03}  {line}")?;
            }
            for (accent, table) in
                self.accents.iter().filter(|(accent, table)| layout.accents.get(accent) != Some(table))
            {
                writeln!(f, "{} {table}", accent.name())?;
            }
            Ok(())
        })
    }
}

impl fmt::Display for Keymap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "#                                                     alt")?;
        writeln!(f, "#                         ctrl          alt    alt    ctrl")?;
        writeln!(f, "#key plain  shift  ctrl   shift  alt    shift  ctrl   shift  lock")?;
        self.changes_from(&Self::empty()).fmt(f)
    }
}

impl fmt::Display for KeyLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for action in &self.actions {
            write!(f, "{:6} ", alloc::format!("{action}"))?;
        }
        f.write_str(name_of(&LOCK_FLAGS, &self.locks).unwrap_or("O"))
    }
}
