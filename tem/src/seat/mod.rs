//! The seat: keyboards and mice, the screen that they go to, the selection and the bell.

mod bell;
mod copy_mode;
mod focus;
mod keyboard;
mod keymaps;
mod keys;
mod mouse;
mod selection;
mod switching;

use core::time::Duration;

use tem_input::Input;

use self::bell::Bell;
use self::copy_mode::CopyMode;
use self::focus::Focus;
pub(crate) use self::focus::Requester;
use self::keymaps::Keymaps;
pub(crate) use self::mouse::on_picture;
use self::mouse::{Packets, Pointer};
pub(crate) use self::selection::MAX_SELECTION_BYTES;
use self::selection::Selection;
use crate::env::Env;
use crate::numbers::ScreenId;
use crate::overlay::Overlay;
use crate::screens::{Screen, Screens};
use crate::timer::Timer;

/// Where releases can be missed, a key repeats this long after the last word from its keyboard.
const MAX_BLIND_REPEAT: Duration = Duration::from_secs(5);

/// Where events come from.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeySource {
    pub(crate) path: Option<&'static str>,
    pub(crate) may_miss_releases: bool,
}

#[derive(Default)]
pub(crate) struct Seat {
    input: Input,
    source: KeySource,
    /// When a device last told of a key.
    last_key: Duration,
    /// When a held key repeats, or moves the keypad mouse.
    next_repeat: Timer,
    /// The lights as the driver was last told them.
    lights: Option<tem_input::Locks>,
    keymaps: Keymaps,
    focus: Focus,
    pointer: Pointer,
    packets: Packets,
    selection: Selection,
    /// It is on the screen with the focus.
    copy_mode: Option<CopyMode>,
    bell: Bell,
}

impl Seat {
    pub(crate) fn input(&self) -> &Input {
        &self.input
    }

    pub(crate) fn source(&self) -> Option<&'static str> {
        self.source.path
    }

    pub(crate) fn keymaps(&self) -> &Keymaps {
        &self.keymaps
    }

    #[inline]
    pub(crate) fn focus(&self) -> &Focus {
        &self.focus
    }

    pub(crate) fn focus_mut(&mut self) -> &mut Focus {
        &mut self.focus
    }

    pub(crate) fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub(crate) fn pointer_mut(&mut self) -> &mut Pointer {
        &mut self.pointer
    }

    pub(crate) fn packets(&self) -> &Packets {
        &self.packets
    }

    pub(crate) fn packets_mut(&mut self) -> &mut Packets {
        &mut self.packets
    }

    pub(crate) fn selection(&self) -> &Selection {
        &self.selection
    }

    pub(crate) fn selection_mut(&mut self) -> &mut Selection {
        &mut self.selection
    }

    pub(crate) fn bell(&self) -> &Bell {
        &self.bell
    }

    pub(crate) fn bell_mut(&mut self) -> &mut Bell {
        &mut self.bell
    }

    #[inline]
    pub(crate) fn overlay(&self) -> Overlay {
        Overlay {
            focus: self.focus.active(),
            pointer: self.pointer.shows().then(|| self.input.position()),
            pointer_glyph: self.pointer.glyph(),
            flashing: self.bell.flashing(),
        }
    }

    fn focused<'a>(&self, screens: &'a Screens) -> Option<&'a Screen> {
        screens.get(self.focus.active()?)
    }

    pub(crate) fn enable_pointer(&mut self, env: &mut Env<'_>, is_enabled: bool) {
        if self.pointer.enable(is_enabled) {
            self.aim_pointer(env.screens);
            self.pointer.show(is_enabled, self.focus.active(), env.effects);
            self.selection.unmark(env);
        }
    }

    /// Tells the pointer where the focused screen's cells lie.
    pub(crate) fn aim_pointer(&mut self, screens: &Screens) {
        if let Some(screen) = self.focused(screens) {
            self.input.set_geometry(mouse::geometry(screen));
        }
    }

    pub(crate) fn screen_resized(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        self.leave_copy_mode_on(env, screen);
        self.selection.drop_anchor(screen);
    }

    pub(crate) fn screen_erased(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        self.leave_copy_mode_on(env, screen);
        self.selection.forget(screen);
    }

    pub(crate) fn owner_changed(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        self.leave_copy_mode_on(env, screen);
        self.focus.end_session(screen, env.effects);
        self.input.end_session(screen.number().into());
    }

    fn leave_copy_mode(&mut self, env: &mut Env<'_>) {
        if let Some(mode) = self.copy_mode.take() {
            mode.leave(env);
        }
    }

    fn leave_copy_mode_on(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        if self.focus.active() == Some(screen) {
            self.leave_copy_mode(env);
        }
    }

    #[inline]
    pub(crate) fn next_timer(&self) -> Timer {
        let search = self.copy_mode.as_ref().map_or(Timer::OFF, CopyMode::next_timer);
        search.min(self.next_repeat).min(self.focus.next_timer()).min(self.bell.next_timer())
    }

    pub(crate) fn tick(&mut self, env: &mut Env<'_>, now: Duration) {
        self.bell.tick(now, env.effects);
        let rollback = self.focus.tick(now, env.effects);
        self.make_move(env, rollback);
        if let Some(mode) = self.copy_mode.as_mut().filter(|mode| mode.next_timer().is_due(now))
            && mode.search(env).is_err()
        {
            self.leave_copy_mode(env);
        }
        if self.next_repeat.expire(now) {
            if self.source.may_miss_releases && now > self.last_key + MAX_BLIND_REPEAT {
                self.release_keys(env);
            }
            self.repeat_key(env, now);
        }
    }
}
