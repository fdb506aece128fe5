//! Taking the keyboard from one screen to another.

use daemon::Result;
use tem_core::{Direction, Modes};
use tem_input::Locks;

use super::Seat;
use super::focus::{Move, Requester};
use crate::env::Env;
use crate::numbers::ScreenId;
use crate::screens::{Origin, Screen};

impl Seat {
    /// Moves the focus, or begins the handshake that will.
    pub(crate) fn switch(&mut self, env: &mut Env<'_>, to: Option<ScreenId>, by: Requester) -> Result<()> {
        if let Some(screen) = to {
            env.screens.require(screen)?;
            env.screens[screen].make_cells(env.effects)?;
        }
        let decided = self.focus.request(env.system, to, by, env.effects)?;
        self.make_move(env, decided);
        Ok(())
    }

    /// The same to the next screen or the previous, and round from the last to the first.
    pub(crate) fn step(&mut self, env: &mut Env<'_>, direction: Direction, by: Requester) -> Result<()> {
        let active = self.focus.active();
        let all = env.screens.ids();
        let to = match direction {
            Direction::Forward => all.iter().find(|&screen| Some(screen) > active).or(all.iter().next()),
            Direction::Backward => {
                all.iter().filter(|&screen| Some(screen) < active).last().or(all.iter().last())
            }
        };
        self.switch(env, to, by)
    }

    /// Gives a server that is starting its focus.
    pub(crate) fn start(&mut self, env: &mut Env<'_>, focus: Option<ScreenId>) {
        self.pointer.show(false, None, env.effects);
        self.make_move(env, Some(Move::for_good(focus)));
    }

    pub(crate) fn answer_handshake(
        &mut self,
        env: &mut Env<'_>,
        screen: ScreenId,
        agrees: bool,
    ) -> Result<()> {
        let decided = self.focus.answer(screen, agrees)?;
        self.make_move(env, decided);
        Ok(())
    }

    pub(crate) fn drop_switch(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        let decided = self.focus.let_go(screen);
        self.make_move(env, decided);
    }

    pub(crate) fn screen_deleted(&mut self, env: &mut Env<'_>, screen: ScreenId) {
        self.screen_erased(env, screen);
        self.focus.forget(screen, env.effects);
        if self.focus.active() == Some(screen) {
            self.make_move(env, Some(Move::for_good(None)));
        }
    }

    pub(super) fn make_move(&mut self, env: &mut Env<'_>, decided: Option<Move>) {
        let Some(decided) = decided else { return };
        self.leave_copy_mode(env);
        self.input.leave();
        self.act(env);
        self.report_focus(env, false);

        self.focus.arrive(env.system, decided, env.effects);

        let locks = self.focused(env.screens).map_or(Locks::empty(), Screen::locks);
        self.input.set_screen(self.focus.active().map_or(0, |screen| screen.number().into()));
        self.input.enter(self.program(env.screens), locks);
        self.report_focus(env, true);
        self.act(env);
        self.update_lights(env);
    }

    fn report_focus(&mut self, env: &mut Env<'_>, is_focused: bool) {
        if let Some(screen) = self.focus.active().and_then(|screen| env.screens.get_mut(screen))
            && screen.terminal().modes().contains(Modes::FOCUS_REPORTS)
        {
            screen.send(
                Origin::Terminal,
                |terminal, send| terminal.encode_focus(is_focused, send),
                env.effects,
            );
        }
    }
}
