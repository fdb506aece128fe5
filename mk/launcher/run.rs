//! `viscons run`: a host program on a pty, with the emulator core as its terminal.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};

use anyhow::{Context, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::termios::Winsize;
use tem_core::{Emulation, Host, Size, Terminal};

use crate::pty;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The screen's size
    #[arg(long, value_name = "COLSxROWS")]
    size: Size,
    /// The emulation: vt, sun or dumb
    #[arg(long, default_value = "vt")]
    emul: Emulation,
    /// Print the screen's text when the program has ended
    #[arg(long)]
    print: bool,
    /// The program; its exit ends the run with its status
    #[arg(last = true, required = true, value_name = "CMD")]
    command: Vec<OsString>,
}

/// Replies that may wait for a program that does not read them. Further ones are dropped.
const MAX_UNREAD: usize = 1 << 20;
/// More than a pty holds. After the program's exit, output beyond this is from children it left behind.
const MAX_LEFT_OVER: usize = 1 << 20;
/// How soon an exit is noticed while such children keep the terminal open.
const EXIT_CHECK: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

/// The terminal's end of the pty.
struct Line {
    master: File,
    unread: VecDeque<u8>,
}

impl Host for Line {
    fn reply(&mut self, bytes: &[u8]) {
        if self.unread.len() + bytes.len() <= MAX_UNREAD {
            self.unread.extend(bytes);
        }
    }

    fn allow_resize(&mut self, wanted: Size) -> bool {
        pty::resize(&self.master, pty_size(wanted)).is_ok()
    }
}

impl Line {
    /// Feeds what the program has written to `terminal`, and says how much. `None` once it has hung up.
    fn receive(&mut self, terminal: &mut Terminal<'_>) -> io::Result<Option<usize>> {
        let mut bytes = [0; 16 * 1024];
        match self.master.read(&mut bytes) {
            Ok(len) => {
                terminal.write(&bytes[..len], self);
                Ok((len > 0).then_some(len))
            }
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                Ok(Some(0))
            }
            Err(error) if Errno::from_io_error(&error) == Some(Errno::IO) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Sends the replies that the pty has room for, then waits for output, more room or the exit check.
    fn send_and_wait(&mut self) -> io::Result<()> {
        // A failure is either a full pty, or a hang-up that the next read reports.
        while !self.unread.is_empty()
            && let Ok(sent @ 1..) = self.master.write(self.unread.as_slices().0)
        {
            self.unread.drain(..sent);
        }
        let wanted = if self.unread.is_empty() { PollFlags::IN } else { PollFlags::IN | PollFlags::OUT };
        match poll(&mut [PollFd::new(&self.master, wanted)], Some(&EXIT_CHECK)) {
            Ok(_) | Err(Errno::INTR) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}

/// There is no display, and so there are no pixels.
fn pty_size(size: Size) -> Winsize {
    Winsize { ws_col: size.cols as u16, ws_row: size.rows as u16, ws_xpixel: 0, ws_ypixel: 0 }
}

pub(crate) fn run(args: Args) -> Result<u8> {
    let mut terminal = Terminal::new(args.size, args.emul)?;
    let mut variables = vec![("TERM".into(), args.emul.term().into())];
    variables.extend((args.emul == Emulation::Vt).then(|| ("COLORTERM".into(), "truecolor".into())));
    let (master, mut child) = pty::spawn(&args.command, pty_size(args.size), &variables)?;
    rustix::io::ioctl_fionbio(&master, true)?;
    let mut line = Line { master, unread: VecDeque::new() };

    let failed = "cannot read the program's terminal";
    while child.try_wait()?.is_none() && line.receive(&mut terminal).context(failed)?.is_some() {
        line.send_and_wait().context(failed)?;
    }
    let mut left_over = 0;
    while left_over < MAX_LEFT_OVER
        && let Some(len @ 1..) = line.receive(&mut terminal).context(failed)?
    {
        left_over += len;
    }
    let status = pty::status(child.wait()?);
    if args.print {
        write!(io::stdout(), "{terminal}").context("cannot print the screen")?;
    }
    Ok(status)
}
