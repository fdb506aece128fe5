//! Reaching the heads, losing them, and setting their modes.

use alloc::format;
use core::time::Duration;

use daemon::{EventFlags, HandleId, Refusal, Result};
use syscall::ENODEV;
use visual_io::{Client, Error, Mode, Request};

use super::{Displays, is_wanted};
use crate::effects::Effect;
use crate::env::Env;
use crate::numbers::{HeadId, Numbered, ScreenId};
use crate::refusals;
use crate::screens::settings::Settings;
use crate::system::{System, transport};
use crate::timer::Timer;

const RETRY_INTERVAL: Duration = Duration::from_millis(500);

impl Displays {
    /// The display server is a new one, so every handle to the old is dead.
    pub(crate) fn server_started(&mut self, env: &mut Env<'_>) {
        HeadId::all().for_each(|head| self.heads[head].lose());
        self.connect_all(env);
    }

    pub(crate) fn connect_all(&mut self, env: &mut Env<'_>) {
        for head in HeadId::all() {
            self.heads[head].count_retry();
            if !is_wanted(head, env.screens) {
                self.heads[head].release(env.system);
            } else if !self.heads[head].is_connected() {
                self.connect(env, head);
            }
        }
        for handle in self.waiters.drain(..) {
            env.effects.push(Effect::Wake(handle, EventFlags::empty()));
        }
    }

    pub(super) fn connect(&mut self, env: &mut Env<'_>, head: HeadId) {
        let opened = self.heads[head].open(env.system);
        let Ok(mode) = opened.and_then(|()| self.initialise(env.system, head).map_err(refusals::of_display))
        else {
            if self.heads[head].is_expected_back() || !env.system.is_supervised() {
                self.reconnect = Timer::at(env.system.now() + RETRY_INTERVAL);
            }
            return;
        };
        self.blanker.display_connected(head);
        // A display that has come back is put in the mode that its screen had.
        let earlier = self.heads[head].offer().default;
        if earlier.is_none_or(|earlier| self.heads[head].check_mode(env.system, earlier).is_err()) {
            self.heads[head].set_default_mode(mode, env.effects);
        }
        env.screens.refit_all(self, env.effects);
        self.leases.renew(env.system, head);
    }

    fn initialise(&mut self, system: &mut dyn System, head: HeadId) -> Result<Mode, Error> {
        let mode = self.heads[head].initialise(system)?;
        self.frames.draw_at_once(head);
        Ok(mode)
    }

    pub(super) fn lose(&mut self, system: &mut dyn System, head: HeadId) {
        self.heads[head].lose();
        self.reconnect = Timer::at(system.now() + RETRY_INTERVAL);
    }

    /// Holds the `fsync` of `handle` while a head is expected back.
    #[inline]
    pub(crate) fn wait_for_heads(&mut self, handle: HandleId) -> Result<()> {
        if !self.reconnect.is_set() || !HeadId::all().any(|head| self.heads[head].is_expected_back()) {
            return Ok(());
        }
        if !self.waiters.contains(&handle) {
            self.waiters.push(handle);
        }
        Err(Refusal::WAIT)
    }

    /// The head says that its mode has changed. If somebody else changed it, the screens follow.
    pub(crate) fn mode_changed(&mut self, env: &mut Env<'_>, head: HeadId) {
        let Some(before) = self.heads[head].mode() else { return };
        match self.initialise(env.system, head) {
            Ok(mode) if mode == before => {}
            Ok(mode) => {
                // A head that has been turned names its modes anew. The old list is better than none.
                let _ = self.heads[head].list_modes(env.system);
                self.follow_mode(env, head, mode);
            }
            Err(_) => self.lose(env.system, head),
        }
    }

    fn follow_mode(&mut self, env: &mut Env<'_>, head: HeadId, mode: Mode) {
        let shown = self.heads[head].shown();
        if shown.is_none_or(|screen| env.screens[screen].settings().mode.is_none()) {
            self.heads[head].set_default_mode(mode, env.effects);
        }
        if let Some(screen) = shown {
            env.screens.follow_mode(screen, mode, self, env.effects);
        }
        env.screens.refit_all(self, env.effects);
    }

    /// Refuses a head or a mode that differs from `old` and is not there. With no display at all, any will do.
    pub(crate) fn check_placement(
        &mut self,
        system: &mut dyn System,
        new: &Settings,
        old: &Settings,
    ) -> Result<()> {
        let head = new.head;
        let moves = head != old.head;
        if moves && self.heads[HeadId::PRIMARY].is_connected() && !self.heads[head].is_connected() {
            self.heads[head]
                .open(system)
                .map_err(|_| Refusal::new(ENODEV, format!("there is no head {head}")))?;
        }
        match new.mode {
            Some(mode) if moves || new.mode != old.mode => self.heads[head].check_mode(system, mode),
            _ => Ok(()),
        }
    }

    /// Puts a head in `mode`. One that is away gets it when it is back.
    pub(crate) fn set_mode(&mut self, system: &mut dyn System, head: HeadId, mode: Mode) -> Result<()> {
        if self.heads[head].mode().is_none_or(|current| current == mode) {
            return Ok(());
        }
        let set = transport(system, head).send(Request::SetMode(mode));
        match set.and_then(|()| self.initialise(system, head)) {
            Ok(_) => {}
            Err(Error::Transport(_)) => self.lose(system, head),
            Err(error) => return Err(self.heads[head].explain(mode, error)),
        }
        Ok(())
    }

    /// Gives a head the mode of its screen. If that fails, the screen takes the mode of the head.
    pub(super) fn enter_mode(&mut self, env: &mut Env<'_>, head: HeadId, screen: ScreenId) {
        let Some(mode) = env.screens[screen].layout().mode else { return };
        match (self.set_mode(env.system, head, mode), self.heads[head].mode()) {
            // Only now does the head tell how high its cells are.
            (Ok(()), _) if mode.is_text() => env.screens.refit(screen, self, env.effects),
            (Err(refusal), Some(actual)) => {
                env.system.log(format_args!("screen {screen} cannot have the mode {mode}: {refusal}"));
                self.heads[head].forget_mode(mode);
                self.follow_mode(env, head, actual);
            }
            _ => {}
        }
    }
}
