//! One open of a screen's file.

use daemon::Result;

use super::file::Caller;
use crate::console::{Parts, State};
use crate::numbers::ScreenId;
use crate::screens::settings::Field;
use crate::screens::{Client, Interest, Screen};

/// The screen exists whenever a file is asked to do something.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) screen: ScreenId,
    pub(super) caller: Caller,
    /// Whether it ends with the session.
    pub(super) is_owners: bool,
}

impl Visit {
    #[inline]
    pub(super) fn screen(self, state: State<'_>) -> &Screen {
        &state.screens[self.screen]
    }

    pub(super) fn make_cells(self, parts: &mut Parts<'_>) -> Result<()> {
        parts.env.screens[self.screen].make_cells(parts.env.effects)
    }

    pub(super) fn set_field(self, parts: &mut Parts<'_>, field: &Field, value: &[u8]) -> Result<()> {
        parts.configure(self.screen, self.caller.is_root(), |settings| field.set(settings, value))
    }

    fn client(self, interest: Interest) -> Client {
        Client { handle: self.caller.handle, interest, is_owners: self.is_owners }
    }

    pub(super) fn subscribe(self, parts: &mut Parts<'_>, interest: Interest) {
        parts.env.screens[self.screen].add_client(self.client(interest), parts.env.effects);
    }

    pub(super) fn unsubscribe(self, parts: &mut Parts<'_>, interest: Interest) {
        parts.env.screens[self.screen].remove_client(self.client(interest), parts.env.effects);
    }
}
