//! Open handles, and how settings, documents and directories behave as files.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use syscall::{EBADF, EISDIR, EMFILE, ENAMETOOLONG, ENOTDIR, O_DIRECTORY, O_RDONLY, O_STAT, O_WRONLY, Stat};

use crate::file::{REASON_CALL, too_large};
use crate::link::MAX_PATH_BYTES;
use crate::metadata::list_entries;
use crate::quota::Quota;
use crate::{Context, HandleId, Metadata, Node, Open, Refusal, Result, Service};

/// A snapshot costs the server memory for as long as its reader likes. So users other than root
/// together hold only a few that are large.
const LARGE_SNAPSHOT_BYTES: usize = 64 << 10;
const MAX_LARGE_SNAPSHOTS: usize = 8;
const MAX_SETTING_BYTES: usize = 4096;

/// An open file: the service's node, and what the server keeps beside it.
pub(crate) struct Handle<H> {
    scheme: String,
    path: String,
    uid: u32,
    flags: usize,
    target: Target<H>,
    snapshot: Option<Snapshot>,
    has_sought_end: bool,
    draft: Draft,
    pub(crate) last_refusal: Option<Refusal>,
    pub(crate) subscribed: bool,
}

enum Target<H> {
    Open(Node<H>),
    /// Only for `fstat` and `fpath`. The service has not heard of it.
    Described(Metadata),
}

/// The value being read.
struct Snapshot {
    value: Vec<u8>,
    offset: usize,
    /// A share of [`Context::large_snapshots`], if this is one.
    _share: Option<Rc<()>>,
}

impl Snapshot {
    fn new(value: Vec<u8>, uid: u32, context: &Context) -> Result<Self> {
        let is_counted = uid != 0 && value.len() > LARGE_SNAPSHOT_BYTES;
        if is_counted && Rc::strong_count(&context.large_snapshots) > MAX_LARGE_SNAPSHOTS {
            let reason = format!("users are in the middle of {MAX_LARGE_SNAPSHOTS} long reads already");
            return Err(Refusal::new(syscall::EBUSY, reason));
        }
        Ok(Self { value, offset: 0, _share: is_counted.then(|| context.large_snapshots.clone()) })
    }
}

/// What has been written to a setting or document.
enum Draft {
    Untouched,
    Gathering(Vec<u8>),
    Applied,
    /// The rest of a refused document must not pass for a new one.
    Spoiled(Refusal),
}

pub(crate) struct Handles<H>(Vec<Option<Handle<H>>>);

impl<H> Handles<H> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub(crate) fn get(&mut self, id: usize) -> Result<&mut Handle<H>> {
        self.0.get_mut(id).and_then(Option::as_mut).ok_or(Refusal::bare(EBADF))
    }

    /// The handle for the top of a scheme, from which paths are opened.
    pub(crate) fn add_root(&mut self, scheme: &str) -> usize {
        self.0.push(Some(Handle::new(scheme, "", 0, O_RDONLY, Target::Open(Node::Directory(Vec::new())))));
        self.0.len() - 1
    }

    pub(crate) fn open<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        (scheme, path): (&str, &str),
        flags: usize,
        uid: u32,
    ) -> Result<usize> {
        if scheme.len() + path.len() >= MAX_PATH_BYTES {
            return Err(Refusal::bare(ENAMETOOLONG));
        }
        let id = self.vacancy(uid)?;
        let path = &normalize(path);
        let (read, write) = (flags & O_RDONLY != 0, flags & O_WRONLY != 0);
        let (truncate, directory) = (flags & syscall::O_TRUNC != 0, flags & O_DIRECTORY != 0);
        let request = Open { scheme, path, uid, read, write, truncate, directory, id: HandleId(id) };
        let only_looks = flags & O_STAT != 0 && !read && !write;
        let target = match only_looks.then(|| service.describe(scheme, path)).flatten() {
            Some(metadata) => Target::Described(metadata),
            None => Target::Open(service.open(context, &request)?),
        };
        let is_directory =
            matches!(target, Target::Open(Node::Directory(_)) | Target::Described(Metadata::DIRECTORY));
        self.0[id] = Some(Handle::new(scheme, path, uid, flags, target));
        let errno = match is_directory {
            true if write => EISDIR,
            false if directory => ENOTDIR,
            _ => return Ok(id),
        };
        self.close(service, context, id);
        Err(Refusal::bare(errno))
    }

    fn vacancy(&mut self, uid: u32) -> Result<usize> {
        if !Quota::HANDLES.admits(uid, self.0.iter().flatten().map(|handle| handle.uid)) {
            return Err(Refusal::bare(EMFILE));
        }
        let id = self.0.iter().position(Option::is_none).unwrap_or(self.0.len());
        if id == self.0.len() {
            self.0.try_reserve(1)?;
            self.0.push(None);
        }
        Ok(id)
    }

    pub(crate) fn close<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        id: usize,
    ) {
        let Some(mut handle) = self.0.get_mut(id).and_then(Option::take) else { return };
        if matches!(handle.draft, Draft::Gathering(_))
            && let Err(refusal) = handle.apply(service, context)
        {
            // A close has no reply.
            service.refused_at_close(&handle.path, &refusal);
        }
        if let Target::Open(Node::Setting(own) | Node::Document { handle: own, .. } | Node::Stream(own)) =
            handle.target
        {
            service.close(context, own);
        }
    }
}

