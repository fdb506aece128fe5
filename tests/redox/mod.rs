//! The console among Redox's own programs: stand-ins for them always, and the real ones under `make test-redox`.

mod desktop;
mod image;
mod logins;
mod panic;
mod processes;
mod real;
mod reliability;
mod sessions;
mod standins;
