//! The `VIS_*` contract between a terminal emulator and a display driver.
//!
//! A client writes [`Request`]s into a [`Batch`] and hands the whole of it to a [`Transport`]: a
//! `call` on `/scheme/visual/H`, or [`polled::Polled`] when the system has stopped. Neither
//! allocates. New hardware needs one trait, [`Driver`]. `docs/visual-io.md` has the wire format.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod batch;
mod client;
mod color;
#[cfg(feature = "alloc")]
pub mod conformance;
mod describe;
#[cfg(feature = "alloc")]
pub mod device;
mod driver;
mod error;
mod geometry;
mod mode;
pub mod pixels;
mod pointer;
pub mod polled;
#[cfg(feature = "alloc")]
mod raster;
#[cfg(feature = "alloc")]
pub mod reference;
mod request;
mod rotation;
mod smooth;
pub mod vga;
pub mod wire;

pub use batch::{Batch, GlyphRun};
pub use client::{Client, Transport};
pub use color::{Color, ColorMap, Rgb};
#[cfg(feature = "alloc")]
pub use device::Device;
pub use driver::{Driver, Update};
pub use error::Error;
pub use geometry::{Channel, Features, Format, Geometry, Info, Kind, Rect};
pub use mode::Mode;
pub use pointer::{Point, Pointer, PointerFields};
#[cfg(feature = "alloc")]
pub use raster::{Changes, VideoMemory};
pub use request::{Cursor, CursorAction, Font, GlyphSize, Glyphs, Power, Request, TextCell, TextStyle};
pub use rotation::Rotation;
pub use smooth::{SmoothGlyphs, SmoothSize};

/// The most heads that one system has. They count from 0.
pub const MAX_HEADS: usize = 4;
