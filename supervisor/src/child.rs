//! One supervised daemon, through all its lives.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{File, Pages, Result, link, log};
use syscall::schemev2::Cqe;
use syscall::{ENODEV, O_WRONLY};

use crate::Spawn;
use crate::backoff::{Backoff, Death};
use crate::store::Store;
use crate::watchdog::Watchdog;

const SIGKILL: u32 = 9;
const WNOHANG: i32 = 1;
/// Tags are indices of the requests that were ever outstanding at once, so they are small.
const TAGS_TO_ANSWER: u32 = 1024;

pub(crate) struct Child {
    pub(crate) name: String,
    path: String,
    pub(crate) life: Life,
    /// How many times it has been started.
    pub(crate) starts: u32,
    backoff: Backoff,
    pub(crate) store: Store,
    /// The names that it has ever published.
    pub(crate) schemes: Vec<String>,
}

pub(crate) enum Life {
    Running(Process),
    /// To be started at this time.
    Waiting(Duration),
    /// It exited with success: it has nothing to do on this machine.
    Finished,
}

pub(crate) struct Process {
    pub(crate) pid: usize,
    /// Gets a byte when the daemon is ready, and its end when the daemon dies.
    pub(crate) lifeline: File,
    pub(crate) started: Duration,
    pub(crate) ready: Option<Duration>,
    pub(crate) link: Option<usize>,
    pub(crate) socket: Option<File>,
    pub(crate) notices: VecDeque<Vec<u8>>,
    pub(crate) pulse: Pages,
    pub(crate) watchdog: Option<Watchdog>,
    /// Whether its lifeline has ended.
    pub(crate) is_dying: bool,
    /// Whether the supervisor itself has killed it.
    condemned: bool,
}

impl Child {
    pub(crate) fn new(path: String) -> Self {
        let name = path.rsplit('/').next().unwrap_or_default().into();
        let (backoff, store) = Default::default();
        Self {
            name,
            path,
            life: Life::Waiting(Duration::ZERO),
            starts: 0,
            backoff,
            store,
            schemes: Vec::new(),
        }
    }

    pub(crate) fn process(&mut self) -> Option<&mut Process> {
        match &mut self.life {
            Life::Running(process) => Some(process),
            _ => None,
        }
    }

    pub(crate) fn is_ready(&self) -> bool {
        matches!(self.life, Life::Running(Process { ready: Some(_), .. }))
    }

    pub(crate) fn start(&mut self, spawn: Spawn, env: &[(String, String)], now: Duration) {
        self.starts += 1;
        match self.spawn(spawn, env, now) {
            Ok(process) => self.life = Life::Running(process),
            Err(refusal) => {
                let what = format!("cannot be started: {}", refusal.about(&self.path));
                self.schedule(&what, Death { served: None, killed: false }, now);
            }
        }
    }

    fn spawn(&self, spawn: Spawn, env: &[(String, String)], now: Duration) -> Result<Process> {
        let pulse = Pages::zeroed(Pages::SIZE)?;
        let (lifeline, notify) = daemon::file::pipe()?;
        lifeline.set_nonblocking()?;
        let log = File::open(&format!("/scheme/log/{}", self.name), O_WRONLY)
            .or_else(|_| File::stderr().dup(""))?;
        let files = [&log, &log, &log, &notify];
        let own = [
            ("INIT_NOTIFY", (files.len() - 1).to_string()),
            (link::VARIABLE, format!("/scheme/viscond/link/{}", self.name)),
            ("VISCOND_CRASHES", self.backoff.crashes().to_string()),
        ];
        let inherited =
            env.iter().filter(|(name, _)| own.iter().all(|(own_name, _)| own_name != name)).cloned();
        let env: Vec<_> =
            inherited.chain(own.iter().map(|(name, value)| ((*name).into(), value.clone()))).collect();
        Ok(Process {
            pid: spawn(&self.path, &env, &files)?,
            lifeline,
            started: now,
            ready: None,
            link: None,
            socket: None,
            notices: VecDeque::new(),
            pulse,
            watchdog: None,
            is_dying: false,
            condemned: false,
        })
    }

    /// Kills a daemon that has hung. Its lifeline then reports the death like any other.
    pub(crate) fn condemn(&mut self, why: &str) {
        if let Life::Running(process) = &mut self.life
            && !core::mem::replace(&mut process.condemned, true)
        {
            log!("{} {why}; killing it", self.name);
            let _ = libredox::call::kill(process.pid, SIGKILL);
        }
    }

    /// Cleans up after a death, and decides when to start again. Returns `false` if the process is not gone yet.
    ///
    /// That must not be waited for: on Redox a dying process waits in turn, for the supervisor to take back the
    /// memory that it had mapped.
    pub(crate) fn bury(&mut self, now: Duration) -> bool {
        let Some(process) = self.process() else { return true };
        process.is_dying = true;
        process.socket.take().iter().for_each(release_callers);
        let mut status = 0;
        match libredox::call::waitpid(process.pid, &mut status, WNOHANG) {
            Ok(0) => return false,
            outcome => self.report(outcome.is_ok(), status, now),
        }
        true
    }

    fn report(&mut self, reaped: bool, status: i32, now: Duration) {
        let Life::Running(process) = core::mem::replace(&mut self.life, Life::Finished) else { return };
        let what = match (status as u32 & 0x7F, status >> 8 & 0xFF) {
            _ if !reaped => "is gone".into(),
            (0, 0) => return log!("{} has finished", self.name),
            (0, code) => format!("exited with status {code}"),
            (signal, _) => format!("was ended by signal {signal}"),
        };
        let killed = status as u32 & 0x7F == SIGKILL && !process.condemned;
        self.schedule(&what, Death { served: process.ready.map(|ready| now - ready), killed }, now);
    }

    fn schedule(&mut self, what: &str, death: Death, now: Duration) {
        let (name, delay) = (&self.name, self.backoff.after(death));
        if delay.is_zero() {
            log!("{name} {what}; restarting it");
        } else {
            log!(
                "{name} {what}; it has crashed {} times in a row, next try in {delay:?}",
                self.backoff.crashes()
            );
        }
        self.life = Life::Waiting(now + delay);
    }

    /// A line of `/scheme/viscond/status`.
    pub(crate) fn status(&self) -> String {
        let state = match &self.life {
            Life::Running(Process { pid, ready: Some(_), .. }) => format!("running pid={pid}"),
            Life::Running(Process { pid, .. }) => format!("starting pid={pid}"),
            Life::Waiting(_) => "waiting".into(),
            Life::Finished => "finished".into(),
        };
        format!("{} {state} starts={} crashes={}\n", self.name, self.starts, self.backoff.crashes())
    }
}

/// Fails every request that a dead server left unanswered. Redox would leave their callers blocked for
/// ever, but it takes a reply from whoever holds the socket, and turns down those that match nothing.
fn release_callers(socket: &File) {
    let result = syscall::Error::mux(Err(syscall::Error::new(ENODEV))) as u64;
    for tag in 0..TAGS_TO_ANSWER {
        let _ = socket.write(&Cqe { tag, result, ..Cqe::default() });
    }
}
