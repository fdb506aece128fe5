//! The console among Redox's own programs: stand-ins for them always, and the real ones under `make test-redox`.

mod desktop;
mod image;
mod panic;
mod real;
mod reliability;
mod standins;
