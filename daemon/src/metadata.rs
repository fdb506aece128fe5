//! What `stat` and `getdents` say about files.

use core::hash::Hasher;

use fnv::FnvHasher;
use syscall::dirent::{DirEntry, DirentBuf, DirentKind};
use syscall::{MODE_CHR, MODE_DIR, MODE_FILE, MODE_TYPE, Stat};

use crate::{Entry, Refusal, Result};

/// Tools size their buffers by it.
const BLOCK_BYTES: u32 = 4096;

/// A file's type, owner and permission bits. They only report: [`Service::open`](crate::Service::open) decides.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Metadata {
    mode: u16,
    owner: u32,
}

impl Metadata {
    /// A directory that all may list.
    pub const DIRECTORY: Self = Self { mode: MODE_DIR | 0o555, owner: 0 };

    /// A setting or document of root's: a regular file.
    pub const fn value(permissions: u16) -> Self {
        Self { mode: MODE_FILE | permissions, owner: 0 }
    }

    /// A stream of root's: a character device.
    pub const fn stream(permissions: u16) -> Self {
        Self { mode: MODE_CHR | permissions, owner: 0 }
    }

    /// The same file, belonging to another user.
    pub const fn owned_by(self, owner: u32) -> Self {
        Self { owner, ..self }
    }

    /// The answer to `fstat` for the file at `path`. Its size is 0, as a value has none until it is read.
    pub fn stat(self, scheme: &str, path: &str) -> Stat {
        Stat {
            st_mode: self.mode,
            st_uid: self.owner,
            st_ino: inode(scheme, path),
            st_nlink: 1,
            st_blksize: BLOCK_BYTES,
            ..Stat::default()
        }
    }

    fn kind(self) -> DirentKind {
        match self.mode & MODE_TYPE {
            MODE_DIR => DirentKind::Directory,
            MODE_CHR => DirentKind::CharDev,
            _ => DirentKind::Regular,
        }
    }
}

/// `cp` takes files with one number for the same file, and C libraries skip an entry whose number is 0.
fn inode(scheme: &str, path: &str) -> u64 {
    let mut hasher = FnvHasher::default();
    [scheme, "/", path].iter().for_each(|part| hasher.write(part.as_bytes()));
    hasher.finish().max(1)
}

/// Packs the `entries` of a directory for `getdents`, from the one numbered `cookie`.
pub fn list_entries(
    (scheme, directory): (&str, &str),
    entries: &[Entry],
    describe: impl Fn(&str) -> Option<Metadata>,
    (buffer, header_size, cookie): (&mut [u8], u16, u64),
) -> Result<usize> {
    let mut records = DirentBuf::new(buffer, header_size).ok_or(Refusal::bare(syscall::EINVAL))?;
    for (index, entry) in (0..).zip(entries).skip(cookie as usize) {
        let path = alloc::format!("{directory}/{}", entry.name);
        let path = path.trim_start_matches('/');
        let metadata = if entry.is_directory { Some(Metadata::DIRECTORY) } else { describe(path) };
        let (kind, inode) = (metadata.map_or(DirentKind::Regular, Metadata::kind), inode(scheme, path));
        match records.entry(DirEntry { inode, next_opaque_id: index + 1, name: &entry.name, kind }) {
            Err(error) if index == cookie => return Err(error.into()),
            Err(_) => break,
            Ok(()) => {}
        }
    }
    Ok(records.finalize())
}
