//! `login TTY [USER]`: one session of Redox's own `login`, on a pseudo-terminal that follows the screen.

mod greeter;
mod relay;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::protocol::{self, Timer};
use daemon::{EventFlags, Invocation, Refusal, Result};
use mk_link::screen::Description;
use mk_runtime::process::{self, Command, SIGKILL};
use mk_runtime::pty::{Child, Pty};

use crate::courtesy::Courtesy;
use crate::logins::wishes::{self, Wish};
use crate::news::News;
use crate::screen::Screen;
use greeter::Greeter;
use relay::Relay;

const KEYS: usize = 0;
const OUTPUT: usize = 1;
const NEWS: usize = 2;
const ENDED: usize = 3;
const TIMER: usize = 4;

/// How soon what had to wait is tried again. Neither tem nor ptyd has an event for room.
const RETRY: Duration = Duration::from_millis(50);
/// The least status of a program that a signal has ended.
const SIGNALLED: u8 = 128;

/// Returns 0 after a logout, and `login`'s status if that was killed.
pub(crate) fn run(invocation: &Invocation, tty: &str, user: Option<&str>) -> Result<u8> {
    let screen = Screen::of_tty(tty).ok_or(Refusal::invalid("expected /scheme/tem/N/tty").about(tty))?;
    let (queue, pty) = (EventQueue::new()?, Pty::open()?);
    let relay = Relay::new(&queue, &pty, tty)?;
    screen.wipe()?;
    let mut news = News::new(&queue, NEWS)?;
    let settings = Settings::read(screen, &mut news, &queue)?;
    pty.resize(settings.description.cells, settings.description.pixels)?;

    let greeter = Greeter::new(screen, user);
    let mut env = invocation.env.clone();
    env.retain(|(name, _)| !["INIT_NOTIFY", "TERM", "COLORTERM"].contains(&name.as_str()));
    env.extend(settings.description.environment());
    env.extend([("TTY".into(), pty.path().into()), ("VISCONS_SCREEN".into(), screen.0.to_string())]);
    let (path, args) = greeter.program();
    let command = Command { path, args, env: &env, ..Command::default() };
    let login = pty.spawn(&command).map_err(|refusal| refusal.about(path))?;
    queue.watch(&login.end, ENDED, EventFlags::EVENT_READ)?;
    if let Some(descriptor) = protocol::readiness_descriptor(invocation) {
        // Whoever started the session may have gone.
        let _ = protocol::notify(descriptor);
    }

    let status = Session {
        screen,
        queue: &queue,
        pty: &pty,
        relay,
        news,
        settings,
        greeter,
        login,
        courtesy: Courtesy::default(),
    }
    .run()?;
    screen.wipe()?;
    Ok(if status >= SIGNALLED { status } else { 0 })
}

/// What tem says about the screen.
struct Settings {
    description: Description,
    wish: Option<Wish>,
}

impl Settings {
    fn read(screen: Screen, news: &mut News, queue: &EventQueue) -> Result<Self> {
        news.follow(queue, &[&screen.file("size"), wishes::PATH])?;
        let wish = wishes::read()?.into_iter().find(|wish| wish.screen == screen);
        Ok(Self { description: screen.describe()?, wish })
    }

    /// What `login` is started with, and cannot be told later.
    fn fixed(&self) -> (Vec<(String, String)>, &Option<Wish>) {
        (self.description.environment(), &self.wish)
    }
}

struct Session<'a> {
    screen: Screen,
    queue: &'a EventQueue,
    pty: &'a Pty,
    relay: Relay<'a>,
    news: News,
    settings: Settings,
    greeter: Greeter,
    login: Child,
    courtesy: Courtesy,
}

impl Session<'_> {
    /// Returns `login`'s status.
    fn run(mut self) -> Result<u8> {
        let mut timer = Timer::new(self.queue, TIMER)?;
        let (mut events, mut has_news) = (Default::default(), false);
        loop {
            if has_news || self.relay.is_held_up() {
                timer.fire_by(daemon::now() + RETRY)?;
            }
            let mut has = [false; TIMER + 1];
            self.queue.wait(&mut events)?.iter().for_each(|event| has[event.token] = true);
            if has[ENDED] {
                let mut status = [0];
                return self.login.end.read(&mut status).map(|_| status[0]);
            }
            if has[TIMER] {
                timer.fired();
            }
            has_news |= has[NEWS];
            if has_news {
                match self.follow_screen() {
                    Ok(Prompt::Good) => has_news = false,
                    Ok(Prompt::Outdated) => return process::kill(self.login.pid, SIGKILL).map(|()| 0),
                    Err(refusal) if refusal.errno() == syscall::ENOENT => return Err(refusal),
                    // tem is being restarted.
                    Err(_) => {}
                }
            }
            // Keys come first, so that Ctrl+C is not behind the flood that it is to end.
            if has[KEYS] || has[NEWS] || has[TIMER] {
                self.relay.pass_keys()?;
            }
            if has[OUTPUT] || has[TIMER] {
                self.pass_output()?;
            }
        }
    }

    fn pass_output(&mut self) -> Result<()> {
        let started = self.relay.is_streaming().then(daemon::now);
        let output = self.relay.fetch_output()?;
        // Before it shows, so that the screen is the user's by the first prompt.
        let answer = self.greeter.observe(self.login.pid, output);
        self.relay.show_output()?;
        started.into_iter().for_each(|started| self.courtesy.worked_since(started));
        answer.map_or(Ok(()), |line| self.relay.type_in(line.as_bytes()))
    }

    fn follow_screen(&mut self) -> Result<Prompt> {
        let new = Settings::read(self.screen, &mut self.news, self.queue)?;
        if new.fixed() != self.settings.fixed() && !self.greeter.has_user(self.login.pid) {
            return Ok(Prompt::Outdated);
        }
        let size = |settings: &Settings| (settings.description.cells, settings.description.pixels);
        if size(&new) != size(&self.settings) {
            self.pty.resize(new.description.cells, new.description.pixels)?;
        }
        self.settings = new;
        Ok(Prompt::Good)
    }
}

enum Prompt {
    Good,
    /// Nobody has logged in, and whoever did would get the settings of before. The next session has the new ones.
    Outdated,
}
