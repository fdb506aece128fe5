//! Which screen has the keyboard, and the USL handshake with programs that want a say in it.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::format;
use core::time::Duration;

use daemon::{HandleId, Refusal, Result};
use syscall::{EBUSY, EPERM};

use crate::effects::{Effect, Effects};
use crate::numbers::ScreenId;
use crate::system::System;
use crate::timer::Timer;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
/// A program that reads none of its questions loses the oldest.
const MAX_QUESTION_BYTES: usize = 64;
/// No program may keep whoever sits at the console from all other screens, nor a user's program anybody.
const MAX_REFUSALS: u32 = 2;
const RELEASE: &str = "release\n";
const ACQUIRE: &str = "acquire\n";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Requester {
    Keyboard,
    File,
}

/// A move of the focus that has been decided.
#[derive(Clone, Copy)]
pub(super) struct Move {
    to: Option<ScreenId>,
    /// Where the focus goes if the program there does not take it.
    fallback: Option<ScreenId>,
}

impl Move {
    pub(super) fn for_good(to: Option<ScreenId>) -> Self {
        Self { to, fallback: to }
    }
}

#[derive(Clone, Copy)]
enum Handshake {
    /// The active screen's program has been asked to let go.
    Release { to: Option<ScreenId> },
    /// The active screen's program has been told that it has the screen.
    Acquire { fallback: Option<ScreenId> },
}

/// The program that holds a screen's `switch`.
struct Holder {
    handle: HandleId,
    is_root: bool,
    questions: VecDeque<u8>,
}

pub(crate) struct Focus {
    active: Option<ScreenId>,
    may_switch: bool,
    timeout: Duration,
    holders: BTreeMap<ScreenId, Holder>,
    handshake: Option<Handshake>,
    deadline: Timer,
    /// The requests to leave the active screen that count towards [`MAX_REFUSALS`].
    attempts: u32,
}

impl Default for Focus {
    fn default() -> Self {
        Self {
            active: None,
            may_switch: true,
            timeout: DEFAULT_TIMEOUT,
            holders: BTreeMap::new(),
            handshake: None,
            deadline: Timer::OFF,
            attempts: 0,
        }
    }
}

impl Focus {
    #[inline]
    pub(crate) fn active(&self) -> Option<ScreenId> {
        self.active
    }

    pub(crate) fn may_switch(&self) -> bool {
        self.may_switch
    }

    pub(crate) fn allow_switching(&mut self, may_switch: bool) {
        self.may_switch = may_switch;
    }

    pub(crate) fn timeout(&self) -> Duration {
        self.timeout
    }

    pub(crate) fn set_timeout(&mut self, timeout: Duration) {
        self.timeout = timeout;
    }

    pub(crate) fn is_held(&self, screen: ScreenId) -> bool {
        self.holders.contains_key(&screen)
    }

    pub(crate) fn hold(&mut self, screen: ScreenId, handle: HandleId, is_root: bool) -> Result<()> {
        if self.is_held(screen) {
            return Err(Refusal::new(EBUSY, format!("another program holds the switch of screen {screen}")));
        }
        self.holders.insert(screen, Holder { handle, is_root, questions: VecDeque::new() });
        Ok(())
    }

    pub(crate) fn has_question(&self, screen: ScreenId) -> bool {
        self.holders.get(&screen).is_some_and(|holder| !holder.questions.is_empty())
    }

    pub(crate) fn read_questions(&mut self, screen: ScreenId, buffer: &mut [u8]) -> usize {
        self.holders.get_mut(&screen).map_or(0, |holder| crate::buffer::drain(&mut holder.questions, buffer))
    }

    /// Decides on a switch, or begins the handshake that will.
    pub(super) fn request(
        &mut self,
        system: &mut dyn System,
        to: Option<ScreenId>,
        by: Requester,
        effects: &mut Effects,
    ) -> Result<Option<Move>> {
        let is_waiting = self.handshake.is_some();
        let busy = || Refusal::new(EBUSY, "a switch is waiting for a program's answer");
        if to == self.active {
            return if is_waiting { Err(busy()) } else { Ok(None) };
        }
        if !self.may_switch {
            return Err(Refusal::new(EPERM, "switching is off"));
        }
        let Some(holder) = self.active.and_then(|screen| self.holders.get(&screen)) else {
            return Ok(Some(Move { to, fallback: self.active }));
        };
        if by == Requester::Keyboard || !holder.is_root && !is_waiting {
            self.attempts += 1;
        }
        if self.attempts > MAX_REFUSALS {
            if !matches!(self.handshake, Some(Handshake::Release { .. })) {
                self.tell(RELEASE, effects);
            }
            return Ok(Some(Move::for_good(to)));
        }
        if is_waiting {
            return Err(busy());
        }
        self.ask(system, Handshake::Release { to }, effects);
        Ok(None)
    }

