//! A keyboard for a kernel that has stopped: no interrupts, locks, clock or allocation.
//!
//! The layout is always US, since the one in use lives in a process.

use core::time::Duration;

use crate::controller::{Clock, Controller, Device};
use crate::scancode::Decoder;
use crate::{KeyCode, KeyEvent, KeySet, Ports};

/// The characters of the keys numbered 0 to 57; NUL where there is none.
const PLAIN: &[u8; 58] = b"\0\x001234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
const SHIFTED: &[u8; 58] = b"\0\0!@#$%^&*()_+\0\0QWERTYUIOP{}\0\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";

/// A key press, as a monitor needs it. The keypad counts as cursor keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A printable ASCII character.
    Char(char),
    Enter,
    Backspace,
    Tab,
    Escape,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    CtrlAltDelete,
}

/// Tells the time by the polls made: a read of an ISA port takes about a microsecond.
struct PollCount(Duration);

impl Clock for PollCount {
    fn now(&mut self) -> Duration {
        self.0 += Duration::from_micros(1);
        self.0
    }
}

pub struct PolledKeyboard<P> {
    controller: Controller<P, PollCount>,
    decoder: Decoder,
    down: KeySet,
}

impl<P: Ports> PolledKeyboard<P> {
    /// Takes the keyboard in whatever state its driver left it, and drops what was typed before.
    ///
    /// Interrupts must be off. The driver can carry on afterwards. With no controller, or a broken
    /// one, this returns after a bounded wait and no key ever arrives.
    pub fn new(ports: P) -> Self {
        let mut controller = Controller::new(ports, PollCount(Duration::ZERO));
        let set = controller.take_over().unwrap_or_default();
        Self { controller, decoder: Decoder::new(set), down: KeySet::default() }
    }

    /// Takes at most one byte from the controller, and gives the key press that it completes.
    pub fn poll(&mut self) -> Option<Key> {
        let (Device::Keyboard, byte) = self.controller.poll()? else { return None };
        let event @ KeyEvent { key, pressed } = self.decoder.feed(byte)?;
        self.down.apply(event);
        if pressed { self.meaning(key) } else { None }
    }

    /// Whether a key pressed since [`new`](Self::new) is still down. A monitor polls until none
    /// is before it leaves, so that its last key does not repeat into a program.
    pub fn is_key_down(&self) -> bool {
        !self.down.is_empty()
    }

    fn meaning(&self, key: KeyCode) -> Option<Key> {
        let either = |left, right| self.down.contains(left) || self.down.contains(right);
        Some(match key {
            KeyCode::ENTER | KeyCode::KEYPAD_ENTER => Key::Enter,
            KeyCode::BACKSPACE => Key::Backspace,
            KeyCode::TAB => Key::Tab,
            KeyCode::ESCAPE => Key::Escape,
            KeyCode::UP | KeyCode::KEYPAD_8 => Key::Up,
            KeyCode::DOWN | KeyCode::KEYPAD_2 => Key::Down,
            KeyCode::LEFT | KeyCode::KEYPAD_4 => Key::Left,
            KeyCode::RIGHT | KeyCode::KEYPAD_6 => Key::Right,
            KeyCode::PAGE_UP | KeyCode::KEYPAD_9 => Key::PageUp,
            KeyCode::PAGE_DOWN | KeyCode::KEYPAD_3 => Key::PageDown,
            KeyCode::HOME | KeyCode::KEYPAD_7 => Key::Home,
            KeyCode::END | KeyCode::KEYPAD_1 => Key::End,
            KeyCode::DELETE | KeyCode::KEYPAD_PERIOD
                if either(KeyCode::LEFT_CTRL, KeyCode::RIGHT_CTRL)
                    && either(KeyCode::LEFT_ALT, KeyCode::RIGHT_ALT) =>
            {
                Key::CtrlAltDelete
            }
            _ => {
                let level = if either(KeyCode::LEFT_SHIFT, KeyCode::RIGHT_SHIFT) { SHIFTED } else { PLAIN };
                Key::Char(char::from(*level.get(usize::from(key.0)).filter(|&&byte| byte != 0)?))
            }
        })
    }
}
