//! What input means for the console.

use alloc::collections::VecDeque;
use alloc::sync::Arc;

use ps2_protocol::scancode::XtCodes;
use tem_core::{Key, KeyAction, Keystroke, Modifiers, MouseEvent, Struck, Unit};

use crate::{Command, Control, EVENT_SIZE, Locks, Position};

/// All that input can come to. [`Output`] is the part that needs no kitty keyboard protocol and no [`Control`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// A press, repeat or release, for the focused screen's emulator to encode.
    Key(Keystroke),
    Control(Control),
    /// Never [`Output::Key`].
    Output(Output),
}

impl Effect {
    pub(crate) fn into_output(self) -> Option<Output> {
        match self {
            Self::Key(Keystroke { key: Struck::Key(key), action, mut modifiers, .. })
                if action != KeyAction::Release =>
            {
                modifiers.remove(Modifiers::META);
                if matches!(key, Key::Char(c) if c.is_control()) {
                    modifiers.remove(Modifiers::CTRL);
                }
                Some(Output::Key(key, modifiers))
            }
            Self::Key(_) | Self::Control(_) => None,
            Self::Output(output) => Some(output),
        }
    }
}

/// The effects that wait to be taken.
#[derive(Debug, Default)]
pub(crate) struct Outputs(VecDeque<Effect>);

impl Outputs {
    pub(crate) fn push(&mut self, effect: Effect) {
        self.0.push_back(effect);
    }

    pub(crate) fn push_back(&mut self, output: Output) {
        self.push(Effect::Output(output));
    }

    pub(crate) fn extend(&mut self, outputs: impl IntoIterator<Item = Output>) {
        self.0.extend(outputs.into_iter().map(Effect::Output));
    }

    pub(crate) fn ends_with(&self, output: Output) -> bool {
        self.0.back() == Some(&Effect::Output(output))
    }

    pub(crate) fn take_first(&mut self) -> Option<Effect> {
        self.0.pop_front()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// For the focused screen's emulator to encode.
    Key(Key, Modifiers),
    /// The string that a key is bound to, for the focused screen's reader.
    Text(Arc<[u8]>),
    /// For the reader of a screen in raw mode.
    Raw(XtCodes),
    /// An `orbclient` event, for the reader of a screen in event mode.
    Event([u8; EVENT_SIZE]),
    Command(Command),
    /// A lock key was pressed, and these are the focused screen's locks now.
    Locks(Locks),
    /// The pointer moved.
    Pointer(Position),
    /// For the focused screen's emulator to report.
    Mouse(MouseEvent),
    Selection(Selection),
    /// The wheel moved the view this many lines back into history, or forward if negative.
    Scroll(i32),
    /// A Mouse Systems packet from the keypad mouse.
    Packet([u8; 5]),
    Beep {
        hertz: u16,
        milliseconds: u16,
    },
}

/// A step in selecting text. Cells are those of the display, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// Drop the selection and anchor a new one. By [`Unit::Char`], nothing is selected until it is extended.
    Start { col: usize, row: usize, unit: Unit },
    /// Select from the anchor to here, by the unit of the start.
    Extend { col: usize, row: usize },
    /// The button was let go: keep what is selected for pasting.
    Finish,
}
