//! `viscons`: boots the console in QEMU, and runs its emulator core on the host.

mod options;
mod pty;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use options::Options;

/// A system console for Redox: boot it in QEMU, script it, or run its emulator on the host.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Boot the console in QEMU
    Boot {
        #[command(flatten)]
        options: Options,
        /// A host program to run on screen 1; its exit ends the run with its status
        #[arg(last = true, value_name = "CMD")]
        command: Vec<OsString>,
    },
    /// Boot headless, run each line in the guest's root shell and print its output
    Exec {
        #[command(flatten)]
        options: Options,
        /// Shell lines; the first that fails ends the run with its status
        #[arg(required = true, value_name = "LINE")]
        lines: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let outcome: anyhow::Result<u8> = match Command::parse() {
        Command::Boot { .. } | Command::Exec { .. } => Err(anyhow::anyhow!("this build has no guest")),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| {
        eprintln!("viscons: {error:#}");
        1
    }))
}
