//! A time at which a part has something to do. With no timer set, the console sleeps.

use core::time::Duration;

/// Work that could hold up keys and other screens is cut off after this time.
pub(crate) const TIME_SLICE: Duration = Duration::from_millis(8);
/// From the start of one slice of such work to the next, at least. Requests that wait come in between.
pub(crate) const SLICE_PAUSE: Duration = Duration::from_millis(1);

/// In nanoseconds since boot, which makes finding the earliest of several cheap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Timer(u64);

impl Timer {
    pub(crate) const OFF: Self = Self(u64::MAX);
    pub(crate) const AT_ONCE: Self = Self(0);

    #[inline]
    pub(crate) fn at(time: Duration) -> Self {
        Self(time.as_secs() * 1_000_000_000 + u64::from(time.subsec_nanos()))
    }

    #[inline]
    pub(crate) fn is_set(self) -> bool {
        self != Self::OFF
    }

    #[inline]
    pub(crate) fn is_due(self, now: Duration) -> bool {
        self <= Self::at(now)
    }

    /// Turns the timer off if it is due, and says whether it was.
    #[inline]
    pub(crate) fn expire(&mut self, now: Duration) -> bool {
        let is_due = self.is_due(now);
        if is_due {
            *self = Self::OFF;
        }
        is_due
    }

    #[inline]
    pub(crate) fn time(self) -> Option<Duration> {
        self.is_set().then(|| Duration::from_nanos(self.0))
    }
}

impl Default for Timer {
    fn default() -> Self {
        Self::OFF
    }
}

impl From<Option<Duration>> for Timer {
    #[inline]
    fn from(time: Option<Duration>) -> Self {
        time.map_or(Self::OFF, Self::at)
    }
}
