//! The conversation between a daemon and its supervisor: the wire format.
//!
//! On Redox a session's namespace is a snapshot, so a name that was registered again would stay dead
//! for everyone already logged in. The supervisor therefore registers each name once, for good, and
//! passes opens on to whichever daemon is running. The daemon answers with a descriptor of its own
//! scheme, and from then on client and daemon talk directly.
//!
//! Every request goes from daemon to supervisor, so the supervisor never waits for a daemon.
//!
//! The supervisor can die too. Its successor sends each daemon a new link through a pipe, and the daemon
//! stores everything again.

mod connection;
mod copies;

use core::hash::Hasher;
use core::sync::atomic::AtomicU64;

pub(crate) use connection::Link;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::Pages;

/// The environment variable in which the supervisor gives a daemon the path of its link.
pub const VARIABLE: &str = "VISCOND_LINK";
/// The environment variable with the number of a pipe. A byte on it says that a descriptor has come through
/// it too: the link to a new supervisor.
pub const RELINK_VARIABLE: &str = "VISCOND_RELINK";
/// The longest path, with its scheme, that an open may name.
pub const MAX_PATH_BYTES: usize = 1024;

/// `call` on the link: serve the scheme that the payload names.
pub const PUBLISH: u64 = 1;
/// `call` on the link: refuse the open whose ticket is word 1 with the errno in word 2.
pub const REFUSE: u64 = 2;
/// `call` on the link: start looking at the [`Pulse`]. The supervisor does so anyway.
pub const WATCH: u64 = 3;
/// `call` on `blob/NAME`: replace it with the payload. Returns 1 if it has moved, so that a mapping of the
/// file no longer shows it, and else 0.
pub const STORE: u64 = 4;
/// `call` on `blob/NAME`: copy it into the payload if it fits, and return its length.
pub const LOAD: u64 = 5;
/// `call` on `shared/NAME`: create it, if need be, with the length in word 1.
pub const ALLOCATE: u64 = 6;
/// `call` on the link, at the end of a round: the answer to a [`Notice::PING`].
pub const ALIVE: u64 = 7;
/// The argument with which a daemon sends its socket. Any but this and [`QUEUE`] is the ticket of an open.
pub const SOCKET: u64 = 0;
/// The argument with which a daemon sends its event queue, to be watched for hangs.
pub const QUEUE: u64 = u32::MAX as u64;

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
    /// A ticket that is no open: the supervisor wants an [`ALIVE`]. Only a daemon that has sent its [`QUEUE`]
    /// gets one.
    pub const PING: u64 = u64::MAX;
}

/// The words, at the start of the link's own mapping, in which a daemon shows whom it is waiting for.
#[derive(Clone, Copy, Debug)]
pub struct Pulse<'a> {
    /// Counts guarded requests.
    pub serial: &'a AtomicU64,
    /// The [`Pulse::key`] of the scheme being called, or 0.
    pub callee: &'a AtomicU64,
    /// Whether the supervisor is looking, so that no [`WATCH`] is needed.
    pub watched: &'a AtomicU64,
}

impl<'a> Pulse<'a> {
    /// The pulse in `pages`.
    #[inline]
    pub fn new(pages: &'a Pages) -> Self {
        let words = pages.words();
        Self { serial: &words[0], callee: &words[1], watched: &words[2] }
    }

    /// A scheme's name in one word: its bytes if they fit, and else their hash.
    #[inline]
    pub fn key(scheme: &str) -> u64 {
        let mut word = [0; 8];
        if let Some(room) = word.get_mut(..scheme.len()) {
            room.copy_from_slice(scheme.as_bytes());
            return u64::from_le_bytes(word);
        }
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(scheme.as_bytes());
        hasher.finish()
    }
}

/// The word after the [`Pulse`]: how many events of its queue the daemon has finished with.
#[inline]
pub fn handled_events(pulse: &Pages) -> &AtomicU64 {
    &pulse.words()[3]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_start_alike_have_keys_of_their_own() {
        let mut keys = ["display.", "display.vesa", "display.virtio-gpu", "tem", "visual"].map(Pulse::key);
        keys.sort_unstable();
        assert!(keys[0] != 0 && keys.windows(2).all(|pair| pair[0] != pair[1]), "{keys:?}");
    }
}
