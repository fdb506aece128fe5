//! The terminal emulator: bytes in, cells out, no I/O.
//!
//! A [`Terminal`] takes a program's output through [`Terminal::write`], and gives the same result
//! however that is cut. It keeps [`Row`]s of [`Cell`]s and the [`Damage`] done to them, and encodes
//! keys and the mouse by the modes that the program set.
//!
//! Over a [`FixedStorage`] it neither allocates nor locks, so a kernel can use it in a panic. The
//! `alloc` feature adds terminals on the heap, with history, resizing, grapheme clusters, images, saving and restoring.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod buffer;
mod cell;
mod charset;
mod cluster;
#[cfg(feature = "alloc")]
mod codec;
mod defined_keys;
mod error;
#[cfg(feature = "alloc")]
mod extras;
mod geometry;
mod grid;
mod history;
mod host;
mod image;
mod input;
mod modes;
mod packed;
mod palette;
mod parser;
#[cfg(feature = "alloc")]
mod rewrap;
mod row;
mod run;
mod settings;
mod soft_font;
mod style;
mod tabs;
mod terminal;
mod unicode;
mod vector;
mod widen;

pub use cell::{Cell, MAX_MARKS};
pub use cluster::{Cluster, MAX_CLUSTER};
pub use error::Error;
pub use geometry::{Direction, Point, Size, Span, Unit};
pub use history::MAX_HISTORY_LINES;
pub use host::{ConsoleRequest, Host};
pub use image::{ImagePiece, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE};
pub use input::{
    Key, KeyAction, Keypad, Keystroke, Modifiers, MouseAction, MouseButton, MouseEvent, SilentKey, Struck,
};
pub use modes::Modes;
pub use palette::{ANSI_COLORS, Palette};
pub use row::{Cursor, CursorShape, CursorStyle, Damage, LineSize, Row, Scroll};
pub use settings::{Defaults, Emulation, Options};
pub use soft_font::SoftGlyph;
pub use style::{Attrs, Color, Rgb, Style};
pub use terminal::{FixedStorage, LABEL_ROWS, Terminal};
pub use unicode::char_width;
