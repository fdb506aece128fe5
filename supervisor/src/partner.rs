//! The supervisor as its keeper sees it, or the keeper as the supervisor does. Each restarts the other.
//!
//! Neither may ever wait for the other, who may be the one that hangs. So they speak only through two pipes
//! that do not block. A message is a [`Header`] and that many bytes; a record's files go ahead of it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Invocation, Refusal, Result, log};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::activity::ProcessTable;
use crate::backoff::{Backoff, Death};
use crate::launcher::{self, Ending, Launcher};
use crate::record::Record;
use crate::watchdog::{PATIENCE, PATIENCE_AT_START, Question};

/// The token with which a queue reports messages, and the partner's death.
pub(crate) const TOKEN: usize = usize::MAX - 2;

const PID_VARIABLE: &str = "VISCOND_PARTNER";
const INBOX_VARIABLE: &str = "VISCOND_INBOX";
const OUTBOX_VARIABLE: &str = "VISCOND_OUTBOX";

const PING: u32 = 1;
const ANSWER: u32 = 2;
/// The sender starts a program, which may take long. A record says when it has.
const SPAWNING: u32 = 3;
const RECORD: u32 = 4;

#[derive(FromBytes, Immutable, IntoBytes, KnownLayout)]
#[repr(C)]
struct Header {
    kind: u32,
    length: u32,
}

pub(crate) struct Partner {
    path: String,
    backoff: Backoff,
    life: Life,
}

enum Life {
    Running(Process),
    /// To be started at this time.
    Waiting(Duration),
    NotInstalled,
}

struct Process {
    pid: usize,
    since: Duration,
    inbox: File,
    outbox: File,
    unparsed: Vec<u8>,
    is_to_be_asked: bool,
    question: Option<Question>,
    is_spawning: bool,
    awaits_answer: bool,
    was_killed_here: bool,
}

/// What has come from the partner.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) record: Option<Record>,
    pub(crate) has_died: bool,
}

impl Partner {
    /// The program at `path`: the one that started this one, if it did.
    pub(crate) fn new(path: String, invocation: &Invocation, queue: &EventQueue) -> Result<Self> {
        let number = |variable| invocation.var(variable).and_then(|text| text.parse().ok());
        let life = match (number(PID_VARIABLE), number(INBOX_VARIABLE), number(OUTBOX_VARIABLE)) {
            (Some(pid), Some(inbox), Some(outbox)) => {
                let inbox = File::from_raw(inbox);
                queue.watch(&inbox, TOKEN, EventFlags::EVENT_READ)?;
                Life::Running(Process::new(pid, inbox, File::from_raw(outbox)))
            }
            _ => Life::Waiting(Duration::ZERO),
        };
        Ok(Self { path, backoff: Backoff::default(), life })
    }

    pub(crate) fn is_running(&self) -> bool {
        matches!(self.life, Life::Running(_))
    }

    /// When it is to be started, if it is.
    pub(crate) fn due(&self) -> Option<Duration> {
        match self.life {
            Life::Waiting(due) => Some(due),
            _ => None,
        }
    }

    /// Starts it with `record` already in its pipe, so that it is of use from its first instruction.
    pub(crate) fn start(&mut self, launcher: &Launcher, queue: &EventQueue, record: Result<&Record>) {
        let name = launcher::name_of(&self.path);
        self.life = match record.and_then(|record| Process::start(launcher, &self.path, queue, record)) {
            Ok(process) => Life::Running(process),
            Err(refusal) if refusal.errno() == syscall::ENOENT => {
                log!("{refusal}; doing without {name}");
                Life::NotInstalled
            }
            Err(refusal) => {
                let death = Death { served: None, killed: false };
                let delay = self.backoff.report(name, &format!("cannot be started: {refusal}"), death);
                Life::Waiting(daemon::now() + delay)
            }
        };
    }

    /// To be called for each event with the [`TOKEN`].
    pub(crate) fn receive(&mut self) -> News {
        let Life::Running(process) = &mut self.life else { return News::default() };
        let has_died = process.read();
        match process.parse() {
            Ok(record) if has_died => {
                let (ending, now) = (Ending::wait_for(process.pid), daemon::now());
                let killed = matches!(ending, Ending::KILLED | Ending::Unknown) && !process.was_killed_here;
                let death = Death { served: Some(now - process.since), killed };
                let delay = self.backoff.report(launcher::name_of(&self.path), &ending.describe(), death);
                self.life = Life::Waiting(now + delay);
                News { record, has_died }
            }
            Ok(record) => News { record, has_died },
            Err(refusal) => {
                self.kill(&format!("is not understood: {refusal}"));
                if has_died { self.receive() } else { News::default() }
            }
        }
    }

