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

mod buffer;
mod cell;
mod charset;
#[cfg(feature = "alloc")]
mod codec;
mod defined_keys;
mod error;
mod geometry;
mod grid;
mod history;
mod host;
mod input;
mod modes;
mod packed;
mod palette;
mod parser;
mod row;
mod settings;
mod soft_font;
mod style;
mod tabs;
mod terminal;
mod unicode;
mod vector;

pub use cell::{Cell, MAX_MARKS};
pub use error::Error;
pub use geometry::{Direction, Point, Size, Span, Unit};
pub use history::MAX_HISTORY_LINES;
pub use host::Host;
pub use input::{Key, Keypad, Modifiers, MouseAction, MouseButton, MouseEvent};
pub use modes::Modes;
pub use palette::{ANSI_COLORS, Palette};
pub use row::{Cursor, CursorShape, CursorStyle, Damage, LineSize, Row, Scroll};
pub use settings::{Defaults, Emulation};
pub use soft_font::SoftGlyph;
pub use style::{Attrs, Color, Rgb, Style};
pub use terminal::{FixedStorage, LABEL_ROWS, Terminal};
pub use unicode::char_width;
