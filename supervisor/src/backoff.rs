//! How long to wait before starting a daemon again.

use core::time::Duration;

use daemon::log;

/// A daemon that lasts this long after it is ready was not crashing at start-up.
const STABLE_AFTER: Duration = Duration::from_secs(1);
/// This many crashes in a row are restarted at once.
const FREE_RESTARTS: u32 = 5;
const FIRST_DELAY: Duration = Duration::from_millis(50);
const LONGEST_DELAY: Duration = Duration::from_secs(30);

/// How a program's life ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Death {
    /// How long it had been ready for, if it ever was.
    pub(crate) served: Option<Duration>,
    /// Whether somebody else ended it, with the signal that no fault raises.
    pub(crate) killed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Backoff {
    crashes: u32,
}

impl Backoff {
    /// Counts a death, and returns the delay before the next start.
    fn after(&mut self, death: Death) -> Duration {
        if death.served.is_some_and(|served| served >= STABLE_AFTER) {
            self.crashes = 0;
        }
        if death.killed {
            return Duration::ZERO;
        }
        self.crashes = self.crashes.saturating_add(1);
        let Some(doublings) = self.crashes.checked_sub(FREE_RESTARTS + 1) else { return Duration::ZERO };
        FIRST_DELAY.saturating_mul(2u32.saturating_pow(doublings)).min(LONGEST_DELAY)
    }

    /// The same, and says in the log what has become of `name`.
    pub(crate) fn report(&mut self, name: &str, what: &str, death: Death) -> Duration {
        let delay = self.after(death);
        if delay.is_zero() {
            log!("{name} {what}; restarting it");
        } else {
            log!("{name} {what}; it has crashed {} times in a row, next try in {delay:?}", self.crashes);
        }
        delay
    }

    /// The crashes since the daemon last ran well.
    pub(crate) fn crashes(&self) -> u32 {
        self.crashes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CRASH: Death = Death { served: None, killed: false };

    #[test]
    fn repeated_crashes_double_the_delay_up_to_a_limit() {
        let mut backoff = Backoff::default();
        let delays: [u128; 8] = core::array::from_fn(|_| backoff.after(CRASH).as_millis());
        assert_eq!(delays, [0, 0, 0, 0, 0, 50, 100, 200]);
        assert_eq!((0..100).map(|_| backoff.after(CRASH)).last(), Some(LONGEST_DELAY));
    }

    #[test]
    fn a_good_run_is_a_fresh_start() {
        let mut backoff = Backoff { crashes: 20 };
        assert_eq!(backoff.after(Death { served: Some(STABLE_AFTER), killed: false }), Duration::ZERO);
        assert_eq!(backoff.crashes(), 1);
    }

    #[test]
    fn being_killed_is_no_crash() {
        let mut backoff = Backoff::default();
        assert!((0..100).all(|_| backoff.after(Death { killed: true, ..CRASH }).is_zero()));
    }
}
