//! `getty PATH`: a shell on a terminal, with a line discipline between them.
//!
//! It stands in for Redox's getty and ptyd together. A write is answered only once the terminal has
//! taken it, so what a command prints stays in order with what it does to the console's files.

mod discipline;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use daemon::file::EventQueue;
use daemon::{Context, EventFlags, File, HandleId, Invocation, Node, Open, Refusal, Result, Server, Service};
use mk_runtime::process::{self, Command, SIGINT};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};

use crate::{BIN, output, processes};
use daemon::attached::{self, Attached};
use discipline::Input;

/// The `call` whose payload lists the foreground processes, a word each.
const SET_FOREGROUND: u64 = u64::from_le_bytes(*b"foregrnd");
const SET_RAW: u64 = u64::from_le_bytes(*b"raw keys");
const CHUNK_BYTES: usize = 4096;

/// Has the getty behind `terminal` pass keys on as they come, for a shell's own editor. Fails on any
/// other file.
pub(crate) fn set_raw(terminal: &File) -> Result<()> {
    terminal.call_with(&[], &[SET_RAW]).map(drop)
}

/// Has it edit and echo lines, and end these processes at Ctrl-C.
pub(crate) fn set_foreground(terminal: &File, pids: &[usize]) -> Result<()> {
    let payload: Vec<_> = pids.iter().flat_map(|pid| pid.to_ne_bytes()).collect();
    terminal.call_with(&payload, &[SET_FOREGROUND]).map(drop)
}

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let [path] = &invocation.args[..] else { return Err(Refusal::invalid("usage: getty PATH")) };
    // The session is ready when the shell has shown its prompt, not when the server starts.
    let mut server = Server::new(&Invocation::default())?;
    let mut readiness = daemon::protocol::readiness_descriptor(invocation);
    wait_for_screen(path, &mut readiness)?;
    let mut session = Session {
        path: path.clone(),
        keys: Attached::open(path, O_RDONLY | O_NONBLOCK)?,
        screen: Attached::open(path, O_WRONLY)?,
        input: Input::default(),
        translated: Vec::new(),
        terminal: HandleId(0),
        shell: 0,
        raw: false,
        foreground: Vec::new(),
        readiness,
    };
    server.context().watch(session.keys.file(), 0)?;
    // Without the supervisor there are no restarts, and the serial shell is needed most.
    let restarts = attached::restarts();
    if let Ok(restarts) = &restarts {
        server.context().watch(restarts, 0)?;
    }

    let terminal = server.open_own(&mut session, "terminal", O_RDWR)?;
    let lifeline = server.open_own(&mut session, "lifeline", O_RDONLY)?;
    let env = [("TERM".into(), "xterm-256color".into()), ("TTY".into(), path.clone())];
    let files = vec![&terminal, &terminal, &terminal, &lifeline];
    let shell = alloc::format!("{BIN}/sh");
    session.shell =
        Command { path: &shell, args: &["--login".into()], env: &env, files, uid: None }.spawn()?;
    drop((terminal, lifeline));

    session.event(server.context(), 0);
    server.run(&mut session).map(|()| 0)
}

/// Waits for a screen that has been deleted to be added again, without holding up init.
fn wait_for_screen(path: &str, readiness: &mut Option<usize>) -> Result<()> {
    let is_absent = || File::open(path, O_WRONLY).is_err_and(|refusal| refusal.errno() == syscall::ENOENT);
    while is_absent() {
        report_ready(readiness);
        let queue = EventQueue::new()?;
        let news = [File::open("/scheme/tem/screens", O_RDONLY)?, attached::restarts()?];
        news.iter().try_for_each(|file| queue.watch(file, 0, EventFlags::EVENT_READ))?;
        // It may have come before the subscription.
        if is_absent() {
            queue.wait(&mut Default::default())?;
        }
    }
    Ok(())
}

fn report_ready(readiness: &mut Option<usize>) {
    if let Some(descriptor) = readiness.take() {
        // Init may have stopped listening.
        let _ = daemon::protocol::notify(descriptor);
    }
}

