//! `keep PART...`: keeps another part running, which Redox's init does for nothing.
//!
//! Each of the two starts the other again, so either can be killed.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Invocation, Result, file, log};
use mk_runtime::process::{self, Command};

/// Names the descriptor of a pipe that ends with the keeper.
const KEEPER: &str = "VISCONS_KEEPER";
/// Set for every run of a part but the first.
const RESTARTED: &str = "VISCONS_RESTARTED";
/// The status with which a part refuses its arguments, which no further start would cure.
pub(crate) const BAD_USAGE: u8 = 2;

/// When a program that has ended may start again: soon, unless it keeps failing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pace {
    started: Duration,
    failures: u32,
}

impl Pace {
    const SHORTEST_LIFE: Duration = Duration::from_millis(250);
    /// A run that lasts this long was no failure to start.
    const SOUND_LIFE: Duration = Duration::from_secs(2);
    /// Failures in a row after which the wait begins to double, and after which it stops.
    const DOUBLING: (u32, u32) = (5, 11);

    pub(crate) fn start(&mut self, now: Duration) {
        self.started = now;
    }

    /// Notes the end of a run, and returns the time for the next.
    pub(crate) fn end(&mut self, now: Duration, has_failed: bool) -> Duration {
        let is_sound = !has_failed || now >= self.started + Self::SOUND_LIFE;
        self.failures = if is_sound { 0 } else { Self::DOUBLING.1.min(self.failures + 1) };
        self.started + Self::SHORTEST_LIFE * (1 << self.failures.saturating_sub(Self::DOUBLING.0))
    }
}

fn with_variable(env: &[(String, String)], name: &str, value: &str) -> Vec<(String, String)> {
    env.iter().filter(|(other, _)| other != name).cloned().chain([(name.into(), value.into())]).collect()
}

pub(crate) fn run(invocation: &Invocation) -> Result<()> {
    let (log, args) = (File::stderr(), &invocation.args[1..]);
    let (lifeline, _held) = file::pipe()?;
    let (mut env, mut pace) = (with_variable(&invocation.env, KEEPER, "3"), Pace::default());
    loop {
        pace.start(daemon::now());
        let files = [&*log, &log, &log, &lifeline].into();
        let part = Command { path: &invocation.program, args, env: &env, files, uid: None }.spawn()?;
        let status = process::wait(Some(part))?.status;
        if status == BAD_USAGE {
            return Ok(());
        }
        log!("`{}` ended with status {status}; starting it again", args.join(" "));
        let now = daemon::now();
        daemon::sleep(pace.end(now, true).saturating_sub(now))?;
        env = with_variable(&env, RESTARTED, "1");
    }
}

/// Whether an earlier run of this part has been ended.
pub(crate) fn is_restart(invocation: &Invocation) -> bool {
    invocation.var(RESTARTED).is_some()
}

/// A part's view of its keeper, if it has one.
pub(crate) struct Keeper<'a> {
    invocation: &'a Invocation,
    lifeline: Option<File>,
}

impl<'a> Keeper<'a> {
    /// The keeper's end comes to `queue` with `token`.
    pub(crate) fn watch(invocation: &'a Invocation, queue: &EventQueue, token: usize) -> Result<Self> {
        let lifeline = invocation.var(KEEPER).and_then(|number| number.parse().ok()).map(File::from_raw);
        if let Some(lifeline) = &lifeline {
            lifeline.set_nonblocking()?;
            queue.watch(lifeline, token, EventFlags::EVENT_READ)?;
        }
        Ok(Self { invocation, lifeline })
    }

    /// If the keeper has died, makes way for a new one, which starts this part again.
    pub(crate) fn check(&self) -> Result<()> {
        if self.lifeline.as_ref().is_none_or(|lifeline| lifeline.read(&mut [0]) != Ok(0)) {
            return Ok(());
        }
        let Invocation { program, args, env, .. } = self.invocation;
        let command: Vec<&str> =
            [program, "keep"].into_iter().chain(args.iter().map(String::as_str)).collect();
        crate::spawn(&command, &with_variable(env, RESTARTED, "1"), [&File::stderr(); 3])?;
        process::exit(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_run_of_quick_failures_lengthens_the_wait() {
        let (mut pace, now) = (Pace::default(), Duration::from_secs(100));
        let mut wait = |life: u64, has_failed| {
            pace.start(now);
            (pace.end(now + Duration::from_secs(life), has_failed) - now).as_millis()
        };
        let waits: Vec<_> = (0..13).map(|_| wait(0, true)).collect();
        assert_eq!(waits, [250, 250, 250, 250, 250, 500, 1000, 2000, 4000, 8000, 16000, 16000, 16000]);
        assert_eq!(wait(2, true), 250);
        assert!((0..20).all(|_| wait(0, false) == 250));
    }
}
