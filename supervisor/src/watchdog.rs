//! Notices that a daemon no longer takes what comes for it.
//!
//! Every request, key and deadline is an event on the daemon's queue, which the supervisor watches too. The
//! daemon counts the events that it has finished with. Where the two counts cannot be squared it is asked, and
//! must answer at the end of a round. A request that it holds was taken in a round, and so is no concern.

use alloc::string::String;
use core::time::Duration;

use crate::activity::Activity;

/// The time between two looks. Looks are counted, not time, so that a machine that was paused kills nobody.
const TICK: Duration = Duration::from_millis(250);
/// The looks for which a process may neither answer nor work: 2 s.
pub(crate) const PATIENCE: u32 = 8;
/// The same for one that is starting, or starts another, and may be waiting for a disk: 15 s.
pub(crate) const PATIENCE_AT_START: u32 = 60;
/// The looks after which one that works without answering is taken to be in an endless loop: a minute.
const PATIENCE_WITH_WORK: u32 = 240;
/// To be woken for more events than this between two looks costs more than to ask.
const EVENTS_WORTH_COUNTING: u32 = 4;

/// The time of the next look. All who look do so at the same times, and share one wake-up.
pub(crate) fn next_tick(now: Duration) -> Duration {
    TICK * (now.as_millis() / TICK.as_millis() + 1) as u32
}

/// The wait for one answer.
#[derive(Debug, Default)]
pub(crate) struct Question {
    looks: u32,
    idle_looks: u32,
    time: Option<String>,
}

impl Question {
    /// Counts a look, and says whether the process is to be given up. One that `is_excused` waits for another.
    pub(crate) fn is_overdue(&mut self, activity: Activity, is_excused: bool, patience: u32) -> bool {
        let has_run = self.time.as_ref().is_some_and(|time| *time != activity.time);
        self.idle_looks = if has_run || activity.is_runnable || is_excused { 0 } else { self.idle_looks + 1 };
        self.time = Some(activity.time);
        self.looks += 1;
        self.idle_looks >= patience || self.looks >= PATIENCE_WITH_WORK
    }
}

#[derive(Debug)]
pub(crate) enum Watchdog {
    /// There have been `events` since the last look, and the daemon is to have finished with `expected` in all.
    Counting {
        expected: u64,
        events: u32,
    },
    /// Too much has happened to count it.
    Uncounted,
    Asking(Question),
}

impl Watchdog {
    /// For a daemon that has just answered, having finished with `handled` events.
    pub(crate) fn answered(handled: u64) -> Self {
        Self::Counting { expected: handled, events: 0 }
    }

    pub(crate) fn note_event(&mut self) {
        match self {
            Self::Counting { events: EVENTS_WORTH_COUNTING, .. } => *self = Self::Uncounted,
            Self::Counting { expected, events } => {
                *expected += 1;
                *events += 1;
            }
            Self::Uncounted | Self::Asking(_) => {}
        }
    }

    pub(crate) fn wants_events(&self) -> bool {
        matches!(self, Self::Counting { .. })
    }

    /// Whether there is nothing to look for until the next event, so that the machine can sleep.
    pub(crate) fn is_quiet(&self) -> bool {
        matches!(self, Self::Counting { events: 0, .. })
    }

    /// Looks at the daemon's own count. Returns whether it is to be asked now.
    pub(crate) fn must_ask(&mut self, handled: u64) -> bool {
        match *self {
            Self::Counting { events: 0, .. } | Self::Asking(_) => false,
            Self::Counting { expected, .. } if expected == handled => {
                *self = Self::answered(handled);
                false
            }
            Self::Counting { .. } | Self::Uncounted => {
                *self = Self::Asking(Question::default());
                true
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    /// The look at which a process is given up, whose state at each is `(is_runnable, time, is_excused)`.
    fn given_up_at(state: impl Fn(u32) -> (bool, u32, bool)) -> u32 {
        let mut question = Question::default();
        let is_overdue = |&look: &u32| {
            let (is_runnable, time, is_excused) = state(look);
            question.is_overdue(Activity { is_runnable, time: time.to_string() }, is_excused, PATIENCE)
        };
        (1..).find(is_overdue).unwrap()
    }

    #[test]
    fn two_seconds_without_work_are_a_hang() {
        assert_eq!(TICK * given_up_at(|_| (false, 5, false)), Duration::from_secs(2));
        assert_eq!(given_up_at(|look| (false, look.min(20), false)), 20 + PATIENCE);
    }

    #[test]
    fn one_that_works_starves_or_waits_for_a_hung_peer_has_a_minute() {
        assert_eq!(TICK * given_up_at(|look| (false, look, false)), Duration::from_secs(60));
        assert_eq!(given_up_at(|_| (true, 5, false)), PATIENCE_WITH_WORK);
        assert_eq!(given_up_at(|_| (false, 5, true)), PATIENCE_WITH_WORK);
    }

    #[test]
    fn a_daemon_that_keeps_up_is_not_asked_and_one_that_lags_is_asked_once() {
        let mut watchdog = Watchdog::answered(10);
        watchdog.note_event();
        assert!(!watchdog.is_quiet() && !watchdog.must_ask(11) && watchdog.is_quiet());
        watchdog.note_event();
        assert!(watchdog.must_ask(11) && !watchdog.must_ask(11) && !watchdog.is_quiet());
    }

    #[test]
    fn a_flood_is_not_counted_but_asked_about() {
        let mut watchdog = Watchdog::answered(0);
        (0..100).for_each(|_| watchdog.note_event());
        assert!(!watchdog.wants_events() && watchdog.must_ask(100));
    }
}
