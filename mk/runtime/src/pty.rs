//! Pseudo-terminals, which only Redox has.

use alloc::string::String;

use daemon::{File, Result};
use syscall::O_RDWR;

use crate::process::{self, Command};
use crate::system::terminal;

const SIGWINCH: u32 = 28;

/// The master side of a pseudo-terminal. It never blocks, and each read starts with a byte of flags.
#[derive(Debug)]
pub struct Pty {
    master: File,
    path: String,
}

/// A program on a pseudo-terminal.
#[derive(Debug)]
#[non_exhaustive]
pub struct Child {
    /// Its process id.
    pub pid: usize,
    /// Gives one byte, its status, once it has ended.
    pub end: File,
}

impl Pty {
    /// A new pseudo-terminal. The caller becomes the leader of a new session, which all that it starts will be in.
    pub fn open() -> Result<Self> {
        // It is refused to the leader of a group, as a shell makes of its commands. The shell's session serves then.
        let _ = terminal::lead_session();
        terminal::open_pty().map(|(master, path)| Self { master, path })
    }

    /// For reading the programs' output, writing their input, and events.
    pub fn master(&self) -> &File {
        &self.master
    }

    /// The slave side.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Starts a program with the slave side as its three standard files, in place of those of `command`.
    pub fn spawn(&self, command: &Command<'_>) -> Result<Child> {
        // Opened apart, so that a program that makes its input non-blocking leaves its output as it is.
        let [input, output, errors] = [(); 3].map(|()| File::open(&self.path, O_RDWR));
        let pid = Command { files: [&input?, &output?, &errors?].into(), ..command.clone() }.spawn()?;
        Ok(Child { pid, end: terminal::report_end(pid)? })
    }

    /// Sets the size, in columns and rows and in pixels, and tells the foreground job, which ptyd does not.
    pub fn resize(&self, cells: (u16, u16), pixels: (u16, u16)) -> Result<()> {
        terminal::set_size(&self.master, cells, pixels)?;
        if let group @ 2.. = terminal::foreground_group(&self.master)? {
            // The job may have ended.
            let _ = process::kill(group.wrapping_neg(), SIGWINCH);
        }
        Ok(())
    }

    /// Where in `keys` the last one is that sends a signal, and so is to discard what is queued.
    pub fn find_interrupt(&self, keys: &[u8]) -> Result<Option<usize>> {
        let special = terminal::flushing_keys(&self.master)?;
        Ok(keys.iter().rposition(|key| *key != 0 && special.contains(key)))
    }
}

/// Drops a terminal's input and output that nobody has read.
pub fn discard_queues(terminal: &File) -> Result<()> {
    terminal::discard_queues(terminal)
}

/// Turns off a terminal's echo, line editing and signals.
pub fn make_raw(terminal: &File) -> Result<()> {
    terminal::make_raw(terminal)
}
