//! The console's own keys. They are looked up before the keymap, so they outlast a change of layout.

use alloc::vec::Vec;
use core::{fmt, str::FromStr};

use tem_core::Modifiers;

use crate::command::CONTROLS;
use crate::key_name::{self, Named};
use crate::text::{each_line, first_word, lookup, name_of};
use crate::{Command, Control, Error, ErrorKind, KeyCode};

const MAX_CHORDS: usize = 256;
const MODIFIERS: [(&str, Modifiers); 3] =
    [("ctrl", Modifiers::CTRL), ("alt", Modifiers::ALT), ("shift", Modifiers::SHIFT)];
const FUNCTION_KEYS: [u8; 12] = [59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 87, 88];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Key(KeyCode),
    /// Whichever key gives this character without modifiers.
    Char(char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Chord {
    modifiers: Modifiers,
    trigger: Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Command(Command),
    Control(Control),
    Compose,
    /// The chord goes to the program, even if the keymap has a command there.
    None,
}

#[derive(Clone, Debug)]
pub(crate) struct Chords(Vec<(Chord, Binding)>);

impl Default for Chords {
    fn default() -> Self {
        const CTRL_ALT: Modifiers = Modifiers::CTRL.union(Modifiers::ALT);
        let mut chords = Vec::new();
        let mut bind =
            |modifiers, key, binding| chords.push((Chord { modifiers, trigger: Trigger::Key(key) }, binding));
        for modifiers in [Modifiers::ALT, CTRL_ALT] {
            for (key, screen) in FUNCTION_KEYS.into_iter().zip(1..) {
                bind(modifiers, KeyCode(key), Binding::Command(Command::Screen(screen)));
            }
            bind(modifiers, KeyCode::RIGHT, Binding::Command(Command::NextScreen));
            bind(modifiers, KeyCode::LEFT, Binding::Command(Command::PreviousScreen));
        }
        bind(Modifiers::SHIFT, KeyCode::PAGE_UP, Binding::Command(Command::PageUp));
        bind(Modifiers::SHIFT, KeyCode::PAGE_DOWN, Binding::Command(Command::PageDown));
        bind(Modifiers::SHIFT, KeyCode::INSERT, Binding::Command(Command::Paste));
        bind(Modifiers::SHIFT, KeyCode::PAUSE, Binding::Command(Command::Saver));
        bind(CTRL_ALT, KeyCode::ESCAPE, Binding::Command(Command::Debug));
        bind(CTRL_ALT, KeyCode::DELETE, Binding::Command(Command::Reboot));
        bind(Modifiers::empty(), KeyCode::MENU, Binding::Compose);
        // Without the kitty protocol a program cannot tell this from Ctrl+Space, so none depends on it.
        bind(Modifiers::CTRL | Modifiers::SHIFT, KeyCode::SPACE, Binding::Control(Control::CopyMode));
        for (key, control) in [
            (KeyCode::PAGE_UP, Control::LargerText),
            (KeyCode::KEYPAD_PLUS, Control::LargerText),
            (KeyCode::PAGE_DOWN, Control::SmallerText),
            (KeyCode::KEYPAD_MINUS, Control::SmallerText),
            (KeyCode::KEYPAD_STAR, Control::DefaultText),
        ] {
            bind(CTRL_ALT, key, Binding::Control(control));
        }
        Self(chords)
    }
}

impl Chords {
    pub(crate) fn find(&self, modifiers: Modifiers, trigger: Trigger) -> Option<Binding> {
        self.0.iter().find(|entry| entry.0 == Chord { modifiers, trigger }).map(|entry| entry.1)
    }

    /// These chords after lines of `CHORD COMMAND`, `default` or `none`.
    pub(crate) fn updated(&self, text: &str) -> Result<Self, Error> {
        let mut chords = self.clone();
        each_line(text, |line| {
            match first_word(line) {
                (word, "") if word.eq_ignore_ascii_case("default") => chords = Self::default(),
                (word, "") if word.eq_ignore_ascii_case("none") => {
                    chords.0.iter_mut().for_each(|entry| entry.1 = Binding::None);
                }
                (chord, binding) => chords.bind(chord.parse()?, binding.parse()?)?,
            }
            Ok(())
        })?;
        Ok(chords)
    }

    fn bind(&mut self, chord: Chord, binding: Binding) -> Result<(), Error> {
        match self.0.iter().position(|entry| entry.0 == chord) {
            Some(index) => self.0[index].1 = binding,
            None if self.0.len() < MAX_CHORDS => self.0.push((chord, binding)),
            None => {
                return Err(Error::new(ErrorKind::TooLarge, format_args!("more than {MAX_CHORDS} chords")));
            }
        }
        Ok(())
    }
}

impl fmt::Display for Chords {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(chord, binding)| writeln!(f, "{chord} {binding}"))
    }
}

impl FromStr for Chord {
    type Err = Error;

    fn from_str(mut text: &str) -> Result<Self, Error> {
        let mut modifiers = Modifiers::empty();
        while let Some((name, rest)) = text.split_once('+').filter(|(name, _)| !name.is_empty()) {
            modifiers |=
                lookup(&MODIFIERS, name).ok_or_else(|| Error::expected("ctrl, alt or shift", name))?;
            text = rest;
        }
        let trigger = match text.parse::<char>() {
            // A line that began with it would be a comment.
            Ok('#') if modifiers.is_empty() => return Err(Error::expected("a modifier", text)),
            Ok(c) => Trigger::Char(c.to_lowercase().next().unwrap_or(c)),
            Err(_) => Trigger::Key(key_name::parse(text)?),
        };
        Ok(Self { modifiers, trigger })
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|entry| self.modifiers.contains(entry.1)) {
            write!(f, "{name}+")?;
        }
        match self.trigger {
            Trigger::Key(key) => Named(key).fmt(f),
            Trigger::Char(c) => c.fmt(f),
        }
    }
}

impl FromStr for Binding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let control = || lookup(&CONTROLS, text).map(Self::Control);
        match lookup(&[("compose", Self::Compose), ("none", Self::None)], text).or_else(control) {
            Some(binding) => Ok(binding),
            None => text.parse().map(Self::Command),
        }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(command) => command.fmt(f),
            Self::Control(control) => f.write_str(name_of(&CONTROLS, control).unwrap_or_default()),
            Self::Compose => f.write_str("compose"),
            Self::None => f.write_str("none"),
        }
    }
}
