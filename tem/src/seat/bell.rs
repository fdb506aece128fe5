//! The audible and the visible bell.

use alloc::format;
use core::fmt;
use core::time::Duration;

use daemon::Result;

use crate::effects::{Effect, Effects};
use crate::numbers::ScreenId;
use crate::system::{Device, System};
use crate::timer::Timer;
use crate::values;

/// A stream of bells must not strobe: this keeps it under three flashes a second.
const PAUSE_AFTER_FLASH: Duration = Duration::from_millis(330);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Audible,
    Visible,
    Both,
    Off,
}

const KINDS: [(&str, Kind); 4] =
    [("audible", Kind::Audible), ("visible", Kind::Visible), ("both", Kind::Both), ("off", Kind::Off)];

pub(crate) struct Bell {
    kind: Kind,
    hertz: u16,
    milliseconds: u16,
    /// A bell before this time is part of the last one.
    quiet_until: Duration,
    flashing: Option<ScreenId>,
    flash_ends: Timer,
}

impl Default for Bell {
    fn default() -> Self {
        Self {
            kind: Kind::Audible,
            hertz: 800,
            milliseconds: 100,
            quiet_until: Duration::ZERO,
            flashing: None,
            flash_ends: Timer::OFF,
        }
    }
}

impl fmt::Display for Bell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}Hz {}ms", values::name_of(self.kind, &KINDS), self.hertz, self.milliseconds)
    }
}

impl Bell {
    pub(crate) fn set(&mut self, text: &str) -> Result<()> {
        for word in text.split(' ') {
            if let Some(pitch) = word.strip_suffix("Hz") {
                self.hertz = values::parse(pitch)?;
            } else if let Some(length) = word.strip_suffix("ms") {
                self.milliseconds = values::parse(length)?;
            } else {
                self.kind = values::choice(word, &KINDS)?;
            }
        }
        self.quiet_until = Duration::ZERO;
        Ok(())
    }

    /// `shown` is the screen that rings, if a head shows it.
    pub(crate) fn ring(&mut self, system: &mut dyn System, shown: Option<ScreenId>, effects: &mut Effects) {
        let now = system.now();
        if now < self.quiet_until {
            return;
        }
        self.quiet_until = now + Duration::from_millis(self.milliseconds.into());
        if matches!(self.kind, Kind::Audible | Kind::Both) {
            beep(system, self.hertz, self.milliseconds);
        }
        if matches!(self.kind, Kind::Visible | Kind::Both) && shown.is_some() {
            self.flashing = shown;
            self.flash_ends = Timer::at(self.quiet_until);
            self.quiet_until += PAUSE_AFTER_FLASH;
            effects.push(Effect::RedrawAllNow);
        }
    }

    #[inline]
    pub(super) fn flashing(&self) -> Option<ScreenId> {
        self.flashing
    }

    #[inline]
    pub(super) fn next_timer(&self) -> Timer {
        self.flash_ends
    }

    pub(super) fn tick(&mut self, now: Duration, effects: &mut Effects) {
        if self.flash_ends.expire(now) {
            self.flashing = None;
            effects.push(Effect::RedrawAllNow);
        }
    }
}

pub(super) fn beep(system: &mut dyn System, hertz: u16, milliseconds: u16) {
    // A machine without a speaker stays silent.
    let _ = system.tell(Device::Bell, &format!("{hertz} {milliseconds}"));
}
