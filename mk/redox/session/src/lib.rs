//! `viscons-session`: login sessions on the screens, and what else joins the console to Redox's logd and init.
#![no_std]

extern crate alloc;

mod courtesy;
mod fallback;
mod getty;
mod host;
mod keeper;
mod log_relay;
mod login;
pub mod logins;
mod news;
mod processes;
mod screen;
mod timing;

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use daemon::{File, Invocation, Refusal, Result};
use mk_runtime::process::{self, Command};
pub use screen::Screen;
use syscall::O_RDONLY;

const USAGE: &str = "usage: viscons-session [keep] logins ... | [keep] log | login TTY [USER] | getty [FLAG...] SCREEN \
    | configure | fallback [log] | host [bridge] | time ...";
const CONFIGURATION: &str = "/etc/viscons.toml";
const APPLY_CONFIGURATION: [&str; 4] = ["consctl", "config", "apply", CONFIGURATION];

/// Runs the part that the first argument names.
pub fn run(invocation: &Invocation) -> u8 {
    let args: Vec<&str> = invocation.args.iter().map(String::as_str).collect();
    daemon::exit_status(match args.as_slice() {
        ["logins", screens @ ..] => return logins::run(invocation, screens, &[&invocation.program, "login"]),
        ["login", tty, user @ ..] if user.len() <= 1 => {
            match login::run(invocation, tty, user.first().copied()) {
                Ok(status) => return status,
                Err(refusal) => Err(refusal),
            }
        }
        ["log"] => log_relay::run(invocation),
        ["keep", "log"] | ["keep", "logins", ..] => keeper::run(invocation),
        ["configure"] => configure(invocation),
        ["fallback"] => fallback::run(invocation, false),
        ["fallback", "log"] => fallback::run(invocation, true),
        ["host"] => host::run(invocation, false),
        ["host", "bridge"] => host::run(invocation, true),
        ["time", row @ ..] => timing::run(row),
        command @ [_, _, ..] => getty::run(invocation, command),
        _ => Err(Refusal::invalid(USAGE)),
    })
}

fn has_configuration() -> bool {
    File::open(CONFIGURATION, O_RDONLY).is_ok()
}

/// consctl reports a bad file itself, in the log.
fn configure(invocation: &Invocation) -> Result<()> {
    if has_configuration() {
        let log = File::stderr();
        process::wait(Some(spawn(&APPLY_CONFIGURATION, &invocation.env, [&log; 3])?))?;
    }
    Ok(())
}

/// Starts a program of `/usr/bin`, or the one at a path.
fn spawn(command: &[&str], env: &[(String, String)], stdio: [&File; 3]) -> Result<usize> {
    let path = format!("{}{}", if command[0].contains('/') { "" } else { "/usr/bin/" }, command[0]);
    let args: Vec<String> = command[1..].iter().map(|&argument| argument.into()).collect();
    let files = vec![stdio[0], stdio[1], stdio[2]];
    Command { path: &path, args: &args, env, files, uid: None }
        .spawn()
        .map_err(|refusal| refusal.about(&path))
}
