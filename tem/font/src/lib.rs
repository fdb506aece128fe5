//! Console fonts.
//!
//! A [`Font`] is a checked view of bytes in FreeBSD's VFNT format, the only one that tem reads. A [`Face`]
//! makes a picture of any character from one: it draws line characters itself and turns to the fallback
//! fonts and to look-alikes for what the font lacks. Nothing allocates but `Builder` and `FontBuf`, which
//! need the `alloc` feature.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod bitmap;
#[cfg(feature = "alloc")]
mod builder;
pub mod builtin;
pub mod cp437;
mod drawn;
mod face;
mod lookalike;
mod numbered;
mod vfnt;

pub use bitmap::Bitmap;
#[cfg(feature = "alloc")]
pub use builder::{Builder, FontBuf};
pub use drawn::{Shape, draw_by_rule};
pub use face::{Face, Fallback, Part};
pub use lookalike::{compose, lookalike};
pub use vfnt::{Error, Font, MAX_BYTES, MAX_GLYPHS, MAX_SIDE, Map};
