//! `/scheme/time/4`: read the monotonic clock, or write a time to get one event then.

use alloc::rc::Rc;

use syscall::{EINVAL, ENOENT, ENOSPC, TimeSpec};

use crate::clock;
use crate::file::{File, Io, Outcome, Watchers, fail};
use crate::memory::{Buffer, heap};
use crate::process::Process;

const MAX_ALARMS_PER_HANDLE: usize = 1024;

struct Timer(Rc<Watchers>);

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    if path == "4" { process.install(Timer(Rc::default()), flags) } else { fail(ENOENT) }
}

impl File for Timer {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        Ok(io.process.deliver(buffer, &TimeSpec::from_nanos(clock::now().into()))?)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut time = TimeSpec::default();
        if buffer.length < time.len() {
            return fail(EINVAL);
        }
        if Rc::weak_count(&self.0) >= MAX_ALARMS_PER_HANDLE {
            return fail(ENOSPC);
        }
        heap::admit(io.process.uid)?;
        io.process.space.read(buffer.address, &mut time)?;
        let seconds = time.tv_sec.max(0) as u64;
        clock::set_alarm(
            seconds.saturating_mul(1_000_000_000).saturating_add(time.tv_nsec.max(0) as u64),
            &self.0,
            io.process.uid,
        )?;
        Ok(time.len())
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        Some((&self.0, 0))
    }
}
