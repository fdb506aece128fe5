//! The conversation between a daemon and its supervisor: the wire format, and the daemon's half.
//!
//! On Redox a session's namespace is a snapshot, so a name that was registered again would stay dead
//! for everyone already logged in. The supervisor therefore registers each name once, for good, and
//! passes opens on to whichever daemon is running. The daemon answers with a descriptor of its own
//! scheme, and from then on client and daemon talk directly.
//!
//! Every request goes from daemon to supervisor, so the supervisor never waits for a daemon.

use alloc::format;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU64, Ordering};

use syscall::{O_NONBLOCK, O_RDWR};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{File, Pages, Refusal, Result};

/// The environment variable in which the supervisor gives a daemon the path of its link.
pub const VARIABLE: &str = "VISCOND_LINK";
/// The longest path, with its scheme, that an open may name.
pub const MAX_PATH_BYTES: usize = 1024;

/// `call` on the link: serve the scheme that the payload names.
pub const PUBLISH: u64 = 1;
/// `call` on the link: refuse the open whose ticket is word 1 with the errno in word 2.
pub const REFUSE: u64 = 2;
/// `call` on the link: start looking at the [`Pulse`].
pub const WATCH: u64 = 3;
/// `call` on `blob/NAME`: replace it with the payload.
pub const STORE: u64 = 4;
/// `call` on `blob/NAME`: copy it into the payload if it fits, and return its length.
pub const LOAD: u64 = 5;
/// `call` on `shared/NAME`: create it, if need be, with the length in word 1.
pub const ALLOCATE: u64 = 6;
/// The argument with which a daemon sends its socket. Any other is the ticket of an open.
pub const SOCKET: u64 = 0;

/// What a read of the link gives, followed by `SCHEME/PATH`.
#[derive(Clone, Copy, Debug, FromBytes, Immutable, IntoBytes, KnownLayout)]
#[repr(C)]
pub struct Notice {
    /// Names an open for the answer. [`Notice::PEER_STARTED`] is no open: that scheme has a new server.
    pub ticket: u64,
    /// The open's `O_*` flags.
    pub flags: u32,
    /// Who opens.
    pub uid: u32,
}

impl Notice {
    /// See [`Notice::ticket`].
    pub const PEER_STARTED: u64 = 0;
}

/// The words, at the start of the link's own mapping, in which a daemon shows whom it is waiting for.
#[derive(Clone, Copy, Debug)]
pub struct Pulse<'a> {
    /// Counts guarded requests.
    pub serial: &'a AtomicU64,
    /// The [`Pulse::key`] of the scheme being called, or 0.
    pub callee: &'a AtomicU64,
    /// Whether the supervisor is looking. It stops when nothing happens, to let the machine sleep.
    pub watched: &'a AtomicU64,
}

impl<'a> Pulse<'a> {
    /// The pulse in `pages`.
    #[inline]
    pub fn new(pages: &'a Pages) -> Self {
        let words = pages.words();
        Self { serial: &words[0], callee: &words[1], watched: &words[2] }
    }

    /// A scheme's name in one word: its first eight bytes.
    #[inline]
    pub fn key(scheme: &str) -> u64 {
        let (mut word, length) = ([0; 8], scheme.len().min(8));
        word[..length].copy_from_slice(&scheme.as_bytes()[..length]);
        u64::from_le_bytes(word)
    }
}

#[derive(Debug)]
pub(crate) struct Link {
    file: File,
    pulse: Pages,
}

/// Shows a request as under way until it is dropped.
pub(crate) struct Guard<'a>(&'a AtomicU64);

impl Drop for Guard<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.store(0, Ordering::Release);
    }
}

impl Link {
    /// The supervisor gets the socket too: Redox leaves the callers of a dead server blocked until
    /// somebody answers them.
    pub(crate) fn connect(path: &str, socket: File) -> Result<Self> {
        let file = File::open(path, O_RDWR | O_NONBLOCK)?;
        file.send(socket, SOCKET)?;
        Ok(Self { pulse: Pages::map(&file, 0, Pages::SIZE)?, file })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn publish(&self, scheme: &str) -> Result<()> {
        self.file.call(&mut Vec::from(scheme), &[PUBLISH]).map(drop)
    }

    /// The next notice and its text, if there is one.
    pub(crate) fn notice<'a>(&self, buffer: &'a mut [u8]) -> Option<(Notice, &'a str)> {
        let length = self.file.read(buffer).ok()?;
        let (notice, text) = Notice::read_from_prefix(&buffer[..length]).ok()?;
        Some((notice, str::from_utf8(text).ok()?))
    }

    pub(crate) fn answer(&self, ticket: u64, opened: Result<File>) -> Result<()> {
        match opened {
            Ok(file) => self.file.send(file, ticket),
            Err(refusal) => self.file.call_with(&[], &[REFUSE, ticket, refusal.errno() as u64]).map(drop),
        }
    }

    pub(crate) fn open_peer(&self, path: &str, flags: usize) -> Result<File> {
        let path = path.strip_prefix("/scheme/").ok_or(Refusal::bare(syscall::ENODEV))?;
        let _guard = self.guard(path.split('/').next().unwrap_or_default());
        self.file.open_at(&format!("peer/{path}"), flags)
    }

    pub(crate) fn open_lasting(&self, path: &str, flags: usize) -> Result<File> {
        self.file.open_at(&format!("lasting/{}", path.trim_start_matches("/scheme/")), flags)
    }

    #[inline]
    pub(crate) fn guard(&self, scheme: &str) -> Guard<'_> {
        let pulse = Pulse::new(&self.pulse);
        pulse.serial.fetch_add(1, Ordering::SeqCst);
        pulse.callee.store(Pulse::key(scheme), Ordering::SeqCst);
        if pulse.watched.load(Ordering::SeqCst) == 0 {
            // With the supervisor gone nobody would restart the peer, so there is nothing to add.
            let _ = self.file.call_with(&[], &[WATCH]);
        }
        Guard(pulse.callee)
    }

    pub(crate) fn store(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.file.open_at(&format!("blob/{name}"), O_RDWR)?.call_with(bytes, &[STORE]).map(drop)
    }

    pub(crate) fn load(&self, name: &str) -> Result<Vec<u8>> {
        let blob = self.file.open_at(&format!("blob/{name}"), O_RDWR)?;
        let (mut bytes, length) = (Vec::new(), blob.call(&mut [], &[LOAD])?);
        if length > 0 {
            bytes.try_reserve_exact(length)?;
            bytes.resize(length, 0);
            blob.call(&mut bytes, &[LOAD])?;
        }
        Ok(bytes)
    }

    pub(crate) fn shared(&self, name: &str, length: usize) -> Result<Pages> {
        let memory = self.file.open_at(&format!("shared/{name}"), O_RDWR)?;
        memory.call_with(&[], &[ALLOCATE, length as u64])?;
        Pages::map(&memory, 0, length)
    }
}
