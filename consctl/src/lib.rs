//! consctl, the console's admin tool. It parses arguments and files, and does the rest by file operations.
//!
//! A command line, a configuration or an `rc.conf` first becomes a plan of checked changes. A transaction then
//! makes them, and undoes them if a server refuses one.
#![no_std]

extern crate alloc;

mod bsd_words;
mod command;
mod config;
mod console;
mod dormant;
mod error;
mod flags;
pub mod format;
mod kbdcontrol;
mod listing;
mod mode;
mod native;
mod plan;
mod search;
mod settings;
mod suggest;
mod syntax;
mod system;
mod transaction;
mod vidcontrol;

use alloc::string::String;
use alloc::vec::Vec;

pub use config::ORIGIN_SUFFIX;
pub use error::Error;
pub use system::{Failure, Stream, System};

/// The program. Started as `kbdcontrol`, it takes that program's flags.
pub fn run(invocation: &daemon::Invocation) -> u8 {
    let command = invocation.program.rsplit('/').next().filter(|name| *name == "kbdcontrol");
    let arguments: Vec<&str> =
        command.into_iter().chain(invocation.args.iter().map(String::as_str)).collect();
    run_on(&mut native::Native::new(invocation), &arguments)
}

/// Runs a command line, less the program's name, on `system`, and gives the exit status.
pub fn run_on(system: &mut dyn System, arguments: &[&str]) -> u8 {
    let mut console = console::Console { system, chosen_screen: None };
    match command::run(&mut console, arguments) {
        Ok(()) => 0,
        Err(error) => {
            console.warn(&error);
            1
        }
    }
}
