//! Keys, the mouse, focus and pasted text, as the bytes that a program reads.

mod encode_key;
mod key;
mod keystroke;
mod kitty;
mod mouse;
mod paste;
pub(crate) mod protocol;

pub use key::{Key, Keypad, Modifiers};
pub use keystroke::{KeyAction, Keystroke, SilentKey, Struck};
pub use mouse::{MouseAction, MouseButton, MouseEvent};