    /// Makes a move, and tells the program that it comes to.
    pub(super) fn arrive(
        &mut self,
        system: &mut dyn System,
        Move { to, fallback }: Move,
        effects: &mut Effects,
    ) {
        effects.push(Effect::FocusMoved { from: self.active, to });
        self.active = to;
        self.attempts = 0;
        self.end_handshake();
        self.ask(system, Handshake::Acquire { fallback }, effects);
    }

    /// Begins a step of the handshake with the active screen's program, if there is one.
    fn ask(&mut self, system: &mut dyn System, step: Handshake, effects: &mut Effects) {
        let question = match step {
            Handshake::Release { .. } => RELEASE,
            Handshake::Acquire { .. } => ACQUIRE,
        };
        if self.tell(question, effects) {
            self.handshake = Some(step);
            self.deadline = Timer::at(system.now() + self.timeout);
        }
    }

    fn tell(&mut self, line: &str, effects: &mut Effects) -> bool {
        let Some(holder) = self.active.and_then(|screen| self.holders.get_mut(&screen)) else { return false };
        if holder.questions.len() >= MAX_QUESTION_BYTES {
            holder.questions.drain(..line.len());
        }
        holder.questions.extend(line.as_bytes());
        effects.wake_readers([holder.handle]);
        true
    }

    fn end_handshake(&mut self) -> Option<Handshake> {
        self.deadline = Timer::OFF;
        self.handshake.take()
    }

    fn conclude(&mut self, agrees: bool) -> Option<Move> {
        match self.end_handshake()? {
            Handshake::Release { to } if agrees => Some(Move { to, fallback: self.active }),
            Handshake::Acquire { fallback } if !agrees && fallback != self.active => {
                Some(Move::for_good(fallback))
            }
            _ => None,
        }
    }

    pub(super) fn answer(&mut self, screen: ScreenId, agrees: bool) -> Result<Option<Move>> {
        if self.active != Some(screen) || self.handshake.is_none() {
            return Err(Refusal::invalid("no switch is waiting for an answer"));
        }
        Ok(self.conclude(agrees))
    }

    /// A program that has gone objects to nothing.
    pub(super) fn let_go(&mut self, screen: ScreenId) -> Option<Move> {
        self.holders.remove(&screen);
        self.answer(screen, true).unwrap_or(None)
    }

    /// Ends any handshake with the program on a screen, and drops a user's hold on its switch.
    pub(super) fn end_session(&mut self, screen: ScreenId, effects: &mut Effects) {
        if let Some(holder) = self.holders.get(&screen) {
            effects.wake_readers([holder.handle]);
            if !holder.is_root {
                self.holders.remove(&screen);
            }
        }
        if self.active == Some(screen) {
            self.end_handshake();
        }
    }

    /// Leaves no reference to a screen that has been deleted, but that it may be the active one.
    pub(super) fn forget(&mut self, screen: ScreenId, effects: &mut Effects) {
        self.end_session(screen, effects);
        self.holders.remove(&screen);
        if let Some(Handshake::Release { to: other } | Handshake::Acquire { fallback: other }) =
            &mut self.handshake
        {
            other.take_if(|other| *other == screen);
        }
    }

    #[inline]
    pub(super) fn next_timer(&self) -> Timer {
        self.deadline
    }

    pub(super) fn tick(&mut self, now: Duration, effects: &mut Effects) -> Option<Move> {
        if !self.deadline.expire(now) {
            return None;
        }
        let screen = self.active?;
        effects.push(Effect::Log(format!(
            "the program on screen {screen} did not answer; the switch is rolled back"
        )));
        self.conclude(false)
    }
}
