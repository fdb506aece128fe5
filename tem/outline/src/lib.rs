//! VOUT, the format in which tem loads outline and colour fonts.
//!
//! consctl makes it from TrueType and OpenType, whose tables, programs and composite glyphs are all resolved
//! by then. What is left is a sorted list of texts, each with a path or a small picture, which can be drawn at
//! any size. `docs/fonts.md` has the layout.
#![no_std]

extern crate alloc;

mod builder;
mod glyph;
mod typeface;

pub use builder::{Builder, GlyphId};
pub use glyph::{EM, Glyph, MAX_POINTS, Outline, Picture, Point, Rgba, Segment};
pub use typeface::{Error, MAGIC, MAX_BYTES, MAX_SIDE, Metrics, Style, Typeface};
