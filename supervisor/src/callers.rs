//! Fails the requests that a dead server has left. Redox would leave their callers blocked for ever, but it
//! takes a reply from whoever holds the socket, and turns down those that match nothing.

use alloc::vec::Vec;

use daemon::File;
use syscall::schemev2::{Cqe, Sqe};

/// Tags are indices of the requests that were ever outstanding at once, so they are small.
const TAGS_TO_ANSWER: u32 = 1024;
/// Redox still queues requests without a buffer, such as `fsync`, until the socket is closed. So it stays open
/// for this many looks, by when whoever was at work on the dead server has moved on.
const LOOKS_BEFORE_CLOSING: u32 = 2;

/// The sockets of servers that have lately died, each with the looks that it has left.
#[derive(Default)]
pub(crate) struct DeadSockets(Vec<(File, u32)>);

impl DeadSockets {
    pub(crate) fn add(&mut self, socket: File) {
        fail_unread(&socket);
        (0..TAGS_TO_ANSWER).for_each(|tag| fail(&socket, tag));
        self.0.push((socket, LOOKS_BEFORE_CLOSING));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn look(&mut self) {
        self.0.retain_mut(|(socket, looks)| {
            fail_unread(socket);
            *looks -= 1;
            *looks > 0
        });
    }
}

fn fail_unread(socket: &File) {
    let mut request = Sqe::default();
    while let Ok(1..) = socket.read(&mut request) {
        fail(socket, request.tag);
    }
}

fn fail(socket: &File, tag: u32) {
    let result = syscall::Error::mux(Err(syscall::Error::new(syscall::ENODEV))) as u64;
    let _ = socket.write(&Cqe { tag, result, ..Cqe::default() });
}
