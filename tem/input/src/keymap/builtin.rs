//! The built-in layouts: those of xkeyboard-config, alone or in lists, and with options.

use alloc::vec::Vec;

use super::controls::{borrow_controls, with_ctrl};
use super::key::{LOCK_FLAGS, MAX_GROUPS};
use super::{ALT_COLUMN, Action, CTRL_COLUMN, KeyLine, Keymap, Label, Place, SHIFT_COLUMN};
use super::{options, parse, table};
use crate::text::lookup;
use crate::{Error, ErrorKind, KeyCode};

const US: &str = include_str!("../../keymaps/us.kbd");
/// `examples/tables` writes it, and describes it.
const LAYOUTS: &str = include_str!("../../keymaps/layouts.tsv");

const RESERVED: [&str; 20] = [
    "be", "br", "ch", "colemak", "cz", "de", "dk", "dvorak", "es", "fi", "fr", "it", "no", "pl", "pt", "ru",
    "se", "ua", "uk", "us",
];
const ALIASES: [(&str, &str); 3] = [("colemak", "us(colemak)"), ("dvorak", "us(dvorak)"), ("uk", "gb")];
const DEFAULT_TOGGLE: &str = "grp:alt_shift_toggle";

impl Keymap {
    /// The names that no loaded layout may take. One that is loaded hides any other of [`Self::layouts`].
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        RESERVED.into_iter()
    }

    /// The name and description of every layout and variant of xkeyboard-config.
    pub fn layouts() -> impl Iterator<Item = (&'static str, &'static str)> {
        LAYOUTS.lines().filter(|line| !line.starts_with('#')).map(|line| {
            let mut fields = line.split('\t');
            (fields.next().unwrap_or_default(), fields.next().unwrap_or_default())
        })
    }

    /// As [`Self::named`], without the reason.
    pub fn builtin(name: &str) -> Option<Self> {
        Self::named(name).ok()
    }

    /// The keymap for a list of layouts and options, such as `de(nodeadkeys)` or `us,ru,grp:caps_toggle`.
    ///
    /// A list without Latin letters gets `us` as its first group. Alt+Shift changes the group, unless a
    /// `grp:` option says otherwise.
    pub fn named(list: &str) -> Result<Self, Error> {
        let items = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty());
        let (mut options, names): (Vec<_>, Vec<_>) = items.partition(|item| item.contains(':'));
        match names.len() {
            0 => return Err(Error::expected("a layout's name", list.trim())),
            count if count >= MAX_GROUPS.into() => {
                let cause = format_args!("a list has at most {} layouts", MAX_GROUPS - 1);
                return Err(Error::new(ErrorKind::TooLarge, cause));
            }
            _ => {}
        }
        let us = Self::default();
        let mut groups = names.iter().map(|name| us.with_layout(name)).collect::<Result<Vec<_>, _>>()?;
        if !groups.iter().any(|group| group.is_latin(0)) {
            groups.insert(0, us.with_layout("us")?);
        }
        if groups.len() > 1 && !options.iter().any(|option| crate::text::after("grp:", option).is_some()) {
            options.push(DEFAULT_TOGGLE);
        }
        let mut keymap = Self::of_groups(groups, &us);
        options::apply(&options, &mut keymap)?;
        keymap.summarise();
        if !keymap.summary.has_altgr {
            keymap.drop_third_level();
        }
        Ok(keymap)
    }

    /// This keymap with the keys that the table has for `name`.
    fn with_layout(&self, name: &str) -> Result<Self, Error> {
        let name = lookup(&ALIASES, name).unwrap_or(name);
        let layout = name.split('(').next().unwrap_or(name);
        let unknown = |what| Error::expected(what, name);
        let rows = [
            rows_of("us").unwrap_or_default(),
            rows_of(layout).ok_or_else(|| unknown("a layout that 'consctl keymap list' shows"))?,
            rows_of(name).ok_or_else(|| unknown("a variant that 'consctl keymap list LAYOUT' shows"))?,
        ];
        let mut keymap = self.clone();
        for row in rows.iter().flat_map(|rows| rows.split_terminator('\t')) {
            let (label, line) = parse_row(row)?;
            keymap.define(label, line);
        }
        Ok(keymap)
    }

    /// One keymap of several, of which at least one is Latin.
    fn of_groups(groups: Vec<Self>, us: &Self) -> Self {
        let latin = groups.iter().find(|group| group.is_latin(0)).unwrap_or(us).clone();
        let mut keymap = Self::empty();
        for (mut layout, group) in groups.into_iter().zip(0..) {
            let is_foreign = !layout.is_latin(0);
            for (place, key) in &mut layout.keys {
                let lenders = [Some(us), is_foreign.then_some(&latin)];
                for lender in lenders.iter().flatten().filter_map(|lender| lender.keys.get(place)) {
                    key.lines_mut().for_each(|line| borrow_controls(line, &lender.usual, is_foreign));
                }
            }
            keymap.add_group(group, layout);
        }
        keymap
    }

    fn add_group(&mut self, group: u8, layout: Self) {
        for (Place { key, .. }, definition) in layout.keys {
            if self.key(KeyCode(key), 0) != Some(&definition) {
                self.keys.insert(Place { group, key }, definition);
            }
        }
    }

    /// This keymap, which has no Latin letters, with a further group that has. There may be no room for one.
    pub(super) fn with_latin_group(&self) -> Option<Self> {
        let first = |place: &Place| self.key(KeyCode(place.key), 0);
        let mut keymap = self.clone();
        // Some files repeat the first group as the second.
        keymap.keys.retain(|place, key| place.group == 0 || first(place) != Some(key));
        keymap.summarise();
        let is_text = |action: &Action| matches!(action, Action::Char('!'..='~'));
        let mut us = Self::default();
        // Keys that the file has made modifiers or the like stay so.
        us.keys.retain(|place, key| {
            is_text(key.plain()) && !first(place).is_some_and(|own| own.plain().is_control_key())
        });
        keymap.add_group(keymap.summary.groups, us);
        options::apply(&[DEFAULT_TOGGLE], &mut keymap).ok()?;
        keymap.summarise();
        (keymap.summary.latin_group.is_some() && keymap.summary.groups <= MAX_GROUPS).then_some(keymap)
    }

    /// With no AltGr key, Alt would choose these columns, and programs would not get it.
    fn drop_third_level(&mut self) {
        for line in self.keys.values_mut().flat_map(|key| key.lines_mut()) {
            let (plain, alt) = line.actions.split_at_mut(ALT_COLUMN);
            alt.clone_from_slice(plain);
        }
    }
}

