//! Bringing the heads up to date.

use core::time::Duration;

use tem_core::Modes;
use tem_draw::MIN_BATCH_BYTES;
use visual_io::{Batch, Error};

use super::Displays;
use super::blanker::Saver;
use super::canvas::{Content, Frame};
use crate::env::Env;
use crate::numbers::HeadId;
use crate::overlay::Overlay;
use crate::screens::Screens;
use crate::system::transport;
use crate::timer::Timer;

/// A frame that needs more than this takes several calls.
const MAX_BATCH_BYTES: usize = 4 << 20;

impl Displays {
    /// Whether a head lacks a change.
    #[inline]
    pub(crate) fn is_behind(&self) -> bool {
        !self.frames.behind().is_empty()
    }

    /// Whether to draw now. If not, [`frame_timer`](Self::frame_timer) says when.
    #[inline]
    pub(crate) fn is_frame_due(&mut self, screens: &Screens, now: Duration) -> bool {
        let heads = &self.heads;
        self.frames.is_due(now, |head| {
            heads[head]
                .shown()
                .is_some_and(|screen| screens[screen].terminal().modes().contains(Modes::SYNCHRONIZED))
        })
    }

    #[inline]
    pub(crate) fn frame_timer(&self) -> Timer {
        self.frames.due()
    }

    /// Draws the heads that are behind. A frame that was due at `paced_from` makes the next one wait.
    ///
    /// One that is not paced is for `fsync`, and also reaches the video memory of a blanked head.
    #[inline]
    pub(crate) fn draw(&mut self, env: &mut Env<'_>, overlay: Overlay, paced_from: Option<Duration>) {
        let is_burst = self.frames.is_burst();
        for head in self.frames.behind().iter() {
            self.draw_head(env, head, overlay, paced_from.is_none());
        }
        self.frames.finish();
        if let Some(start) = paced_from {
            let end = if is_burst { env.system.now() } else { start };
            self.frames.pause_after(start, end);
        }
    }

    #[inline]
    fn draw_head(&mut self, env: &mut Env<'_>, head: HeadId, overlay: Overlay, even_blanked: bool) {
        if self.heads[head].canvas().is_some_and(|canvas| canvas.is_fresh()) {
            self.set_up(env, head);
        }
        self.frames.begin(head);
        let blinks = self.send_frame(env, head, overlay, even_blanked).unwrap_or_else(|error| {
            self.drawing_failed(env, head, error);
            false
        });
        self.frames.set_blinking(head, blinks);
    }

    /// Readies a head for its screen: the mode, and room for a frame.
    #[inline(never)]
    fn set_up(&mut self, env: &mut Env<'_>, head: HeadId) {
        let shown =
            self.heads[head].shown().filter(|&screen| env.screens[screen].make_cells(env.effects).is_ok());
        if let Some(screen) = shown {
            self.enter_mode(env, head, screen);
        }
        let Some(canvas) = self.heads[head].canvas() else { return };
        let wanted = canvas.prepare(shown.map(|screen| &env.screens[screen])).min(MAX_BATCH_BYTES);
        let batch = &mut self.batch;
        if wanted > batch.len() {
            let has_room = batch.try_reserve_exact(wanted - batch.len()).is_ok();
            batch.resize(if has_room { wanted } else { batch.len().max(MIN_BATCH_BYTES) }, 0);
        }
    }

    /// Says whether anything blinks that can be seen.
    #[inline]
    fn send_frame(
        &mut self,
        env: &mut Env<'_>,
        head: HeadId,
        mut overlay: Overlay,
        even_blanked: bool,
    ) -> Result<bool, Error> {
        let shown = self.heads[head].shown();
        let Some(canvas) = self.heads[head].canvas() else { return Ok(false) };
        let saver = self.blanker.running_saver();
        if saver.is_some() || shown != overlay.focus {
            overlay.pointer = None;
        }
        let screen = shown.map(|screen| &env.screens[screen]).filter(|screen| screen.has_cells());
        let content = match (saver, screen) {
            (Some(Saver::Stars), _) => Content::Stars(self.blanker.count_star(head, canvas.is_fresh())),
            (Some(_), _) if !even_blanked => Content::Unchanged,
            (_, Some(screen)) => Content::Screen(screen, self.frames.phase()),
            (_, None) => Content::Black,
        };
        let drawn = shown.filter(|_| matches!(content, Content::Screen(..)));
        let frame = Frame { content, shown, overlay, power: self.blanker.power_due(head) };
        let blinks =
            canvas.draw(&frame, &mut Batch::new(&mut self.batch), &mut transport(env.system, head))?;
        self.blanker.power_was_set(head);
        if let Some(screen) = drawn {
            env.screens[screen].was_drawn();
            self.frames_drawn += 1;
        }
        Ok(blinks && saver.is_none())
    }

    #[cold]
    fn drawing_failed(&mut self, env: &mut Env<'_>, head: HeadId, error: Error) {
        match error {
            Error::ModeChanged | Error::NotInitialised => self.mode_changed(env, head),
            Error::Transport(_) => self.lose(env.system, head),
            // Only once, since the line in the log may well cause another frame.
            _ if self.heads[head].canvas().is_some_and(|canvas| canvas.may_report_failure()) => {
                env.system.log(format_args!("head {head} refused a frame: {error}"));
            }
            _ => {}
        }
    }
}
