//! The part of `/scheme/viscond` that users see: a directory with the file `status`.

use alloc::string::String;
use alloc::vec::Vec;

use daemon::protocol::{self, Query, copy_what_fits};
use daemon::{Entry, Metadata, Refusal, Result};
use redox_scheme::scheme::Op;
use syscall::{O_DIRECTORY, O_STAT, O_WRONLY};

use crate::child::Child;

pub(crate) const SCHEME: &str = "viscond";
const FILE: &str = "status";

/// The file or the directory, with the text that is still to be read.
pub(crate) struct Status {
    path: &'static str,
    unread: Vec<u8>,
}

impl Status {
    /// `path` is empty or the file's name. A plain open of the directory reads as the file.
    pub(crate) fn open(path: &str, flags: usize, children: &[Child]) -> Result<Self> {
        let path = if path.is_empty() && flags & (O_DIRECTORY | O_STAT) != 0 { "" } else { FILE };
        if flags & O_DIRECTORY != 0 && path == FILE {
            return Err(Refusal::bare(syscall::ENOTDIR));
        }
        if flags & O_WRONLY != 0 && flags & syscall::O_RDONLY == 0 {
            return Err(Refusal::DENIED);
        }
        Ok(Self { path, unread: children.iter().map(Child::status).collect::<String>().into() })
    }

    pub(crate) fn perform(&mut self, op: &mut Op) -> Result<usize> {
        if let Some(query) = Query::of(op) {
            return match query {
                Query::List(listing) => self.list(listing),
                Query::Stat(room) => protocol::answer_stat(&self.stat(), room),
            };
        }
        match op {
            Op::Read(read) => {
                let count = copy_what_fits(&self.unread, read.buf());
                self.unread.drain(..count);
                Ok(count)
            }
            Op::Fpath(path) => {
                Ok(copy_what_fits(alloc::format!("/scheme/{SCHEME}/{}", self.path).as_bytes(), path.buf()))
            }
            Op::Fevent { .. } | Op::Fcntl { .. } => Ok(0),
            Op::Fsize { .. } => Err(Refusal::bare(syscall::ESPIPE)),
            _ => Err(Refusal::UNSUPPORTED),
        }
    }

    fn stat(&self) -> syscall::Stat {
        if self.path == FILE { Metadata::value(0o444) } else { Metadata::DIRECTORY }.stat(SCHEME, self.path)
    }

    fn list(&self, request: (&mut [u8], u16, u64)) -> Result<usize> {
        if self.path == FILE {
            return Err(Refusal::bare(syscall::ENOTDIR));
        }
        protocol::list_entries((SCHEME, ""), &[Entry::file(FILE)], |_| None, request)
    }
}
