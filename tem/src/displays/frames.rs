//! When to draw.
//!
//! A write only changes cells. Its frame follows at once if the last is long enough ago, or if it answers a
//! key. Under a flood, frames keep to an interval, and what scrolls past in between is never drawn.

use core::mem;
use core::time::Duration;

use crate::numbers::{HeadId, Numbered, Set};
use crate::timer::Timer;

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
pub(super) struct Frames {
    /// The heads that lack a change.
    behind: Set<HeadId>,
    /// The next frame waits for nothing.
    is_urgent: bool,
    /// A key has been typed, and no output has followed yet.
    echo_expected: bool,
    /// The output that the next frame will show.
    pending_bytes: usize,
    pending_since: Option<Duration>,
    /// The earliest time for the next frame that is not urgent.
    earliest: Duration,
    due: Timer,
    /// The heads on which something blinks.
    blinking: Set<HeadId>,
    phase: BlinkPhase,
    next_phase: Timer,
}

#[derive(Clone, Copy, Default)]
pub(super) struct BlinkPhase {
    pub(super) cursor_dark: bool,
    pub(super) text_dark: bool,
}

impl Frames {
    #[inline]
    pub(super) fn add_output(&mut self, head: HeadId, bytes: usize) {
        self.behind.insert(head);
        self.pending_bytes += bytes;
        if mem::take(&mut self.echo_expected) && !self.is_burst() {
            self.is_urgent = true;
        }
        self.phase.cursor_dark = false;
    }

    pub(super) fn expect_echo(&mut self) {
        self.echo_expected = true;
    }

    /// For changes that can come in a flood, as those of the mouse do.
    pub(super) fn draw_soon(&mut self, head: HeadId) {
        self.behind.insert(head);
    }

    pub(super) fn draw_at_once(&mut self, head: HeadId) {
        self.behind.insert(head);
        self.is_urgent = true;
    }

    pub(super) fn draw_all_at_once(&mut self) {
        HeadId::all().for_each(|head| self.draw_at_once(head));
    }

    #[inline]
    pub(super) fn behind(&self) -> Set<HeadId> {
        self.behind
    }

    #[inline]
    pub(super) fn phase(&self) -> BlinkPhase {
        self.phase
    }

    #[inline]
    pub(super) fn is_burst(&self) -> bool {
        self.pending_bytes >= BURST_BYTES
    }

    /// Whether a frame is to be drawn now. If it is to be later, the timer is set for then.
    ///
    /// `is_mid_frame` says whether a head's program is in the middle of synchronized output.
    #[inline]
    pub(super) fn is_due(&mut self, now: Duration, is_mid_frame: impl Fn(HeadId) -> bool) -> bool {
        if self.behind.is_empty() {
            return false;
        }
        if self.is_urgent {
            return true;
        }
        let since = *self.pending_since.get_or_insert(now);
        let ready = if self.behind.iter().all(is_mid_frame) {
            since + MAX_SYNCHRONIZED
        } else if self.is_burst() {
            since + BURST_WAIT
        } else {
            since
        };
        self.due = Timer::at(ready.max(self.earliest));
        self.due.is_due(now)
    }

    /// A head is about to be drawn.
    #[inline]
    pub(super) fn begin(&mut self, head: HeadId) {
        self.behind.remove(head);
    }

    /// Notes whether anything blinks in the frame that a head has just got.
    #[inline]
    pub(super) fn set_blinking(&mut self, head: HeadId, blinks: bool) {
        if blinks {
            self.blinking.insert(head);
        } else if self.blinking.contains(head) {
            self.blinking.remove(head);
            if self.blinking.is_empty() {
                self.phase = BlinkPhase::default();
                self.next_phase = Timer::OFF;
            }
        }
    }

    /// All that was pending has been drawn.
    #[inline]
    pub(super) fn finish(&mut self) {
        self.is_urgent = false;
        self.pending_bytes = 0;
        self.pending_since = None;
        self.due = Timer::OFF;
    }

    /// Keeps the next frame away from one that took from `start` to `end`.
    #[inline]
    pub(super) fn pause_after(&mut self, start: Duration, end: Duration) {
        self.earliest = (start + INTERVAL).max(end + MIN_GAP);
    }

    /// When the next frame is due, as [`is_due`](Self::is_due) last found.
    #[inline]
    pub(super) fn due(&self) -> Timer {
        self.due
    }

    #[inline]
    pub(super) fn blink_timer(&self) -> Timer {
        let is_unplanned = !self.blinking.is_empty() && !self.next_phase.is_set();
        if is_unplanned { Timer::AT_ONCE } else { self.next_phase }
    }

    pub(super) fn blink(&mut self, now: Duration) {
        if self.next_phase.expire(now) {
            self.phase.cursor_dark = !self.phase.cursor_dark;
            self.phase.text_dark = !self.phase.text_dark;
            self.blinking.iter().for_each(|head| self.behind.insert(head));
        }
        if self.blink_timer().is_due(now) {
            self.next_phase = Timer::at(now + BLINK_PHASE);
        }
    }
}
