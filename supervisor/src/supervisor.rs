//! The event loop: starting, watching and reaping daemons.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::link::Pulse;
use daemon::protocol::{self, Timer};
use daemon::{EventFlags, File, Invocation, Result, log};
use redox_scheme::Socket;

use crate::activity::ProcessTable;
use crate::callers::DeadSockets;
use crate::child::{Child, Life};
use crate::launcher::Launcher;
use crate::partner::{self, Partner};
use crate::record::{Key, Record};
use crate::restarts::Restarts;
use crate::scheme::Scheme;
use crate::watchdog::{PATIENCE, PATIENCE_AT_START, Watchdog, next_tick};
use crate::{DEFAULT_DAEMONS, Spawn};

const SOCKET: usize = usize::MAX;
const TIMER: usize = usize::MAX - 1;
/// The tokens of the daemons' queues start here. Those of their lifelines are their indices.
const FIRST_QUEUE: usize = usize::MAX / 2;
const REAP_RETRY: Duration = Duration::from_millis(5);

pub(crate) struct Supervisor {
    launcher: Launcher,
    readiness: Option<usize>,
    queue: EventQueue,
    timer: Timer,
    next_tick: Option<Duration>,
    socket: Socket,
    scheme: Scheme,
    children: Vec<Child>,
    keeper: Partner,
    dead_sockets: DeadSockets,
}

impl Supervisor {
    pub(crate) fn new(invocation: &Invocation, spawn: Spawn) -> Result<Self> {
        let launcher = Launcher::new(invocation, spawn);
        let queue = EventQueue::new()?;
        let mut keeper = Partner::new(launcher.path_of("viskeep"), invocation, &queue)?;
        let mut record = keeper.receive().record.unwrap_or_default();
        let adopt = |daemon| Child::adopt(daemon, daemon::now());
        let mut children = record.take_daemons().into_iter().map(adopt).collect::<Result<Vec<_>>>()?;
        if children.is_empty() {
            let mut names: Vec<&str> = invocation.args.iter().map(String::as_str).collect();
            if names.is_empty() {
                names.extend(DEFAULT_DAEMONS);
            }
            children.extend(names.into_iter().map(|name| Child::new(launcher.path_of(name))));
        }
        let mut supervisor = Self {
            launcher,
            readiness: protocol::readiness_descriptor(invocation),
            timer: Timer::new(&queue, TIMER)?,
            socket: protocol::create_socket(&queue, SOCKET)?,
            queue,
            next_tick: None,
            scheme: Scheme::new(Restarts::take_from(&mut record)?),
            children,
            keeper,
            dead_sockets: DeadSockets::default(),
        };
        // The keeper must have the socket before anybody can be blocked on it.
        supervisor.tell_keeper();
        supervisor.scheme.register(&supervisor.socket, &supervisor.children)?;
        supervisor.take_over_daemons()?;
        Ok(supervisor)
    }

    /// Gives new links to the daemons that the last supervisor has left running.
    fn take_over_daemons(&mut self) -> Result<()> {
        for (index, child) in self.children.iter_mut().enumerate() {
            let Some(process) = child.process() else { continue };
            self.queue.watch(&process.lifeline, index, EventFlags::EVENT_READ)?;
            let can_follow = process.ready.is_some() && process.queue.is_some();
            if can_follow && self.scheme.relink(&self.socket, index, process).is_ok() {
                self.scheme.ping(child);
            } else {
                child.kill("cannot be taken over");
            }
        }
        Ok(())
    }

    pub(crate) fn run(mut self) -> Result<()> {
        let mut buffer = Default::default();
        loop {
            self.settle(daemon::now())?;
            for event in self.queue.wait(&mut buffer)? {
                match event.token {
                    SOCKET => {
                        self.scheme.serve(&self.socket, &mut self.children)?;
                        self.keeper.doubt();
                    }
                    TIMER => self.timer.fired(),
                    partner::TOKEN => {
                        self.keeper.receive();
                        // The answer to a ping vouches for every request before it.
                        self.scheme.serve(&self.socket, &mut self.children)?;
                    }
                    token @ FIRST_QUEUE.. => {
                        if let Some(process) = self.children[token - FIRST_QUEUE].process() {
                            process.watchdog.note_event();
                        }
                    }
                    index => self.read_lifeline(index),
                }
            }
        }
    }

    fn read_lifeline(&mut self, index: usize) {
        while let Some(process) = self.children[index].process() {
            match process.lifeline.read(&mut [0]) {
                Err(refusal) if refusal.would_block() => return,
                Ok(1) => {
                    process.note_ready(daemon::now());
                    self.children[index].has_changed = true;
                    self.scheme.daemon_started(&mut self.children, index);
                }
                _ => {
                    process.is_dying = true;
                    return process
                        .socket
                        .take()
                        .into_iter()
                        .for_each(|socket| self.dead_sockets.add(socket));
                }
            }
        }
    }

