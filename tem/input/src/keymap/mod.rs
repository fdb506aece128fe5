//! Layouts, as BSD `.kbd` text and as tables.

mod accent;
mod action;
mod builtin;
mod compose;
mod controls;
mod key;
mod options;
mod parse;
mod strings;
mod table;
mod token;

use alloc::collections::BTreeMap;
use core::fmt;

pub(crate) use accent::Accent;
pub(crate) use action::{Action, Hold, Modifier, Variant};
pub(crate) use compose::{Match, Symbol, compose_pair, find_sequence};
pub(crate) use controls::{control_of, x11_control};
pub(crate) use key::{ALT_COLUMN, CTRL_COLUMN, Conditions, KeyDefinition, KeyLine, SHIFT_COLUMN};
use key::{Label, Place};
pub(crate) use strings::Strings;

use crate::text::{each_line, first_word};
use crate::{Error, ErrorKind, KeyCode, Locks, text};

/// The longest `.kbd` file, or write to a setting.
pub const MAX_KEYMAP_BYTES: usize = 1 << 20;
/// A group with this many of `a` to `z` is Latin. Some Latin alphabets lack a few, such as `q` and `w`.
const LATIN_LETTERS: usize = 13;

/// A layout. It is shown as `.kbd` text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keymap {
    /// A key that a later group leaves out is as in the first.
    keys: BTreeMap<Place, KeyDefinition>,
    accents: BTreeMap<Accent, accent::Table>,
    /// The lights that show the group in place of their locks.
    group_light: Locks,
    summary: Summary,
}

/// What follows from all of a keymap's keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    /// Whether a key is set apart for the Alt columns, which leaves the other Alt keys to programs.
    pub has_altgr: bool,
    pub has_alt: bool,
    pub groups: u8,
    /// The first group with Latin letters.
    pub latin_group: Option<u8>,
}

impl Keymap {
    /// Reads a `.kbd` file in any encoding that [`text::decode`] knows.
    ///
    /// Keys that it leaves out are those of the US layout, so that no file can take Enter away by omission.
    /// A file without Latin letters gets that layout as a further group.
    pub fn parse(file: &[u8]) -> Result<Self, Error> {
        Self::parse_with(file, &|code| Some(char::from(code)))
    }

