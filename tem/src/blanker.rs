//! Blanking after a time without activity, and the savers.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use daemon::Result;
use visual_io::{MAX_HEADS, Power};

use crate::alarms::Alarm;
use crate::console::Console;
use crate::values;

const STAR_INTERVAL: Duration = Duration::from_millis(100);
const ALL_HEADS: u8 = (1 << MAX_HEADS) - 1;

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Activity: u8 {
        const KEYBOARD = 1;
        const MOUSE = 2;
        const OUTPUT = 4;
    }
}

const ACTIVITIES: [(&str, Activity); 4] = [
    ("keyboard", Activity::KEYBOARD),
    ("mouse", Activity::MOUSE),
    ("output", Activity::OUTPUT),
    ("none", Activity::empty()),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Saver {
    Blank,
    PowerSave,
    Stars,
}

pub(crate) const SAVERS: [(&str, Saver); 3] =
    [("blank", Saver::Blank), ("powersave", Saver::PowerSave), ("stars", Saver::Stars)];

pub(crate) struct Blanker {
    pub(crate) timeout: Option<Duration>,
    /// From activity until the picture is back.
    pub(crate) delay: Duration,
    pub(crate) kind: Saver,
    sources: Activity,
    blanked: bool,
    /// There has been activity since the last round.
    active: bool,
    /// The alarms have to be set anew.
    unplanned: bool,
    /// A bit for each head that has to be told its power.
    power_due: u8,
    stars: [u32; MAX_HEADS],
}

impl Default for Blanker {
    fn default() -> Self {
        Self {
            timeout: None,
            delay: Duration::ZERO,
            kind: Saver::Blank,
            sources: Activity::all(),
            blanked: false,
            active: false,
            unplanned: false,
            power_due: 0,
            stars: [0; MAX_HEADS],
        }
    }
}

impl Blanker {
    #[inline]
    pub(crate) fn note(&mut self, activity: Activity) {
        // With no source at all, a display that was blanked on request must still be able to wake.
        let counts =
            self.sources.contains(activity) || self.sources.is_empty() && activity == Activity::KEYBOARD;
        self.active |= counts && (self.blanked || self.timeout.is_some());
    }

    #[inline]
    pub(crate) fn saw_activity(&self) -> bool {
        self.active || self.unplanned
    }

    #[inline]
    pub(crate) fn is_blanked(&self) -> bool {
        self.blanked
    }

    /// The saver that is running.
    #[inline]
    pub(crate) fn saver(&self) -> Option<Saver> {
        self.blanked.then_some(self.kind)
    }

    /// The power that a head has yet to be put in.
    #[inline]
    pub(crate) fn power_due(&self, head: usize) -> Option<Power> {
        if self.power_due & 1 << head == 0 {
            return None;
        }
        Some(match self.saver() {
            Some(Saver::Blank) => Power::Blank,
            Some(Saver::PowerSave) => Power::Off,
            Some(Saver::Stars) | None => Power::On,
        })
    }

    #[inline]
    pub(crate) fn power_was_set(&mut self, head: usize) {
        self.power_due &= !(1 << head);
    }

    pub(crate) fn display_connected(&mut self, head: usize) {
        self.power_due |= u8::from(self.blanked) << head;
    }

    pub(crate) fn next_star(&mut self, head: usize, from_start: bool) -> u32 {
        let tick = if from_start { 0 } else { self.stars[head] };
        self.stars[head] = tick.wrapping_add(1);
        tick
    }

    /// Zero is off, as in vidcontrol.
    pub(crate) fn set_timeout(&mut self, text: &str) -> Result<()> {
        self.timeout = values::unless("off", text, values::duration)?.filter(|timeout| !timeout.is_zero());
        self.unplanned = true;
        Ok(())
    }

    pub(crate) fn sources(&self) -> String {
        let holds = |source: Activity| self.sources.intersects(source) || self.sources == source;
        ACTIVITIES
            .iter()
            .filter(|(_, source)| holds(*source))
            .map(|(name, _)| *name)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub(crate) fn set_sources(&mut self, text: &str) -> Result<()> {
        self.sources =
            values::words(text)?.map(|word| values::choice(word, &ACTIVITIES)).collect::<Result<_>>()?;
        self.unplanned = true;
        Ok(())
    }
}

impl Console {
    #[inline]
    pub(crate) fn mind_activity(&mut self, now: Duration) {
        if self.blanker.saw_activity() {
            self.plan_blanking(now);
        }
    }

    #[inline(never)]
    fn plan_blanking(&mut self, now: Duration) {
        let blanker = &mut self.blanker;
        blanker.unplanned = false;
        if mem::take(&mut blanker.active) && blanker.blanked && !self.alarms.is_set(Alarm::Unblank) {
            self.alarms.set(Alarm::Unblank, now + blanker.delay);
        }
        let timeout = blanker.timeout.filter(|_| !blanker.blanked && !blanker.sources.is_empty());
        self.alarms.set_or_cancel(Alarm::Blank, timeout.map(|timeout| now + timeout));
        if blanker.saver() != Some(Saver::Stars) {
            self.alarms.cancel(Alarm::Stars);
        } else if !self.alarms.is_set(Alarm::Stars) {
            self.alarms.set(Alarm::Stars, now + STAR_INTERVAL);
        }
    }

    pub(crate) fn set_blanked(&mut self, blanked: bool) {
        let blanker = &mut self.blanker;
        (blanker.blanked, blanker.active, blanker.unplanned) = (blanked, false, true);
        (blanker.power_due, blanker.stars) = (ALL_HEADS, [0; MAX_HEADS]);
        self.alarms.cancel(Alarm::Unblank);
        self.frames.draw_all_at_once();
    }

    pub(crate) fn set_saver(&mut self, saver: Saver) {
        self.blanker.kind = saver;
        if self.blanker.blanked {
            self.set_blanked(true);
        }
    }

    pub(crate) fn twinkle(&mut self) {
        self.blanker.unplanned = true;
        self.frames.draw_all_at_once();
    }
}
