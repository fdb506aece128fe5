//! `logins`: starts a session on each screen that is to have one, and another when that has ended.
//!
//! It runs on both systems. It keeps nothing that tem could not tell it again, so it can be killed: its sessions go on,
//! and its successor finds their screens in use.

mod seat;
pub(crate) mod wishes;

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::file::EventQueue;
use daemon::protocol::{self, Timer};
use daemon::{Invocation, Result, log};
use mk_link::screen::field;

use crate::keeper::{BAD_USAGE, Keeper};
use crate::news::News;
use crate::screen::{self, Screen};
use seat::Seat;
use wishes::{Defaults, When};

/// Lower tokens are the numbers of screens whose session has something to say.
const NEWS: usize = 1 << 16;
const TIMER: usize = NEWS + 1;
const KEEPER: usize = NEWS + 2;

const ACTIVE: &str = "/scheme/tem/active";
/// How soon a console that is down is tried again.
const RETRY: Duration = Duration::from_millis(250);

/// Runs until it is killed. `args` say which screens have a login by default. A session is `program` followed by the
/// path of the screen's `tty` and, for an automatic login, the user. It writes to `INIT_NOTIFY` when it is ready.
pub fn run(invocation: &Invocation, args: &[&str], program: &[&str]) -> u8 {
    match Defaults::parse(args) {
        Ok(defaults) => daemon::exit_status(serve(invocation, defaults, program)),
        Err(refusal) => {
            log!("{refusal}");
            BAD_USAGE
        }
    }
}

/// How a session is started.
struct Launch<'a> {
    program: &'a [&'a str],
    env: &'a [(String, String)],
    queue: &'a EventQueue,
}

struct Logins<'a> {
    launch: Launch<'a>,
    defaults: Defaults,
    news: Option<News>,
    seats: BTreeMap<Screen, Seat>,
}

fn serve(invocation: &Invocation, defaults: Defaults, program: &[&str]) -> Result<()> {
    let queue = EventQueue::new()?;
    let (mut timer, keeper) = (Timer::new(&queue, TIMER)?, Keeper::watch(invocation, &queue, KEEPER)?);
    let launch = Launch { program, env: &invocation.env, queue: &queue };
    let mut logins = Logins { launch, defaults, news: None, seats: BTreeMap::new() };
    let (mut readiness, mut complaint) = (protocol::readiness_descriptor(invocation), None);
    loop {
        let next_look = logins.look().inspect(|_| complaint = None).unwrap_or_else(|refusal| {
            if complaint.replace(refusal.errno()) != Some(refusal.errno()) {
                log!("{refusal}; trying again");
            }
            Some(daemon::now() + RETRY)
        });
        next_look.map_or(Ok(()), |time| timer.fire_by(time))?;
        if let Some(descriptor) = readiness.take_if(|_| !logins.seats.values().any(Seat::is_starting)) {
            // Init may have stopped listening.
            let _ = protocol::notify(descriptor);
        }
        for event in queue.wait(&mut Default::default())? {
            match event.token {
                NEWS => {}
                TIMER => timer.fired(),
                KEEPER => keeper.check()?,
                number => logins.seats.get_mut(&Screen(number as u16)).into_iter().for_each(Seat::listen),
            }
        }
    }
}

impl Logins<'_> {
    /// Starts the sessions that are due, and says when to look again even without an event.
    fn look(&mut self) -> Result<Option<Duration>> {
        let queue = self.launch.queue;
        let news = match &mut self.news {
            Some(news) => news,
            none => none.insert(News::new(queue, NEWS)?),
        };
        news.follow(queue, &[wishes::PATH])?;
        let wishes: Vec<_> =
            wishes::read()?.into_iter().map(|wish| (self.defaults.decide(&wish), wish)).collect();
        // A switch is to cost nothing here unless a login may follow from it.
        let mut active = None;
        if wishes.iter().any(|(when, _)| *when == When::Switch) {
            news.follow(queue, &[wishes::PATH, ACTIVE])?;
            active = screen::read(ACTIVE)?.parse().ok().map(Screen);
        }
        let log_screen = screen::read("/scheme/tem/log-screen")?.parse().ok().map(Screen);
        // Sessions from before this program's start may have yet to open their screens again.
        let may_be_held =
            self.seats.is_empty() && field(&screen::read("/scheme/tem/status")?, "restored") == Some("yes");

        let mut next_look = None;
        for (when, wish) in wishes {
            let seat = self.seats.entry(wish.screen).or_insert_with(|| Seat::new(wish.screen, may_be_held));
            let is_wanted = match when {
                When::Boot => true,
                When::Switch => active == Some(wish.screen) && active != log_screen,
                When::Never => false,
            };
            let time = seat.tend(is_wanted.then_some(&wish), &self.launch)?;
            next_look = next_look.into_iter().chain(time).min();
        }
        Ok(next_look)
    }
}
