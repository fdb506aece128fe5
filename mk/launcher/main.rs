//! `viscons`: boots the console in QEMU, and runs its emulator core on the host.

mod bench;
mod bench_redox;
mod boot;
mod bridge;
mod configuration;
mod demo;
mod exec;
mod guest;
mod hook;
mod image;
mod iso;
mod machine;
mod options;
mod pty;
mod qemu;
mod redox;
mod replay;
mod run;
mod serial;
mod signals;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// The status when nobody reads the output any more, as if by `SIGPIPE`.
const BROKEN_PIPE: u8 = 141;

/// A system console for Redox: boot it in QEMU, script it, or run its emulator on the host.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Boot the console in QEMU
    Boot(boot::Args),
    /// Boot headless, run each line in the guest's root shell and print its output
    Exec(exec::Args),
    /// Install the console into a Redox system, or the panic page into its kernel
    #[command(subcommand)]
    Redox(redox::Args),
    /// Time the console in the guest, and print `workload`, `bytes` and `ns` as tab-separated rows
    Bench(bench::Args),
    /// Write a CD image that boots the console under BIOS and UEFI
    Iso(iso::Args),
    /// Feed a file to the emulator core and print the final screen
    Replay(replay::Args),
    /// Run a host program against the emulator core, which answers its queries
    Run(run::Args),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Boot(args) => boot::run(args),
        Command::Exec(args) => exec::run(args),
        Command::Redox(args) => redox::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Iso(args) => iso::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Run(args) => run::run(args),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
            return BROKEN_PIPE;
        }
        let _ = writeln!(io::stderr(), "viscons: {error:#}");
        1
    }))
}
