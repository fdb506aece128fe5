//! The monotonic clock. Points in time are durations since boot.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicU64, Ordering};
use core::time::Duration;

use syscall::{EventFlags, O_RDWR, TimeSpec};

use crate::file::EventQueue;
use crate::{File, Result};

/// The time since boot. It never goes back.
pub fn now() -> Duration {
    static LATEST: AtomicU64 = AtomicU64::new(0);
    let time = libredox::call::clock_gettime(syscall::CLOCK_MONOTONIC as i32)
        .expect("every system has a monotonic clock");
    not_before(&LATEST, time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64)
}

/// Redox's monotonic clock can step back a little, and subtracting a later time from an earlier one panics.
fn not_before(latest: &AtomicU64, nanoseconds: u64) -> Duration {
    Duration::from_nanos(latest.fetch_max(nanoseconds, Ordering::Relaxed).max(nanoseconds))
}

/// Blocks for `duration`. A server must not: it returns a deadline from
/// [`Service::settle`](crate::Service::settle).
pub fn sleep(duration: Duration) -> Result<()> {
    let queue = EventQueue::new()?;
    let mut timer = Timer::new(&queue, 0)?;
    timer.fire_by(now().saturating_add(duration))?;
    queue.wait(&mut Default::default()).map(drop)
}

/// Posts an event at a deadline. Redox cannot take a deadline back, so this remembers those that stand.
#[derive(Debug)]
pub struct Timer {
    file: File,
    /// Latest first.
    armed: Vec<Duration>,
}

impl Timer {
    /// A timer whose events come to `queue` with `token`.
    pub fn new(queue: &EventQueue, token: usize) -> Result<Self> {
        let file = File::open("/scheme/time/4", O_RDWR)?;
        queue.watch(&file, token, EventFlags::EVENT_READ)?;
        Ok(Self { file, armed: Vec::new() })
    }

    /// Makes sure of an event at `deadline` or before.
    #[inline]
    pub fn fire_by(&mut self, deadline: Duration) -> Result<()> {
        if self.armed.last().is_none_or(|&earliest| deadline < earliest) {
            self.file.write(&TimeSpec::from_nanos(deadline.as_nanos()))?;
            self.armed.push(deadline);
        }
        Ok(())
    }

    /// To be called for each event.
    pub fn fired(&mut self) {
        self.armed.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_stands_still_while_the_clock_is_behind() {
        let latest = AtomicU64::new(0);
        let times = [5, 9, 7, 8, 12].map(|reading| not_before(&latest, reading).as_nanos());
        assert_eq!(times, [5, 9, 9, 9, 12]);
    }
}
