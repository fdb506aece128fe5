//! The one selection of the whole console, and selecting with the mouse.

use alloc::format;
use alloc::string::String;

use daemon::{Refusal, Result};
use syscall::EFBIG;
use tem_core::{Point, Unit};
use tem_input::Selection as Step;

use crate::env::Env;
use crate::numbers::ScreenId;
use crate::refusals;
use crate::screens::{MAX_INPUT_BYTES, MAX_REPLY_BYTES, Screen};

/// It has to fit in a screen's input, with its brackets.
pub(crate) const MAX_SELECTION_BYTES: usize = MAX_INPUT_BYTES - MAX_REPLY_BYTES;

/// Where a selection began.
#[derive(Clone, Copy)]
struct Anchor {
    screen: ScreenId,
    point: Point,
    unit: Unit,
}

#[derive(Default)]
pub(crate) struct Selection {
    text: String,
    /// The screen that the text was taken from, with whose text it is erased. Root's own has none.
    origin: Option<ScreenId>,
    anchor: Option<Anchor>,
}

impl Selection {
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn set(&mut self, text: String, origin: Option<ScreenId>) -> Result<()> {
        if text.len() > MAX_SELECTION_BYTES {
            return Err(Refusal::new(
                EFBIG,
                format!("a selection holds at most {MAX_SELECTION_BYTES} bytes"),
            ));
        }
        self.text = text;
        self.origin = origin;
        Ok(())
    }

    /// Takes the text that is highlighted on a screen.
    pub(super) fn copy_from(&mut self, screen: &Screen) -> Result<()> {
        let Some(span) = screen.terminal().selection() else { return Ok(()) };
        self.set(screen.terminal().text(span).map_err(refusals::of_terminal)?, Some(screen.id()))
    }

    /// Drops what was selected on a screen.
    pub(super) fn forget(&mut self, screen: ScreenId) {
        self.drop_anchor(screen);
        if self.origin.take_if(|origin| *origin == screen).is_some() {
            self.text = String::new();
        }
    }

    pub(super) fn drop_anchor(&mut self, screen: ScreenId) {
        self.anchor.take_if(|anchor| anchor.screen == screen);
    }

    /// Takes the highlight off the text that was selected last.
    pub(super) fn unmark(&mut self, env: &mut Env<'_>) {
        if let Some(anchor) = self.anchor.take() {
            env.screens[anchor.screen].highlight(None, env.effects);
        }
    }

    pub(super) fn follow(&mut self, env: &mut Env<'_>, screen: ScreenId, step: Step) -> Result<()> {
        match step {
            Step::Start { col, row, unit } => {
                self.unmark(env);
                env.screens[screen].highlight(None, env.effects);
                let point = env.screens[screen].terminal().point_at(row, col);
                self.anchor = Some(Anchor { screen, point, unit });
                if unit == Unit::Char { Ok(()) } else { self.follow(env, screen, Step::Extend { col, row }) }
            }
            Step::Extend { col, row } => {
                let Some(anchor) = self.anchor.filter(|anchor| anchor.screen == screen) else {
                    return Ok(());
                };
                let terminal = env.screens[screen].terminal();
                let span = terminal.span(anchor.point, terminal.point_at(row, col), anchor.unit);
                env.screens[screen].highlight(Some(span.map_err(refusals::of_terminal)?), env.effects);
                Ok(())
            }
            Step::Finish => self.copy_from(&env.screens[screen]),
        }
    }
}
