//! `viscond`: starts the console's daemons, restarts them when they die or hang, and holds what must
//! outlive them: their scheme names, their stored state, and the callers that they leave blocked.
//!
//! It never waits for a daemon. [`daemon::link`] describes the conversation.
#![no_std]

extern crate alloc;

mod backoff;
mod child;
mod scheme;
mod status;
mod store;
mod supervisor;
mod watchdog;

use alloc::string::String;

use daemon::{File, Invocation, Refusal, Result};

/// Starts the executable at a path, with an environment and with descriptors from 0 on, and returns its
/// process id. How is the one thing that differs between systems.
pub type Spawn = fn(&str, &[(String, String)], &[&File]) -> Result<usize>;

/// The daemons that are supervised when none is named, in the order in which they start.
const DEFAULT_DAEMONS: [&str; 3] = ["vesad", "ps2d", "tem"];

/// `viscond [DAEMON...]`. A daemon is a path, or the name of an executable beside `viscond`.
pub fn run(invocation: &Invocation, spawn: Spawn) -> u8 {
    daemon::exit_status(if invocation.args.iter().any(|argument| argument.starts_with('-')) {
        Err(Refusal::invalid("usage: viscond [DAEMON...]"))
    } else {
        supervisor::Supervisor::new(invocation, spawn).and_then(supervisor::Supervisor::run)
    })
}
