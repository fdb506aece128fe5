//! The whole console: its parts, and the one way to change them.
//!
//! A part never calls another, but for the screens, which all of them work on. It says what follows from a change
//! as an [`Effect`](crate::effects::Effect), and [`Console::change`] carries those out before it returns.

mod consequences;
mod output;
mod screens;
mod setterm;
pub(crate) mod settings;
mod start;
mod subscribers;

use core::time::Duration;

pub(crate) use self::output::PIECE_BYTES;
pub(crate) use self::start::start;
use self::subscribers::Subscribers;
pub(crate) use self::subscribers::Topic;
use crate::displays::Displays;
use crate::effects::Effects;
use crate::env::Env;
use crate::screens::Screens;
use crate::seat::Seat;
use crate::store::{Memory, Store};
use crate::system::System;
use crate::timer::Timer;

pub(crate) struct Console {
    screens: Screens,
    seat: Seat,
    displays: Displays,
    store: Store,
    subscribers: Subscribers,
    effects: Effects,
}

/// The parts, to look at.
#[derive(Clone, Copy)]
pub(crate) struct State<'a> {
    pub(crate) screens: &'a Screens,
    pub(crate) seat: &'a Seat,
    pub(crate) displays: &'a Displays,
    pub(crate) store: &'a Store,
}

/// The parts, for the time of one change.
pub(crate) struct Parts<'a> {
    pub(crate) env: Env<'a>,
    pub(crate) seat: &'a mut Seat,
    pub(crate) displays: &'a mut Displays,
    pub(crate) subscribers: &'a mut Subscribers,
    store: &'a mut Store,
}

impl Console {
    fn new(memory: Memory) -> Self {
        Self {
            screens: Screens::new(),
            seat: Seat::default(),
            displays: Displays::new(),
            store: Store::open(memory),
            subscribers: Subscribers::default(),
            effects: Effects::default(),
        }
    }

    /// What is left when the server is killed.
    #[cfg(any(test, feature = "simulation"))]
    pub(crate) fn into_memory(self) -> Memory {
        self.store.into_memory()
    }

    #[inline]
    pub(crate) fn state(&self) -> State<'_> {
        State { screens: &self.screens, seat: &self.seat, displays: &self.displays, store: &self.store }
    }

    /// Makes a change, and carries out all that follows from it.
    #[inline]
    pub(crate) fn change<T>(
        &mut self,
        system: &mut dyn System,
        change: impl FnOnce(&mut Parts<'_>) -> T,
    ) -> T {
        let mut parts = Parts {
            env: Env { system, screens: &mut self.screens, effects: &mut self.effects },
            seat: &mut self.seat,
            displays: &mut self.displays,
            subscribers: &mut self.subscribers,
            store: &mut self.store,
        };
        let outcome = change(&mut parts);
        parts.carry_out();
        outcome
    }

    /// Finishes a round of requests. Gives the time at which there is more to do, if there is one.
    #[inline]
    pub(crate) fn settle(&mut self, system: &mut dyn System) -> Option<Duration> {
        let mut timer = self.state().next_timer();
        if timer.is_set() || self.displays.is_behind() {
            let now = system.now();
            timer = self.change(system, |parts| parts.catch_up(timer, now));
        }
        timer.time()
    }
}

impl State<'_> {
    /// When a part has something to do besides a frame.
    #[inline]
    fn next_timer(self) -> Timer {
        self.screens.next_timer().min(self.seat.next_timer()).min(self.displays.next_timer())
    }
}
