//! The audible and the visible bell.

use alloc::format;
use core::fmt;
use core::time::Duration;

use daemon::{Refusal, Result};

use crate::alarms::Alarm;
use crate::console::Console;
use crate::system::{Device, System};
use crate::values;

/// Audible, and visible.
const KINDS: [(&str, (bool, bool)); 4] =
    [("audible", (true, false)), ("visible", (false, true)), ("both", (true, true)), ("off", (false, false))];
/// A stream of bells must not strobe: this keeps it under three flashes a second.
const PAUSE_AFTER_FLASH: Duration = Duration::from_millis(330);

#[derive(Clone, Copy)]
pub(crate) struct Bell {
    audible: bool,
    visible: bool,
    hertz: u16,
    milliseconds: u16,
    /// A bell before this time is part of the last one.
    quiet_until: Duration,
    pub(crate) flashing: Option<usize>,
}

impl Default for Bell {
    fn default() -> Self {
        Self {
            audible: true,
            visible: false,
            hertz: 800,
            milliseconds: 100,
            quiet_until: Duration::ZERO,
            flashing: None,
        }
    }
}

impl fmt::Display for Bell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = values::name_of((self.audible, self.visible), &KINDS);
        write!(f, "{kind} {}Hz {}ms", self.hertz, self.milliseconds)
    }
}

impl Bell {
    pub(crate) fn set(&mut self, text: &str) -> Result<()> {
        let mut bell = *self;
        for word in values::words(&text.to_ascii_lowercase())? {
            if let Some(pitch) = word.strip_suffix("hz") {
                bell.hertz = values::number(pitch, 20..=20_000).map_err(|refusal| refusal.about("pitch"))?;
            } else if let Some(length) = word.strip_suffix("ms") {
                bell.milliseconds =
                    values::number(length, 1..=2000).map_err(|refusal| refusal.about("length"))?;
            } else {
                let expected =
                    "expected audible, visible, both, off, a pitch such as 800Hz or a length such as 100ms";
                (bell.audible, bell.visible) =
                    values::choice(word, &KINDS).map_err(|_| Refusal::invalid(expected))?;
            }
        }
        *self = Self { quiet_until: Duration::ZERO, ..bell };
        Ok(())
    }
}

pub(crate) fn beep(system: &mut dyn System, hertz: u16, milliseconds: u16) {
    // A machine without a speaker stays silent.
    let _ = system.tell(Device::Bell, &format!("{hertz} {milliseconds}"));
}

impl Console {
    pub(crate) fn ring_bell(&mut self, system: &mut dyn System, number: usize) {
        let (now, length) = (system.now(), Duration::from_millis(self.bell.milliseconds.into()));
        if now < self.bell.quiet_until {
            return;
        }
        self.bell.quiet_until = now + length;
        if self.bell.audible {
            beep(system, self.bell.hertz, self.bell.milliseconds);
        }
        if let Some(head) = self.head_showing(number).filter(|_| self.bell.visible) {
            self.bell.flashing = Some(number);
            self.bell.quiet_until += PAUSE_AFTER_FLASH;
            self.alarms.set(Alarm::Flash, now + length);
            self.frames.draw_at_once(head);
        }
    }

    pub(crate) fn end_flash(&mut self) {
        self.bell.flashing = None;
        self.frames.draw_all_at_once();
    }
}
