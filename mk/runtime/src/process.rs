//! Starting, waiting for and ending processes.

use alloc::string::String;
use alloc::vec::Vec;

use daemon::{File, Result};

/// Ends a process.
pub const SIGKILL: u32 = 9;
/// Says that the terminal has gone.
pub const SIGHUP: u32 = 1;
/// What Ctrl+C sends.
pub const SIGINT: u32 = 2;
/// Stops a process where it is.
pub const SIGSTOP: u32 = 19;
/// Lets a stopped process go on.
pub const SIGCONT: u32 = 18;

const WNOHANG: i32 = 1;
/// `WUNTRACED` and `WCONTINUED`. Without them Redox never answers a wait for a child that has been stopped.
const WITH_STOPS: i32 = 0x02 | 0x08;
const ANY_CHILD: usize = usize::MAX;

/// A program to start. It inherits nothing but what is listed here.
#[derive(Clone, Debug, Default)]
pub struct Command<'a> {
    /// The executable's whole path, which is also the name that it is given.
    pub path: &'a str,
    /// The arguments after the name.
    pub args: &'a [String],
    /// The whole environment.
    pub env: &'a [(String, String)],
    /// Its descriptors from 0 on; at most eight.
    pub files: Vec<&'a File>,
    /// Another user to run as, which only root may ask for.
    pub uid: Option<u32>,
}

impl Command<'_> {
    /// Starts the program, and returns its process id.
    pub fn spawn(&self) -> Result<usize> {
        crate::system::spawn(self)
    }
}

/// A child that has ended.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Ended {
    /// Its process id.
    pub pid: usize,
    /// Its status as a shell gives it: the exit code, or 128 plus the signal that ended it.
    pub status: u8,
}

/// Waits for the child `pid`, or for any child, to end.
pub fn wait(pid: Option<usize>) -> Result<Ended> {
    wait_with(pid, 0)
}

/// The child `pid`, or any child, if it has ended.
pub fn try_wait(pid: Option<usize>) -> Result<Option<Ended>> {
    wait_with(pid, WNOHANG).map(|ended| Some(ended).filter(|ended| ended.pid != 0))
}

fn wait_with(pid: Option<usize>, options: i32) -> Result<Ended> {
    let mut status = 0;
    let child = libredox::call::waitpid(pid.unwrap_or(ANY_CHILD), &mut status, options | WITH_STOPS)?;
    let signal = status as u8 & 0x7F;
    if signal == 0x7F {
        // It has only been stopped or continued.
        return wait_with(pid, options);
    }
    Ok(Ended { pid: child, status: if signal == 0 { (status >> 8) as u8 } else { 128 + signal } })
}

/// Sends a signal.
pub fn kill(pid: usize, signal: u32) -> Result<()> {
    Ok(libredox::call::kill(pid, signal)?)
}

/// Lets every other process that could run do so first.
pub fn give_way() {
    crate::system::terminal::give_way();
}

/// Ends this process.
pub fn exit(status: u8) -> ! {
    crate::system::exit(status)
}