impl Default for Keymap {
    /// The US layout.
    fn default() -> Self {
        let mut keymap = Self::empty();
        parse::definitions(US, &|_| None, &mut keymap).expect("the US layout is valid");
        keymap.summarise();
        keymap
    }
}

/// The rows of the layout or variant `name`, in any letter case.
fn rows_of(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let name_in = |line: &str| line.split('\t').next().unwrap_or_default().to_ascii_lowercase();
    let line = table::lines_from(LAYOUTS, |line| name_in(line) < name).next()?;
    (name_in(line) == name && !line.starts_with('#')).then(|| line.splitn(3, '\t').nth(2).unwrap_or_default())
}

/// A row is a label, the four levels of Shift and AltGr, and a lock flag.
fn parse_row(row: &str) -> Result<(Label, KeyLine), Error> {
    let mut words = row.split(' ');
    let mut word = || words.next().unwrap_or_default();
    let label = Label::parse(word())?;
    let mut line = KeyLine::default();
    for column in [0, SHIFT_COLUMN, ALT_COLUMN, ALT_COLUMN + SHIFT_COLUMN] {
        let word = word();
        line.actions[column] = word.parse().map(Action::Char).or_else(|_| word.parse())?;
        line.actions[column + CTRL_COLUMN] = with_ctrl(&line.actions[column]);
    }
    line.locks = lookup(&LOCK_FLAGS, word()).unwrap_or_default();
    Ok((label, line))
}