    fn settle(&mut self, now: Duration) -> Result<()> {
        if self.next_tick.take_if(|tick| *tick <= now).is_some() {
            self.look();
        }
        // Before the replies, while a daemon that has answered a ping can take no further event.
        self.watch_queues()?;
        // The keeper hears of a change before anybody can rely on it.
        self.tell_keeper_of_changes();
        // A dying daemon may be waiting for one of these replies.
        self.scheme.flush(&self.socket);
        let next_reaping = self.reap(now);
        let next_start = self.start_due(now)?;
        self.tell_keeper_of_changes();
        self.scheme.flush(&self.socket);
        self.keeper.answer();

        let has_booted =
            |child: &Child| child.is_ready() || child.starts > 1 || matches!(child.life, Life::Finished);
        // A daemon that fails must not hold up the boot.
        let next_keeper = if self.children.iter().all(has_booted) { self.finish_boot(now)? } else { None };

        let is_watched =
            |child: &mut Child| child.process().is_some_and(|process| !process.watchdog.is_quiet());
        if self.children.iter_mut().any(is_watched)
            || !self.keeper.is_quiet()
            || !self.dead_sockets.is_empty()
        {
            self.next_tick.get_or_insert_with(|| next_tick(now));
        }
        let deadline = [next_start, next_reaping, next_keeper, self.next_tick].into_iter().flatten().min();
        deadline.map_or(Ok(()), |deadline| self.timer.fire_by(deadline))
    }

    /// Sees to it that there is a keeper, and tells init once. Returns when the keeper is next to be started.
    fn finish_boot(&mut self, now: Duration) -> Result<Option<Duration>> {
        if self.keeper.due().is_some_and(|due| due <= now) {
            let record = self.record();
            self.keeper.start(&self.launcher, &self.queue, record.as_ref().map_err(Clone::clone));
        }
        self.readiness.take().map_or(Ok(()), protocol::notify)?;
        Ok(self.keeper.due())
    }

    fn record(&self) -> Result<Record> {
        let mut record = Record::default();
        record.add_file(Key::Socket, "", &ManuallyDrop::new(File::from_raw(self.socket.inner().raw())))?;
        self.scheme.restarts.add_to(&mut record)?;
        self.children.iter().try_for_each(|child| child.add_to(&mut record))?;
        Ok(record)
    }

    fn tell_keeper_of_changes(&mut self) {
        if self.children.iter().any(|child| child.has_changed) {
            self.children.iter_mut().for_each(|child| child.has_changed = false);
            self.tell_keeper();
        }
    }

    fn tell_keeper(&mut self) {
        match self.keeper.is_running().then(|| self.record()) {
            Some(Ok(record)) => self.keeper.send_record(&record),
            Some(Err(refusal)) => log!("the keeper's record is out of date: {refusal}"),
            None => {}
        }
    }

    fn watch_queues(&mut self) -> Result<()> {
        for (index, child) in self.children.iter_mut().enumerate() {
            if let Some(process) = child.process()
                && let Some(queue) = &process.queue
                && process.is_queue_watched != process.watchdog.wants_events()
            {
                process.is_queue_watched = process.watchdog.wants_events();
                let flags =
                    if process.is_queue_watched { EventFlags::EVENT_READ } else { EventFlags::empty() };
                self.queue.watch(queue, FIRST_QUEUE + index, flags)?;
            }
        }
        Ok(())
    }

    /// Collects the daemons that have died. Returns when to try again for those that are not quite gone.
    fn reap(&mut self, now: Duration) -> Option<Duration> {
        let mut retry = None;
        for index in 0..self.children.len() {
            if !self.children[index].process().is_some_and(|process| process.is_dying) {
                continue;
            }
            if self.children[index].reap(now) {
                self.scheme.daemon_died(&self.children, index);
            } else {
                retry = Some(now + REAP_RETRY);
            }
        }
        retry
    }

    /// Starts the daemons whose time has come, and returns when the next one's will.
    fn start_due(&mut self, now: Duration) -> Result<Option<Duration>> {
        let mut next_start: Option<Duration> = None;
        for (index, child) in self.children.iter_mut().enumerate() {
            if matches!(child.life, Life::Waiting(due) if due <= now) {
                self.keeper.announce_spawn();
                child.start(&self.launcher, now);
                if let Some(process) = child.process() {
                    self.queue.watch(&process.lifeline, index, EventFlags::EVENT_READ)?;
                }
            }
            match &child.life {
                Life::Waiting(due) => next_start = next_start.into_iter().chain([*due]).min(),
                // At boot each waits for the one before, so that tem finds its display at once.
                Life::Running(process) if child.starts == 1 && process.ready.is_none() => break,
                _ => {}
            }
        }
        Ok(next_start)
    }

    /// Kills whoever has been asked and is overdue, and then asks whoever is behind.
    fn look(&mut self) {
        let table = ProcessTable::default();
        for index in 0..self.children.len() {
            let is_excused = self.waits_for_doubtful_peer(index);
            let Some(process) = self.children[index].process() else { continue };
            let Watchdog::Asking(question) = &mut process.watchdog else { continue };
            let (patience, why) = match process.ready {
                Some(_) => (PATIENCE, "does not answer"),
                None => (PATIENCE_AT_START, "does not become ready"),
            };
            if question.is_overdue(table.activity(process.pid), is_excused, patience) {
                self.children[index].kill(why);
            }
        }
        for child in &mut self.children {
            let Some(process) = child.process() else { continue };
            if process.watchdog.must_ask(process.handled_events()) {
                self.scheme.ping(child);
            }
        }
        self.keeper.look(&table);
        self.dead_sockets.look();
    }

    fn waits_for_doubtful_peer(&mut self, index: usize) -> bool {
        let Some(callee) = self.children[index].process().map(|process| process.callee()) else {
            return false;
        };
        let is_callee = |peer: &Child| peer.schemes.iter().any(|name| Pulse::key(name) == callee);
        self.children
            .iter()
            .enumerate()
            .any(|(other, peer)| other != index && peer.is_in_doubt() && is_callee(peer))
    }
}
