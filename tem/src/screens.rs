//! The set of screens: adding, deleting and changing them.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use daemon::{Refusal, Result};
use syscall::{EBUSY, EEXIST, EPERM};
use tem_core::Size;
use tem_input::Locks;

use crate::console::Console;
use crate::layout::Layout;
use crate::screen::{Screen, wake_all};
use crate::settings::{self, Settings};
use crate::system::System;
use crate::{refusals, values};

pub(crate) const MAX_SCREENS: usize = 64;
pub(crate) const DEFAULT_SCREENS: usize = 12;
/// Rewrapping or storing a history holds up the whole console for a time in proportion to its length.
const MAX_USER_HISTORY_LINES: usize = 50_000;

/// Screens by their numbers. Indexing is for a number that is known to name one.
pub(crate) struct Screens([Option<Box<Screen>>; MAX_SCREENS + 1]);

impl Screens {
    pub(crate) fn new() -> Self {
        Self([const { None }; MAX_SCREENS + 1])
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> Option<&Screen> {
        self.0.get(number)?.as_deref()
    }

    pub(crate) fn get_mut(&mut self, number: usize) -> Option<&mut Screen> {
        self.0.get_mut(number)?.as_deref_mut()
    }

    pub(crate) fn insert(&mut self, number: usize, screen: Screen) {
        self.0[number] = Some(Box::new(screen));
    }

    /// The numbers in use now, ascending.
    pub(crate) fn numbers(&self) -> impl DoubleEndedIterator<Item = usize> + Clone + use<> {
        let present = self.0.each_ref().map(Option::is_some);
        (1..=MAX_SCREENS).filter(move |&number| present[number])
    }

    /// The screen that `text` names.
    pub(crate) fn find(&self, text: &str) -> Result<usize> {
        let number = values::number(text, 1..=MAX_SCREENS)?;
        self.get(number).map(|_| number).ok_or_else(|| refusals::no_screen(number))
    }
}

impl Index<usize> for Screens {
    type Output = Screen;

    #[inline]
    fn index(&self, number: usize) -> &Screen {
        self.0[number].as_ref().expect("the screen exists")
    }
}

impl IndexMut<usize> for Screens {
    #[inline]
    fn index_mut(&mut self, number: usize) -> &mut Screen {
        self.0[number].as_mut().expect("the screen exists")
    }
}

impl Console {
    pub(crate) fn list_screens(&self) -> String {
        values::lines(self.screens.numbers().map(|number| {
            let Screen { layout, settings, .. } = &self.screens[number];
            let mode = values::show_or(settings.mode, "default");
            format!("{number} {} {} {mode}", layout.size, settings.emulation)
        }))
    }

    /// `add N [SETTING=VALUE...]`, or `delete N [force] [quiet]`.
    pub(crate) fn edit_screens(&mut self, system: &mut dyn System, command: &str) -> Result<()> {
        match command.split_whitespace().collect::<Vec<_>>()[..] {
            ["add", number, ref options @ ..] => {
                self.add_screen(system, values::number(number, 1..=MAX_SCREENS)?, options)
            }
            ["delete", number, ref flags @ ..]
                if flags.iter().all(|flag| ["force", "quiet"].contains(flag)) =>
            {
                let number = self.screens.find(number)?;
                self.delete_screen(system, number, flags.contains(&"force"))?;
                if !flags.contains(&"quiet") {
                    system.log(format_args!("screen {number} deleted"));
                }
                Ok(())
            }
            _ => Err(Refusal::invalid("expected add N [mode=MODE] [emul=EMUL], or delete N [force] [quiet]")),
        }
    }

    fn add_screen(&mut self, system: &mut dyn System, number: usize, options: &[&str]) -> Result<()> {
        if self.screens.get(number).is_some() {
            return Err(Refusal::new(EEXIST, format!("screen {number} exists")));
        }
        let mut settings = Settings { emulation: self.default_emulation, ..Settings::default() };
        for option in options {
            let (name, value) = option.split_once('=').unwrap_or_default();
            let field = settings::field(name).ok_or(Refusal::invalid("expected options such as emul=sun"))?;
            (field.set)(&mut settings, value).map_err(|refusal| refusal.about(name))?;
        }
        let layout = self.vet(system, &settings, &Settings::default(), None)?;
        self.epoch += 1;
        self.screens.insert(number, Screen::new(settings, layout, self.epoch)?);
        self.journal.set_locks(number, Locks::empty());
        self.save_screen(system, number);
        self.place_screens(system);
        wake_all(system, &self.focus.watchers);
        Ok(())
    }

