//! All that consctl asks of the system it runs on.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::Error;

/// A file operation that failed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    /// There is no such file, or no such scheme.
    pub not_found: bool,
    /// The server's reason, or else the name of the error.
    pub reason: String,
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::new(failure.reason)
    }
}

/// One of the process's standard streams.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Input = 0,
    Output = 1,
    Errors = 2,
}

/// File operations. Each fails with the reason to show the user.
pub trait System {
    /// The whole file. One longer than `limit` bytes is refused.
    fn read(&mut self, path: &str, limit: usize) -> Result<Vec<u8>, Failure>;
    /// The names in a directory.
    fn list(&mut self, path: &str) -> Result<Vec<String>, Failure>;
    /// Gives a setting its value, in one write.
    fn set(&mut self, path: &str, value: &[u8]) -> Result<(), Failure>;
    /// Creates or replaces a file and waits until its content has been accepted.
    fn store(&mut self, path: &str, content: &[u8]) -> Result<(), Failure>;
    /// Waits until the stream at `path` has data, and drops it. The stream stays open for the next call.
    fn wait(&mut self, path: &str) -> Result<(), Failure>;
    /// The path of the file behind a standard stream.
    fn path_of(&mut self, stream: Stream) -> Option<String>;
    /// Writes all of `bytes` to standard output or standard error.
    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure>;
}
