//! Notices that a daemon has been inside one request to another for too long.

use core::sync::atomic::Ordering::SeqCst;
use core::time::Duration;

use daemon::link::Pulse;

/// The time between two looks at a pulse.
pub(crate) const TICK: Duration = Duration::from_millis(250);
/// Looks are counted, not time, so that a machine that was paused or starved kills nobody.
const PATIENCE: u32 = 4;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Verdict {
    /// Look again after a tick.
    Busy,
    /// Nothing happens. The daemon will ask to be watched again.
    Quiet,
    /// The server of the scheme with this [`Pulse::key`] does not answer.
    Hung(u64),
}

#[derive(Debug, Default)]
pub(crate) struct Watchdog {
    serial: u64,
    unchanged_looks: u32,
}

impl Watchdog {
    pub(crate) fn look(&mut self, pulse: Pulse<'_>) -> Verdict {
        // Cleared first: a request that starts from here on either shows below or asks for itself.
        pulse.watched.store(0, SeqCst);
        let (serial, callee) = (pulse.serial.load(SeqCst), pulse.callee.load(SeqCst));
        self.unchanged_looks = if serial == self.serial { self.unchanged_looks + 1 } else { 0 };
        self.serial = serial;
        if callee == 0 && self.unchanged_looks > 0 {
            return Verdict::Quiet;
        }
        pulse.watched.store(1, SeqCst);
        if self.unchanged_looks < PATIENCE {
            return Verdict::Busy;
        }
        self.unchanged_looks = 0;
        Verdict::Hung(callee)
    }
}

#[cfg(test)]
mod tests {
    use core::sync::atomic::AtomicU64;

    use super::*;

    fn verdicts<const LOOKS: usize>(callee: u64, requests_per_look: u64) -> ([Verdict; LOOKS], u64) {
        let [serial, callee, watched] = [1, callee, 1].map(AtomicU64::new);
        let mut watchdog = Watchdog::default();
        let verdicts = core::array::from_fn(|_| {
            serial.fetch_add(requests_per_look, SeqCst);
            watchdog.look(Pulse { serial: &serial, callee: &callee, watched: &watched })
        });
        (verdicts, watched.into_inner())
    }

    #[test]
    fn one_request_that_lasts_is_a_hang() {
        use Verdict::{Busy, Hung};
        assert_eq!(verdicts(7, 0), ([Busy, Busy, Busy, Busy, Hung(7)], 1));
    }

    #[test]
    fn request_after_request_is_not() {
        assert_eq!(verdicts(7, 1), ([Verdict::Busy; 20], 1));
    }

    #[test]
    fn an_idle_daemon_is_left_alone() {
        assert_eq!(verdicts(0, 0), ([Verdict::Busy, Verdict::Quiet], 0));
    }
}