struct Session {
    path: String,
    keys: Attached,
    screen: Attached,
    input: Input,
    translated: Vec<u8>,
    terminal: HandleId,
    shell: usize,
    raw: bool,
    foreground: Vec<usize>,
    readiness: Option<usize>,
}

enum Handle {
    Terminal,
    /// Only the shell holds it, so its close is the shell's end.
    Lifeline,
}

impl Session {
    fn show(&mut self, bytes: &[u8]) -> Result<()> {
        bytes.chunks(CHUNK_BYTES).try_for_each(|chunk| {
            self.translated.clear();
            discipline::return_carriages(chunk, &mut self.translated);
            self.screen.write_all(&self.translated)
        })
    }

    fn act_on_interrupt(&mut self) -> Result<()> {
        if self.foreground.is_empty() || !self.input.take_interrupt() {
            return Ok(());
        }
        let all = processes::list()?;
        // Anyone on the terminal may name the foreground, so it counts only within the session.
        let session = processes::descendants(&all, &[self.shell]);
        let mut victims = core::mem::take(&mut self.foreground);
        victims.retain(|pid| session.contains(pid));
        victims.extend(processes::descendants(&all, &victims));
        for pid in victims {
            // It may have ended by itself meanwhile.
            let _ = process::kill(pid, SIGINT);
        }
        Ok(())
    }

    fn take_keys(&mut self, context: &mut Context) -> Result<()> {
        let mut buffer = [0; CHUNK_BYTES];
        while let Some(count @ 1..) = self.keys.read(&mut buffer, |file| context.watch(file, 0))? {
            self.input.push(&buffer[..count]);
        }
        context.wake(self.terminal, EventFlags::EVENT_READ);
        self.act_on_interrupt()
    }
}

impl Service for Session {
    type Handle = Handle;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<Handle>> {
        Ok(Node::Stream(match request.path {
            "terminal" => {
                self.terminal = request.id;
                Handle::Terminal
            }
            "lifeline" => Handle::Lifeline,
            _ => return Err(Refusal::NOT_FOUND),
        }))
    }

    fn close(&mut self, _: &mut Context, handle: Handle) {
        if matches!(handle, Handle::Lifeline) {
            // To write the owner ends the session: nothing of it reaches the next.
            if let Some(owner) = output::screen_file(&self.path, "owner")
                && let Err(refusal) = daemon::file::set(&owner, b"0")
            {
                output::complain(&refusal.about(owner));
            }
            process::exit(0);
        }
    }

    fn read(&mut self, _: &mut Context, _: &mut Handle, buffer: &mut [u8]) -> Result<usize> {
        report_ready(&mut self.readiness);
        if self.raw {
            return self.input.read_raw(buffer).ok_or(Refusal::WAIT);
        }
        let mut echo = Vec::new();
        let count = self.input.read_line(buffer, &mut echo);
        self.show(&echo)?;
        count.ok_or(Refusal::WAIT)
    }

    fn write(&mut self, _: &mut Context, _: &mut Handle, bytes: &[u8]) -> Result<usize> {
        self.show(bytes).map(|()| bytes.len())
    }

    fn sync(&mut self, _: &mut Context, _: &mut Handle) -> Result<()> {
        self.screen.sync()
    }

    fn call(
        &mut self,
        _: &mut Context,
        _: &mut Handle,
        payload: &mut [u8],
        words: [u64; 3],
    ) -> Result<usize> {
        self.raw = match words[0] {
            SET_RAW => true,
            SET_FOREGROUND => false,
            _ => return Err(Refusal::UNSUPPORTED),
        };
        self.foreground = payload.as_chunks().0.iter().copied().map(usize::from_ne_bytes).collect();
        self.act_on_interrupt().map(|()| 0)
    }

    fn path(&self, _: &Handle) -> Option<String> {
        Some(self.path.clone())
    }

    fn event(&mut self, context: &mut Context, _: usize) {
        if let Err(refusal) = self.take_keys(context) {
            // A deleted screen ends the session. One whose daemon is down may yet come back.
            if refusal.errno() == syscall::ENOENT {
                process::exit(0);
            }
            output::complain(&refusal);
        }
    }
}
