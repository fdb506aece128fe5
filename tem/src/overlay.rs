//! What the seat has the displays show on top of the screens.

use tem_input::Position;

use crate::numbers::ScreenId;

#[derive(Clone, Copy)]
pub(crate) struct Overlay {
    /// The screen that the pointer is over.
    pub(crate) focus: Option<ScreenId>,
    pub(crate) pointer: Option<Position>,
    /// The glyph that a text mode gives up to the pointer.
    pub(crate) pointer_glyph: Option<u8>,
    /// The screen whose visible bell is on.
    pub(crate) flashing: Option<ScreenId>,
}
