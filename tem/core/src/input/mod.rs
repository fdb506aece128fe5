//! Keys, the mouse, focus and pasted text, as the bytes that a program reads.

mod key;
mod mouse;

pub use key::{Key, Keypad, Modifiers};
pub use mouse::{MouseAction, MouseButton, MouseEvent};
