//! The renderer, judged by the picture that its requests make on the reference display.

mod attributes;
mod painter;
mod properties;
mod requests;
mod rig;
mod text_mode;
