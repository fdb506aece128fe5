//! The terminal server: screens, focus, fonts, selection and blanking, served as `/scheme/tem`.
//!
//! Each module uses only those below it:
//!
//! | Modules | Hold |
//! |---|---|
//! | `service`, `peers`, `vt` | the scheme, and the other servers |
//! | `files` | what each path is, and who may open it |
//! | `console` | the parts together, and the one place where effects are carried out |
//! | `seat`, `displays`, `store` | keys, mouse and focus; heads and frames; what outlives the server |
//! | `screens` | text, settings and fonts |
//! | the rest | numbers, timers, effects, and the `System` trait, through which all of it also runs on the host |
//!
//! `docs/files.md` is the manual of the files, and `docs/screens.md` of the behaviour.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod buffer;
mod console;
mod displays;
mod effects;
mod env;
mod files;
mod numbers;
mod overlay;
mod peers;
mod refusals;
mod screens;
mod seat;
mod service;
#[cfg(any(test, feature = "simulation"))]
mod simulation;
mod store;
mod system;
mod timer;
mod values;
mod vt;

#[cfg(any(test, feature = "simulation"))]
pub use simulation::Simulation;

/// Runs the server until it fails, and gives its exit status.
pub fn run(invocation: &daemon::Invocation) -> u8 {
    daemon::exit_status(service::serve(invocation))
}

#[cfg(test)]
mod tests;
