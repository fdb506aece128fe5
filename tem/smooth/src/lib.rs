//! Anti-aliased pictures of characters, at the size of any cell.
//!
//! A [`Stack`] is a screen's list of fonts. It finds the first that has a character or a joined emoji, and draws
//! that. What it has no picture for is left to the screen's bitmap [`Face`](tem_font::Face). A kernel links none
//! of this.
#![no_std]

extern crate alloc;

pub mod builtin;
mod fit;
mod picture;
mod stack;

pub use picture::Picture;
pub use stack::{Depth, Order, Room, Spare, Stack, is_icon};
pub use tem_outline::{Style, Typeface};
