//! When to draw.
//!
//! A write only changes cells. Its frame follows at once if the last is long enough ago, or if it answers a
//! key. Under a flood, frames keep to an interval, and what scrolls past in between is never drawn.

use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Refusal, Result};
use tem_core::Modes;
use visual_io::MAX_HEADS;

use crate::alarms::Alarm;
use crate::console::Console;
use crate::system::System;

/// From the start of one frame of a flood to the start of the next.
const INTERVAL: Duration = Duration::from_millis(25);
/// The least time that a flood gets between frames, however slow they are.
const MIN_GAP: Duration = Duration::from_millis(4);
/// So much output at once is more than an echo, and likely to have more behind it.
const BURST_BYTES: usize = 2048;
/// How long a burst waits for the rest of itself.
const BURST_WAIT: Duration = Duration::from_millis(10);
/// How long a program may hold back a frame with synchronized output.
const MAX_SYNCHRONIZED: Duration = Duration::from_millis(200);
const BLINK_PHASE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Frames {
    /// A bit for each head that is behind.
    behind: u8,
    /// The next frame waits for nothing.
    urgent: bool,
    /// A key has been typed, and no output has followed yet.
    echo_expected: bool,
    /// The output that the next frame will show.
    pending_bytes: usize,
    pending_since: Option<Duration>,
    /// The earliest time for the next frame that is not urgent.
    next: Duration,
    /// A bit for each head on which something blinks.
    blinking: u8,
    /// Whether the blink alarm is known to agree with `blinking`.
    blink_is_planned: bool,
    pub(crate) cursor_dark: bool,
    pub(crate) text_dark: bool,
    pub(crate) batch: Vec<u8>,
    /// Callers of `fsync` who wait for a display to come back.
    waiters: Vec<HandleId>,
    pub(crate) count: u64,
}

impl Frames {
    #[inline]
    pub(crate) fn need_attention(&self) -> bool {
        self.behind != 0 || !self.blink_is_planned
    }

    #[inline]
    pub(crate) fn add_output(&mut self, head: usize, bytes: usize) {
        self.behind |= 1 << head;
        self.pending_bytes += bytes;
        self.urgent |= mem::take(&mut self.echo_expected) && self.pending_bytes < BURST_BYTES;
        self.cursor_dark = false;
    }

    pub(crate) fn expect_echo(&mut self) {
        self.echo_expected = true;
    }

    /// For changes that can come in a flood, as those of the mouse do.
    pub(crate) fn draw_soon(&mut self, head: usize) {
        self.behind |= 1 << head;
    }

    pub(crate) fn draw_at_once(&mut self, head: usize) {
        self.behind |= 1 << head;
        self.urgent = true;
    }

    pub(crate) fn draw_all_at_once(&mut self) {
        (0..MAX_HEADS).for_each(|head| self.draw_at_once(head));
    }

    pub(crate) fn release_waiters(&mut self, system: &mut dyn System) {
        self.waiters.drain(..).for_each(|handle| system.wake(handle, EventFlags::empty()));
    }
}

impl Console {
    /// Draws what is due, and sets the alarms for what is not.
    #[inline]
    pub(crate) fn pace_frames(&mut self, system: &mut dyn System, now: Duration) {
        if self.frames.behind != 0 {
            let due = if self.frames.urgent { now } else { self.frame_due(now) };
            if due > now {
                self.alarms.set(Alarm::Frame, due);
            } else {
                let is_burst = self.frames.pending_bytes >= BURST_BYTES;
                self.draw_heads(system, false);
                let end = if is_burst { system.now() } else { now };
                self.frames.next = (now + INTERVAL).max(end + MIN_GAP);
            }
        }
        if !mem::replace(&mut self.frames.blink_is_planned, true) {
            self.alarms.set_or_cancel(Alarm::Blink, (self.frames.blinking != 0).then(|| now + BLINK_PHASE));
        }
    }

    #[inline]
    fn frame_due(&mut self, now: Duration) -> Duration {
        let since = *self.frames.pending_since.get_or_insert(now);
        let mid_frame = |head: usize| {
            let shown = self.heads[head].shown;
            shown.is_some_and(|number| self.screens[number].terminal.modes().contains(Modes::SYNCHRONIZED))
        };
        let ready = if heads_in(self.frames.behind).all(mid_frame) {
            since + MAX_SYNCHRONIZED
        } else if self.frames.pending_bytes >= BURST_BYTES {
            since + BURST_WAIT
        } else {
            since
        };
        ready.max(self.frames.next)
    }

    /// `fsync`: returns once all that is to show is in video memory.
    #[inline]
    pub(crate) fn flush(&mut self, system: &mut dyn System, handle: HandleId) -> Result<()> {
        self.draw_heads(system, true);
        if !self.alarms.is_set(Alarm::Reconnect) || !self.heads.iter().any(|head| head.is_expected_back()) {
            return Ok(());
        }
        if !self.frames.waiters.contains(&handle) {
            self.frames.waiters.push(handle);
        }
        Err(Refusal::WAIT)
    }

    pub(crate) fn blink(&mut self) {
        let frames = &mut self.frames;
        (frames.cursor_dark, frames.text_dark) = (!frames.cursor_dark, !frames.text_dark);
        frames.behind |= frames.blinking;
        frames.blink_is_planned = false;
    }

    fn draw_heads(&mut self, system: &mut dyn System, even_blanked: bool) {
        if even_blanked && self.blanker.is_blanked() {
            self.frames.draw_all_at_once();
        }
        // Drawing can find that the mode has changed, and then has to start again.
        for _ in 0..3 {
            if self.frames.behind == 0 {
                break;
            }
            heads_in(self.frames.behind).for_each(|head| self.draw_head(system, head, even_blanked));
        }
        (self.frames.urgent, self.frames.pending_bytes, self.frames.pending_since) = (false, 0, None);
        self.alarms.cancel(Alarm::Frame);
    }

    #[inline]
    fn draw_head(&mut self, system: &mut dyn System, head: usize, even_blanked: bool) {
        let is_fresh = self.heads[head].display.as_ref().is_some_and(|display| display.font.is_none());
        if is_fresh {
            self.set_up(system, head);
        }
        self.frames.behind &= !(1 << head);
        let blinks = self.draw(system, head, is_fresh, even_blanked).unwrap_or_else(|error| {
            self.drawing_failed(system, head, error);
            false
        });
        if blinks != (self.frames.blinking & 1 << head != 0) {
            self.frames.blinking ^= 1 << head;
            self.frames.blink_is_planned = false;
            if self.frames.blinking == 0 {
                (self.frames.cursor_dark, self.frames.text_dark) = (false, false);
            }
        }
    }
}

#[inline]
fn heads_in(mut set: u8) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let head = (set != 0).then(|| set.trailing_zeros() as usize % MAX_HEADS)?;
        set &= set - 1;
        Some(head)
    })
}
