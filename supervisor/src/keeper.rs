//! `viskeep`: holds the supervisor's record, and starts another supervisor with it.

use core::time::Duration;

use daemon::file::EventQueue;
use daemon::protocol::Timer;
use daemon::{EventFlags, Invocation, Refusal, Result};

use crate::Spawn;
use crate::activity::ProcessTable;
use crate::callers::DeadSockets;
use crate::launcher::Launcher;
use crate::partner::Partner;
use crate::record::{Key, Record};
use crate::watchdog::next_tick;

const SOCKET: usize = usize::MAX;
const TIMER: usize = usize::MAX - 1;
/// Between two looks at the dead supervisor's socket.
const SWEEP_INTERVAL: Duration = Duration::from_millis(40);

pub(crate) struct Keeper {
    launcher: Launcher,
    queue: EventQueue,
    timer: Timer,
    next_tick: Option<Duration>,
    supervisor: Partner,
    record: Record,
    dead_sockets: DeadSockets,
    next_sweep: Option<Duration>,
}

impl Keeper {
    pub(crate) fn new(invocation: &Invocation, spawn: Spawn) -> Result<Self> {
        let launcher = Launcher::new(invocation, spawn);
        let queue = EventQueue::new()?;
        let supervisor = Partner::new(launcher.path_of("viscond"), invocation, &queue)?;
        if !supervisor.is_running() {
            return Err(Refusal::invalid("viskeep is started by viscond, and is of no use by itself"));
        }
        Ok(Self {
            launcher,
            timer: Timer::new(&queue, TIMER)?,
            queue,
            next_tick: None,
            supervisor,
            record: Record::default(),
            dead_sockets: DeadSockets::default(),
            next_sweep: None,
        })
    }

    pub(crate) fn run(mut self) -> Result<()> {
        let mut buffer = Default::default();
        loop {
            for event in self.queue.wait(&mut buffer)? {
                match event.token {
                    TIMER => self.timer.fired(),
                    SOCKET => {
                        self.supervisor.doubt();
                        self.watch_socket(EventFlags::empty())?;
                    }
                    _ => self.receive()?,
                }
            }
            self.settle(daemon::now())?;
        }
    }

    /// One request is enough to ask the supervisor about. Those that follow it need wake nobody.
    fn watch_socket(&self, flags: EventFlags) -> Result<()> {
        self.record.file(Key::Socket).map_or(Ok(()), |socket| self.queue.watch(socket, SOCKET, flags))
    }

    fn receive(&mut self) -> Result<()> {
        let news = self.supervisor.receive();
        if news.record.is_some() || news.has_died {
            self.watch_socket(EventFlags::empty())?;
        }
        if let Some(record) = news.record {
            self.record = record;
            self.supervisor.doubt();
        }
        if let Some(socket) = news.has_died.then(|| self.record.take_file(Key::Socket)).flatten() {
            self.dead_sockets.add(socket);
        }
        Ok(())
    }

    fn settle(&mut self, now: Duration) -> Result<()> {
        // Redox's namespace manager can be among the callers of a dead socket, and every open waits for it. So
        // nothing that opens a file is done until that socket has been closed.
        if !self.dead_sockets.is_empty() {
            if self.next_sweep.take_if(|sweep| *sweep <= now).is_some() {
                self.dead_sockets.look();
            }
            if !self.dead_sockets.is_empty() {
                return self.timer.fire_by(*self.next_sweep.get_or_insert(now + SWEEP_INTERVAL));
            }
        }
        if self.supervisor.due().is_some_and(|due| due <= now) {
            self.supervisor.start(&self.launcher, &self.queue, Ok(&self.record));
        }
        if self.next_tick.take_if(|tick| *tick <= now).is_some() {
            // First, so that each request either comes before a ping or is reported.
            self.watch_socket(EventFlags::EVENT_READ)?;
            self.supervisor.look(&ProcessTable::default());
        }
        self.supervisor.answer();
        if !self.supervisor.is_quiet() {
            self.next_tick.get_or_insert(next_tick(now));
        }
        let deadline = self.next_tick.into_iter().chain(self.supervisor.due()).min();
        deadline.map_or(Ok(()), |deadline| self.timer.fire_by(deadline))
    }
}
