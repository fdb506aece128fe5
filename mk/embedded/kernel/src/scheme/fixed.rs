//! Files and directories whose contents are settled when they are opened.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::string::String;
use core::cell::Cell;

use syscall::dirent::{DirEntry, DirentBuf, DirentKind};
use syscall::{CallFlags, EACCES, EINVAL, EISDIR, ENOTDIR, Error, O_DIRECTORY, O_WRONLY, StdFsCallKind};

use crate::file::{File, Io, Outcome, fail};
use crate::memory::{Buffer, PAGE_SIZE};
use crate::process::Process;

struct Contents {
    bytes: Cow<'static, [u8]>,
    offset: Cell<usize>,
}

impl File for Contents {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let count = io.process.deliver(buffer, &self.bytes[self.offset.get()..])?;
        self.offset.update(|offset| offset + count);
        Ok(count)
    }
}

pub(super) fn open_file(process: &Process, bytes: impl Into<Cow<'static, [u8]>>, flags: usize) -> Outcome {
    match flags {
        _ if flags & O_DIRECTORY != 0 => fail(ENOTDIR),
        _ if flags & O_WRONLY != 0 => fail(EACCES),
        _ => process.install(Contents { bytes: bytes.into(), offset: Cell::new(0) }, flags),
    }
}

/// Names, and whether each is a directory.
struct Directory(BTreeMap<String, bool>);

impl File for Directory {
    fn read(&self, _: Io<'_>, _: Buffer) -> Outcome {
        fail(EISDIR)
    }

    fn call(
        &self,
        io: Io<'_>,
        payload: Buffer,
        flags: CallFlags,
        [kind, cookie, header_size]: [u64; 3],
    ) -> Outcome {
        if !flags.contains(CallFlags::STD_FS) || kind != StdFsCallKind::Getdents as u64 {
            return fail(syscall::EOPNOTSUPP);
        }
        let mut bytes = alloc::vec![0; payload.length.min(PAGE_SIZE)];
        let mut records = DirentBuf::new(&mut bytes[..], header_size as u16).ok_or(Error::new(EINVAL))?;
        for (next_opaque_id, (name, &is_directory)) in (1..).zip(&self.0).skip(cookie as usize) {
            let kind = if is_directory { DirentKind::Directory } else { DirentKind::Regular };
            if records.entry(DirEntry { inode: 0, next_opaque_id, name, kind }).is_err() {
                break;
            }
        }
        let length = records.finalize();
        Ok(io.process.deliver(payload, &bytes[..length])?)
    }
}

pub(super) fn open_directory<'a>(
    process: &Process,
    entries: impl IntoIterator<Item = (&'a str, bool)>,
    flags: usize,
) -> Outcome {
    if flags & O_WRONLY != 0 {
        return fail(EISDIR);
    }
    process.install(
        Directory(entries.into_iter().map(|(name, is_directory)| (name.into(), is_directory)).collect()),
        flags,
    )
}
