//! File operations, for clients of schemes. Flags are `redox_syscall`'s `O_*`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::mem::ManuallyDrop;

use libredox::{Fd, call};
use syscall::dirent::{DirentHeader, DirentKind};
use syscall::{CallFlags, EventFlags, O_DIRECTORY, O_RDONLY, O_RDWR, O_WRONLY};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{Entry, Refusal, Result};

/// The `call` that every handle of a [`Server`](crate::Server) answers with its last refusal's reason.
pub(crate) const REASON_CALL: u64 = u64::from_le_bytes(*b"reason\0\0");
const MAX_REASON_BYTES: usize = 1024;
const MAX_PATH_BYTES: usize = 4096;

/// An open descriptor, closed when dropped.
pub struct File(Fd);

impl File {
    /// Opens a path.
    pub fn open(path: &str, flags: usize) -> Result<Self> {
        Ok(Self(Fd::open(path, flags as i32, 0o644)?))
    }

    /// Opens a path relative to this directory.
    pub fn open_at(&self, path: &str, flags: usize) -> Result<Self> {
        Ok(Self(self.0.openat(path, flags as i32, (flags & syscall::O_FCNTL_MASK) as u32)?))
    }

    /// Takes over a descriptor.
    pub fn from_raw(descriptor: usize) -> Self {
        Self(Fd::new(descriptor))
    }

    /// Standard input.
    pub fn stdin() -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self::from_raw(0))
    }

    /// Standard output.
    pub fn stdout() -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self::from_raw(1))
    }

    /// Standard error.
    pub fn stderr() -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self::from_raw(2))
    }

    /// The descriptor's number.
    pub fn raw(&self) -> usize {
        self.0.raw()
    }

    /// Gives up the descriptor without closing it.
    pub fn into_raw(self) -> usize {
        self.0.into_raw()
    }

    /// Another descriptor for the same file or, with a `name`, whatever the server means by that.
    pub fn dup(&self, name: &str) -> Result<Self> {
        Ok(Self::from_raw(self.0.dup(name.as_bytes())?))
    }

    /// Makes reads and writes fail with `EAGAIN` where they would block.
    pub fn set_nonblocking(&self) -> Result<()> {
        self.0.fcntl(syscall::F_SETFL, syscall::O_NONBLOCK)?;
        Ok(())
    }

    /// One read; 0 is the end.
    #[inline]
    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        Ok(self.0.read(buffer)?)
    }

    /// Reads to the end, or fails with `EFBIG` past `limit` bytes.
    pub fn read_to_end(&self, limit: usize) -> Result<Vec<u8>> {
        let (mut contents, mut chunk) = (Vec::new(), [0; 8192]);
        loop {
            match self.read(&mut chunk).map_err(|refusal| self.explain(refusal))? {
                0 => return Ok(contents),
                count if contents.len() + count > limit => return Err(too_large(limit)),
                count => {
                    contents.try_reserve(count)?;
                    contents.extend_from_slice(&chunk[..count]);
                }
            }
        }
    }

    /// One write, which may take less than all.
    #[inline]
    pub fn write(&self, bytes: &[u8]) -> Result<usize> {
        Ok(self.0.write(bytes)?)
    }

    /// Writes everything.
    pub fn write_all(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            match self.write(bytes)? {
                0 => return Err(Refusal::bare(syscall::EIO)),
                count => bytes = &bytes[count..],
            }
        }
        Ok(())
    }

    /// Returns once what was written has taken effect.
    #[inline]
    pub fn sync(&self) -> Result<()> {
        Ok(self.0.fsync()?)
    }

    /// A request whose payload the server may change in place. Three words of metadata arrive.
    #[inline]
    pub fn call(&self, payload: &mut [u8], metadata: &[u64]) -> Result<usize> {
        Ok(self.0.call_rw(payload, CallFlags::empty(), metadata)?)
    }

    /// A request whose payload the server only reads. Redox copies it back all the same, so it must not be a
    /// constant: one in read-only memory gives `EFAULT`.
    #[inline]
    pub fn call_with(&self, payload: &[u8], metadata: &[u64]) -> Result<usize> {
        Ok(self.0.call_wo(payload, CallFlags::empty(), metadata)?)
    }

    /// Moves `file` to this file's server, or into this pipe, with one word about it.
    pub fn send(&self, file: File, argument: u64) -> Result<()> {
        self.0.call_wo(&file.into_raw().to_ne_bytes(), CallFlags::FD, &[argument])?;
        Ok(())
    }

    /// Takes a descriptor that was [sent](Self::send) into this pipe. On Redox it blocks until there is one,
    /// whatever the pipe's flags.
    pub fn receive(&self) -> Result<File> {
        let mut descriptor = usize::MAX;
        // Redox's pipes deliver only to the upper table, whose numbers C's functions cannot take.
        match self.0.call_ro(descriptor.as_mut_bytes(), CallFlags::FD | CallFlags::FD_UPPER, &[])? {
            0 => Err(Refusal::bare(syscall::EPIPE)),
            _ => Self::from_raw(descriptor).dup(""),
        }
    }

    /// The path that the server gives for this file.
    pub fn path(&self) -> Result<String> {
        let mut path = [0; MAX_PATH_BYTES];
        let length = self.0.fpath(&mut path)?;
        Ok(String::from_utf8_lossy(&path[..length]).into_owned())
    }

    /// Adds the server's reason to a refusal that this file has just given, if the server keeps one.
    pub fn explain(&self, refusal: Refusal) -> Refusal {
        let mut reason = [0; MAX_REASON_BYTES];
        match self.call(&mut reason, &[REASON_CALL, refusal.errno() as u64]) {
            Ok(length @ 1..=MAX_REASON_BYTES) => {
                Refusal::new(refusal.errno(), String::from_utf8_lossy(&reason[..length]).into_owned())
            }
            _ => refusal,
        }
    }
}

