//! Blanking after a time without activity, and the savers.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use daemon::Result;
use visual_io::Power;

use crate::effects::{Activity, Effect, Effects};
use crate::numbers::{HeadId, MAX_HEADS, Numbered, Set};
use crate::timer::Timer;
use crate::values;

const STAR_INTERVAL: Duration = Duration::from_millis(100);

const ACTIVITIES: [(&str, Activity); 4] = [
    ("keyboard", Activity::KEYBOARD),
    ("mouse", Activity::MOUSE),
    ("output", Activity::OUTPUT),
    ("none", Activity::empty()),
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Saver {
    #[default]
    Blank,
    PowerSave,
    Stars,
}

const SAVERS: [(&str, Saver); 3] =
    [("blank", Saver::Blank), ("powersave", Saver::PowerSave), ("stars", Saver::Stars)];

pub(crate) struct Blanker {
    timeout: Option<Duration>,
    /// From activity until the picture is back.
    delay: Duration,
    saver: Saver,
    sources: Activity,
    is_blanked: bool,
    /// There has been activity since the timers were set.
    saw_activity: bool,
    /// The timers have to be set anew.
    needs_planning: bool,
    /// The heads that have yet to be told their power.
    power_due: Set<HeadId>,
    stars: [u32; MAX_HEADS],
    /// When to blank or, if blanked, when to stop.
    change: Timer,
    next_star: Timer,
}

impl Default for Blanker {
    fn default() -> Self {
        Self {
            timeout: None,
            delay: Duration::ZERO,
            saver: Saver::default(),
            sources: Activity::all(),
            is_blanked: false,
            saw_activity: false,
            needs_planning: false,
            power_due: Set::default(),
            stars: [0; MAX_HEADS],
            change: Timer::OFF,
            next_star: Timer::OFF,
        }
    }
}

/// The settings, as text.
impl Blanker {
    pub(crate) fn timeout(&self) -> String {
        values::show_or(self.timeout.map(values::show_duration), "off")
    }

    /// Zero is off, as in vidcontrol.
    pub(crate) fn set_timeout(&mut self, text: &str) -> Result<()> {
        self.timeout = values::unless("off", text, values::duration)?.filter(|timeout| !timeout.is_zero());
        self.needs_planning = true;
        Ok(())
    }

    pub(crate) fn delay(&self) -> String {
        values::show_duration(self.delay)
    }

    pub(crate) fn set_delay(&mut self, text: &str) -> Result<()> {
        self.delay = values::duration(text)?;
        Ok(())
    }

    pub(crate) fn sources(&self) -> String {
        let holds = |source: Activity| self.sources.intersects(source) || self.sources == source;
        let held = ACTIVITIES.iter().filter(|(_, source)| holds(*source));
        held.map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn set_sources(&mut self, text: &str) -> Result<()> {
        self.sources =
            text.split(' ').map(|word| values::choice(word, &ACTIVITIES)).collect::<Result<_>>()?;
        self.needs_planning = true;
        Ok(())
    }

    pub(crate) fn saver(&self) -> String {
        values::name_of(self.saver, &SAVERS)
    }

    pub(crate) fn set_saver(&mut self, text: &str, effects: &mut Effects) -> Result<()> {
        self.saver = values::choice(text, &SAVERS)?;
        if self.is_blanked {
            self.set_blanked(true, effects);
        }
        Ok(())
    }
}

impl Blanker {
    #[inline]
    pub(crate) fn is_blanked(&self) -> bool {
        self.is_blanked
    }

    pub(crate) fn set_blanked(&mut self, is_blanked: bool, effects: &mut Effects) {
        self.is_blanked = is_blanked;
        self.saw_activity = false;
        self.needs_planning = true;
        self.power_due = HeadId::all().collect();
        self.stars = [0; MAX_HEADS];
        self.change = Timer::OFF;
        effects.push(Effect::RedrawAllNow);
    }

    #[inline]
    pub(crate) fn note(&mut self, activity: Activity) {
        if !self.is_blanked && self.timeout.is_none() {
            return;
        }
        // With no source at all, a display that was blanked on request must still be able to wake.
        let sources = if self.sources.is_empty() { Activity::KEYBOARD } else { self.sources };
        if sources.contains(activity) {
            self.saw_activity = true;
            self.needs_planning = true;
        }
    }

    #[inline]
    pub(super) fn next_timer(&self) -> Timer {
        if self.needs_planning { Timer::AT_ONCE } else { self.change.min(self.next_star) }
    }

    pub(super) fn tick(&mut self, now: Duration, effects: &mut Effects) {
        if self.needs_planning {
            self.plan(now);
        } else if self.change.expire(now) {
            self.set_blanked(!self.is_blanked, effects);
        } else if self.next_star.expire(now) {
            self.needs_planning = true;
            effects.push(Effect::RedrawAllNow);
        }
    }

    fn plan(&mut self, now: Duration) {
        self.needs_planning = false;
        let saw_activity = mem::take(&mut self.saw_activity);
        if !self.is_blanked {
            let timeout = self.timeout.filter(|_| !self.sources.is_empty());
            self.change = timeout.map(|timeout| now + timeout).into();
        } else if saw_activity && !self.change.is_set() {
            self.change = Timer::at(now + self.delay);
        }
        if self.running_saver() != Some(Saver::Stars) {
            self.next_star = Timer::OFF;
        } else if !self.next_star.is_set() {
            self.next_star = Timer::at(now + STAR_INTERVAL);
        }
    }

    #[inline]
    pub(super) fn running_saver(&self) -> Option<Saver> {
        self.is_blanked.then_some(self.saver)
    }

    /// The power that a head has yet to be put in.
    #[inline]
    pub(super) fn power_due(&self, head: HeadId) -> Option<Power> {
        self.power_due.contains(head).then(|| match self.running_saver() {
            Some(Saver::Blank) => Power::Blank,
            Some(Saver::PowerSave) => Power::Off,
            Some(Saver::Stars) | None => Power::On,
        })
    }

    #[inline]
    pub(super) fn power_was_set(&mut self, head: HeadId) {
        self.power_due.remove(head);
    }

    pub(super) fn display_connected(&mut self, head: HeadId) {
        if self.is_blanked {
            self.power_due.insert(head);
        }
    }

    /// Counts the frames of the stars on a head.
    pub(super) fn count_star(&mut self, head: HeadId, from_start: bool) -> u32 {
        let count = &mut self.stars[head.index()];
        let tick = if from_start { 0 } else { *count };
        *count = tick.wrapping_add(1);
        tick
    }
}
