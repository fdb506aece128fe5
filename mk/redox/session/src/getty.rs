//! `getty [FLAG...] SCREEN`: runs the stock getty on a screen, and stands between the two.
//!
//! getty holds the session's pseudo-terminal and dies of any error, so on a handle of its own it would take the
//! session down with tem. Here its handle stays good while the screen is opened again behind it. Standing there also
//! shows when to look for a login, so that the screen is its user's before the first prompt appears.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::attached::{self, Attached};
use daemon::{
    Context, EventFlags, File, HandleId, Invocation, Metadata, Node, Open, Refusal, Result, Server, Service,
    log,
};
use syscall::{O_NONBLOCK, O_RDONLY, O_WRONLY};

use crate::courtesy::Courtesy;
use crate::{USAGE, processes};

const WAKE: usize = 0;
/// How long after the last output getty is woken, first and last. The time doubles in between.
const NUDGES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(8)];

/// `command` is getty's command line, with a screen's number in it.
pub(crate) fn run(invocation: &Invocation, command: &[&str]) -> Result<()> {
    let screen = *command.iter().find(|word| word.parse::<u16>().is_ok()).ok_or(Refusal::invalid(USAGE))?;
    let tty = format!("/scheme/fbcon/{screen}");
    let (keys, output) = (Attached::open(&tty, O_RDONLY | O_NONBLOCK)?, Attached::open(&tty, O_WRONLY)?);
    let restarts = attached::restarts()?;
    let mut server = Server::new(invocation)?;
    server.context().watch(keys.file(), WAKE)?;
    server.context().watch(&restarts, WAKE)?;
    let name = format!("viscons-tty{screen}");
    server.publish(&name)?;

    let path = format!("/scheme/{name}");
    let command: Vec<&str> = command.iter().map(|&word| if word == screen { &path } else { word }).collect();
    let mut env = invocation.env.clone();
    env.push(("VISCONS_SCREEN".into(), screen.into()));
    let getty = crate::spawn(&command, &env, [&File::stderr(); 3])?;
    server.run(&mut Session {
        screen: screen.into(),
        keys,
        output,
        getty,
        user: None,
        reader: None,
        quiet: None,
        courtesy: Courtesy::default(),
    })
}

struct Session {
    screen: String,
    keys: Attached,
    output: Attached,
    getty: usize,
    user: Option<u32>,
    reader: Option<HandleId>,
    /// The time of the last output, and how long after it getty is next woken.
    quiet: Option<(Duration, Duration)>,
    courtesy: Courtesy,
}

impl Session {
    /// Gives the screen to whoever has logged in, or back to root.
    fn follow_login(&mut self) {
        let table = processes::table();
        if table.is_empty() {
            return;
        }
        let user = processes::logged_in(&table, self.getty);
        let value = match (self.user, user) {
            (None, Some(user)) => format!("{user} keep"),
            (Some(old), new) if new != Some(old) => new.unwrap_or(0).to_string(),
            _ => return,
        };
        match daemon::file::set(&format!("/scheme/tem/{}/owner", self.screen), value.as_bytes()) {
            Ok(()) => self.user = user,
            Err(refusal) => log!("cannot change the owner of screen {}: {refusal}", self.screen),
        }
    }
}

impl Service for Session {
    type Handle = ();

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<()>> {
        if request.uid != 0 || self.reader.is_some() {
            return Err(Refusal::DENIED);
        }
        self.reader = Some(request.id);
        Ok(Node::Stream(()))
    }

    /// Without this, `ls -l /scheme` could pass for getty.
    fn describe(&self, _: &str, path: &str) -> Option<Metadata> {
        path.is_empty().then_some(Metadata::stream(0o600))
    }

    /// getty has ended. As on a stock system, nobody starts another.
    fn close(&mut self, _: &mut Context, (): ()) {
        mk_runtime::process::exit(0)
    }

    fn read(&mut self, context: &mut Context, (): &mut (), buffer: &mut [u8]) -> Result<usize> {
        self.keys.read(buffer, |file| context.watch(file, WAKE))?.ok_or(Refusal::WAIT)
    }

    fn write(&mut self, context: &mut Context, (): &mut (), bytes: &[u8]) -> Result<usize> {
        let started = context.now();
        if self.user.is_none() {
            self.follow_login();
        }
        self.output.write_all(bytes)?;
        self.courtesy.worked_since(started);
        self.quiet = self.user.map(|_| (context.now(), NUDGES[0]));
        Ok(bytes.len())
    }

    /// getty does this before each login, so it is the time to look for a logout.
    fn sync(&mut self, _: &mut Context, (): &mut ()) -> Result<()> {
        self.follow_login();
        self.output.sync()
    }

    fn event(&mut self, context: &mut Context, _: usize) {
        self.reader.iter().for_each(|&reader| context.wake(reader, EventFlags::EVENT_READ));
    }

    /// getty looks for the end of a session only after an event. The last output comes too early for that, and the
    /// user's text would stay on the screen until the next key.
    fn settle(&mut self, context: &mut Context) -> Option<Duration> {
        let (since, delay) = self.quiet?;
        if context.now() >= since + delay {
            self.quiet = (delay < NUDGES[1]).then_some((since, 2 * delay));
            self.event(context, WAKE);
        }
        self.quiet.map(|(since, delay)| since + delay)
    }
}
