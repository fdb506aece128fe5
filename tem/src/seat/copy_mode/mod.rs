//! The copy mode: moving through a screen's history, searching it and selecting text, with keys alone.

mod finder;
mod keys;
mod motion;

use alloc::format;
use alloc::string::String;

use daemon::{Refusal, Result};
use tem_core::{Direction, Key, Modifiers, Point, Span, Unit};

use self::finder::Finder;
use self::keys::{Action, Edit};
use self::motion::Motion;
use crate::env::Env;
use crate::numbers::ScreenId;
use crate::refusals;
use crate::screens::Screen;
use crate::timer::Timer;

const MOVING_HELP: &str = "? / search  v V select  [ ] prompt  q quit";
const SELECTING_HELP: &str = "Enter copies  Esc cancels";

/// How the mode goes on after a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Stay,
    Leave,
    /// What is highlighted becomes the selection.
    CopyAndLeave,
}

pub(super) struct CopyMode {
    screen: ScreenId,
    cursor: Point,
    /// Where the selection began, and what it grows by.
    anchor: Option<(Point, Unit)>,
    finder: Finder,
    /// While the text to search for is being typed: where the cursor was before.
    search_origin: Option<Point>,
}

impl CopyMode {
    /// The cursor starts at the program's or, if the view is in history, on its last row.
    pub(super) fn enter(env: &mut Env<'_>, screen: ScreenId) -> Result<Self> {
        let terminal = env.screens[screen].terminal();
        let last_shown = terminal.point_at(terminal.size().rows - 1, 0);
        let live = motion::live_cursor(terminal);
        let cursor = if live.line <= last_shown.line { live } else { last_shown };
        let mut mode = Self {
            screen,
            cursor,
            anchor: None,
            finder: Finder::new(Direction::Backward),
            search_origin: None,
        };
        mode.show(env, None)?;
        Ok(mode)
    }

    pub(super) fn leave(self, env: &mut Env<'_>) {
        if let Some(screen) = env.screens.get_mut(self.screen) {
            screen.highlight(None, env.effects);
            screen.remove_banner(env.effects);
            screen.scroll_view(isize::MIN, env.effects);
        }
    }

    pub(super) fn next_timer(&self) -> Timer {
        self.finder.next_timer()
    }

    /// An error is for the bell: the key means nothing, or leads nowhere.
    pub(super) fn press(&mut self, env: &mut Env<'_>, key: Key, modifiers: Modifiers) -> Result<Next> {
        self.catch_up(&env.screens[self.screen]);
        if let Some(origin) = self.search_origin {
            self.edit(env, keys::edit(key, modifiers).ok_or(Refusal::UNSUPPORTED)?, origin)?;
            return Ok(Next::Stay);
        }
        self.finder.stop();
        match keys::action(key, modifiers).ok_or(Refusal::UNSUPPORTED)? {
            Action::Move(motion) => self.make_move(env, motion)?,
            Action::Select(unit) => {
                self.anchor = match self.anchor {
                    Some((_, old)) if old == unit => None,
                    Some((point, _)) => Some((point, unit)),
                    None => Some((self.cursor, unit)),
                };
                self.show(env, None)?;
            }
            Action::BeginSearch(direction) => {
                self.finder = Finder::new(direction);
                self.search_origin = Some(self.cursor);
                self.show(env, None)?;
            }
            Action::SearchAgain { reversed } => {
                let direction = match (self.finder.direction(), reversed) {
                    (direction, false) => direction,
                    (Direction::Backward, true) => Direction::Forward,
                    (Direction::Forward, true) => Direction::Backward,
                };
                self.finder.start(self.cursor, direction);
                self.search(env)?;
            }
            Action::Cancel if self.anchor.take().is_some() => self.show(env, None)?,
            Action::Cancel | Action::Leave => return Ok(Next::Leave),
            Action::Copy => {
                // Output takes the highlight off text that it changes.
                if self.anchor.is_some() {
                    self.show(env, None)?;
                }
                return Ok(Next::CopyAndLeave);
            }
        }
        Ok(Next::Stay)
    }

