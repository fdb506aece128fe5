//! `viscons-session`: joins the console to Redox's own getty, logd and init.
#![no_std]

extern crate alloc;

mod fallback;
mod getty;
mod host;
mod log_relay;
mod processes;

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use daemon::{File, Invocation, Refusal, Result};
use mk_runtime::process::{self, Command};
use syscall::{O_RDONLY, O_WRONLY};

const USAGE: &str = "usage: viscons-session getty [FLAG...] SCREEN | log | configure | fallback [log] \
    | host [bridge] | time TTY FILE";
const CONFIGURATION: &str = "/etc/viscons.toml";
const APPLY_CONFIGURATION: [&str; 4] = ["consctl", "config", "apply", CONFIGURATION];

/// Runs the part that the first argument names.
pub fn run(invocation: &Invocation) -> u8 {
    let args: Vec<&str> = invocation.args.iter().map(String::as_str).collect();
    daemon::exit_status(match args.as_slice() {
        ["log"] => log_relay::run(),
        ["configure"] => configure(invocation),
        ["fallback"] => fallback::run(invocation, false),
        ["fallback", "log"] => fallback::run(invocation, true),
        ["host"] => host::run(invocation, false),
        ["host", "bridge"] => host::run(invocation, true),
        ["time", tty, path] => time(tty, path),
        command @ [_, _, ..] => getty::run(invocation, command),
        _ => Err(Refusal::invalid(USAGE)),
    })
}

/// Prints the nanoseconds that any console, the stock one included, takes to show a file that arrives as from getty.
fn time(tty: &str, path: &str) -> Result<()> {
    let bytes = daemon::file::get(path, 64 << 20).map_err(|refusal| refusal.about(path))?;
    let tty = File::open(tty, O_WRONLY).map_err(|refusal| refusal.about(tty))?;
    tty.write_all(b"\x1bc")?;
    tty.sync()?;
    let start = daemon::now();
    bytes.chunks(4096).try_for_each(|piece| tty.write_all(piece))?;
    tty.sync()?;
    File::stdout().write_all(format!("{}\n", (daemon::now() - start).as_nanos()).as_bytes())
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
