//! Mouse events, and xterm's reports of them.

use crate::Modifiers;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseButton {
    Left,
    Middle,
    Right,
    WheelUp,
    WheelDown,
    WheelLeft,
    WheelRight,
    Back,
    Forward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    /// A button went down, or the wheel turned one step.
    Press(MouseButton),
    Release(MouseButton),
    /// The pointer entered another cell, with this button held.
    Move(Option<MouseButton>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MouseEvent {
    pub action: MouseAction,
    pub row: usize,
    pub col: usize,
    pub modifiers: Modifiers,
}
