//! Searching a screen and its history. A long search is made in slices, so that keys and other screens get their turn.

use alloc::string::String;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Refusal, Result};
use syscall::ENOENT;
use tem_core::{Direction, Point, Terminal};

use crate::alarms::Alarm;
use crate::console::Console;
use crate::output::TIME_SLICE;
use crate::refusals;
use crate::system::System;

/// The lines that are searched between two looks at the clock.
const STEP_LINES: u64 = 32;
/// The time between two slices.
const PAUSE: Duration = Duration::from_millis(1);

/// A search whose write is being held.
pub(crate) struct Paused {
    needle: String,
    from: Point,
}

impl Console {
    /// Shows and marks the nearest match above the marked one, or else above the end of the screen.
    pub(crate) fn search(
        &mut self,
        system: &mut dyn System,
        number: usize,
        needle: &str,
        (handle, paused): (HandleId, &mut Option<Paused>),
    ) -> Result<()> {
        if needle.is_empty() {
            return Err(Refusal::invalid("expected the text to search for"));
        }
        let (terminal, stop) = (&mut self.screens[number].terminal, system.now() + TIME_SLICE);
        let resumed = paused.take().filter(|paused| paused.needle == needle);
        let mut from = resumed.map_or_else(|| start(terminal, needle), |paused| paused.from);
        let span = loop {
            // A match may wrap, but over no more rows than it has bytes.
            let lines = from.line.saturating_sub(STEP_LINES)..from.line + 1 + needle.len() as u64;
            let found = terminal.search_in(lines.clone(), needle, from, Direction::Backward);
            if let Some(span) = found.map_err(refusals::of_terminal)? {
                break span;
            }
            if lines.start <= terminal.lines().start {
                return Err(Refusal::new(ENOENT, "the text is not found"));
            }
            from = Point { line: lines.start, col: 0 };
            let now = system.now();
            if now >= stop {
                *paused = Some(Paused { needle: needle.into(), from });
                if !self.searchers.contains(&handle) {
                    self.searchers.push(handle);
                }
                self.alarms.set(Alarm::Search, now + PAUSE);
                return Err(Refusal::WAIT);
            }
        };
        terminal.reveal(span.start.line).map_err(refusals::of_terminal)?;
        terminal.set_selection(Some(span));
        self.redraw(number);
        Ok(())
    }

    /// Gives a slice to the search that has waited longest.
    pub(crate) fn resume_search(&mut self, system: &mut dyn System, now: Duration) {
        if !self.searchers.is_empty() {
            system.wake(self.searchers.remove(0), EventFlags::empty());
        }
        if !self.searchers.is_empty() {
            self.alarms.set(Alarm::Search, now + PAUSE);
        }
    }
}

fn start(terminal: &Terminal, needle: &str) -> Point {
    let end = Point { line: terminal.lines().end - 1, col: terminal.size().cols };
    // A longer selection is no match, and may be as long as the history.
    let is_short = |span: &tem_core::Span| span.end.line - span.start.line <= needle.len() as u64;
    let is_match = |span| terminal.text(span).is_ok_and(|text| text.to_lowercase() == needle.to_lowercase());
    terminal.selection().filter(|&span| is_short(&span) && is_match(span)).map_or(end, |span| span.start)
}
