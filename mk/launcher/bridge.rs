//! `viscons boot -- CMD`: a host program whose terminal is the guest's screen 1.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;

use anyhow::{Context, Result};
use mk_link::screen::Description;
use mk_link::{Channel, Frame, WINDOW};
use rustix::event::PollFlags;
use rustix::termios::Winsize;

use crate::guest::Guest;
use crate::pty::{self, Size};

/// More than a pty holds: output beyond this, after the program's exit, is from children that it left.
const MOST_AFTER_EXIT: usize = 256 * 1024;

/// The master side of the program's terminal.
struct Terminal {
    master: File,
    /// Keys and replies that the program has not taken yet.
    input: Vec<u8>,
    /// How much output the guest has room for. The program blocks when there is none.
    credit: usize,
    /// Nobody has the slave side open, so polling would only spin.
    hung_up: bool,
}

impl Terminal {
    /// Moves what can be moved without waiting, and says how much output that was.
    fn pump(&mut self, guest: &mut Guest) -> Result<usize> {
        if !self.input.is_empty() {
            let taken = self.master.write(&self.input).unwrap_or(0);
            self.input.drain(..taken);
        }
        let mut buffer = [0; 4096];
        let mut moved = 0;
        while self.credit > 0 {
            let room = self.credit.min(buffer.len());
            let result = self.master.read(&mut buffer[..room]);
            self.hung_up = result.as_ref().is_err_and(|error| error.kind() != ErrorKind::WouldBlock);
            let Ok(count @ 1..) = result else { break };
            guest.machine.send(Channel::Pty, &buffer[..count])?;
            self.credit -= count;
            moved += count;
        }
        Ok(moved)
    }

    /// Waits a while for the guest or the program, and acts on what the guest says.
    fn wait(&mut self, guest: &mut Guest) -> Result<()> {
        let mut flags = PollFlags::empty();
        flags.set(PollFlags::IN, self.credit > 0);
        flags.set(PollFlags::OUT, !self.input.is_empty());
        let watch = (!flags.is_empty() && !self.hung_up).then(|| (self.master.as_fd(), flags));
        let Some(Frame { channel, payload }) = guest.receive(watch)? else { return Ok(()) };
        match (channel, payload.as_slice()) {
            (Channel::Pty, bytes) => self.input.extend_from_slice(bytes),
            (Channel::Credit, &[low, high]) => self.credit += usize::from(u16::from_le_bytes([low, high])),
            (Channel::Size, text) => pty::resize(&self.master, winsize(&describe(text)?))?,
            _ => {}
        }
        Ok(())
    }
}

/// Runs the program to its end, waits until its last output is on the display, and returns its status.
pub(crate) fn run(guest: &mut Guest, command: &[OsString]) -> Result<u8> {
    let screen = loop {
        if let Some(Frame { channel: Channel::Size, payload }) = guest.receive(None)? {
            break describe(&payload)?;
        }
    };
    let (master, mut child) = pty::spawn(command, winsize(&screen), &screen.environment())?;
    rustix::io::ioctl_fionbio(&master, true)?;
    let mut terminal = Terminal { master, input: Vec::new(), credit: WINDOW, hung_up: false };

    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        terminal.pump(guest)?;
        guest.keep_picture();
        terminal.wait(guest)?;
    };
    let mut after_exit = terminal.pump(guest)?;
    while terminal.credit == 0 && after_exit < MOST_AFTER_EXIT {
        terminal.wait(guest)?;
        after_exit += terminal.pump(guest)?;
    }

    guest.machine.send(Channel::Pty, &[])?;
    let drawn = Some(Frame { channel: Channel::Pty, payload: Vec::new() });
    while guest.receive(None)? != drawn {}
    Ok(pty::status(status))
}

fn describe(report: &[u8]) -> Result<Description> {
    str::from_utf8(report).ok().and_then(Description::parse).context("the guest did not describe its screen")
}

fn winsize(&Description { cells, pixels, .. }: &Description) -> Winsize {
    Winsize { ws_col: cells.0, ws_row: cells.1, ws_xpixel: pixels.0, ws_ypixel: pixels.1 }
}

pub(crate) fn parse_size(text: &[u8]) -> Result<Size> {
    let parse = || {
        let (cols, rows) = str::from_utf8(text).ok()?.trim().split_once('x')?;
        Some(Size { cols: cols.parse().ok()?, rows: rows.parse().ok()? })
    };
    parse().context("the guest sent a screen size that is not COLSxROWS")
}
