//! Turns a terminal's damage into `VIS_*` requests.
//!
//! A [`Renderer`] remembers what one display shows. Each [`Renderer::draw`] brings that up to date with a
//! [`Terminal`](tem_core::Terminal) and a [`View`] of it, in one batch if the batch has room. None of that
//! allocates or locks, so a kernel that has stopped draws with the same code as the terminal server. The server adds
//! a `Painter`, for smooth text and for what needs more than two colours in a cell.
#![no_std]

#[cfg(feature = "painter")]
extern crate alloc;

mod ascii;
mod cache;
mod canvas;
mod frame;
mod glyph;
mod ink;
mod layout;
mod lines;
#[cfg(feature = "painter")]
mod painter;
mod pixel;
mod renderer;
mod slots;
mod stars;
mod text;
mod variant;
mod view;

pub use cache::{CACHE_BYTES, MIN_CACHE_BYTES};
pub use canvas::MIN_BATCH_BYTES;
pub use ink::dump_cell;
pub use layout::{Layout, automatic_font, automatic_scale, batch_bytes, capacity};
#[cfg(feature = "painter")]
pub use painter::Painter;
pub use renderer::Renderer;
pub use view::View;
