//! The terminal server: screens, focus, fonts, selection and blanking, served as `/scheme/tem`.
//!
//! All of the logic is in `Console`, which reaches the world through the `System` trait and so runs in tests
//! on the host. `service` and `peers` join it to the scheme and to the other servers. `docs/files.md` is the
//! manual of the files, and `docs/screens.md` of the behaviour.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod alarms;
mod bell;
mod blanker;
mod buffer;
mod checkpoints;
mod console;
mod drawing;
mod files;
mod focus;
mod fonts;
mod frames;
mod heads;
mod input_queue;
mod journal;
mod keyboard;
mod keymaps;
mod layout;
mod mouse;
mod output;
mod peers;
mod recovery;
mod refusals;
mod reports;
mod screen;
mod screens;
mod search;
mod service;
mod session;
mod settings;
mod system;
mod values;

/// Runs the server until it fails, and gives its exit status.
pub fn run(invocation: &daemon::Invocation) -> u8 {
    daemon::exit_status(service::serve(invocation))
}

#[cfg(test)]
mod tests;
