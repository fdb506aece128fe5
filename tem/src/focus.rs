//! Which screen has the keyboard, and the USL handshake with programs that want a say in it.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Refusal, Result};
use syscall::{EBUSY, ENOENT, EPERM};

use crate::alarms::Alarm;
use crate::console::Console;
use crate::screen::wake_all;
use crate::system::System;
use crate::{refusals, values};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
/// A program that reads none of its questions loses the oldest.
const MAX_QUESTION_BYTES: usize = 64;
/// A user's program must not be able to keep whoever sits at the console from all other screens.
const MAX_USER_REFUSALS: u32 = 2;

pub(crate) struct Focus {
    pub(crate) active: Option<usize>,
    pub(crate) may_switch: bool,
    pub(crate) timeout: Duration,
    /// The readers of `active` and `screens`.
    pub(crate) watchers: Vec<HandleId>,
    handshake: Option<Handshake>,
    /// How often the active screen's program has been asked to let go.
    requests: u32,
}

impl Default for Focus {
    fn default() -> Self {
        Self {
            active: None,
            may_switch: true,
            timeout: DEFAULT_TIMEOUT,
            watchers: Vec::new(),
            handshake: None,
            requests: 0,
        }
    }
}

#[derive(Clone, Copy)]
enum Handshake {
    /// The active screen's program has been asked to let go.
    Release { to: Option<usize> },
    /// The active screen's program has been told that it has the screen.
    Acquire { from: Option<usize> },
}

/// The program that holds a screen's `switch`.
pub(crate) struct Arbiter {
    pub(crate) handle: HandleId,
    pub(crate) questions: VecDeque<u8>,
    is_root: bool,
}

impl Console {
    /// A number, `none`, `next` or `previous`.
    pub(crate) fn set_active(&mut self, system: &mut dyn System, text: &str) -> Result<()> {
        match text {
            "none" => self.switch(system, None),
            "next" => self.step(system, true),
            "previous" => self.step(system, false),
            _ => {
                let number = self.screens.find(text).map_err(|refusal| match refusal.errno() {
                    ENOENT => refusal,
                    _ => Refusal::invalid("expected a screen's number, next, previous or none"),
                })?;
                self.switch(system, Some(number))
            }
        }
    }

    pub(crate) fn step(&mut self, system: &mut dyn System, forward: bool) -> Result<()> {
        let (mut all, active) = (self.screens.numbers(), self.focus.active);
        let to = if forward {
            all.clone().find(|&number| Some(number) > active).or(all.next())
        } else {
            all.clone().rfind(|&number| Some(number) < active).or(all.next_back())
        };
        self.switch(system, to)
    }

    /// Moves the focus, or begins the handshake that will.
    pub(crate) fn switch(&mut self, system: &mut dyn System, to: Option<usize>) -> Result<()> {
        if let Some(number) = to {
            self.screens.get(number).ok_or_else(|| refusals::no_screen(number))?;
        }
        if self.focus.handshake.is_some() {
            return Err(Refusal::new(EBUSY, "a switch is waiting for a program's answer"));
        }
        if to == self.focus.active {
            return Ok(());
        }
        if !self.focus.may_switch {
            return Err(Refusal::new(EPERM, "switching is off"));
        }
        to.map_or(Ok(()), |number| self.use_screen(system, number))?;
        self.focus.requests = self.focus.requests.saturating_add(1);
        let arbiter = self.focus.active.and_then(|number| self.screens[number].arbiter.as_ref());
        if self.focus.requests > MAX_USER_REFUSALS && arbiter.is_some_and(|arbiter| !arbiter.is_root) {
            self.tell_arbiter(system, "release\n");
            self.complete_switch(system, to);
        } else if !self.ask(system, Handshake::Release { to }) {
            self.complete_switch(system, to);
        }
        Ok(())
    }

    fn complete_switch(&mut self, system: &mut dyn System, to: Option<usize>) {
        let from = self.focus.active;
        self.move_focus(system, to);
        self.ask(system, Handshake::Acquire { from });
    }

