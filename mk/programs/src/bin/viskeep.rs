//! Restarts the supervisor.
#![no_std]
#![no_main]

use daemon::Invocation;
use mk_runtime::process::Command;

mk_runtime::program!(run);

fn run(invocation: &Invocation) -> u8 {
    supervisor::keep(invocation, |path, env, files| {
        Command { path, env, files: files.into(), ..Command::default() }.spawn()
    })
}
