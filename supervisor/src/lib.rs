//! `viscond`: starts the console's daemons, restarts them when they die or hang, and holds what must
//! outlive them: their scheme names, their stored state, and the callers that they leave blocked.
//!
//! It never waits for a daemon. [`daemon::link`] describes the conversation.
//!
//! `viskeep` does for `viscond` what that does for the daemons, and `viscond` restarts `viskeep`. So any one
//! of them all can die.
#![no_std]

extern crate alloc;

mod activity;
mod backoff;
mod callers;
mod child;
mod keeper;
mod launcher;
mod partner;
mod record;
mod restarts;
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

/// `viskeep`, which `viscond` starts: holds its descriptors, and starts another if it dies or hangs.
pub fn keep(invocation: &Invocation, spawn: Spawn) -> u8 {
    daemon::exit_status(keeper::Keeper::new(invocation, spawn).and_then(keeper::Keeper::run))
}