    /// Brings the cursor into view, which the wheel and output can have moved away from it.
    fn catch_up(&mut self, screen: &Screen) {
        let terminal = screen.terminal();
        if self.anchor.is_none() && self.search_origin.is_none() {
            let shown = screen.shown_lines();
            self.cursor.line = self.cursor.line.clamp(shown.start, shown.end - 1);
        }
        self.cursor = motion::clamp(terminal, self.cursor);
    }

    fn make_move(&mut self, env: &mut Env<'_>, motion: Motion) -> Result<()> {
        let screen = &mut env.screens[self.screen];
        let to = motion.from(screen.terminal(), self.cursor).map_err(refusals::of_terminal)?;
        let to = to.ok_or(Refusal::NOT_FOUND)?;
        let shown = screen.shown_lines();
        let lines_back = |from: u64| from as isize - to.line as isize;
        let scrolled = match motion {
            // The cursor keeps its row.
            Motion::Page(_) | Motion::HalfPage(_) => lines_back(self.cursor.line),
            // A command's output is below its prompt.
            Motion::Prompt(_) if !shown.contains(&to.line) => lines_back(shown.start) + 1,
            _ if to.line < shown.start => lines_back(shown.start),
            _ if to.line >= shown.end => lines_back(shown.end - 1),
            _ => 0,
        };
        screen.scroll_view(scrolled, env.effects);
        self.cursor = to;
        self.show(env, None)
    }

    fn edit(&mut self, env: &mut Env<'_>, edit: Edit, origin: Point) -> Result<()> {
        match edit {
            Edit::Insert(ch) => self.finder.push(ch),
            Edit::Erase => self.finder.pop(),
            Edit::EraseAll => self.finder.clear(),
            Edit::Cancel => {
                self.finder.clear();
                self.search_origin = None;
            }
            Edit::NextMatch(direction) => {
                self.finder.start(self.cursor, direction);
                return self.search(env);
            }
            Edit::Accept => {
                self.search_origin = None;
                return self.show(env, env.screens[self.screen].terminal().selection());
            }
        }
        self.cursor = motion::clamp(env.screens[self.screen].terminal(), origin);
        self.finder.start(self.cursor, self.finder.direction());
        self.search(env)
    }

    /// Gives the search that is under way a slice of time.
    pub(super) fn search(&mut self, env: &mut Env<'_>) -> Result<()> {
        let found = self.finder.advance(env.screens[self.screen].terminal(), env.system)?;
        if let Some(span) = found {
            self.cursor = span.start;
        }
        self.show(env, found)
    }

    /// Shows the cursor, the banner, and the selection or else what was `found`.
    fn show(&mut self, env: &mut Env<'_>, found: Option<Span>) -> Result<()> {
        let screen = &mut env.screens[self.screen];
        screen.reveal(self.cursor.line, env.effects)?;
        let terminal = screen.terminal();
        let selected =
            self.anchor.map(|(point, unit)| terminal.span(motion::clamp(terminal, point), self.cursor, unit));
        screen.highlight(selected.transpose().map_err(refusals::of_terminal)?.or(found), env.effects);
        // The banner keeps out of the cursor's way.
        let row = if self.cursor.line == screen.shown_lines().start {
            screen.terminal().size().rows - 1
        } else {
            0
        };
        screen.show_banner(row, &self.banner(screen), self.cursor, env.effects)
    }

    fn banner(&self, screen: &Screen) -> String {
        let lines = screen.terminal().lines();
        let place =
            format!("{}/{}", self.cursor.line.saturating_sub(lines.start) + 1, lines.end - lines.start);
        match (self.finder.describe(self.search_origin.is_some()), self.anchor) {
            (Some(search), _) => search,
            (None, Some(_)) => format!("Select {place}  {SELECTING_HELP}"),
            (None, None) => format!("Copy {place}  {MOVING_HELP}"),
        }
    }
}
