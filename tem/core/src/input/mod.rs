//! Keys, the mouse, focus and pasted text, as the bytes that a program reads.

mod encode_key;
mod key;
mod mouse;
mod paste;

pub use key::{Key, Keypad, Modifiers};
pub use mouse::{MouseAction, MouseButton, MouseEvent};
