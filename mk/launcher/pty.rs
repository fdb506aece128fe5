//! Host programs on a pseudo-terminal.

use std::ffi::OsString;
use std::fs::File;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

use anyhow::{Context, Result};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, InputModes, OptionalActions, Winsize};

/// A terminal's size in cells.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) cols: u16,
    pub(crate) rows: u16,
}

/// Starts `command` as the leader of a session on a new terminal, whose master side is returned. `variables` describe
/// that terminal, in place of those that describe the launcher's own.
pub(crate) fn spawn(
    command: &[OsString],
    size: Winsize,
    variables: &[(String, String)],
) -> Result<(File, Child)> {
    let (program, args) = command.split_first().context("no program to run")?;
    let (master, slave) = open(size).context("cannot open a pseudo-terminal")?;

    let mut command = Command::new(program);
    command.args(args);
    for name in ["COLORTERM", "COLUMNS", "LINES"] {
        command.env_remove(name);
    }
    command.envs(variables.iter().cloned());
    command.stdin(slave.try_clone()?).stdout(slave.try_clone()?).stderr(slave);
    #[allow(unsafe_code)]
    // SAFETY: the closure makes two system calls; it neither allocates nor takes a lock.
    unsafe {
        command.pre_exec(|| {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
        });
    }
    let child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
    Ok((master, child))
}

fn open(size: Winsize) -> std::io::Result<(File, File)> {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let master = File::from(pty::openpt(flags)?);
    pty::grantpt(&master)?;
    pty::unlockpt(&master)?;
    let slave = rustix::fs::open(pty::ptsname(&master, [])?, flags.into(), rustix::fs::Mode::empty())?;
    let mut modes = termios::tcgetattr(&slave)?;
    modes.input_modes |= InputModes::IUTF8;
    termios::tcsetattr(&slave, OptionalActions::Now, &modes)?;
    resize(&master, size)?;
    Ok((master, slave.into()))
}

/// Sets the terminal's size; the program gets `SIGWINCH` if it changed.
pub(crate) fn resize(master: &File, size: Winsize) -> std::io::Result<()> {
    Ok(termios::tcsetwinsize(master, size)?)
}

/// An exit status as a shell gives it: 128 plus the number of a fatal signal.
pub(crate) fn status(status: ExitStatus) -> u8 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
}