/// A path without empty, `.` and `..` parts.
fn normalize(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

impl<H> Handle<H> {
    fn new(scheme: &str, path: &str, uid: u32, flags: usize, target: Target<H>) -> Self {
        let (scheme, path) = (scheme.into(), path.into());
        let (snapshot, draft, last_refusal) = (None, Draft::Untouched, None);
        let (has_sought_end, subscribed) = (false, false);
        Self { scheme, path, uid, flags, target, snapshot, has_sought_end, draft, last_refusal, subscribed }
    }

    /// The service's own handle, which a directory does not have.
    #[inline]
    pub(crate) fn own(&mut self) -> Result<&mut H> {
        match &mut self.target {
            Target::Open(Node::Setting(own) | Node::Document { handle: own, .. } | Node::Stream(own)) => {
                Ok(own)
            }
            Target::Open(Node::Directory(_)) => Err(Refusal::bare(EISDIR)),
            Target::Described(_) => Err(Refusal::bare(EBADF)),
        }
    }

    /// The scheme and path that `relative` names below this handle.
    pub(crate) fn join(&self, relative: &str) -> (String, String) {
        (self.scheme.clone(), format!("{}/{relative}", self.path))
    }

    #[inline]
    fn require(&self, access: usize) -> Result<()> {
        if self.flags & access == 0 { Err(Refusal::bare(EBADF)) } else { Ok(()) }
    }

    pub(crate) fn read<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        buffer: &mut [u8],
    ) -> Result<usize> {
        self.require(O_RDONLY)?;
        let Target::Open(node) = &mut self.target else { return Err(Refusal::bare(EBADF)) };
        let mut snapshot = match (node, self.snapshot.take()) {
            (Node::Stream(own), _) => return service.read(context, own, buffer),
            (_, Some(snapshot)) => snapshot,
            (Node::Directory(entries), None) => {
                let names = entries.iter().flat_map(|entry| entry.name.bytes().chain(*b"\n"));
                Snapshot::new(names.collect(), self.uid, context)?
            }
            (Node::Setting(own) | Node::Document { handle: own, .. }, None) => {
                Snapshot::new(service.get(context, own)?, self.uid, context)?
            }
        };
        let count = copy_what_fits(&snapshot.value[snapshot.offset..], buffer);
        snapshot.offset += count;
        if count > 0 || buffer.is_empty() {
            self.snapshot = Some(snapshot);
        } else if self.has_sought_end && !self.subscribed {
            self.snapshot = Some(Snapshot::new(Vec::new(), self.uid, context)?);
        }
        Ok(count)
    }

    /// Always refused. But who asks takes this for an ordinary file, and may read on past its end, as
    /// `head -n -1` does. So from now on no new snapshot follows the end.
    pub(crate) fn seek_end(&mut self) -> Result<usize> {
        self.has_sought_end = true;
        Err(Refusal::bare(syscall::ESPIPE))
    }

    /// Modes are fixed. But `cp` sets that of the file it has opened, and gives up if it cannot.
    pub(crate) fn change_mode(&self) -> Result<usize> {
        if self.flags & O_WRONLY == 0 { Err(Refusal::UNSUPPORTED) } else { Ok(0) }
    }

    #[inline(always)]
    pub(crate) fn write<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        bytes: &[u8],
    ) -> Result<usize> {
        self.require(O_WRONLY)?;
        match &mut self.target {
            Target::Open(Node::Stream(own)) => service.write(context, own, bytes),
            _ => self.write_value(service, context, bytes).map(|()| bytes.len()),
        }
    }

    #[inline(never)]
    fn write_value<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        bytes: &[u8],
    ) -> Result<()> {
        // Some shells write `echo`'s newline on its own.
        if matches!(self.draft, Draft::Applied) && bytes == b"\n" {
            return Ok(());
        }
        self.snapshot = None;
        if let Target::Open(Node::Document { handle: own, limit }) = &self.target {
            let complete = self.draft.gather(bytes, *limit).map(|so_far| service.is_complete(own, so_far));
            return match complete {
                Ok(true) => self.apply(service, context).inspect_err(|_| self.draft.take_back(bytes.len())),
                Ok(false) => Ok(()),
                Err(refusal) => Err(self.spoil(refusal)),
            };
        }
        if bytes.len() > MAX_SETTING_BYTES {
            return Err(too_large(MAX_SETTING_BYTES));
        }
        // Copied, because on Redox the writer could change the bytes between two looks at them.
        let value = bytes.to_vec();
        service.set(context, self.own()?, &value)?;
        self.draft = Draft::Applied;
        Ok(())
    }

    fn spoil(&mut self, refusal: Refusal) -> Refusal {
        self.draft = Draft::Spoiled(refusal.clone());
        refusal
    }

    /// Sets what has been gathered, if anything.
    #[inline(never)]
    fn apply<S: Service<Handle = H>>(&mut self, service: &mut S, context: &mut Context) -> Result<()> {
        let outcome = match (&self.draft, &mut self.target) {
            (Draft::Gathering(value), Target::Open(Node::Document { handle, .. })) => {
                service.set(context, handle, value)
            }
            (Draft::Spoiled(refusal), _) => return Err(refusal.clone()),
            _ => return Ok(()),
        };
        match outcome {
            Ok(()) => self.draft = Draft::Applied,
            Err(refusal) if refusal.would_block() => return Err(refusal),
            Err(refusal) => return Err(self.spoil(refusal)),
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn sync<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
    ) -> Result<()> {
        if matches!(self.target, Target::Open(Node::Document { .. })) {
            self.apply(service, context)?;
        }
        self.own().map_or(Ok(()), |own| service.sync(context, own))
    }

    #[inline(always)]
    pub(crate) fn call<S: Service<Handle = H>>(
        &mut self,
        service: &mut S,
        context: &mut Context,
        payload: &mut [u8],
        metadata: [u64; 3],
    ) -> Result<usize> {
        if let [REASON_CALL, errno, _] = metadata {
            let refusal = self.last_refusal.as_ref().filter(|last| last.errno() as u64 == errno);
            return Ok(refusal.map_or(0, |refusal| copy_what_fits(refusal.reason().as_bytes(), payload)));
        }
        service.call(context, self.own()?, payload, metadata)
    }

    /// Answers a [`Query::List`](crate::requests::Query::List).
    pub(crate) fn list(&self, service: &impl Service, request: (&mut [u8], u16, u64)) -> Result<usize> {
        let Target::Open(Node::Directory(entries)) = &self.target else { return Err(Refusal::bare(ENOTDIR)) };
        list_entries(
            (&self.scheme, &self.path),
            entries,
            |path| service.describe(&self.scheme, path),
            request,
        )
    }

    pub(crate) fn path<S: Service<Handle = H>>(&mut self, service: &S) -> String {
        let chosen = self.own().ok().and_then(|own| service.path(own));
        chosen.unwrap_or_else(|| format!("/scheme/{}/{}", self.scheme, self.path))
    }

    pub(crate) fn stat<S: Service<Handle = H>>(&mut self, service: &S) -> Stat {
        let metadata = match self.target {
            Target::Described(metadata) => metadata,
            Target::Open(Node::Directory(_)) => Metadata::DIRECTORY,
            Target::Open(ref node) => service.describe(&self.scheme, &self.path).unwrap_or(match node {
                Node::Stream(_) => Metadata::stream(0o666),
                _ => Metadata::value(0o666),
            }),
        };
        let mut stat = metadata.stat(&self.scheme, &self.path);
        if let Ok(own) = self.own() {
            service.stat(own, &mut stat);
        }
        stat
    }
}

impl Draft {
    fn gather(&mut self, bytes: &[u8], limit: usize) -> Result<&[u8]> {
        if matches!(self, Self::Untouched | Self::Applied) {
            *self = Self::Gathering(Vec::new());
        }
        match self {
            Self::Gathering(so_far) if so_far.len() + bytes.len() <= limit => {
                so_far.try_reserve(bytes.len())?;
                so_far.extend_from_slice(bytes);
                Ok(so_far)
            }
            Self::Spoiled(refusal) => Err(refusal.clone()),
            _ => Err(too_large(limit)),
        }
    }

    /// A write that has to wait comes again, with the same bytes.
    fn take_back(&mut self, count: usize) {
        if let Self::Gathering(so_far) = self {
            so_far.truncate(so_far.len() - count);
        }
    }
}

/// Copies as much as `to` has room for, and returns how much that is.
pub fn copy_what_fits(from: &[u8], to: &mut [u8]) -> usize {
    let count = from.len().min(to.len());
    to[..count].copy_from_slice(&from[..count]);
    count
}

#[cfg(test)]
mod tests;
