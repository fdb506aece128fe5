//! The changes to screens and fonts that a display or the store has to agree to first.

use alloc::format;
use alloc::string::ToString;

use daemon::{Refusal, Result};
use syscall::{EBUSY, EEXIST};
use tem_input::Keymap;

use super::Parts;
use crate::effects::{Effect, TextSize};
use crate::numbers::ScreenId;
use crate::refusals;
use crate::screens::fonts::FontFile;
use crate::screens::settings::{Settings, Template};
use crate::screens::{Choices, Layout, Offers, text_size};
use crate::store::Item;

impl Parts<'_> {
    /// The layout for new choices, if the display can give what differs from `old` its effect.
    fn plan(&mut self, new: &Choices, old: &Settings) -> Result<Layout> {
        self.displays.check_placement(self.env.system, &new.settings, old)?;
        self.env.screens.plan(new, old, self.displays)
    }

    /// Changes a screen's settings, wholly or not at all. Root's changes outlast the session.
    pub(crate) fn configure(
        &mut self,
        screen: ScreenId,
        by_root: bool,
        change: impl Fn(&mut Settings) -> Result<()>,
    ) -> Result<()> {
        let old = self.env.screens[screen].settings().clone();
        let new = self.env.screens[screen].choices().changed(by_root, change)?;
        let layout = self.plan(&new, &old)?;
        let head = new.settings.head;
        if let Some(mode) = layout.mode.filter(|_| self.displays.head_showing(screen) == Some(head)) {
            self.displays.set_mode(self.env.system, head, mode)?;
        }
        self.env.screens.adopt(screen, new, layout, self.env.effects)
    }

    /// Takes the nearest size that the display can show. Like a user's change, it ends with the session.
    pub(super) fn resize_text(&mut self, id: ScreenId, step: TextSize) {
        let screen = &self.env.screens[id];
        let offer = self.displays.offer(screen.settings().head);
        for candidate in text_size::candidates(screen, step, offer, self.env.screens.fonts()) {
            let take = |settings: &mut Settings| {
                settings.clone_from(&candidate);
                Ok(())
            };
            if self.configure(id, false, take).is_ok() {
                return;
            }
        }
        self.env.effects.push(Effect::Bell(id));
    }

    /// Changes what screens start with that are added from now on.
    pub(crate) fn configure_template(
        &mut self,
        change: impl FnOnce(&mut Template) -> Result<()>,
    ) -> Result<()> {
        let old = self.env.screens.template().clone();
        let mut new = old.clone();
        change(&mut new)?;
        // It was checked when it was set, and the displays have yet to be reached.
        if !self.store.is_restoring() {
            self.plan(&Choices::new(new.settings.clone()), &old.settings)?;
        }
        self.env.screens.set_template(new, self.env.effects);
        Ok(())
    }

    pub(crate) fn add_screen(
        &mut self,
        screen: ScreenId,
        change: impl Fn(&mut Settings) -> Result<()>,
    ) -> Result<()> {
        if self.env.screens.get(screen).is_some() {
            return Err(Refusal::new(EEXIST, format!("screen {screen} exists")));
        }
        let template = self.env.screens.template().settings.clone();
        let choices = Choices::new(template.clone()).changed(true, change)?;
        let layout = self.plan(&choices, &template)?;
        self.env.screens.add(screen, choices, layout, self.env.effects)
    }

    pub(crate) fn delete_screen(&mut self, screen: ScreenId, force: bool) -> Result<()> {
        let is_in_use =
            self.env.screens.require(screen)?.open_ttys() > 0 || self.seat.focus().is_held(screen);
        if is_in_use && !force {
            return Err(Refusal::new(
                EBUSY,
                format!("screen {screen} is in use; force deletes it all the same"),
            ));
        }
        self.env.screens.delete(screen, self.env.effects);
        Ok(())
    }

    pub(crate) fn load_font(&mut self, name: &str, font: FontFile) -> Result<()> {
        self.env.screens.fonts().check_addition(name, &font)?;
        Item::Font(name).store(self.env.system, font.bytes())?;
        self.env.screens.load_font(name, font, self.env.effects)
    }

    pub(crate) fn delete_font(&mut self, name: &str) -> Result<()> {
        self.env.screens.delete_font(name, self.env.effects)?;
        // The console's checkpoint has to stop naming it first.
        self.carry_out();
        Item::Font(name).discard(self.env.system);
        Ok(())
    }

    pub(crate) fn load_keymap(&mut self, name: &str, file: &[u8]) -> Result<()> {
        self.seat.keymaps().check_name(name)?;
        let keymap = Keymap::parse(file).map_err(refusals::of_input)?;
        Item::Keymap(name).store(self.env.system, keymap.to_string().as_bytes())?;
        self.seat.load_keymap(name, keymap, self.env.effects)
    }

    pub(crate) fn delete_keymap(&mut self, name: &str) -> Result<()> {
        self.seat.delete_keymap(name, self.env.effects)?;
        self.carry_out();
        Item::Keymap(name).discard(self.env.system);
        Ok(())
    }
}
