//! The event loop: starting, watching and burying daemons.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::link::Pulse;
use daemon::protocol::{self, Timer};
use daemon::{EventFlags, Invocation, Result};
use redox_scheme::Socket;

use crate::child::{Child, Life};
use crate::scheme::Scheme;
use crate::watchdog::{TICK, Verdict};
use crate::{DEFAULT_DAEMONS, Spawn};

const SOCKET: usize = usize::MAX;
const TIMER: usize = usize::MAX - 1;
/// Ticks for which a daemon may be starting, or leave an open unanswered.
const PATIENCE: u32 = 60;
const BURIAL_RETRY: Duration = Duration::from_millis(5);

pub(crate) struct Supervisor {
    spawn: Spawn,
    env: Vec<(String, String)>,
    readiness: Option<usize>,
    queue: EventQueue,
    timer: Timer,
    next_tick: Option<Duration>,
    socket: Socket,
    scheme: Scheme,
    children: Vec<Child>,
}

impl Supervisor {
    pub(crate) fn new(invocation: &Invocation, spawn: Spawn) -> Result<Self> {
        let folder = invocation.program.rfind('/').map_or("", |slash| &invocation.program[..=slash]);
        let mut names: Vec<&str> = invocation.args.iter().map(String::as_str).collect();
        if names.is_empty() {
            names.extend(DEFAULT_DAEMONS);
        }
        let path = |name: &str| format!("{}{name}", if name.contains('/') { "" } else { folder });
        let queue = EventQueue::new()?;
        let timer = Timer::new(&queue, TIMER)?;
        let socket = protocol::create_socket(&queue, SOCKET)?;
        Ok(Self {
            spawn,
            env: invocation.env.clone(),
            readiness: protocol::readiness_descriptor(invocation),
            scheme: Scheme::new(&socket)?,
            children: names.into_iter().map(path).map(Child::new).collect(),
            queue,
            timer,
            next_tick: None,
            socket,
        })
    }

    pub(crate) fn run(mut self) -> Result<()> {
        let mut buffer = Default::default();
        loop {
            self.settle(daemon::now())?;
            for event in self.queue.wait(&mut buffer)? {
                match event.token {
                    SOCKET => self.scheme.serve(&self.socket, &mut self.children)?,
                    TIMER => self.timer.fired(),
                    index => self.read_lifeline(index),
                }
            }
        }
    }

    fn read_lifeline(&mut self, index: usize) {
        let now = daemon::now();
        while let Some(process) = self.children[index].process() {
            match process.lifeline.read(&mut [0]) {
                Err(refusal) if refusal.would_block() => return,
                Ok(1) => {
                    process.ready = Some(now);
                    self.scheme.daemon_started(&mut self.children, index);
                }
                _ => return self.bury(index, now),
            }
        }
    }

    fn bury(&mut self, index: usize, now: Duration) {
        if self.children[index].bury(now) {
            self.scheme.daemon_died(&self.children, index);
        }
    }

    fn settle(&mut self, now: Duration) -> Result<()> {
        if self.next_tick.take_if(|tick| *tick <= now).is_some() {
            self.tick(now);
        }
        // A dying daemon may be waiting for one of these replies.
        self.scheme.flush(&self.socket);
        let is_dying = |child: &mut Child| child.process().is_some_and(|process| process.is_dying);
        for index in 0..self.children.len() {
            if is_dying(&mut self.children[index]) {
                self.bury(index, now);
            }
        }
        let next_burial = self.children.iter_mut().any(is_dying).then_some(now + BURIAL_RETRY);
        let next_start = self.start_due(now)?;
        self.scheme.flush(&self.socket);
        let settled =
            |child: &Child| child.is_ready() || child.starts > 1 || matches!(child.life, Life::Finished);
        if let Some(descriptor) = self.readiness.take_if(|_| self.children.iter().all(settled)) {
            // A daemon that fails must not hold up the boot.
            protocol::notify(descriptor)?;
        }
        let in_doubt =
            |child: &mut Child| child.process().is_some_and(|p| p.watchdog.is_some() || p.ready.is_none());
        if self.scheme.has_unanswered_opens() || self.children.iter_mut().any(in_doubt) {
            self.next_tick.get_or_insert(now + TICK);
        }
        next_start
            .into_iter()
            .chain(next_burial)
            .chain(self.next_tick)
            .min()
            .map_or(Ok(()), |deadline| self.timer.fire_by(deadline))
    }

    /// Starts the daemons whose time has come, and returns when the next one's will.
    fn start_due(&mut self, now: Duration) -> Result<Option<Duration>> {
        let mut next_start: Option<Duration> = None;
        for (index, child) in self.children.iter_mut().enumerate() {
            if matches!(child.life, Life::Waiting(due) if due <= now) {
                child.start(self.spawn, &self.env, now);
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

    fn tick(&mut self, now: Duration) {
        for index in 0..self.children.len() {
            let Some(process) = self.children[index].process() else { continue };
            let verdict = process.watchdog.as_mut().map(|watchdog| watchdog.look(Pulse::new(&process.pulse)));
            match verdict {
                Some(Verdict::Quiet) => process.watchdog = None,
                Some(Verdict::Hung(key)) => {
                    let why = format!("does not answer {}", self.children[index].name);
                    let serves =
                        |child: &&mut Child| child.schemes.iter().any(|name| Pulse::key(name) == key);
                    self.children.iter_mut().filter(serves).for_each(|child| child.condemn(&why));
                }
                _ if process.ready.is_none() && now - process.started > TICK * PATIENCE => {
                    self.children[index].condemn("does not become ready");
                }
                _ => {}
            }
        }
        for index in self.scheme.age_opens(PATIENCE) {
            self.children[index].condemn("does not answer an open");
        }
    }
}
