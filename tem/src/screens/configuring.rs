//! Adding, deleting and changing screens, and the fonts that they use.

use alloc::boxed::Box;
use alloc::format;

use daemon::{Refusal, Result};
use syscall::{EBUSY, EPERM};
use tem_core::Size;
use visual_io::Mode;

use super::fonts::FontFile;
use super::settings::{Settings, Template};
use super::{Choices, Layout, Offers, SavedScreen, Screen, Screens};
use crate::effects::{Effect, Effects};
use crate::numbers::{Numbered, ScreenId};

impl Screens {
    fn layout_for(&self, choices: &Choices, offers: &dyn Offers) -> Layout {
        Layout::choose(&choices.settings, choices.requested, offers.offer(choices.settings.head), &self.fonts)
    }

    /// The layout for new choices, if it gives each setting that differs from `old` its effect.
    pub(crate) fn plan(&self, new: &Choices, old: &Settings, offers: &dyn Offers) -> Result<Layout> {
        let layout = self.layout_for(new, offers);
        layout.check(&new.settings, old, offers.offer(new.settings.head), &self.fonts)?;
        Ok(layout)
    }

    /// Puts a screen in its place without a word to the other parts, as a server does that is starting.
    pub(crate) fn restore(&mut self, id: ScreenId, saved: SavedScreen, offers: &dyn Offers) -> Result<()> {
        let layout = self.layout_for(&saved.choices, offers);
        self.slots[id.index()] = Some(Box::new(Screen::new(id, saved, layout, self.epoch)?));
        self.plan_rewrapping(id);
        Ok(())
    }

    /// Does again to a screen what the last server did, which gave it `size`.
    pub(crate) fn replay_change(
        &mut self,
        id: ScreenId,
        saved: SavedScreen,
        size: Size,
        shows_controls: bool,
        offers: &dyn Offers,
    ) -> Result<()> {
        // Nobody is there yet to hear of it.
        let unheard = &mut Effects::default();
        let mut layout = self.layout_for(&saved.choices, offers);
        layout.size = size;
        self.hand_over(id, saved.owner, unheard);
        self.adopt(id, saved.choices, layout, unheard)?;
        self[id].set_display_controls(shows_controls, unheard)
    }

    /// Adds a screen with settings that have been [planned](Self::plan), and the rest of the template.
    pub(crate) fn add(
        &mut self,
        id: ScreenId,
        choices: Choices,
        layout: Layout,
        effects: &mut Effects,
    ) -> Result<()> {
        self.epoch += 1;
        let saved = SavedScreen { choices, locks: self.template.locks, ..SavedScreen::default() };
        let mut screen = Screen::new(id, saved, layout, self.epoch)?;
        if self.template.controls {
            screen.set_display_controls(true, effects)?;
        }
        self.slots[id.index()] = Some(Box::new(screen));
        effects.push(Effect::ScreenAdded(id));
        Ok(())
    }

    pub(crate) fn delete(&mut self, id: ScreenId, effects: &mut Effects) {
        if let Some(screen) = self.slots[id.index()].take() {
            screen.wake_everyone(effects);
            effects.push(Effect::ScreenDeleted(id, screen.settings().head));
        }
    }

    /// Takes a template whose settings have been [planned](Self::plan).
    pub(crate) fn set_template(&mut self, template: Template, effects: &mut Effects) {
        self.template = template;
        effects.push(Effect::SaveConsole);
    }

    /// Gives a screen choices that have been [planned](Self::plan), wholly or not at all.
    pub(crate) fn adopt(
        &mut self,
        id: ScreenId,
        choices: Choices,
        layout: Layout,
        effects: &mut Effects,
    ) -> Result<()> {
        self[id].adopt(choices, layout, effects)?;
        self.text_changed(id);
        self.plan_rewrapping(id);
        Ok(())
    }

    /// The same for choices that nobody can be refused.
    fn impose(&mut self, id: ScreenId, choices: Choices, offers: &dyn Offers, effects: &mut Effects) {
        let layout = self.layout_for(&choices, offers);
        if let Err(refusal) = self.adopt(id, choices, layout, effects) {
            effects.push(Effect::Log(format!("screen {id} keeps its settings and its size: {refusal}")));
        }
    }

    /// Brings a screen in line with its head and the fonts.
    #[inline(never)]
    pub(crate) fn refit(&mut self, id: ScreenId, offers: &dyn Offers, effects: &mut Effects) {
        let screen = &self[id];
        let layout = self.layout_for(screen.choices(), offers);
        if layout != *screen.layout() || screen.has_cells() && !screen.terminal_fits(&layout) {
            self.impose(id, screen.choices().clone(), offers, effects);
        }
    }

    pub(crate) fn refit_all(&mut self, offers: &dyn Offers, effects: &mut Effects) {
        for id in self.ids().iter() {
            self.refit(id, offers, effects);
        }
    }

    /// Somebody else has put the head that shows a screen in `mode`.
    pub(crate) fn follow_mode(
        &mut self,
        id: ScreenId,
        mode: Mode,
        offers: &dyn Offers,
        effects: &mut Effects,
    ) {
        self.impose(id, self[id].choices_in(mode), offers, effects);
    }

    /// Gives a screen to `owner` as it is. The handles of its last owner are void.
    pub(crate) fn hand_over(&mut self, id: ScreenId, owner: u32, effects: &mut Effects) {
        self.epoch += 1;
        let epoch = self.epoch;
        self[id].hand_over(owner, epoch, effects);
    }

    /// Leaves nothing of a session for the next, which is `owner`'s.
    pub(crate) fn end_session(
        &mut self,
        id: ScreenId,
        owner: u32,
        offers: &dyn Offers,
        effects: &mut Effects,
    ) {
        self[id].wipe(effects);
        self.impose(id, Choices::new(self[id].choices().baseline.clone()), offers, effects);
        self.hand_over(id, owner, effects);
    }

    /// Adds a font, in place of any of that name.
    pub(crate) fn load_font(&mut self, name: &str, font: FontFile, effects: &mut Effects) -> Result<()> {
        self.fonts.insert(name, font)?;
        effects.push(Effect::FontsChanged);
        Ok(())
    }

    /// Refused while any settings name the font, even those that are not in force now.
    pub(crate) fn delete_font(&mut self, name: &str, effects: &mut Effects) -> Result<()> {
        if self.fonts.get(name)?.is_builtin() {
            return Err(Refusal::new(EPERM, format!("{name} is built in")));
        }
        let names_it =
            |settings: &Settings| settings.font.iter().chain(&settings.fallback).any(|font| font == name);
        for screen in self.iter() {
            let id = screen.id();
            if names_it(screen.settings()) {
                return Err(Refusal::new(EBUSY, format!("screen {id} uses the font")));
            }
            if names_it(&screen.choices().baseline) {
                return Err(Refusal::new(
                    EBUSY,
                    format!("screen {id} returns to the font when its session ends"),
                ));
            }
        }
        if names_it(&self.template.settings) {
            return Err(Refusal::new(EBUSY, "screens that are added get the font; see defaults/"));
        }
        self.fonts.remove(name);
        effects.push(Effect::FontsChanged);
        Ok(())
    }
}
