//! Finding the files that a configuration names in the folder that it came from.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::system::{Failure, Stream, System};

/// A system in which a relative name is first tried in `folder`, and a file that is not at its absolute path is
/// tried there by its last name.
pub(super) struct Beside<'a> {
    pub system: &'a mut dyn System,
    /// Empty, or with a slash at its end.
    pub folder: &'a str,
}

impl System for Beside<'_> {
    fn read(&mut self, path: &str, limit: usize) -> Result<Vec<u8>, Failure> {
        let path = path.trim_start_matches("./");
        let places = match path.rsplit_once('/') {
            _ if path.starts_with("/scheme/") => return self.system.read(path, limit),
            Some((_, name)) if path.starts_with('/') => [path.into(), format!("{}{name}", self.folder)],
            _ => [format!("{}{path}", self.folder), path.into()],
        };
        match self.system.read(&places[0], limit) {
            Err(failure) if failure.not_found => self.system.read(&places[1], limit),
            found => found,
        }
    }

    fn list(&mut self, path: &str) -> Result<Vec<String>, Failure> {
        self.system.list(path)
    }

    fn set(&mut self, path: &str, value: &[u8]) -> Result<(), Failure> {
        self.system.set(path, value)
    }

    fn store(&mut self, path: &str, content: &[u8]) -> Result<(), Failure> {
        self.system.store(path, content)
    }

    fn wait(&mut self, path: &str) -> Result<(), Failure> {
        self.system.wait(path)
    }

    fn path_of(&mut self, stream: Stream) -> Option<String> {
        self.system.path_of(stream)
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
        self.system.print(stream, bytes)
    }
}
