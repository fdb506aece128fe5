//! The screens, with their text, their settings and the fonts that those name.
//!
//! This part knows no other. What a display can show it learns through [`Offers`].

mod clients;
mod configuring;
pub(crate) mod fonts;
mod input_queue;
mod layout;
mod log;
pub(crate) mod reports;
mod screen;
mod search;
pub(crate) mod settings;
pub(crate) mod text_size;

use alloc::boxed::Box;
use core::mem;
use core::ops::{Index, IndexMut};
use core::time::Duration;

use daemon::{HandleId, Result};
use tem_core::Style;

pub(crate) use self::clients::{Client, Interest};
use self::fonts::Fonts;
pub(crate) use self::input_queue::{MAX_INPUT_BYTES, MAX_REPLY_BYTES, Origin};
pub(crate) use self::layout::{Layout, Offer, Offers};
pub(crate) use self::log::{LogSettings, LogTarget};
pub(crate) use self::screen::{Choices, Held, SavedScreen, Screen, Widths};
use self::search::Searchers;
pub(crate) use self::search::{Progress, Search};
use self::settings::Template;
use crate::effects::Effects;
use crate::numbers::{MAX_SCREENS, Numbered, ScreenId, Set};
use crate::refusals;
use crate::timer::{SLICE_PAUSE, Timer};

/// A screen reader hears of changes at most this often.
const NOTICE_INTERVAL: Duration = Duration::from_millis(20);
/// So long after a restart, keys are kept for a program that has yet to open its screen again.
const READER_PATIENCE: Duration = Duration::from_secs(60);

/// Indexing is for a number that is known to name a screen.
pub(crate) struct Screens {
    slots: [Option<Box<Screen>>; MAX_SCREENS],
    template: Template,
    fonts: Fonts,
    log: LogSettings,
    /// Rises whenever handles are made void.
    epoch: u64,
    /// The screens whose watchers have yet to hear of a change, and when they next may.
    unannounced: Set<ScreenId>,
    next_notice: Timer,
    searchers: Searchers,
    readers_expected_until: Timer,
    /// When to rewrap the next slice of some history.
    next_rewrap: Timer,
}

impl Screens {
    pub(crate) fn new() -> Self {
        Self {
            slots: [const { None }; MAX_SCREENS],
            template: Template::default(),
            fonts: Fonts::default(),
            log: LogSettings::default(),
            epoch: 0,
            unannounced: Set::default(),
            next_notice: Timer::OFF,
            searchers: Searchers::default(),
            readers_expected_until: Timer::OFF,
            next_rewrap: Timer::OFF,
        }
    }

    #[inline]
    pub(crate) fn get(&self, id: ScreenId) -> Option<&Screen> {
        self.slots[id.index()].as_deref()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: ScreenId) -> Option<&mut Screen> {
        self.slots[id.index()].as_deref_mut()
    }

    pub(crate) fn require(&self, id: ScreenId) -> Result<&Screen> {
        self.get(id).ok_or_else(|| refusals::no_screen(id))
    }

    /// In ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Screen> {
        self.slots.iter().filter_map(Option::as_deref)
    }

    pub(crate) fn ids(&self) -> Set<ScreenId> {
        self.iter().map(Screen::id).collect()
    }

    pub(crate) fn template(&self) -> &Template {
        &self.template
    }

    #[inline]
    pub(crate) fn fonts(&self) -> &Fonts {
        &self.fonts
    }

    pub(crate) fn log(&self) -> LogSettings {
        self.log
    }

    pub(crate) fn set_log(&mut self, log: LogSettings) {
        self.log = log;
    }

    pub(crate) fn epoch(&self) -> u64 {
        self.epoch
    }

    /// Runs a program's output through a screen. Gives the widths that it changed to, which a replay must know.
    #[inline]
    pub(crate) fn write(
        &mut self,
        id: ScreenId,
        bytes: &[u8],
        offers: &dyn Offers,
        effects: &mut Effects,
    ) -> Widths {
        let fonts = &self.fonts;
        let screen = self.slots[id.index()].as_mut().expect("the screen exists");
        let can_show = |settings: &settings::Settings, size| {
            Layout::choose(settings, Some(size), offers.offer(settings.head), fonts).size == size
        };
        let outcome = screen.write(bytes, can_show, effects);
        self.text_changed(id);
        if outcome.reset || !outcome.widths.is_empty() {
            self.refit(id, offers, effects);
        }
        outcome.widths
    }

    /// Shows a line of the log.
    pub(crate) fn write_message(&mut self, id: ScreenId, text: &str, style: Style) {
        self[id].write_message(text, style);
        self.text_changed(id);
    }

    #[inline]
    fn text_changed(&mut self, id: ScreenId) {
        if self[id].count_change() {
            self.unannounced.insert(id);
        }
    }

    fn plan_rewrapping(&mut self, id: ScreenId) {
        if self[id].terminal().is_rewrapping() && !self.next_rewrap.is_set() {
            self.next_rewrap = Timer::AT_ONCE;
        }
    }

    /// Has a client woken when it is the turn of its search.
    pub(crate) fn queue_search(&mut self, handle: HandleId, now: Duration) {
        self.searchers.add(handle, now);
    }

    /// Keeps keys for the program that was reading a screen under the last server.
    pub(crate) fn expect_reader(&mut self, id: ScreenId, type_ahead: &[u8], now: Duration) {
        self[id].expect_reader(type_ahead);
        self.readers_expected_until = Timer::at(now + READER_PATIENCE);
    }

    #[inline]
    pub(crate) fn next_timer(&self) -> Timer {
        let may_announce = !self.unannounced.is_empty() && !self.next_notice.is_set();
        let notice = if may_announce { Timer::AT_ONCE } else { self.next_notice };
        notice.min(self.searchers.next_timer()).min(self.readers_expected_until).min(self.next_rewrap)
    }

    pub(crate) fn tick(&mut self, now: Duration, effects: &mut Effects) {
        self.next_notice.expire(now);
        if !self.unannounced.is_empty() && !self.next_notice.is_set() {
            for screen in mem::take(&mut self.unannounced).iter().filter_map(|id| self.get(id)) {
                screen.announce_change(effects);
            }
            self.next_notice = Timer::at(now + NOTICE_INTERVAL);
        }
        self.searchers.tick(now, effects);
        if self.next_rewrap.expire(now)
            && let Some(screen) =
                self.slots.iter_mut().flatten().find(|screen| screen.terminal().is_rewrapping())
        {
            screen.rewrap_more(effects);
            self.next_rewrap = Timer::at(now + SLICE_PAUSE);
        }
        if self.readers_expected_until.expire(now) {
            for screen in self.slots.iter_mut().flatten().filter(|screen| screen.expects_reader()) {
                screen.stop_expecting_reader(effects);
            }
        }
    }
}

impl Index<ScreenId> for Screens {
    type Output = Screen;

    #[inline]
    fn index(&self, id: ScreenId) -> &Screen {
        self.get(id).expect("the screen exists")
    }
}

impl IndexMut<ScreenId> for Screens {
    #[inline]
    fn index_mut(&mut self, id: ScreenId) -> &mut Screen {
        self.get_mut(id).expect("the screen exists")
    }
}
