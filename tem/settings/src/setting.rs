//! What is known of one setting.

use alloc::format;
use alloc::string::String;

use crate::{ALL, Error, Grammar};

/// Whose setting it is. Each scope is a table of the configuration file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// One head's.
    Display,
    /// One screen's.
    Screen,
    Console,
    Keyboard,
    Mouse,
    Ps2,
}

impl Scope {
    pub const ALL: [Self; 6] =
        [Self::Display, Self::Screen, Self::Console, Self::Keyboard, Self::Mouse, Self::Ps2];

    pub fn name(self) -> &'static str {
        match self {
            Self::Display => "display",
            Self::Screen => "screen",
            Self::Console => "console",
            Self::Keyboard => "keyboard",
            Self::Mouse => "mouse",
            Self::Ps2 => "ps2",
        }
    }

    /// Its settings, in the order of [`ALL`].
    pub fn settings(self) -> impl Iterator<Item = &'static Setting> {
        ALL.iter().copied().filter(move |setting| setting.scope == self)
    }

    /// The directory of its files. `unit` is the screen or head, for the scopes that have one.
    pub fn directory(self, unit: u32) -> String {
        match self {
            Self::Display => format!("/scheme/visual/{unit}"),
            Self::Screen => format!("/scheme/tem/{unit}"),
            Self::Console => "/scheme/tem".into(),
            Self::Keyboard | Self::Mouse => format!("/scheme/tem/{}", self.name()),
            Self::Ps2 => "/scheme/ps2".into(),
        }
    }
}

/// Who may read or write a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Who {
    All,
    /// Root, and the owner of the screen.
    Owner,
    Root,
    /// Not even root.
    Nobody,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    pub scope: Scope,
    /// The name of its file, and its key in the configuration.
    pub key: &'static str,
    pub grammar: Grammar,
    /// A phrase for lists and manuals.
    pub summary: &'static str,
    /// What it reads on a new console; nothing if that depends on the machine, or is a list.
    pub default: Option<&'static str>,
    pub read: Who,
    pub write: Who,
    /// Whether it belongs in a configuration. The others only say how things stand at the moment.
    pub lasting: bool,
    /// If a write adds to the value and does not replace it, the words that empty it.
    pub reset: Option<&'static str>,
}

impl Setting {
    pub(crate) const fn new(
        scope: Scope,
        key: &'static str,
        grammar: Grammar,
        summary: &'static str,
    ) -> Self {
        let write = if matches!(scope, Scope::Screen) { Who::Owner } else { Who::Root };
        Self {
            scope,
            key,
            grammar,
            summary,
            default: None,
            read: Who::All,
            write,
            lasting: true,
            reset: None,
        }
    }

    pub(crate) const fn initially(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(crate) const fn passing(self) -> Self {
        Self { lasting: false, ..self }
    }

    pub(crate) const fn emptied_by(self, words: &'static str) -> Self {
        Self { reset: Some(words), ..self }
    }

    pub(crate) const fn read_by(self, read: Who) -> Self {
        Self { read, ..self }
    }

    pub(crate) const fn written_by(self, write: Who) -> Self {
        Self { write, ..self }
    }

    /// Its name among all settings, such as `font` or `mouse.pointer`.
    pub fn name(&self) -> String {
        match self.scope {
            Scope::Screen | Scope::Console => self.key.into(),
            scope => format!("{}.{}", scope.name(), self.key),
        }
    }

    /// Its file. `unit` is the screen or head, for the scopes that have one.
    pub fn path(&self, unit: u32) -> String {
        format!("{}/{}", self.scope.directory(unit), self.key)
    }

    /// The value as its server spells it, if it is well formed and within the limits.
    ///
    /// The server may still refuse what the machine cannot do, such as a mode that the display lacks.
    pub fn check(&self, value: &str) -> Result<String, Error> {
        self.grammar.check(value)
    }
}

/// Each setting exists once.
impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self, other)
    }
}
