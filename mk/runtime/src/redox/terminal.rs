//! Pseudo-terminals and job control. All of it goes through relibc, whose protocol with ptyd changes between releases.

extern crate std;

use std::ffi::{CStr, c_int};
use std::string::String;
use std::{io, thread};

use daemon::{File, Refusal, Result, file};

use crate::process;

/// relibc's `termios`. That of the `libc` crate has Linux's further fields, and `c_cc` in another place.
#[derive(Default)]
#[repr(C)]
struct Modes {
    input: u32,
    output: u32,
    control: u32,
    local: u32,
    characters: [u8; 32],
    /// So that a relibc which has taken up those fields would still write inside this.
    _spare: [u32; 4],
}

fn checked(result: c_int) -> Result<c_int> {
    match result {
        0.. => Ok(result),
        _ => Err(Refusal::bare(io::Error::last_os_error().raw_os_error().unwrap_or(syscall::EIO))),
    }
}

fn number(file: &File) -> c_int {
    file.raw() as c_int
}

fn modes(terminal: &File) -> Result<Modes> {
    let mut modes = Modes::default();
    // SAFETY: `Modes` is the structure that relibc fills.
    checked(unsafe { libc::tcgetattr(number(terminal), (&raw mut modes).cast()) })?;
    Ok(modes)
}

pub(crate) fn open_pty() -> Result<(File, String)> {
    // SAFETY: the call takes no memory.
    let master = checked(unsafe { libc::posix_openpt(libc::O_RDWR | libc::O_NONBLOCK) })?;
    let master = File::from_raw(master as usize);
    // SAFETY: the calls take a descriptor. The name is a C string, and is copied before any other call.
    unsafe {
        checked(libc::grantpt(number(&master)))?;
        checked(libc::unlockpt(number(&master)))?;
        let name = libc::ptsname(number(&master));
        checked(if name.is_null() { -1 } else { 0 })?;
        Ok((master, CStr::from_ptr(name).to_string_lossy().into_owned()))
    }
}

pub(crate) fn set_size(terminal: &File, cells: (u16, u16), pixels: (u16, u16)) -> Result<()> {
    let size = libc::winsize { ws_col: cells.0, ws_row: cells.1, ws_xpixel: pixels.0, ws_ypixel: pixels.1 };
    // SAFETY: the request reads one `winsize`.
    checked(unsafe { libc::ioctl(number(terminal), libc::TIOCSWINSZ, &raw const size) }).map(drop)
}

pub(crate) fn foreground_group(terminal: &File) -> Result<usize> {
    // SAFETY: the call takes no memory.
    checked(unsafe { libc::tcgetpgrp(number(terminal)) }).map(|group| group as usize)
}

pub(crate) fn flushing_keys(terminal: &File) -> Result<[u8; 3]> {
    let modes = modes(terminal)?;
    let flushes = modes.local & (libc::ISIG | libc::NOFLSH) == libc::ISIG;
    Ok([libc::VINTR, libc::VQUIT, libc::VSUSP].map(|key| if flushes { modes.characters[key] } else { 0 }))
}

pub(crate) fn discard_queues(terminal: &File) -> Result<()> {
    // SAFETY: the call takes no memory.
    checked(unsafe { libc::tcflush(number(terminal), libc::TCIOFLUSH) }).map(drop)
}

pub(crate) fn make_raw(terminal: &File) -> Result<()> {
    let mut modes = modes(terminal)?;
    // SAFETY: `Modes` is the structure that relibc reads and changes.
    unsafe {
        libc::cfmakeraw((&raw mut modes).cast());
        checked(libc::tcsetattr(number(terminal), libc::TCSANOW, (&raw const modes).cast())).map(drop)
    }
}

pub(crate) fn lead_session() -> Result<()> {
    // SAFETY: the call takes no memory.
    checked(unsafe { libc::setsid() }).map(drop)
}

/// Redox has no event for a child's end, and a pipe would be inherited by the child's children. So a thread waits.
pub(crate) fn report_end(child: usize) -> Result<File> {
    let (reader, writer) = file::pipe()?;
    let wait = move || writer.write(&[process::wait(Some(child)).map_or(1, |ended| ended.status)]);
    thread::Builder::new().spawn(wait).map_err(|_| Refusal::bare(syscall::ENOMEM))?;
    Ok(reader)
}

pub(crate) fn give_way() {
    thread::yield_now();
}
