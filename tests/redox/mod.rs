//! The console among Redox's own programs: stand-ins for them always, and the real ones where there is an image.

mod real;
mod standins;
