//! Mouse events, and xterm's reports of them.

use crate::{Key, Modes, Modifiers, Terminal};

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

/// The modes that choose which events are reported.
const PRESSES_ONLY: u16 = 9;
const DRAGS: u16 = 1002;
const ALL_MOTION: u16 = 1003;

/// The modes that choose how.
const UTF8: u16 = 1005;
const SGR: u16 = 1006;
const DECIMAL: u16 = 1015;

const NO_BUTTON: u8 = 3;
const MOTION: u8 = 32;

impl MouseButton {
    fn code(self) -> u8 {
        match self {
            Self::Left => 0,
            Self::Middle => 1,
            Self::Right => 2,
            Self::WheelUp => 64,
            Self::WheelDown => 65,
            Self::WheelLeft => 66,
            Self::WheelRight => 67,
            Self::Back => 128,
            Self::Forward => 129,
        }
    }

    fn is_wheel(self) -> bool {
        self.code() & 64 != 0
    }
}

impl Terminal<'_> {
    /// Whether the program asked for mouse reports.
    pub fn wants_mouse(&self) -> bool {
        self.regs.mouse_tracking != 0
    }

    /// Sends the report of `event` if the program asked for its kind, and says whether it did. In
    /// alternate-scroll mode the wheel sends cursor keys, even to a program that wants no reports.
    pub fn encode_mouse(&self, event: MouseEvent, send: &mut dyn FnMut(&[u8])) -> bool {
        let (tracking, encoding) = (self.regs.mouse_tracking, self.regs.mouse_encoding);
        let mut code = match (event.action, tracking) {
            (_, 0) => return self.scroll_by_keys(event.action, send),
            (MouseAction::Press(button), PRESSES_ONLY) if button.code() < NO_BUTTON => button.code(),
            (_, PRESSES_ONLY) => return false,
            (MouseAction::Press(button), _) => button.code(),
            (MouseAction::Release(button), _) if button.is_wheel() => return false,
            (MouseAction::Release(button), _) if encoding == SGR => button.code(),
            (MouseAction::Release(_), _) => NO_BUTTON,
            (MouseAction::Move(Some(button)), DRAGS | ALL_MOTION) => MOTION + button.code(),
            (MouseAction::Move(None), ALL_MOTION) => MOTION + NO_BUTTON,
            (MouseAction::Move(_), _) => return false,
        };
        if tracking != PRESSES_ONLY {
            let meta =
                if event.modifiers.contains(Modifiers::META) { Modifiers::ALT } else { Modifiers::empty() };
            code |= ((event.modifiers - Modifiers::META) | meta).bits() << 2;
        }
        let (x, y) = (event.col.min(self.size().cols - 1) + 1, event.row.min(self.size().rows - 1) + 1);
        let last = if matches!(event.action, MouseAction::Release(_)) { 'm' } else { 'M' };
        match encoding {
            SGR => self.send_sequence(b'[', format_args!("<{code};{x};{y}{last}"), None, send),
            DECIMAL => self.send_sequence(b'[', format_args!("{};{x};{y}M", code + 32), None, send),
            UTF8 => {
                let [code, x, y] =
                    [code.into(), x, y].map(|value| char::from_u32(32 + value.min(2015) as u32));
                let [code, x, y] = [code, x, y].map(Option::unwrap_or_default);
                self.send_sequence(b'[', format_args!("M{code}{x}{y}"), None, send);
            }
            _ => {
                // A position that one byte cannot hold is reported as the last that it can.
                let [code, x, y] = [code.into(), x, y].map(|value| 32 + value.min(223) as u8);
                match self.mode(Modes::EIGHT_BIT_REPLIES) {
                    true => send(&[0x9b, b'M', code, x, y]),
                    false => send(&[0x1b, b'[', b'M', code, x, y]),
                }
            }
        }
        true
    }

    fn scroll_by_keys(&self, action: MouseAction, send: &mut dyn FnMut(&[u8])) -> bool {
        let key = match action {
            _ if !self.mode(Modes::ALTERNATE_SCROLL | Modes::ALTERNATE_SCREEN) => return false,
            MouseAction::Press(MouseButton::WheelUp) => Key::Up,
            MouseAction::Press(MouseButton::WheelDown) => Key::Down,
            _ => return false,
        };
        self.encode_key(key, Modifiers::empty(), send);
        true
    }
}
