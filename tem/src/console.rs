//! The whole console, and what it does when no request is waiting.

use alloc::vec::Vec;
use core::time::Duration;

use daemon::{HandleId, Result};
use tem_core::Emulation;
use tem_input::Input;
use visual_io::MAX_HEADS;

use crate::alarms::{Alarm, Alarms};
use crate::bell::Bell;
use crate::blanker::Blanker;
use crate::checkpoints::Recovery;
use crate::focus::Focus;
use crate::fonts::Fonts;
use crate::frames::Frames;
use crate::heads::Head;
use crate::journal::Journal;
use crate::keyboard::Keyboard;
use crate::keymaps::Keymaps;
use crate::mouse::Mouse;
use crate::output::Log;
use crate::screen::wake_all;
use crate::screens::Screens;
use crate::system::{Shared, System};

/// A screen reader hears of changes at most this often.
const NOTICE_INTERVAL: Duration = Duration::from_millis(20);

/// Each part has a module, which also holds the console's methods that concern it.
pub(crate) struct Console {
    pub(crate) screens: Screens,
    /// That of screens which are added without one.
    pub(crate) default_emulation: Emulation,
    pub(crate) heads: [Head; MAX_HEADS],
    pub(crate) focus: Focus,
    pub(crate) frames: Frames,
    pub(crate) alarms: Alarms,
    pub(crate) fonts: Fonts,
    pub(crate) input: Input,
    pub(crate) keyboard: Keyboard,
    pub(crate) keymaps: Keymaps,
    pub(crate) mouse: Mouse,
    pub(crate) bell: Bell,
    pub(crate) blanker: Blanker,
    pub(crate) log: Log,
    pub(crate) journal: Journal,
    pub(crate) recovery: Recovery,
    /// The handles whose searches wait for a slice, the next first.
    pub(crate) searchers: Vec<HandleId>,
    /// Rises whenever handles are made void.
    pub(crate) epoch: u64,
    /// A bit for each screen whose watchers have yet to hear of a change.
    unannounced: u64,
}

impl Console {
    /// The console as the last server left it in `memory` and in the store, or else a new one.
    pub(crate) fn start(system: &mut dyn System, memory: Shared) -> Result<Self> {
        let mut console = Self {
            screens: Screens::new(),
            default_emulation: Emulation::default(),
            heads: Default::default(),
            focus: Focus::default(),
            frames: Frames::default(),
            alarms: Alarms::default(),
            fonts: Fonts::default(),
            input: Input::new(),
            keyboard: Keyboard::default(),
            keymaps: Keymaps::default(),
            mouse: Mouse::default(),
            bell: Bell::default(),
            blanker: Blanker::default(),
            log: Log::default(),
            journal: Journal::open(memory),
            recovery: Recovery::default(),
            searchers: Vec::new(),
            epoch: 0,
            unannounced: 0,
        };
        console.recover(system)?;
        Ok(console)
    }

    /// Notes that the text or the cursor of a screen may have changed.
    #[inline]
    pub(crate) fn text_changed(&mut self, number: usize) {
        let screen = &mut self.screens[number];
        screen.changes += 1;
        if !screen.text_watchers.is_empty() {
            self.unannounced |= 1 << (number - 1);
        }
    }

    /// Finishes a round of requests. Gives the time at which there is more to do, if there is one.
    #[inline]
    pub(crate) fn settle(&mut self, system: &mut dyn System) -> Option<Duration> {
        let busy = self.frames.need_attention() || self.unannounced != 0 || self.blanker.saw_activity();
        if !busy && self.alarms.next().is_none() {
            return None;
        }
        let now = system.now();
        self.mind_activity(now);
        while let Some((alarm, _)) = self.alarms.next().filter(|&(_, time)| time <= now) {
            self.alarms.cancel(alarm);
            self.ring(system, alarm, now);
            self.mind_activity(now);
        }
        self.pace_frames(system, now);
        if self.unannounced != 0 && !self.alarms.is_set(Alarm::Notify) {
            self.announce(system);
            self.alarms.set(Alarm::Notify, now + NOTICE_INTERVAL);
        }
        self.alarms.next().map(|(_, time)| time)
    }

    #[inline(never)]
    fn ring(&mut self, system: &mut dyn System, alarm: Alarm, now: Duration) {
        match alarm {
            // These only hold something back while they are set.
            Alarm::Frame | Alarm::Notify => {}
            Alarm::Blink => self.blink(),
            Alarm::Flash => self.end_flash(),
            Alarm::Handshake => self.give_up_handshake(system),
            Alarm::Blank => self.set_blanked(true),
            Alarm::Unblank => self.set_blanked(false),
            Alarm::Stars => self.twinkle(),
            Alarm::Keyboard => self.repeat_key(system, now),
            Alarm::Reconnect => self.connect_heads(system),
            Alarm::Search => self.resume_search(system, now),
        }
    }

    #[inline(never)]
    fn announce(&mut self, system: &mut dyn System) {
        while self.unannounced != 0 {
            if let Some(screen) = self.screens.get(self.unannounced.trailing_zeros() as usize + 1) {
                wake_all(system, &screen.text_watchers);
            }
            self.unannounced &= self.unannounced - 1;
        }
    }
}
