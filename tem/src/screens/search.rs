//! Searching a screen and its history. A long search is made in slices, so that keys and other screens get their turn.

use alloc::collections::VecDeque;
use alloc::string::String;
use core::mem;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Result};
use tem_core::{Direction, Point, Span, Terminal};

use crate::effects::{Effect, Effects};
use crate::refusals;
use crate::timer::{SLICE_PAUSE, TIME_SLICE, Timer};

/// The lines that are searched between two looks at the clock.
const STEP_LINES: u64 = 32;

/// A search that is under way.
pub(crate) struct Search {
    needle: String,
    from: Point,
    direction: Direction,
    /// A match that starts at `from` itself counts too.
    is_inclusive: bool,
}

pub(crate) enum Progress {
    Found(Span),
    NotFound,
    /// The slice is over.
    Paused,
}

impl Search {
    pub(crate) fn new(needle: &str, from: Point, direction: Direction) -> Self {
        Self { needle: needle.into(), from, direction, is_inclusive: false }
    }

    /// For all the text, from the end that `direction` leads away from.
    pub(crate) fn from_end(terminal: &Terminal, needle: &str, direction: Direction) -> Self {
        let lines = terminal.lines();
        match direction {
            Direction::Backward => {
                Self::new(needle, Point { line: lines.end - 1, col: terminal.size().cols }, direction)
            }
            Direction::Forward => Self {
                is_inclusive: true,
                ..Self::new(needle, Point { line: lines.start, col: 0 }, direction)
            },
        }
    }

    /// For the nearest match above the marked one, or else above the end of the screen.
    pub(crate) fn above_mark(terminal: &Terminal, needle: &str) -> Self {
        // A longer selection is no match, and may be as long as the history.
        let is_short = |span: &Span| span.end.line - span.start.line <= needle.len() as u64;
        let is_match =
            |span| terminal.text(span).is_ok_and(|text| text.to_lowercase() == needle.to_lowercase());
        let mark = terminal.selection().filter(|&span| is_short(&span) && is_match(span));
        match mark {
            Some(span) => Self::new(needle, span.start, Direction::Backward),
            None => Self::from_end(terminal, needle, Direction::Backward),
        }
    }

    pub(crate) fn needle(&self) -> &str {
        &self.needle
    }

    /// Goes on for one slice of the time that `clock` tells.
    pub(crate) fn advance(
        &mut self,
        terminal: &Terminal,
        mut clock: impl FnMut() -> Duration,
    ) -> Result<Progress> {
        let stop = clock() + TIME_SLICE;
        // A match may wrap, but over no more rows than it has bytes.
        let overlap = 1 + self.needle.len() as u64;
        if mem::take(&mut self.is_inclusive) {
            let lines = self.from.line..self.from.line + overlap;
            let next = Point { col: self.from.col + 1, ..self.from };
            let found = terminal.search_in(lines, &self.needle, next, Direction::Backward);
            if let Some(span) = found.map_err(refusals::of_terminal)? {
                return Ok(Progress::Found(span));
            }
        }
        loop {
            let line = self.from.line;
            let (lines, next, is_last) = match self.direction {
                Direction::Backward => {
                    let first = line.saturating_sub(STEP_LINES);
                    (first..line + overlap, Point { line: first, col: 0 }, first <= terminal.lines().start)
                }
                Direction::Forward => {
                    let last = line + STEP_LINES;
                    let next = Point { line: last, col: terminal.size().cols };
                    (line..last + overlap, next, last >= terminal.lines().end)
                }
            };
            let found = terminal.search_in(lines, &self.needle, self.from, self.direction);
            if let Some(span) = found.map_err(refusals::of_terminal)? {
                return Ok(Progress::Found(span));
            }
            if is_last {
                return Ok(Progress::NotFound);
            }
            self.from = next;
            if clock() >= stop {
                return Ok(Progress::Paused);
            }
        }
    }
}

/// The clients whose searches wait for a slice, the next first.
#[derive(Default)]
pub(super) struct Searchers {
    waiting: VecDeque<HandleId>,
    next_slice: Timer,
}

impl Searchers {
    pub(super) fn add(&mut self, handle: HandleId, now: Duration) {
        if !self.waiting.contains(&handle) {
            self.waiting.push_back(handle);
        }
        self.next_slice = Timer::at(now + SLICE_PAUSE);
    }

    #[inline]
    pub(super) fn next_timer(&self) -> Timer {
        self.next_slice
    }

    pub(super) fn tick(&mut self, now: Duration, effects: &mut Effects) {
        if self.next_slice.expire(now)
            && let Some(handle) = self.waiting.pop_front()
        {
            effects.push(Effect::Wake(handle, EventFlags::empty()));
            if !self.waiting.is_empty() {
                self.next_slice = Timer::at(now + SLICE_PAUSE);
            }
        }
    }
}
