//! What the seat and the displays work with. Neither knows of the other, or of the store.

use crate::effects::Effects;
use crate::screens::Screens;
use crate::system::System;

pub(crate) struct Env<'a> {
    pub(crate) system: &'a mut dyn System,
    pub(crate) screens: &'a mut Screens,
    pub(crate) effects: &'a mut Effects,
}
