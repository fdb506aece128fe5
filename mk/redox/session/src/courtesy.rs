//! Keeps a flood of output from starving the rest of Redox.
//!
//! Redox's scheduler charges a process only when it is preempted. A writer, ptyd, the session and tem wake each other
//! and block long before that, so one of them is always first in line. The servers behind every `open`, `fork` and
//! `kill` have the lowest priority, and would wait seconds for each request. A slow console hides this by being
//! preempted; a fast one has to step back by itself.

use core::time::Duration;

use mk_runtime::process;

/// The time spent on output after which others get theirs.
const OUR_TURN: Duration = Duration::from_millis(10);
const THEIR_TURN: Duration = Duration::from_millis(20);
/// A yield gives up one time slice, and a slice of the lowest priority counts as 68. With nobody waiting, all of these
/// together take far less than a turn.
const YIELDS: usize = 80;

/// Counts the time that passing output on has taken.
#[derive(Default)]
pub(crate) struct Courtesy {
    spent: Duration,
}

impl Courtesy {
    /// Counts the time since `started`. After a turn's worth it lets the pty fill up, which stops the writer, and all
    /// who have waited run.
    pub(crate) fn worked_since(&mut self, started: Duration) {
        let now = daemon::now();
        self.spent += now - started;
        if self.spent >= OUR_TURN {
            self.spent = Duration::ZERO;
            (0..YIELDS).take_while(|_| daemon::now() < now + THEIR_TURN).for_each(|_| process::give_way());
        }
    }
}
