//! Turning requests into checked changes, without making any.
//!
//! Flags, subcommands, configuration files and `rc.conf` all end up here.

pub(crate) mod font_files;
mod fonts;
mod keymaps;
mod screens;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use tem_settings::{Grammar, Scope, Setting, table};

pub(crate) use self::fonts::Loaded;
pub(crate) use self::keymaps::keymap_name;
use crate::bsd_words::{self, Translation};
use crate::console::{Console, LATER_SCREENS, choices, head_file, setting_file};
use crate::error::{Context, Error, Quoted, Result, bail};
use crate::format::screen_map;
use crate::transaction::{Change, Undo, Write};
use crate::{mode, search, settings, syntax};

pub(crate) struct Plan<'a, 'b> {
    pub console: &'a mut Console<'b>,
    /// The argument or line being planned, for the message if a change fails.
    pub subject: String,
    pub changes: Vec<Change>,
    /// What there will be once the changes so far are made. `None` where there is no console to ask.
    screens: Option<Vec<u32>>,
    fonts: Option<Vec<fonts::Known>>,
    keymaps: Option<Vec<String>>,
}

impl<'a, 'b> Plan<'a, 'b> {
    pub(crate) fn new(console: &'a mut Console<'b>) -> Self {
        let screens = console.screens().ok();
        let fonts = console.fonts().ok().map(|fonts| fonts.into_iter().map(Into::into).collect());
        let keymaps = console.keymaps().ok();
        Self { console, subject: String::new(), changes: Vec::new(), screens, fonts, keymaps }
    }

    /// Plans one argument or line, whose name goes in front of any error.
    pub(crate) fn about<T>(
        &mut self,
        subject: String,
        plan: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.subject = subject.clone();
        plan(self).within(subject)
    }

    /// Announces a guess or a substitute. The request goes ahead.
    pub(crate) fn note(&mut self, message: impl Display) {
        self.console.warn(&Error::new(message).within("note").within(&self.subject));
    }

    pub(crate) fn push(&mut self, write: Write, undo: Undo) {
        self.changes.push(Change { subject: self.subject.clone(), write, undo, dormant_on: None });
    }

    /// Sets the setting called `name`, on the screen that consctl acts on or on its head.
    pub(crate) fn set_named(&mut self, name: &str, value: &str) -> Result<()> {
        let setting = settings::find(name)?;
        let unit = unit_of(self.console, setting)?;
        self.set(setting, unit, value)
    }

    pub(crate) fn set_translated(&mut self, name: &str, translation: Translation) -> Result<()> {
        if let Some(note) = translation.note {
            self.note(note);
        }
        self.set_named(name, &translation.value)
    }

    /// The console's name for a layout, as `de` for `de-latin1`.
    pub(crate) fn layout_named(&mut self, name: &str) -> Result<String> {
        self.keymap(name)
    }

    /// `unit` is the screen or head, for the settings that have one.
    pub(crate) fn set(&mut self, setting: &Setting, unit: u32, value: &str) -> Result<()> {
        let path = setting_file(setting, unit);
        let translation = bsd_words::translate(&setting.name(), value.trim());
        if let Some(note) = translation.as_ref().and_then(|translation| translation.note.as_ref()) {
            self.note(note);
        }
        let value = translation.as_ref().map_or(value.trim(), |translation| &translation.value);
        // Names of files and of other systems' modes are ours to resolve. The table says what the server takes.
        let value = match setting.grammar {
            Grammar::Mode => self.mode(unit, value)?,
            Grammar::Font => self.font(value)?,
            Grammar::Fonts => self.fonts(value)?,
            Grammar::Keymap => self.keymap(value)?,
            Grammar::ScreenMap => return self.screen_map(path, value),
            _ => value.into(),
        };
        let value = setting.check(&value).map_err(Error::new)?;
        if value.is_empty() {
            bail!("the value is empty");
        }
        if *setting == table::SIZE {
            return self.set(&table::GEOMETRY, unit, &value);
        }
        self.check_names(setting, &value)?;
        // What only acts, or says how things stand, cannot be kept for later.
        let is_passing = !setting.lasting || ["clear", "next"].contains(&value.as_str());
        if setting.scope == Scope::Screen && unit == LATER_SCREENS && is_passing {
            return Ok(());
        }
        let undo = match setting.reset {
            Some(word) => Undo::Refill(word),
            None if *setting == table::HISTORY => Undo::Impossible,
            None if *setting == table::KEYMAP => Undo::WriteBackWith(table::KEY.path(unit)),
            None => Undo::WriteBack,
        };
        self.push(Write::set(path, value), undo);
        Ok(())
    }

    /// Refuses the number of a screen or head that the console does not have.
    fn check_names(&mut self, setting: &Setting, value: &str) -> Result<()> {
        let Some(number) = syntax::number(value) else { return Ok(()) };
        // The log may stay with a screen that has been deleted.
        let moves_log =
            *setting == table::LOG_SCREEN && self.console.value(&setting.path(0)).as_deref() != Ok(value);
        if *setting == table::ACTIVE || moves_log {
            self.existing(number)?;
        } else if *setting == table::HEAD {
            let heads = self.console.heads();
            if !heads.is_empty() && !heads.contains(&number) {
                bail!("there is no head {number}; choose {}", choices(heads));
            }
        }
        Ok(())
    }

    /// The display's name for a mode that `screen` can take.
    pub(crate) fn mode(&mut self, screen: u32, name: &str) -> Result<String> {
        if name.eq_ignore_ascii_case("default") {
            return Ok("default".into());
        }
        let head = self.console.head_of(screen);
        let offered = self.console.names(&head_file(head, "modes")).ok();
        mode::resolve(name, offered.as_deref().filter(|modes| !modes.is_empty()))
    }

    fn screen_map(&mut self, path: String, name: &str) -> Result<()> {
        let content = match name.eq_ignore_ascii_case("default") {
            true => b"default".to_vec(),
            false => {
                screen_map::parse(&search::SCREEN_MAP.read(self.console.system, name, None)?.content)?.into()
            }
        };
        self.push(Write::Store { path, content }, Undo::WriteBack);
        Ok(())
    }
}

/// The screen or head that a setting named on the command line belongs to.
pub(crate) fn unit_of(console: &mut Console, setting: &Setting) -> Result<u32> {
    match setting.scope {
        Scope::Screen => console.screen(),
        Scope::Display => Ok(console.screen().map_or(0, |screen| console.head_of(screen))),
        _ => Ok(0),
    }
}

fn check_name(name: &str) -> Result<()> {
    let limit = search::MAX_NAME_BYTES;
    if !(1..=limit).contains(&name.len())
        || name.starts_with('.')
        || !name.chars().all(search::is_name_character)
    {
        bail!("{} cannot be a name; use up to {limit} letters, digits and the signs - _ . +", Quoted(name));
    }
    Ok(())
}
