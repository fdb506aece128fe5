//! What the devices report.

use ps2_protocol::mouse::Buttons;
use ps2_protocol::{EVENT_REPEAT, KeyEvent, Repeat};

pub(crate) const EVENT_SIZE: usize = size_of::<orbclient::Event>();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Key(KeyEvent),
    /// Bytes were lost or the keyboard began afresh, so no key can be taken to be down.
    KeysLost,
    MoveBy(i32, i32),
    MoveTo(u16, u16),
    Buttons(Buttons),
    /// Right and up are positive.
    Wheel(i32, i32),
    Repeat(Repeat),
}

impl Event {
    pub(crate) fn to_orbital(self) -> orbclient::Event {
        let (code, a, b) = match self {
            Self::Key(key) => (orbclient::EVENT_KEY, 0, key.to_orbital()),
            Self::KeysLost => (orbclient::EVENT_NONE, 0, 0),
            Self::MoveBy(dx, dy) => (orbclient::EVENT_MOUSE_RELATIVE, dx.into(), dy.into()),
            Self::MoveTo(x, y) => (orbclient::EVENT_MOUSE, x.into(), y.into()),
            Self::Buttons(buttons) => (orbclient::EVENT_BUTTON, buttons.bits().into(), 0),
            Self::Wheel(x, y) => (orbclient::EVENT_SCROLL, x.into(), y.into()),
            Self::Repeat(repeat) => (EVENT_REPEAT, repeat.to_byte().into(), 0),
        };
        orbclient::Event { code, a, b }
    }

    /// One movement with the effect of this and the `next`, if both are movements of one kind.
    pub(crate) fn joined(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::MoveBy(x, y), Self::MoveBy(dx, dy)) => {
                Some(Self::MoveBy(x.saturating_add(dx), y.saturating_add(dy)))
            }
            (Self::MoveTo(..), Self::MoveTo(..)) => Some(next),
            _ => None,
        }
    }
}
