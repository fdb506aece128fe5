//! The displays: which screen each head shows, in which mode, and when it is drawn.

mod blanker;
mod canvas;
mod connecting;
mod drawing;
mod frames;
mod head;
mod leases;

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};
use core::time::Duration;

use daemon::HandleId;
use visual_io::Mode;

use self::blanker::Blanker;
use self::frames::Frames;
use self::head::Head;
use self::leases::Leases;
use crate::effects::{Activity, Effects};
use crate::env::Env;
use crate::numbers::{HeadId, MAX_HEADS, Numbered, ScreenId};
use crate::screens::{Offer, Offers, Screens};
use crate::timer::Timer;

struct Heads([Head; MAX_HEADS]);

impl Index<HeadId> for Heads {
    type Output = Head;

    #[inline]
    fn index(&self, head: HeadId) -> &Head {
        &self.0[head.index()]
    }
}

impl IndexMut<HeadId> for Heads {
    #[inline]
    fn index_mut(&mut self, head: HeadId) -> &mut Head {
        &mut self.0[head.index()]
    }
}

pub(crate) struct Displays {
    heads: Heads,
    frames: Frames,
    blanker: Blanker,
    leases: Leases,
    /// Room for the requests of a frame.
    batch: Vec<u8>,
    frames_drawn: u64,
    /// When to try again to reach a head.
    reconnect: Timer,
    /// Callers of `fsync` who wait for a head to come back.
    waiters: Vec<HandleId>,
}

impl Offers for Displays {
    fn offer(&self, head: HeadId) -> Offer<'_> {
        self.heads[head].offer()
    }
}

impl Displays {
    pub(crate) fn new() -> Self {
        let head = |index| Head::new(HeadId::from_index(index).expect("each place has a number"));
        Self {
            heads: Heads(core::array::from_fn(head)),
            frames: Frames::default(),
            blanker: Blanker::default(),
            leases: Leases::default(),
            batch: Vec::new(),
            frames_drawn: 0,
            reconnect: Timer::OFF,
            waiters: Vec::new(),
        }
    }

    pub(crate) fn blanker(&self) -> &Blanker {
        &self.blanker
    }

    pub(crate) fn blanker_mut(&mut self) -> &mut Blanker {
        &mut self.blanker
    }

    pub(crate) fn leases(&self) -> &Leases {
        &self.leases
    }

    pub(crate) fn leases_mut(&mut self) -> &mut Leases {
        &mut self.leases
    }

    pub(crate) fn frames_drawn(&self) -> u64 {
        self.frames_drawn
    }

    pub(crate) fn connected_heads(&self) -> usize {
        self.heads.0.iter().filter(|head| head.is_connected()).count()
    }

    pub(crate) fn set_default_mode(&mut self, head: HeadId, mode: Mode, effects: &mut Effects) {
        self.heads[head].set_default_mode(mode, effects);
    }

    #[inline]
    pub(crate) fn head_showing(&self, screen: ScreenId) -> Option<HeadId> {
        self.heads.0.iter().position(|head| head.shown() == Some(screen)).and_then(HeadId::from_index)
    }

    fn show(&mut self, head: HeadId, screen: Option<ScreenId>) {
        self.heads[head].show(screen);
        self.frames.draw_at_once(head);
    }

    /// How the panel that shows `screen` is turned.
    pub(crate) fn rotation_of(&self, screen: ScreenId) -> Option<visual_io::Rotation> {
        self.head_showing(screen).map(|head| self.heads[head].rotation())
    }

    /// Has the head that shows a screen set up afresh for it.
    pub(crate) fn show_again(&mut self, screen: ScreenId) {
        if let Some(head) = self.head_showing(screen) {
            self.show(head, Some(screen));
        }
    }

    /// Gives each head a screen to show, after screens have come, gone or moved.
    pub(crate) fn place_screens(&mut self, env: &mut Env<'_>, focus: Option<ScreenId>) {
        for head in HeadId::all() {
            let is_here =
                |&id: &ScreenId| env.screens.get(id).is_some_and(|screen| screen.settings().head == head);
            let stays_black = focus.is_none() && head == HeadId::PRIMARY;
            let shown = (focus.filter(is_here))
                .or(self.heads[head].shown().filter(is_here))
                .or(first_screen_on(head, env.screens).filter(|_| !stays_black));
            if shown != self.heads[head].shown() {
                self.show(head, shown);
            }
            if !is_wanted(head, env.screens) {
                self.heads[head].release(env.system);
            } else if head != HeadId::PRIMARY && !self.heads[head].is_connected() {
                self.connect(env, head);
            }
        }
    }

    /// A head goes on showing the screen that loses the focus to another head.
    pub(crate) fn follow_focus(&mut self, env: &mut Env<'_>, from: Option<ScreenId>, to: Option<ScreenId>) {
        if let Some(head) = from.and_then(|screen| self.head_showing(screen)) {
            self.show(head, from.filter(|_| to.is_some()));
        }
        if let Some(screen) = to.and_then(|screen| env.screens.get(screen)) {
            self.show(screen.settings().head, to);
        }
        if self.blanker.is_blanked() {
            self.blanker.set_blanked(false, env.effects);
        }
    }

    /// A screen has been given so many bytes.
    #[inline]
    pub(crate) fn note_output(&mut self, screen: ScreenId, bytes: usize) {
        if let Some(head) = self.head_showing(screen) {
            self.blanker.note(Activity::OUTPUT);
            self.frames.add_output(head, bytes);
        }
    }

    pub(crate) fn expect_echo(&mut self) {
        self.frames.expect_echo();
    }

    pub(crate) fn redraw(&mut self, screen: ScreenId) {
        if let Some(head) = self.head_showing(screen) {
            self.frames.draw_soon(head);
        }
    }

    pub(crate) fn redraw_all_now(&mut self) {
        self.frames.draw_all_at_once();
    }

    pub(crate) fn forget_glyphs(&mut self) {
        for canvas in self.heads.0.iter_mut().filter_map(Head::canvas) {
            canvas.forget_glyphs();
        }
        self.redraw_all_now();
    }

    /// When there is something to do besides a frame.
    #[inline]
    pub(crate) fn next_timer(&self) -> Timer {
        self.blanker.next_timer().min(self.frames.blink_timer()).min(self.reconnect)
    }

    pub(crate) fn tick(&mut self, env: &mut Env<'_>, now: Duration) {
        self.blanker.tick(now, env.effects);
        self.frames.blink(now);
        if self.reconnect.expire(now) {
            self.connect_all(env);
        }
    }
}

fn first_screen_on(head: HeadId, screens: &Screens) -> Option<ScreenId> {
    screens.iter().find(|screen| screen.settings().head == head).map(|screen| screen.id())
}

fn is_wanted(head: HeadId, screens: &Screens) -> bool {
    head == HeadId::PRIMARY || first_screen_on(head, screens).is_some()
}