    /// Answers its ping, if there has been one. To be called with all other work done.
    pub(crate) fn answer(&mut self) {
        if let Life::Running(process) = &mut self.life
            && core::mem::take(&mut process.awaits_answer)
        {
            self.send(|outbox| send(outbox, ANSWER, &[]));
        }
    }

    pub(crate) fn send_record(&mut self, record: &Record) {
        self.send(|outbox| send_record(outbox, record));
    }

    /// Asks for patience until the next record.
    pub(crate) fn announce_spawn(&mut self) {
        self.send(|outbox| send(outbox, SPAWNING, &[]));
    }

    fn send(&mut self, write: impl FnOnce(&File) -> Result<()>) {
        if let Life::Running(process) = &self.life
            && write(&process.outbox).is_err_and(|refusal| refusal.errno() != syscall::EPIPE)
        {
            self.kill("takes no messages");
        }
    }

    /// Has it asked at the next look whether it still runs.
    pub(crate) fn doubt(&mut self) {
        if let Life::Running(process) = &mut self.life {
            process.is_to_be_asked = true;
        }
    }

    /// Whether there is nothing to look for.
    pub(crate) fn is_quiet(&self) -> bool {
        !matches!(&self.life, Life::Running(process) if process.is_to_be_asked || process.question.is_some())
    }

    pub(crate) fn look(&mut self, table: &ProcessTable) {
        let Life::Running(process) = &mut self.life else { return };
        if let Some(question) = &mut process.question {
            let patience = if process.is_spawning { PATIENCE_AT_START } else { PATIENCE };
            if question.is_overdue(table.activity(process.pid), false, patience) {
                self.kill("does not answer");
            }
        } else if core::mem::take(&mut process.is_to_be_asked) {
            process.question = Some(Question::default());
            self.send(|outbox| send(outbox, PING, &[]));
        }
    }

    fn kill(&mut self, why: &str) {
        if let Life::Running(process) = &mut self.life
            && !core::mem::replace(&mut process.was_killed_here, true)
        {
            launcher::kill(launcher::name_of(&self.path), process.pid, why);
        }
    }
}

impl Process {
    fn new(pid: usize, inbox: File, outbox: File) -> Self {
        Self {
            pid,
            since: daemon::now(),
            inbox,
            outbox,
            unparsed: Vec::new(),
            is_to_be_asked: false,
            question: None,
            is_spawning: false,
            awaits_answer: false,
            was_killed_here: false,
        }
    }

    fn start(launcher: &Launcher, path: &str, queue: &EventQueue, record: &Record) -> Result<Self> {
        let (inbox, their_outbox) = daemon::file::pipe()?;
        let (their_inbox, outbox) = daemon::file::pipe()?;
        [&inbox, &outbox, &their_inbox, &their_outbox].into_iter().try_for_each(File::set_nonblocking)?;
        queue.watch(&inbox, TOKEN, EventFlags::EVENT_READ)?;
        send_record(&outbox, record)?;
        let files = [(INBOX_VARIABLE, &their_inbox), (OUTBOX_VARIABLE, &their_outbox)];
        let pid = launcher.start(path, &files, &[(PID_VARIABLE, libredox::call::getpid()?.to_string())])?;
        Ok(Self { is_to_be_asked: true, ..Self::new(pid, inbox, outbox) })
    }

    /// Empties the pipe. Returns whether it has ended.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 512];
        loop {
            match self.inbox.read(&mut buffer) {
                Ok(0) => return true,
                Ok(count) => self.unparsed.extend(&buffer[..count]),
                Err(_) => return false,
            }
        }
    }

    /// Acts on the whole messages, and returns the last record among them.
    fn parse(&mut self) -> Result<Option<Record>> {
        let unparsed = core::mem::take(&mut self.unparsed);
        let mut rest = &unparsed[..];
        let mut record = None;
        while let Ok((header, after_header)) = Header::read_from_prefix(rest)
            && let Some((body, after_body)) = after_header.split_at_checked(header.length as usize)
        {
            match header.kind {
                PING => self.awaits_answer = true,
                ANSWER => self.question = None,
                SPAWNING => self.is_spawning = true,
                RECORD => {
                    self.is_spawning = false;
                    self.question = self.question.take().map(|_| Question::default());
                    record = Some(Record::decode(body, || self.inbox.receive())?);
                }
                _ => {}
            }
            rest = after_body;
        }
        self.unparsed = rest.into();
        Ok(record)
    }
}

fn send(outbox: &File, kind: u32, body: &[u8]) -> Result<()> {
    let length = body.len().try_into().map_err(|_| Refusal::bare(syscall::E2BIG))?;
    outbox.write_all(&[Header { kind, length }.as_bytes(), body].concat())
}

fn send_record(outbox: &File, record: &Record) -> Result<()> {
    record.files().try_for_each(|file| outbox.send(file.dup("")?, 0))?;
    send(outbox, RECORD, &record.encode())
}
