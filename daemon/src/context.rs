//! What a service can ask of its server.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::time::Duration;

use syscall::EventFlags;

use crate::file::EventQueue;
use crate::link::Link;
use crate::{File, HandleId, Pages, Result};

/// A service's way to the clock, to its waiting clients and to the supervisor.
///
/// The default one is attached to nothing and records wake-ups, for tests on the host. See
/// [`absent_system`](crate::absent_system).
#[derive(Debug, Default)]
pub struct Context {
    pub(crate) queue: Option<EventQueue>,
    pub(crate) link: Option<Link>,
    pub(crate) woken: Vec<(HandleId, EventFlags)>,
    pub(crate) now: Option<Duration>,
    /// Counts, by its clones, the large snapshots that users other than root are reading.
    pub(crate) large_snapshots: Rc<()>,
}

impl Context {
    /// The time since boot, read once a round.
    #[inline]
    pub fn now(&mut self) -> Duration {
        *self.now.get_or_insert_with(crate::now)
    }

    /// Sets the clock of a context that is attached to nothing.
    pub fn set_now(&mut self, now: Duration) {
        self.now = Some(now);
    }

    /// Tries a handle's held requests again, and posts `flags`, if any, to its subscribers.
    #[inline]
    pub fn wake(&mut self, handle: HandleId, flags: EventFlags) {
        match self.woken.iter_mut().find(|(id, _)| *id == handle) {
            Some((_, earlier)) => *earlier |= flags,
            None => self.woken.push((handle, flags)),
        }
    }

    /// The wake-ups that the server has yet to act on.
    pub fn woken(&self) -> &[(HandleId, EventFlags)] {
        &self.woken
    }

    /// Calls [`Service::event`](crate::Service::event) with `token` whenever `file` becomes readable,
    /// until it is closed. The three highest tokens are the server's.
    pub fn watch(&self, file: &File, token: usize) -> Result<()> {
        self.queue.as_ref().map_or(Ok(()), |queue| queue.watch(file, token, EventFlags::EVENT_READ))
    }

    /// Whether a supervisor restarts this daemon and keeps its state.
    pub fn is_supervised(&self) -> bool {
        self.link.is_some()
    }

    /// Opens a path. Those of supervised daemons and of `display.*` open even from the null namespace. While
    /// a daemon is down this fails at once; [`Service::peer_started`](crate::Service::peer_started)
    /// says when to try again.
    pub fn open(&self, path: &str, flags: usize) -> Result<File> {
        match self.link.as_ref().map(|link| link.open_peer(path, flags)) {
            Some(Err(refusal)) if refusal.is_server_gone() => File::open(path, flags),
            Some(opened) => opened,
            None => File::open(path, flags),
        }
    }

    /// Opens a path of `/scheme/input` once for this daemon and all its successors, where opening it again
    /// would give something else: each open of `consumer` takes a new VT.
    pub fn open_lasting(&self, path: &str, flags: usize) -> Result<File> {
        self.link.as_ref().map_or_else(|| File::open(path, flags), |link| link.open_lasting(path, flags))
    }

    /// Makes `requests` of the daemon that serves `scheme`. Requests are synchronous, so if that daemon
    /// hangs, this one does too. The supervisor then kills only that one, and the requests fail.
    #[inline]
    pub fn guarded<T>(&self, scheme: &str, requests: impl FnOnce() -> T) -> T {
        let _guard = self.link.as_ref().map(|link| link.guard(scheme));
        requests()
    }

    /// Has the supervisor keep `bytes` for this daemon's successors, wholly or not at all. No bytes
    /// remove the name. Without a supervisor there are no successors, and this does nothing.
    pub fn store(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.link.as_ref().map_or(Ok(()), |link| link.store(name, bytes))
    }

    /// What was last stored under `name`; no bytes if nothing was.
    pub fn load(&self, name: &str) -> Result<Vec<u8>> {
        self.link.as_ref().map_or(Ok(Vec::new()), |link| link.load(name))
    }

    /// Memory that the supervisor holds: zeroes at first, then as the last daemon left it at the
    /// instruction where it died. Its length is fixed by the first request for `name`. While the pages
    /// are in use, a second request for them gives `EBUSY`.
    pub fn shared(&self, name: &str, length: usize) -> Result<Pages> {
        self.link.as_ref().map_or_else(|| Pages::zeroed(length), |link| link.shared(name, length))
    }
}
