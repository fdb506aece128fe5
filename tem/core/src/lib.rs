//! The terminal emulator: bytes in, cells out, no I/O.
//!
//! A [`Terminal`] takes a program's output through [`Terminal::write`], and gives the same result
//! however that is cut. It keeps [`Row`]s of [`Cell`]s and the [`Damage`] done to them, and encodes
//! keys and the mouse by the modes that the program set.
//!
//! Over a [`FixedStorage`] it neither allocates nor locks, so a kernel can use it in a panic. The
//! `alloc` feature adds terminals on the heap, with history, resizing, saving and restoring.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod cell;
mod error;
mod geometry;
mod host;
mod input;
mod modes;
mod palette;
mod row;
mod settings;
mod style;
mod terminal;
mod unicode;

pub use cell::{Cell, MAX_MARKS};
pub use error::Error;
pub use geometry::{Point, Size, Span};
pub use host::Host;
pub use input::{Key, Keypad, Modifiers, MouseAction, MouseButton, MouseEvent};
pub use modes::Modes;
pub use palette::{ANSI_COLORS, Palette};
pub use row::{Cursor, CursorShape, CursorStyle, Damage, LineSize, Row, Scroll};
pub use settings::{Defaults, Emulation};
pub use style::{Attrs, Color, Rgb, Style};
pub use terminal::*;
pub use unicode::char_width;
