//! What follows from a change. The part that makes a change says so here, and `console::consequences` carries it out.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{EventFlags, HandleId};
use tem_core::ConsoleRequest;

use crate::numbers::{HeadId, ScreenId};

bitflags::bitflags! {
    /// What keeps the display from blanking.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Activity: u8 {
        const KEYBOARD = 1;
        const MOUSE = 2;
        const OUTPUT = 4;
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextSize {
    Larger,
    Smaller,
    /// As root has set it.
    Default,
}

pub(crate) enum Effect {
    /// A client has something to read, or room to write.
    Wake(HandleId, EventFlags),
    Log(String),
    /// A screen has changed in a way that the journal cannot replay.
    SaveScreen(ScreenId),
    SaveConsole,
    /// A screen looks different, though its text is the same.
    Redraw(ScreenId),
    /// Something that lies over the screens has changed, and must show without delay.
    RedrawAllNow,
    ScreenAdded(ScreenId),
    ScreenDeleted(ScreenId, HeadId),
    /// Follows the last two, once the focus has left a deleted screen.
    ScreenListChanged(ScreenId),
    /// A screen has left this head for another.
    ScreenMoved(ScreenId, HeadId),
    /// A screen has other settings or another layout.
    Reconfigured(ScreenId),
    /// A screen's lines have been rewrapped and numbered anew.
    Resized(ScreenId),
    /// A screen has been reset or wiped, so nothing of its text may be kept elsewhere.
    Erased(ScreenId),
    OwnerChanged(ScreenId),
    /// Whether or how a login is started on some screen.
    LoginChanged,
    LocksChanged(ScreenId),
    /// A program has lit other lights.
    LightsChanged,
    /// A screen's unread keys have changed, or whether anybody is there to read them.
    TypeAheadChanged(ScreenId),
    /// A font was loaded, edited or deleted.
    FontsChanged,
    FocusMoved {
        from: Option<ScreenId>,
        to: Option<ScreenId>,
    },
    /// A key has gone to a program, whose echo is not to wait for a frame.
    Typed,
    /// Bytes that a screen in local echo shows by itself.
    LocalEcho(ScreenId, Vec<u8>),
    /// A program has text for pasting, on a screen where root allows that.
    SelectionOffered(ScreenId, String),
    Setterm(ScreenId, ConsoleRequest),
    Activity(Activity),
    /// A chord asks for another size of text.
    ResizeText(ScreenId, TextSize),
    Bell(ScreenId),
    Blank,
}

/// Effects in the order in which they came about.
#[derive(Default)]
pub(crate) struct Effects(VecDeque<Effect>);

impl Effects {
    #[inline]
    pub(crate) fn push(&mut self, effect: Effect) {
        self.0.push_back(effect);
    }

    pub(crate) fn wake_readers(&mut self, handles: impl IntoIterator<Item = HandleId>) {
        for handle in handles {
            self.push(Effect::Wake(handle, EventFlags::EVENT_READ));
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Effect> {
        self.0.pop_front()
    }
}
