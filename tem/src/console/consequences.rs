//! The one place where effects are carried out, and where time moves the parts on.

use core::time::Duration;

use daemon::{HandleId, Result};

use super::{Parts, State, Topic, start};
use crate::effects::Effect;
use crate::numbers::{ScreenId, Set};
use crate::timer::Timer;

/// Drawing can find that the mode has changed, and then has to start again.
const MAX_DRAWING_ROUNDS: usize = 3;

/// What has to be stored once all other effects have been carried out.
#[derive(Default)]
struct Unsaved {
    screens: Set<ScreenId>,
    console: bool,
}

impl Parts<'_> {
    #[inline]
    pub(crate) fn state(&self) -> State<'_> {
        State { screens: self.env.screens, seat: self.seat, displays: self.displays, store: self.store }
    }

    /// Carries out the effects so far. A change needs to call it only if its next step depends on them.
    #[inline]
    pub(crate) fn carry_out(&mut self) {
        if !self.env.effects.is_empty() {
            self.carry_out_all();
        }
    }

    #[inline(never)]
    fn carry_out_all(&mut self) {
        let mut unsaved = Unsaved::default();
        while let Some(effect) = self.env.effects.pop() {
            self.carry_out_one(effect, &mut unsaved);
        }
        if unsaved.console || !unsaved.screens.is_empty() {
            self.save(&unsaved);
        }
    }

    /// The console's checkpoint names the screens, so it comes after those that are new and before those that go.
    #[cold]
    fn save(&mut self, unsaved: &Unsaved) {
        if !self.store.takes_checkpoints(self.env.system) {
            return;
        }
        for screen in unsaved.screens.iter().filter(|&id| self.env.screens.get(id).is_some()) {
            self.store.save_screen(self.env.system, self.env.screens, screen);
        }
        if unsaved.console {
            let entries = start::checkpoint(self.state());
            self.store.save_console(self.env.system, entries);
        }
        for deleted in unsaved.screens.iter().filter(|&id| self.env.screens.get(id).is_none()) {
            self.store.discard_screen(self.env.system, deleted);
        }
    }

    #[inline]
    fn carry_out_one(&mut self, effect: Effect, unsaved: &mut Unsaved) {
        let Self { env, seat, displays, subscribers, store } = self;
        match effect {
            Effect::Wake(handle, flags) => env.system.wake(handle, flags),
            Effect::Log(line) => env.system.log(format_args!("{line}")),
            Effect::SaveScreen(screen) => unsaved.screens.insert(screen),
            Effect::SaveConsole => unsaved.console = true,
            Effect::Redraw(screen) => displays.redraw(screen),
            Effect::RedrawAllNow => displays.redraw_all_now(),
            Effect::ScreenAdded(screen) => {
                store.save_locks(&env.screens[screen]);
                env.effects.push(Effect::ScreenListChanged(screen));
            }
            Effect::ScreenDeleted(screen, head) => {
                seat.screen_deleted(env, screen);
                displays.leases_mut().revoke(env.system, screen, head);
                store.save_type_ahead(screen, None);
                env.effects.push(Effect::ScreenListChanged(screen));
            }
            Effect::ScreenListChanged(screen) => {
                displays.place_screens(env, seat.focus().active());
                subscribers.tell(Topic::Focus, env.effects);
                subscribers.tell(Topic::Logins, env.effects);
                unsaved.screens.insert(screen);
                unsaved.console = true;
            }
            Effect::ScreenMoved(screen, old_head) => {
                displays.leases_mut().revoke(env.system, screen, old_head);
                displays.place_screens(env, seat.focus().active());
            }
            Effect::Reconfigured(screen) => {
                displays.show_again(screen);
                seat.aim_pointer(env.screens);
                seat.update_lights(env);
            }
            Effect::LoginChanged => subscribers.tell(Topic::Logins, env.effects),
            Effect::Resized(screen) => seat.screen_resized(env, screen),
            Effect::Erased(screen) => seat.screen_erased(env, screen),
            Effect::OwnerChanged(screen) => {
                seat.owner_changed(env, screen);
                displays.leases_mut().revoke(env.system, screen, env.screens[screen].settings().head);
            }
            Effect::LocksChanged(screen) => {
                store.save_locks(&env.screens[screen]);
                seat.update_lights(env);
                self.release_held(screen);
            }
            Effect::LightsChanged => seat.update_lights(env),
            Effect::TypeAheadChanged(screen) => store.save_type_ahead(screen, env.screens.get(screen)),
            Effect::FontsChanged => {
                displays.forget_glyphs();
                env.screens.refit_all(*displays, env.effects);
                unsaved.console = true;
            }
            Effect::FocusMoved { from, to } => {
                store.save_focus(to);
                displays.follow_focus(env, from, to);
                subscribers.tell(Topic::Focus, env.effects);
            }
            Effect::Typed => displays.expect_echo(),
            Effect::LocalEcho(screen, bytes) => _ = self.write(screen, None, &bytes),
            // Output cannot be refused. Too long a text leaves the selection as it is.
            Effect::SelectionOffered(screen, text) => _ = seat.selection_mut().set(text, Some(screen)),
            Effect::Setterm(screen, request) => self.obey_setterm(screen, request),
            Effect::Activity(activity) => displays.blanker_mut().note(activity),
            Effect::ResizeText(screen, step) => self.resize_text(screen, step),
            Effect::Bell(screen) => {
                let shown = displays.head_showing(screen).map(|_| screen);
                seat.bell_mut().ring(env.system, shown, env.effects);
            }
            Effect::Blank => displays.blanker_mut().set_blanked(true, env.effects),
        }
    }

    /// Does all that is due at `now`, given the parts' next `timer`. Gives the timer for what is not.
    #[inline]
    pub(super) fn catch_up(&mut self, mut timer: Timer, now: Duration) -> Timer {
        timer = self.run_timers(timer, now);
        if self.displays.is_frame_due(self.env.screens, now) {
            self.draw(Some(now));
            timer = self.run_timers(self.state().next_timer(), now);
        }
        timer.min(self.displays.frame_timer())
    }

    #[inline]
    fn run_timers(&mut self, mut timer: Timer, now: Duration) -> Timer {
        while timer.is_due(now) {
            self.tick(now);
            timer = self.state().next_timer();
        }
        timer
    }

    #[inline(never)]
    fn tick(&mut self, now: Duration) {
        self.env.screens.tick(now, self.env.effects);
        self.seat.tick(&mut self.env, now);
        self.carry_out();
        self.displays.tick(&mut self.env, now);
        self.carry_out();
    }

    #[inline]
    fn draw(&mut self, paced_from: Option<Duration>) {
        for _ in 0..MAX_DRAWING_ROUNDS {
            if !self.displays.is_behind() {
                break;
            }
            self.displays.draw(&mut self.env, self.seat.overlay(), paced_from);
            self.carry_out();
        }
    }

    /// `fsync`: returns once all that is to show is in video memory.
    #[inline]
    pub(crate) fn flush(&mut self, handle: HandleId) -> Result<()> {
        self.carry_out();
        if self.displays.blanker().is_blanked() {
            self.displays.redraw_all_now();
        }
        self.draw(None);
        self.displays.wait_for_heads(handle)
    }
}