impl fmt::Debug for File {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "File({})", self.raw())
    }
}

pub(crate) fn too_large(limit: usize) -> Refusal {
    Refusal::new(syscall::EFBIG, alloc::format!("larger than the limit of {limit} bytes"))
}

/// The contents of a file of at most `limit` bytes.
pub fn get(path: &str, limit: usize) -> Result<Vec<u8>> {
    File::open(path, O_RDONLY)?.read_to_end(limit)
}

/// Writes a setting or a document and waits for it to take effect. A refusal has the server's reason.
pub fn set(path: &str, value: &[u8]) -> Result<()> {
    let file = File::open(path, O_WRONLY)?;
    let written = if value.is_empty() { file.write(value).map(drop) } else { file.write_all(value) };
    written.and_then(|()| file.sync()).map_err(|refusal| file.explain(refusal))
}

/// The entries of a directory, in the server's order.
pub fn list(path: &str) -> Result<Vec<Entry>> {
    const HEADER_BYTES: usize = size_of::<DirentHeader>();
    let directory = File::open(path, O_RDONLY | O_DIRECTORY)?;
    let (mut entries, mut cookie, mut buffer) = (Vec::new(), 0, [0; 4096]);
    loop {
        let length = call::getdents(directory.raw(), &mut buffer, cookie)?;
        if length == 0 {
            return Ok(entries);
        }
        let mut records = &buffer[..length];
        while let Some(header_bytes) = records.get(..HEADER_BYTES) {
            let mut header = DirentHeader::default();
            header.copy_from_slice(header_bytes);
            let end = usize::from(header.record_len);
            let padded_name = records.get(HEADER_BYTES..end).ok_or(Refusal::bare(syscall::EIO))?;
            let name = padded_name.split(|&byte| byte == 0).next().unwrap_or_default();
            entries.push(Entry {
                name: String::from_utf8_lossy(name).into_owned(),
                is_directory: header.kind == DirentKind::Directory as u8,
            });
            (cookie, records) = (header.next_opaque_id, &records[end..]);
        }
    }
}

/// A pipe: its reading end, then its writing end.
pub fn pipe() -> Result<(File, File)> {
    let reader = File::open("/scheme/pipe", O_RDONLY)?;
    let writer = reader.dup("write")?;
    Ok((reader, writer))
}

/// Something that happened to a watched file.
#[derive(Clone, Copy, Debug, Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct Event {
    descriptor: usize,
    flags: usize,
    /// What the file was watched with.
    pub token: usize,
}

/// The kernel's event queue. Events are edges: after one, read the file until it would block.
///
/// `redox_event` takes one event per system call. This takes all that are waiting, so that a key is
/// not left behind the events of requests that have already been served.
#[derive(Debug)]
pub struct EventQueue(File);

impl EventQueue {
    /// An empty queue.
    pub fn new() -> Result<Self> {
        File::open("/scheme/event", O_RDWR).map(Self)
    }

    /// The queue as a file, which another queue can watch: it is readable while it has events.
    pub(crate) fn file(&self) -> &File {
        &self.0
    }

    /// Asks for `flags` events of `file`, or with no flags for none.
    pub fn watch(&self, file: &File, token: usize, flags: EventFlags) -> Result<()> {
        self.0.write(Event { descriptor: file.raw(), flags: flags.bits(), token }.as_bytes()).map(drop)
    }

    /// Blocks until there are events, and returns them.
    #[inline]
    pub fn wait<'a>(&self, buffer: &'a mut [Event; 32]) -> Result<&'a [Event]> {
        loop {
            match self.0.read(buffer.as_mut_bytes()) {
                Ok(length) => return Ok(&buffer[..length / size_of::<Event>()]),
                Err(refusal) if refusal.errno() == syscall::EINTR => {}
                Err(refusal) => return Err(refusal),
            }
        }
    }
}
