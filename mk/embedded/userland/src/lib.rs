//! The embedded system's init, shell, commands and link to the host, as one executable of many names.
#![no_std]

extern crate alloc;

mod bridge;
mod getty;
mod hostd;
mod init;
mod output;
mod processes;
mod shell;
mod tmpd;
mod utilities;

use daemon::{File, Invocation, Refusal, Result, Server, Service};

/// Where the programs are.
const BIN: &str = "/scheme/initfs/bin";

/// The status of a program that a closed pipe has stopped, as if by `SIGPIPE`.
const BROKEN_PIPE: u8 = 141;

/// Runs the program that `invocation` names.
pub fn run(invocation: &Invocation) -> u8 {
    let name = invocation.program.rsplit('/').next().unwrap_or_default();
    match dispatch(name, invocation) {
        Ok(status) => status,
        Err(refusal) if refusal.errno() == syscall::EPIPE => BROKEN_PIPE,
        Err(refusal) => {
            output::complain(&refusal);
            1
        }
    }
}

fn dispatch(name: &str, invocation: &Invocation) -> Result<u8> {
    match name {
        "bridge" => bridge::run(),
        "getty" => getty::run(invocation),
        "hostd" => hostd::run(invocation),
        "init" => init::run(invocation),
        "logins" => Ok(getty::keep_on_screens(invocation)),
        "logrelay" => init::relay_log(),
        "tmpd" => tmpd::run(invocation),
        // The others write to the log, which adds their names itself.
        _ => {
            let utility = utilities::find(name).ok_or(Refusal::invalid("no such program"));
            utility.and_then(|utility| utility.run(invocation)).map_err(|refusal| refusal.about(name))
        }
    }
}

/// A server that no supervisor stands behind. The kernel fails its callers when it dies, as ptyd does on Redox for
/// those of a dead getty.
fn unsupervised_server<S: Service>(invocation: &Invocation) -> Result<Server<S>> {
    File::open("/scheme/namespace/fail-callers-at-death", syscall::O_RDONLY)?;
    Server::new(invocation)
}
