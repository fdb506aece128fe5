//! What input means for the console.

use alloc::collections::VecDeque;
use alloc::sync::Arc;

use ps2_protocol::scancode::XtCodes;
use tem_core::{Key, Modifiers, MouseEvent, Unit};

use crate::{Command, EVENT_SIZE, Locks, Position};

pub(crate) type Outputs = VecDeque<Output>;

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
