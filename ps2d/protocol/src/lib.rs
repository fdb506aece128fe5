//! The i8042 and its devices' protocols, without I/O or allocation.
//!
//! Each stage stands alone: [`controller`] moves bytes through any [`Ports`], [`scancode`] turns
//! a keyboard's bytes into [`KeyEvent`]s, and [`mouse`] a mouse's into packets. [`polled`] joins
//! the first two for a kernel that has stopped. Layouts and characters are left to the terminal.
#![no_std]
#![forbid(unsafe_code)]

pub mod controller;
mod key;
mod locks;
pub mod mouse;
pub mod polled;
mod repeat;
pub mod scancode;

pub use controller::Ports;
pub use key::{KeyCode, KeyEvent, KeySet};
pub use locks::Locks;
pub use repeat::{EVENT_REPEAT, Repeat};

/// Why the text of a setting was refused: a description of what is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expected(pub &'static str);

impl core::fmt::Display for Expected {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "expected {}", self.0)
    }
}

impl core::error::Error for Expected {}