    /// Begins a step of the handshake with the active screen's program, if there is one.
    fn ask(&mut self, system: &mut dyn System, step: Handshake) -> bool {
        let question = if matches!(step, Handshake::Release { .. }) { "release\n" } else { "acquire\n" };
        let is_asked = self.tell_arbiter(system, question);
        if is_asked {
            self.focus.handshake = Some(step);
            self.alarms.set(Alarm::Handshake, system.now() + self.focus.timeout);
        }
        is_asked
    }

    fn tell_arbiter(&mut self, system: &mut dyn System, line: &str) -> bool {
        let screen = self.focus.active.map(|number| &mut self.screens[number]);
        let Some(arbiter) = screen.and_then(|screen| screen.arbiter.as_mut()) else { return false };
        if arbiter.questions.len() >= MAX_QUESTION_BYTES {
            arbiter.questions.drain(..line.len());
        }
        arbiter.questions.extend(line.as_bytes());
        system.wake(arbiter.handle, EventFlags::EVENT_READ);
        true
    }

    pub(crate) fn hold_switch(&mut self, number: usize, handle: HandleId, is_root: bool) -> Result<()> {
        if self.screens[number].arbiter.is_some() {
            return Err(Refusal::new(EBUSY, format!("another program holds the switch of screen {number}")));
        }
        self.screens[number].arbiter = Some(Arbiter { handle, questions: VecDeque::new(), is_root });
        Ok(())
    }

    /// A program that has gone objects to nothing.
    pub(crate) fn drop_switch(&mut self, system: &mut dyn System, number: usize) {
        self.screens[number].arbiter = None;
        if self.focus.active == Some(number) {
            self.conclude(system, true);
        }
    }

    pub(crate) fn answer_handshake(
        &mut self,
        system: &mut dyn System,
        number: usize,
        text: &str,
    ) -> Result<()> {
        let agrees = values::choice(text, &[("ok", true), ("no", false)])?;
        if self.focus.active != Some(number) || self.focus.handshake.is_none() {
            return Err(Refusal::invalid("no switch is waiting for an answer"));
        }
        self.conclude(system, agrees);
        Ok(())
    }

    pub(crate) fn give_up_handshake(&mut self, system: &mut dyn System) {
        let number = self.focus.active.unwrap_or(0);
        system.log(format_args!("the program on screen {number} did not answer; the switch is rolled back"));
        self.conclude(system, false);
    }

    fn conclude(&mut self, system: &mut dyn System, agrees: bool) {
        self.alarms.cancel(Alarm::Handshake);
        let exists = |number: &usize| self.screens.get(*number).is_some();
        match (self.focus.handshake.take(), agrees) {
            (Some(Handshake::Release { to }), true) => self.complete_switch(system, to.filter(exists)),
            (Some(Handshake::Acquire { from }), false) if from != self.focus.active => {
                self.move_focus(system, from.filter(exists));
                // Its program has let go, and is told to take over again; this time nothing hangs on its answer.
                self.ask(system, Handshake::Acquire { from: self.focus.active });
            }
            _ => {}
        }
    }

    /// Ends any handshake with the program on a screen, whose session is over.
    pub(crate) fn abandon_handshake(&mut self, number: usize) {
        if self.focus.active == Some(number) {
            self.focus.handshake = None;
            self.alarms.cancel(Alarm::Handshake);
        }
    }

    pub(crate) fn move_focus(&mut self, system: &mut dyn System, to: Option<usize>) {
        let from = self.focus.active;
        self.keyboard_leaves(system);
        if let Some(head) = from.and_then(|number| self.head_showing(number)) {
            self.show(head, from.filter(|_| to.is_some()));
        }
        (self.focus.active, self.focus.requests) = (to, 0);
        self.journal.set_focus(to);
        wake_all(system, &self.focus.watchers);
        if let Some(number) = to {
            self.show(self.screens[number].settings.head, to);
        }
        if self.blanker.is_blanked() {
            self.set_blanked(false);
        }
        self.keyboard_enters(system);
    }
}
