//! One supervised daemon, through all its lives.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::sync::atomic::Ordering;
use core::time::Duration;

use daemon::link::{self, Pulse};
use daemon::{File, Pages, Result, log};

use crate::backoff::{Backoff, Death};
use crate::launcher::{self, Ending, Launcher};
use crate::record::{Key, Record};
use crate::store::Store;
use crate::watchdog::{Question, Watchdog};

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
    /// Whether the keeper's record of it is out of date.
    pub(crate) has_changed: bool,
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
    /// The pipe by which a later supervisor reaches it.
    pub(crate) relink: File,
    pub(crate) ready: Option<Duration>,
    pub(crate) link: Option<usize>,
    pub(crate) socket: Option<File>,
    /// Its event queue.
    pub(crate) queue: Option<File>,
    pub(crate) is_queue_watched: bool,
    pub(crate) notices: VecDeque<Vec<u8>>,
    pub(crate) pulse: Pages,
    pub(crate) watchdog: Watchdog,
    /// Whether it is the last supervisor's, and has yet to store everything again.
    is_changing_over: bool,
    /// Whether its lifeline has ended.
    pub(crate) is_dying: bool,
    was_killed_here: bool,
}

impl Process {
    fn new(pid: usize, lifeline: File, relink: File, pulse: Pages) -> Self {
        Pulse::new(&pulse).watched.store(1, Ordering::Release);
        Self {
            pid,
            lifeline,
            relink,
            ready: None,
            link: None,
            socket: None,
            queue: None,
            is_queue_watched: false,
            notices: VecDeque::new(),
            pulse,
            watchdog: Watchdog::Asking(Question::default()),
            is_changing_over: false,
            is_dying: false,
            was_killed_here: false,
        }
    }

    fn adopt(record: &mut Record, now: Duration) -> Result<Option<Self>> {
        let (Some(item), Some(relink)) = (record.take(Key::Lifeline), record.take_file(Key::Relink)) else {
            return Ok(None);
        };
        let (Ok(pid), Some(lifeline)) = (item.text.parse(), item.file) else { return Ok(None) };
        Ok(Some(Self {
            ready: record.take(Key::Ready).map(|_| now),
            socket: record.take_file(Key::DaemonSocket),
            queue: record.take_file(Key::Queue),
            is_changing_over: true,
            ..Self::new(pid, lifeline, relink, Pages::zeroed(Pages::SIZE)?)
        }))
    }

    fn add_to(&self, record: &mut Record) -> Result<()> {
        record.add_file(Key::Lifeline, self.pid.to_string(), &self.lifeline)?;
        record.add_file(Key::Relink, "", &self.relink)?;
        if self.ready.is_some() {
            record.add(Key::Ready, "");
        }
        self.socket.iter().try_for_each(|socket| record.add_file(Key::DaemonSocket, "", socket))?;
        self.queue.iter().try_for_each(|queue| record.add_file(Key::Queue, "", queue))
    }

    pub(crate) fn note_ready(&mut self, now: Duration) {
        self.ready = Some(now);
        // One that has sent no queue does not know pings either.
        self.watchdog = if self.queue.is_some() { Watchdog::Uncounted } else { Watchdog::answered(0) };
    }

    pub(crate) fn note_answer(&mut self) {
        self.watchdog = Watchdog::answered(self.handled_events());
        self.is_changing_over = false;
    }

    pub(crate) fn handled_events(&self) -> u64 {
        link::handled_events(&self.pulse).load(Ordering::Acquire)
    }

    /// The [`Pulse::key`] of the scheme that it is calling, or 0.
    pub(crate) fn callee(&self) -> u64 {
        Pulse::new(&self.pulse).callee.load(Ordering::Acquire)
    }
}

impl Child {
    pub(crate) fn new(path: String) -> Self {
        Self {
            name: launcher::name_of(&path).into(),
            path,
            life: Life::Waiting(Duration::ZERO),
            starts: 0,
            backoff: Backoff::default(),
            store: Store::default(),
            schemes: Vec::new(),
            has_changed: false,
        }
    }

    /// A daemon as the last supervisor left it.
    pub(crate) fn adopt(mut record: Record, now: Duration) -> Result<Self> {
        let mut child = Self::new(record.take(Key::Daemon).map(|item| item.text).unwrap_or_default());
        child.starts = record.take(Key::Starts).and_then(|item| item.text.parse().ok()).unwrap_or(0);
        while let Some(item) = record.take(Key::Scheme) {
            child.schemes.push(item.text);
        }
        while let Some((path, Some(file))) = record.take(Key::Lasting).map(|item| (item.text, item.file)) {
            child.store.adopt_lasting(path, file);
        }
        if let Some(process) = Process::adopt(&mut record, now)? {
            child.life = Life::Running(process);
        } else if record.take(Key::Finished).is_some() {
            child.life = Life::Finished;
        }
        Ok(child)
    }

