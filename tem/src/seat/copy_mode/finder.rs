//! The search of the copy mode, which goes round from one end of the text to the other.

use alloc::format;
use alloc::string::String;

use daemon::Result;
use tem_core::{Direction, Point, Span, Terminal};

use crate::screens::{Progress, Search};
use crate::system::System;
use crate::timer::{SLICE_PAUSE, Timer};

const MAX_NEEDLE_BYTES: usize = 256;

enum State {
    Idle,
    Running { search: Search, direction: Direction, has_gone_round: bool },
    Failed,
}

pub(super) struct Finder {
    needle: String,
    direction: Direction,
    state: State,
    next_slice: Timer,
}

impl Finder {
    pub(super) fn new(direction: Direction) -> Self {
        Self { needle: String::new(), direction, state: State::Idle, next_slice: Timer::OFF }
    }

    pub(super) fn direction(&self) -> Direction {
        self.direction
    }

    pub(super) fn push(&mut self, ch: char) {
        if self.needle.len() < MAX_NEEDLE_BYTES {
            self.needle.push(ch);
        }
    }

    pub(super) fn pop(&mut self) {
        self.needle.pop();
    }

    pub(super) fn clear(&mut self) {
        self.needle.clear();
    }

    /// Begins to look for the nearest match that starts beyond `from`.
    pub(super) fn start(&mut self, from: Point, direction: Direction) {
        self.stop();
        if !self.needle.is_empty() {
            let search = Search::new(&self.needle, from, direction);
            self.state = State::Running { search, direction, has_gone_round: false };
        }
    }

    pub(super) fn stop(&mut self) {
        self.state = State::Idle;
        self.next_slice = Timer::OFF;
    }

    pub(super) fn next_timer(&self) -> Timer {
        self.next_slice
    }

    /// Goes on for a slice of time, if a search is under way. Gives the match once there is one.
    pub(super) fn advance(&mut self, terminal: &Terminal, system: &mut dyn System) -> Result<Option<Span>> {
        self.next_slice = Timer::OFF;
        while let State::Running { search, direction, has_gone_round } = &mut self.state {
            match search.advance(terminal, || system.now())? {
                Progress::Found(span) => {
                    self.stop();
                    return Ok(Some(span));
                }
                Progress::Paused => {
                    self.next_slice = Timer::at(system.now() + SLICE_PAUSE);
                    break;
                }
                Progress::NotFound if *has_gone_round => self.state = State::Failed,
                Progress::NotFound => {
                    *search = Search::from_end(terminal, &self.needle, *direction);
                    *has_gone_round = true;
                }
            }
        }
        Ok(None)
    }

    /// What is searched for and how that is going, or nothing if there is nothing to say.
    pub(super) fn describe(&self, is_typing: bool) -> Option<String> {
        let way = match self.direction {
            Direction::Backward => "up",
            Direction::Forward => "down",
        };
        let label = match self.state {
            State::Running { .. } => "Searching".into(),
            State::Failed => "Not found".into(),
            State::Idle if is_typing => format!("Search {way}"),
            State::Idle => return None,
        };
        let caret = if is_typing { "_" } else { "" };
        Some(format!("{label}: {}{caret}", self.needle))
    }
}
