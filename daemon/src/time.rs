//! The monotonic clock. Points in time are durations since boot.

use core::time::Duration;

use syscall::{EventFlags, O_RDWR, TimeSpec};

use crate::file::EventQueue;
use crate::{File, Result};

/// The time since boot.
pub fn now() -> Duration {
    let time = libredox::call::clock_gettime(syscall::CLOCK_MONOTONIC as i32)
        .expect("every system has a monotonic clock");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Blocks for `duration`. A server must not: it returns a deadline from
/// [`Service::settle`](crate::Service::settle).
pub fn sleep(duration: Duration) -> Result<()> {
    let (queue, timer) = (EventQueue::new()?, Timer::new()?);
    queue.watch(timer.file(), 0, EventFlags::EVENT_READ)?;
    timer.arm(now().saturating_add(duration))?;
    queue.wait(&mut Default::default()).map(drop)
}

/// Posts one event for each time that it is armed. Arming cannot be taken back.
pub struct Timer(File);

impl Timer {
    pub fn new() -> Result<Self> {
        File::open("/scheme/time/4", O_RDWR).map(Self)
    }

    pub fn file(&self) -> &File {
        &self.0
    }

    pub fn arm(&self, deadline: Duration) -> Result<()> {
        self.0.write(&TimeSpec::from_nanos(deadline.as_nanos())).map(drop)
    }
}