    pub(crate) fn add_to(&self, record: &mut Record) -> Result<()> {
        record.add(Key::Daemon, &self.path);
        record.add(Key::Starts, self.starts.to_string());
        self.schemes.iter().for_each(|scheme| record.add(Key::Scheme, scheme));
        self.store.lasting_files().try_for_each(|(path, file)| record.add_file(Key::Lasting, path, file))?;
        match &self.life {
            Life::Running(process) => process.add_to(record)?,
            Life::Finished => record.add(Key::Finished, ""),
            Life::Waiting(_) => {}
        }
        Ok(())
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

    /// Whether it owes an answer, so that another daemon may be stuck in a request to it.
    pub(crate) fn is_in_doubt(&self) -> bool {
        matches!(self.life, Life::Running(Process { watchdog: Watchdog::Asking(_), .. }))
    }

    /// What its link is called. A process that a dead supervisor had only just started must not get another's.
    pub(crate) fn link_name(&self) -> String {
        format!("{}/{}", self.name, libredox::call::getpid().unwrap_or(0))
    }

    pub(crate) fn start(&mut self, launcher: &Launcher, now: Duration) {
        self.starts += 1;
        self.has_changed = true;
        match self.spawn(launcher) {
            Ok(process) => self.life = Life::Running(process),
            Err(refusal) => {
                self.schedule(
                    &format!("cannot be started: {refusal}"),
                    Death { served: None, killed: false },
                    now,
                );
            }
        }
    }

    fn spawn(&self, launcher: &Launcher) -> Result<Process> {
        let pulse = Pages::zeroed(Pages::SIZE)?;
        let (lifeline, notify) = daemon::file::pipe()?;
        lifeline.set_nonblocking()?;
        let (new_links, relink) = daemon::file::pipe()?;
        let files = [("INIT_NOTIFY", &notify), (link::RELINK_VARIABLE, &new_links)];
        let variables = [
            (link::VARIABLE, format!("/scheme/viscond/link/{}", self.link_name())),
            ("VISCOND_CRASHES", self.backoff.crashes().to_string()),
        ];
        Ok(Process::new(launcher.start(&self.path, &files, &variables)?, lifeline, relink, pulse))
    }

    /// Kills a daemon that is of no more use. Its lifeline then reports the death like any other.
    pub(crate) fn kill(&mut self, why: &str) {
        if let Life::Running(process) = &mut self.life
            && !core::mem::replace(&mut process.was_killed_here, true)
        {
            launcher::kill(&self.name, process.pid, why);
        }
    }

    /// Collects a dying process, and decides when to start again. Returns `false` if it is not gone yet.
    ///
    /// That must not be waited for: on Redox a dying process waits in turn, for the supervisor to take back the
    /// memory that it had mapped.
    pub(crate) fn reap(&mut self, now: Duration) -> bool {
        let Some(process) = self.process() else { return true };
        let Some(ending) = Ending::of(process.pid) else { return false };
        // Only a parent learns the cause, and most deaths of a daemon that has run so long are no crash.
        let killed = matches!(ending, Ending::KILLED | Ending::Unknown) && !process.was_killed_here;
        let death = Death { served: process.ready.map(|ready| now - ready), killed };
        self.has_changed = true;
        if ending == Ending::Exit(0) {
            log!("{} has finished", self.name);
            self.life = Life::Finished;
        } else {
            self.schedule(&ending.describe(), death, now);
        }
        true
    }

    fn schedule(&mut self, what: &str, death: Death, now: Duration) {
        self.life = Life::Waiting(now + self.backoff.report(&self.name, what, death));
    }

    /// A line of `/scheme/viscond/status`.
    pub(crate) fn status(&self) -> String {
        let state = match &self.life {
            Life::Running(Process { pid, ready: Some(_), is_changing_over: false, .. }) => {
                format!("running pid={pid}")
            }
            Life::Running(Process { pid, .. }) => format!("starting pid={pid}"),
            Life::Waiting(_) => "waiting".into(),
            Life::Finished => "finished".into(),
        };
        format!("{} {state} starts={} crashes={}\n", self.name, self.starts, self.backoff.crashes())
    }
}
