//! One screen's succession of sessions.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{EventFlags, File, Result, file, log};
use mk_runtime::process::{self, Command};

use super::Launch;
use super::wishes::Wish;
use crate::keeper::Pace;
use crate::processes;
use crate::screen::Screen;

/// How often a screen that another program holds is looked at. tem has no event for its release.
const HELD_INTERVAL: Duration = Duration::from_secs(1);
/// How long such a screen must stay free. Its holder may only be opening it again after a restart of tem.
const GRACE: Duration = Duration::from_millis(500);

enum State {
    Free,
    Ours(Session),
    /// Our session has ended, and its text may still be there. The next is due at this time.
    Left(Duration),
    /// Between two sessions of ours, whoever else has it open.
    Due(Duration),
    /// By another program, or by a session from before our own start.
    Held,
    /// It was held, and was found free at this time.
    Released(Duration),
}

struct Session {
    pid: usize,
    /// Gives a byte when the session is ready, and ends with it.
    lifeline: File,
    is_ready: bool,
}

pub(super) struct Seat {
    screen: Screen,
    state: State,
    pace: Pace,
}

impl Seat {
    pub(super) fn new(screen: Screen, may_be_held: bool) -> Self {
        let state = if may_be_held { State::Held } else { State::Free };
        Self { screen, state, pace: Pace::default() }
    }

    pub(super) fn is_starting(&self) -> bool {
        matches!(self.state, State::Ours(Session { is_ready: false, .. }))
    }

    /// Takes what the session's lifeline has to say.
    pub(super) fn listen(&mut self) {
        let State::Ours(session) = &mut self.state else { return };
        loop {
            match session.lifeline.read(&mut [0; 8]) {
                Ok(1..) => session.is_ready = true,
                Err(refusal) if refusal.would_block() => return,
                _ => break,
            }
        }
        let status = process::wait(Some(session.pid)).map_or(1, |ended| ended.status);
        if status != 0 {
            log!("the session on screen {} ended with status {status}", self.screen.0);
            processes::hang_up(session.pid);
        }
        self.state = State::Left(self.pace.end(daemon::now(), status != 0));
    }

    /// Wipes what a session has left, and starts the next if there is a `wish` for one and the screen is free.
    /// Returns the time at which there may be more to do.
    pub(super) fn tend(&mut self, wish: Option<&Wish>, launch: &Launch<'_>) -> Result<Option<Duration>> {
        if let State::Left(due) = self.state {
            self.screen.wipe()?;
            self.state = State::Due(due);
        }
        if wish.is_none() && matches!(self.state, State::Due(_)) {
            self.state = State::Free;
        }
        let Some(wish) = wish.filter(|_| !matches!(self.state, State::Ours(_))) else { return Ok(None) };
        let now = daemon::now();
        if !matches!(self.state, State::Due(_)) && self.screen.is_in_use()? {
            self.state = State::Held;
            return Ok(Some(now + HELD_INTERVAL));
        }
        match self.state {
            State::Held => {
                self.state = State::Released(now);
                return Ok(Some(now + GRACE));
            }
            State::Released(since) if now < since + GRACE => return Ok(Some(since + GRACE)),
            State::Released(_) => self.screen.wipe()?,
            State::Due(due) if now < due => return Ok(Some(due)),
            _ => {}
        }
        self.pace.start(now);
        match self.start(wish, launch) {
            Ok(session) => {
                self.state = State::Ours(session);
                Ok(None)
            }
            Err(refusal) => {
                log!("cannot start a session on screen {}: {refusal}", self.screen.0);
                let due = self.pace.end(now, true);
                self.state = State::Due(due);
                Ok(Some(due))
            }
        }
    }

    fn start(&self, wish: &Wish, launch: &Launch<'_>) -> Result<Session> {
        let (lifeline, theirs) = file::pipe()?;
        lifeline.set_nonblocking()?;
        launch.queue.watch(&lifeline, self.screen.0.into(), EventFlags::EVENT_READ)?;
        let mut args: Vec<String> = launch.program[1..].iter().map(|&word| word.into()).collect();
        args.push(self.screen.file("tty"));
        args.extend(wish.user.clone());
        let is_inherited = |name: &str| name != "INIT_NOTIFY" && !name.starts_with("VISCONS_");
        let mut env: Vec<_> = launch.env.iter().filter(|(name, _)| is_inherited(name)).cloned().collect();
        env.push(("INIT_NOTIFY".into(), "3".into()));
        let log = File::stderr();
        let files = [&*log, &log, &log, &theirs].into();
        let pid = Command { path: launch.program[0], args: &args, env: &env, files, uid: None }.spawn()?;
        Ok(Session { pid, lifeline, is_ready: false })
    }
}