    fn delete_screen(&mut self, system: &mut dyn System, number: usize, force: bool) -> Result<()> {
        let screen = &self.screens[number];
        if !force && (!screen.ttys.is_empty() || screen.arbiter.is_some()) {
            return Err(Refusal::new(
                EBUSY,
                format!("screen {number} is in use; force deletes it all the same"),
            ));
        }
        screen.wake_everyone(system);
        self.abandon_handshake(number);
        self.take_back(system, number);
        if self.focus.active == Some(number) {
            self.move_focus(system, None);
        }
        self.mouse.forget(number);
        self.screens.0[number] = None;
        self.place_screens(system);
        wake_all(system, &self.focus.watchers);
        self.save_console(system);
        self.keep(system, &format!("screen.{number}"), Ok(Vec::new()));
        Ok(())
    }

    /// Gives a screen its cells, if it has none yet.
    #[inline]
    pub(crate) fn use_screen(&mut self, system: &mut dyn System, number: usize) -> Result<()> {
        if !self.screens[number].used {
            self.screens[number].start_using()?;
            self.save_screen(system, number);
        }
        Ok(())
    }

    /// Changes a screen's settings, wholly or not at all. Root's changes outlast the session.
    pub(crate) fn configure(
        &mut self,
        system: &mut dyn System,
        number: usize,
        by_root: bool,
        change: impl Fn(&mut Settings) -> Result<()>,
    ) -> Result<()> {
        let screen = &self.screens[number];
        let (old, mut settings, mut baseline) =
            (screen.settings.clone(), screen.settings.clone(), screen.baseline.clone());
        change(&mut settings)?;
        if by_root {
            change(&mut baseline)?;
        } else if settings.history > old.history.max(MAX_USER_HISTORY_LINES) {
            return Err(Refusal::new(
                EPERM,
                format!("only root may keep more than {MAX_USER_HISTORY_LINES} lines"),
            ));
        }
        // Whoever chooses a size overrules the program that asked for one.
        let requested =
            screen.requested.filter(|_| (old.mode, old.geometry) == (settings.mode, settings.geometry));
        let shown = self.heads[settings.head].shown == Some(number);
        let layout = self.vet(system, &settings, &old, requested)?;
        if shown && let Some(mode) = layout.mode {
            self.try_mode(system, settings.head, mode)?;
        }
        self.adopt(system, number, settings, layout)?;
        (self.screens[number].baseline, self.screens[number].requested) = (baseline, requested);
        self.save_screen(system, number);
        Ok(())
    }

    /// The layout for new settings, if the display can give them their effect.
    fn vet(
        &mut self,
        system: &mut dyn System,
        new: &Settings,
        old: &Settings,
        requested: Option<Size>,
    ) -> Result<Layout> {
        if new.head != old.head {
            self.probe_head(system, new.head)?;
        }
        if let Some(mode) = new.mode.filter(|_| (new.mode, new.head) != (old.mode, old.head)) {
            self.check_mode(system, new.head, mode)?;
        }
        let head = &self.heads[new.head];
        let layout = Layout::choose(new, requested, head.offer(), &self.fonts);
        if let Some(name) = new.font.as_ref().filter(|_| new.font != old.font) {
            head.check_font(&self.fonts.get(name)?, layout.mode)?;
        }
        if let Some((_, last)) = new.scan_lines.filter(|_| new.scan_lines != old.scan_lines) {
            head.check_scan_line(last, &layout)?;
        }
        layout.check(new, old)?;
        Ok(layout)
    }

    pub(crate) fn adopt(
        &mut self,
        system: &mut dyn System,
        number: usize,
        settings: Settings,
        layout: Layout,
    ) -> Result<()> {
        if self.screens[number].settings.head != settings.head {
            self.take_back(system, number);
        }
        let screen = &mut self.screens[number];
        let (moves, resizes) = (screen.settings.head != settings.head, screen.layout.size != layout.size);
        screen.adopt(settings, layout)?;
        if resizes {
            wake_all(system, &screen.size_watchers);
            self.mouse.drop_anchor(number);
        }
        if moves {
            self.place_screens(system);
        }
        self.aim_mouse();
        self.present_again(number);
        self.text_changed(number);
        self.tell_keyboard(system);
        Ok(())
    }

    /// Brings a screen in line with its head and the fonts.
    pub(crate) fn refit(&mut self, system: &mut dyn System, number: usize) {
        let screen = &self.screens[number];
        let offer = self.heads[screen.settings.head].offer();
        let layout = Layout::choose(&screen.settings, screen.requested, offer, &self.fonts);
        if layout == screen.layout && (!screen.used || layout.size == screen.terminal.size()) {
            return;
        }
        // The journal cannot replay a change that is made to the terminal from outside.
        let alters = layout.size != screen.terminal.size() || screen.settings.screen_map.is_some();
        match self.adopt(system, number, screen.settings.clone(), layout) {
            Ok(()) if alters && self.screens[number].used => self.save_screen(system, number),
            Ok(()) => {}
            Err(refusal) => system.log(format_args!("screen {number} keeps its size: {refusal}")),
        }
    }

    pub(crate) fn refit_all(&mut self, system: &mut dyn System) {
        self.screens.numbers().for_each(|number| self.refit(system, number));
    }
}