    /// The same for a file whose numbers from 128 to 255 are those of a character set.
    /// `character` gives each one's character, if it has one. `U+00e4` stays Unicode.
    pub fn parse_with(file: &[u8], character: &dyn Fn(u8) -> Option<char>) -> Result<Self, Error> {
        if file.len() > MAX_KEYMAP_BYTES {
            let cause = format_args!("a keymap is at most {MAX_KEYMAP_BYTES} bytes long");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        let mut keymap = Self::default();
        if parse::definitions(&text::decode(file)?, character, &mut keymap)? == 0 {
            return Err(Error::new(ErrorKind::Invalid, "no key is defined: this is not a .kbd keymap"));
        }
        keymap.summarise();
        match keymap.summary.latin_group {
            Some(_) => Ok(keymap),
            None => Ok(keymap.with_latin_group().unwrap_or(keymap)),
        }
    }

    fn empty() -> Self {
        let (keys, accents, group_light, summary) = Default::default();
        Self { keys, accents, group_light, summary }
    }

    fn summarise(&mut self) {
        let has = |wanted| {
            let is_wanted =
                |key: &KeyDefinition| key.plain().modifier().is_some_and(|(kind, _)| kind == wanted);
            self.keys.values().any(is_wanted)
        };
        let groups = self.keys.keys().next_back().map_or(1, |place| place.group + 1);
        self.summary = Summary {
            has_altgr: has(Modifier::AltGr),
            has_alt: has(Modifier::Alt) || has(Modifier::Meta),
            groups,
            latin_group: (0..groups).find(|&group| self.is_latin(group)),
        };
    }

    fn is_latin(&self, group: u8) -> bool {
        let keys = (1..=KeyCode::SPACE.0).filter_map(|key| self.key(KeyCode(key), group));
        keys.filter(|key| matches!(key.plain(), Action::Char('a'..='z' | 'A'..='Z'))).count() >= LATIN_LETTERS
    }

    pub(crate) fn summary(&self) -> Summary {
        self.summary
    }

    /// The group that a session starts in.
    pub(crate) fn latin_group(&self) -> u8 {
        self.summary.latin_group.unwrap_or(0)
    }

    pub(crate) fn group_light(&self) -> Locks {
        self.group_light
    }

    pub(crate) fn key(&self, KeyCode(key): KeyCode, group: u8) -> Option<&KeyDefinition> {
        self.keys.get(&Place { group, key }).or_else(|| self.keys.get(&Place { group: 0, key }))
    }

    fn define(&mut self, Label { place, conditions }: Label, line: KeyLine) {
        let mut key = self.key(KeyCode(place.key), place.group).cloned().unwrap_or_default();
        key.define(conditions, line);
        self.keys.insert(place, key);
    }

    /// What the layout itself says that an accent makes of `base`. Of a space it makes its own sign.
    pub(crate) fn listed(&self, accent: Accent, base: char) -> Option<char> {
        let table = self.accents.get(&accent)?;
        if base == ' ' { Some(table.spacing) } else { table.pairs.get(&base).copied() }
    }

    /// This keymap after key lines, `restore KEY` and `restore all`.
    pub(crate) fn updated(&self, text: &str, layout: &Self) -> Result<Self, Error> {
        let mut keymap = self.clone();
        each_line(text, |line| {
            match first_word(line) {
                (verb, _) if !verb.eq_ignore_ascii_case("restore") => {
                    _ = parse::definitions(line, &|code| Some(char::from(code)), &mut keymap)?
                }
                (_, what) if what.eq_ignore_ascii_case("all") => keymap.restore_all(layout),
                (_, key) => keymap.restore(Label::parse(key)?.place, layout),
            }
            Ok(())
        })?;
        keymap.summarise();
        Ok(keymap)
    }

    fn restore_all(&mut self, layout: &Self) {
        if self != layout {
            self.clone_from(layout);
        }
    }

    fn restore(&mut self, place: Place, layout: &Self) {
        match layout.keys.get(&place) {
            Some(key) => self.keys.insert(place, key.clone()),
            None => self.keys.remove(&place),
        };
    }

    /// The lines that differ from those of `layout`.
    pub(crate) fn changes_from(&self, layout: &Self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            for (&place, key) in self.keys.iter().filter(|(place, key)| layout.keys.get(place) != Some(key)) {
                write_key(f, place, key)?;
            }
            for (accent, table) in
                self.accents.iter().filter(|(accent, table)| layout.accents.get(accent) != Some(table))
            {
                writeln!(f, "{} {table}", accent.name())?;
            }
            if self.group_light != layout.group_light {
                writeln!(f, "{} {}", parse::GROUP_LIGHT, self.group_light)?;
            }
            Ok(())
        })
    }

    /// The `.kbd` lines of one key, given by its name or number.
    pub fn show_key(&self, key: &str) -> Result<impl fmt::Display + use<'_>, Error> {
        let place = Label::parse(key)?.place;
        let missing = || Error::new(ErrorKind::Invalid, format_args!("the layout has no key {key}"));
        let definition = self.keys.get(&place).ok_or_else(missing)?;
        Ok(fmt::from_fn(move |f| write_key(f, place, definition)))
    }
}

fn write_key(f: &mut fmt::Formatter<'_>, place: Place, key: &KeyDefinition) -> fmt::Result {
    key.lines().try_for_each(|(conditions, line)| writeln!(f, "{}  {line}", Label { place, conditions }))
}

impl fmt::Display for Keymap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "#                                                     alt")?;
        writeln!(f, "#                         ctrl          alt    alt    ctrl")?;
        writeln!(f, "#key plain  shift  ctrl   shift  alt    shift  ctrl   shift  lock")?;
        self.changes_from(&Self::empty()).fmt(f)
    }
}
