//! `getty PATH [USER]`: a shell on a terminal, with a line discipline between them.
//!
//! It stands in for Redox's getty and ptyd together. A write is answered only once the terminal has
//! taken it, so what a command prints stays in order with what it does to the console's files.

mod discipline;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use daemon::{Context, EventFlags, File, HandleId, Invocation, Node, Open, Refusal, Result, Service};
use mk_runtime::process::{self, Command, SIGINT};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};
use viscons_session::Screen;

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

/// `logins [--bridged]`: the session manager that Redox has too, with this getty for its sessions.
pub(crate) fn keep_on_screens(invocation: &Invocation) -> u8 {
    let screens: &[_] = if invocation.args.is_empty() { &["1", "2"] } else { &["2", "--except", "1"] };
    viscons_session::logins::run(invocation, screens, &[&alloc::format!("{BIN}/getty")])
}

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let (path, uid) = match &invocation.args[..] {
        [path] => (path, None),
        [path, user] => (path, user_id(user)),
        _ => return Err(Refusal::invalid("usage: getty PATH [USER]")),
    };
    // The session is ready when the shell has shown its prompt, not when the server starts.
    let mut server = crate::unsupervised_server(&Invocation::default())?;
    let readiness = daemon::protocol::readiness_descriptor(invocation);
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
    // Nothing can be known of what is at the far end of a serial line.
    let described = Screen::of_tty(path).and_then(|screen| screen.describe().ok());
    let mut env = described.map_or(vec![("TERM".into(), "xterm-256color".into())], |it| it.environment());
    env.push(("TTY".into(), path.clone()));
    if let Some((screen, uid)) = Screen::of_tty(path).zip(uid) {
        screen.hand_to(uid)?;
    }
    let files = vec![&terminal, &terminal, &terminal, &lifeline];
    let shell = alloc::format!("{BIN}/sh");
    session.shell = Command { path: &shell, args: &["--login".into()], env: &env, files, uid }.spawn()?;
    drop((terminal, lifeline));

    session.event(server.context(), 0);
    server.run(&mut session).map(|()| 0)
}

/// The system has no names for users but root's.
fn user_id(user: &str) -> Option<u32> {
    let id = if user == "root" { Some(0) } else { user.parse().ok() };
    if id.is_none() {
        daemon::log!("autologin: there is no user {user}, so the shell is root's: users here are numbers");
    }
    id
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

enum SessionFile {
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
    type Handle = SessionFile;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<SessionFile>> {
        Ok(Node::Stream(match request.path {
            "terminal" => {
                self.terminal = request.id;
                SessionFile::Terminal
            }
            "lifeline" => SessionFile::Lifeline,
            _ => return Err(Refusal::NOT_FOUND),
        }))
    }

    fn close(&mut self, _: &mut Context, handle: SessionFile) {
        if matches!(handle, SessionFile::Lifeline) {
            if let Some(Err(refusal)) = Screen::of_tty(&self.path).map(Screen::wipe) {
                output::complain(&refusal.about(&self.path));
            }
            process::exit(0);
        }
    }

    fn read(&mut self, _: &mut Context, _: &mut SessionFile, buffer: &mut [u8]) -> Result<usize> {
        if let Some(descriptor) = self.readiness.take() {
            // Whoever started the session may have stopped listening.
            let _ = daemon::protocol::notify(descriptor);
        }
        if self.raw {
            return self.input.read_raw(buffer).ok_or(Refusal::WAIT);
        }
        let mut echo = Vec::new();
        let count = self.input.read_line(buffer, &mut echo);
        self.show(&echo)?;
        count.ok_or(Refusal::WAIT)
    }

    fn write(&mut self, _: &mut Context, _: &mut SessionFile, bytes: &[u8]) -> Result<usize> {
        self.show(bytes).map(|()| bytes.len())
    }

    fn sync(&mut self, _: &mut Context, _: &mut SessionFile) -> Result<()> {
        self.screen.sync()
    }

    fn call(
        &mut self,
        _: &mut Context,
        _: &mut SessionFile,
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

    fn path(&self, _: &SessionFile) -> Option<String> {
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
