//! Keymaps, and the state of keyboards and mice.
//!
//! [`Input`] merges the events of any number of devices and says what they mean: keys for the
//! emulator to encode, commands for the console, pointer gestures. It does no I/O and reads no clock.
//!
//! ```
//! use core::time::Duration;
//! use tem_core::{Key, Modifiers};
//! use tem_input::{Event, Input, Keymap, Output, Source};
//!
//! let mut input = Input::new();
//! input.set_keymap(Keymap::builtin("de").unwrap());
//! for event in Event::parse_keys("tap 39").unwrap() {
//!     input.feed(Source::Injected, event, Duration::ZERO);
//! }
//! assert_eq!(input.next_output(), Some(Output::Key(Key::Char('ö'), Modifiers::empty())));
//! ```
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod chord;
mod command;
mod error;
mod event;
mod input;
mod key_name;
mod keyboard;
mod keymap;
mod keypad_mouse;
mod output;
mod pointer;
mod setting;
pub mod text;

pub use command::{Command, Control};
pub use error::{Error, ErrorKind};
pub use event::{EVENT_SIZE, Event, Source};
pub use input::{Input, KeyboardMode, Program};
pub use keymap::{Keymap, MAX_KEYMAP_BYTES};
pub use output::{Effect, Output, Selection};
pub use pointer::{Geometry, Position};
pub use ps2_protocol::mouse::Buttons;
pub use ps2_protocol::{KeyCode, KeyEvent, Locks, Repeat};
pub use setting::Setting;
