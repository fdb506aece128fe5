//! What a server's paths mean.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use syscall::{EventFlags, Stat};

use crate::{Context, File, Metadata, Refusal, Result};

/// Names an open handle in [`Context::wake`]. The number is used again after the handle is closed.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct HandleId(pub usize);

/// A request to open a path. Rights are decided here: later requests do not say who makes them.
#[derive(Clone, Copy, Debug)]
pub struct Open<'a> {
    /// Which of the published names the path is under.
    pub scheme: &'a str,
    /// The path within the scheme, with no slash at either end; empty for the root.
    pub path: &'a str,
    /// The caller's user; 0 is root.
    pub uid: u32,
    /// Whether the handle may be read. The server enforces it.
    pub read: bool,
    /// Whether the handle may be written. The server enforces it.
    pub write: bool,
    /// Whether the caller asked to have the file emptied.
    pub truncate: bool,
    /// Whether the caller asked for a directory, for a path that is also a device.
    pub directory: bool,
    /// What the handle will be known by.
    pub id: HandleId,
}

/// A line of a directory.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Entry {
    /// The name, without slashes.
    pub name: String,
    /// Whether it can be listed in turn.
    pub is_directory: bool,
}

impl Entry {
    /// A setting, document or stream.
    pub fn file(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_directory: false }
    }

    /// A directory.
    pub fn directory(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_directory: true }
    }
}

/// What a path is.
#[derive(Debug)]
pub enum Node<H> {
    /// Can be listed, or read as one name a line.
    Directory(Vec<Entry>),
    /// Reading gives a snapshot from [`Service::get`] up to its end, and then a fresh one. Each write
    /// is a whole value for [`Service::set`].
    Setting(H),
    /// A setting too long for one write. Writes are gathered, and set as one value at `fsync`, at
    /// close, or as soon as [`Service::is_complete`] says so.
    Document {
        /// The service's own handle.
        handle: H,
        /// The most bytes that are gathered; more gives `EFBIG`.
        limit: usize,
    },
    /// Reads and writes go to [`Service::read`] and [`Service::write`] as they come.
    Stream(H),
}

/// The meaning of a tree of files. Any request but an open may answer [`Refusal::WAIT`].
#[expect(unused_variables, reason = "the defaults ignore their arguments, whose names document them")]
pub trait Service {
    /// What the service keeps for an open file.
    type Handle;

    /// Resolves a path and checks the caller's rights.
    fn open(&mut self, context: &mut Context, request: &Open<'_>) -> Result<Node<Self::Handle>>;

    /// What the file at a path is, for `stat` and `ls -l`. A file that is described here is never opened for them,
    /// so they need no right and cause nothing. `None` leaves the answer to [`open`](Self::open), as suits a
    /// directory or a path that does not exist.
    fn describe(&self, scheme: &str, path: &str) -> Option<Metadata> {
        None
    }

    /// The last descriptor for a handle is gone.
    fn close(&mut self, context: &mut Context, handle: Self::Handle) {}

    /// The whole value of a setting or document.
    fn get(&mut self, context: &mut Context, handle: &mut Self::Handle) -> Result<Vec<u8>> {
        Err(Refusal::UNSUPPORTED)
    }

    /// Changes a setting or document, wholly or not at all.
    fn set(&mut self, context: &mut Context, handle: &mut Self::Handle, value: &[u8]) -> Result<()> {
        Err(Refusal::UNSUPPORTED)
    }

    /// Whether the start of a document is all of it, or already wrong, so that the write itself can
    /// report the outcome.
    fn is_complete(&self, handle: &Self::Handle, so_far: &[u8]) -> bool {
        false
    }

    /// A document was refused when its handle was closed, where no client can be told.
    fn refused_at_close(&mut self, path: &str, refusal: &Refusal) {
        crate::log!("{}: {refusal}", path.escape_debug());
    }

    /// Reads from a stream.
    fn read(&mut self, context: &mut Context, handle: &mut Self::Handle, buffer: &mut [u8]) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    /// Writes to a stream.
    fn write(&mut self, context: &mut Context, handle: &mut Self::Handle, bytes: &[u8]) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    /// `fsync`: succeeds once earlier writes have had their whole effect.
    fn sync(&mut self, context: &mut Context, handle: &mut Self::Handle) -> Result<()> {
        Ok(())
    }

    /// A request with a payload that may be changed in place. On Redox the caller shares the payload's
    /// pages and can change them meanwhile, so read each field once.
    fn call(
        &mut self,
        context: &mut Context,
        handle: &mut Self::Handle,
        payload: &mut [u8],
        metadata: [u64; 3],
    ) -> Result<usize> {
        Err(Refusal::UNSUPPORTED)
    }

    /// `mmap`: the memory to share from `offset` on, which starts at a page of some [`Pages`](crate::Pages).
    fn map(&mut self, context: &mut Context, handle: &mut Self::Handle, offset: u64) -> Result<&[u8]> {
        Err(Refusal::UNSUPPORTED)
    }

    /// A client has sent a descriptor with [`File::send`].
    fn receive(
        &mut self,
        context: &mut Context,
        handle: &mut Self::Handle,
        file: File,
        argument: u64,
    ) -> Result<()> {
        Err(Refusal::UNSUPPORTED)
    }

    /// What a client that has just subscribed can do without waiting.
    fn ready(&mut self, handle: &mut Self::Handle) -> EventFlags {
        EventFlags::empty()
    }

    /// The answer to `fpath`, where it is not the path that was opened.
    fn path(&self, handle: &Self::Handle) -> Option<String> {
        None
    }

    /// Adjusts the answer to `fstat`.
    fn stat(&self, handle: &Self::Handle, stat: &mut Stat) {}

    /// A file given to [`Context::watch`] has had an event.
    fn event(&mut self, context: &mut Context, token: usize) {}

    /// The supervisor has started or restarted the server of `scheme`: old handles to it are dead.
    fn peer_started(&mut self, context: &mut Context, scheme: &str) {}

    /// Runs before the first wait and after each round of requests, events or a deadline, once the
    /// replies are sent. Returns when it must run again at the latest, on the clock of [`now`](crate::now).
    fn settle(&mut self, context: &mut Context) -> Option<Duration> {
        None
    }
}
