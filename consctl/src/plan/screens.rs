//! Adding and deleting screens, and changing several at once.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Plan;
use crate::console::{LATER_SCREENS, console_file, existing_screen};
use crate::error::{Quoted, Result, bail, error};
use crate::settings::{self, MAX_SCREEN};
use crate::syntax;
use crate::transaction::{Undo, Write};

impl Plan<'_, '_> {
    pub(crate) fn screen_number(word: &str) -> Result<u32> {
        let screen = syntax::number(word).filter(|screen| (1..=MAX_SCREEN).contains(screen));
        screen.ok_or_else(|| error!("{} is not a screen; choose 1..{MAX_SCREEN}", Quoted(word)))
    }

    /// The screens that there will be. With no console to ask, the first stands for them all.
    pub(crate) fn screens(&self) -> Vec<u32> {
        self.screens.clone().unwrap_or_else(|| [1].into())
    }

    /// As [`Self::screens`], with those that are added later.
    pub(crate) fn all_screens(&self) -> Vec<u32> {
        self.screens().into_iter().chain([LATER_SCREENS]).collect()
    }

    pub(crate) fn has_console(&self) -> bool {
        self.screens.is_some()
    }

    pub(crate) fn set_on(&mut self, screens: &[u32], name: &str, value: &str) -> Result<()> {
        let setting = settings::find(name)?;
        screens.iter().try_for_each(|&screen| self.set(setting, screen, value))
    }

    pub(crate) fn set_on_all_screens(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_on(&self.all_screens(), name, value)
    }

    /// Gives screens a font that the console has, or a file, which is loaded once.
    pub(crate) fn use_font_on(&mut self, screens: &[u32], name: &str) -> Result<()> {
        let font = self.font(name)?;
        self.set_on(screens, "font", &font)
    }

    pub(crate) fn existing(&self, screen: u32) -> Result<u32> {
        self.screens.as_ref().map_or(Ok(screen), |screens| existing_screen(screen, screens))
    }

    pub(crate) fn add_screen(&mut self, screen: u32) -> Result<()> {
        if let Some(screens) = &mut self.screens {
            let Err(place) = screens.binary_search(&screen) else { bail!("screen {screen} exists already") };
            screens.insert(place, screen);
        }
        let undo = Write::set(console_file("screens"), format!("delete {screen} force quiet"));
        self.push(Write::set(console_file("screens"), format!("add {screen}")), Undo::Write(undo));
        Ok(())
    }

    /// `flags` are any of `force` and `quiet`.
    pub(crate) fn delete_screen(&mut self, screen: u32, flags: &[&str]) -> Result<()> {
        self.existing(screen)?;
        self.screens.iter_mut().for_each(|screens| screens.retain(|other| *other != screen));
        let flags: String = flags.iter().flat_map(|flag| [" ", flag]).collect();
        self.push(Write::set(console_file("screens"), format!("delete {screen}{flags}")), Undo::Impossible);
        Ok(())
    }
}
