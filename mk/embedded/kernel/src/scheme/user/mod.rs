//! Schemes that processes serve, by Redox's protocol: the server reads requests (`Sqe`) from a socket and
//! writes replies (`Cqe`) to it.
//!
//! Redox lends the server the caller's own pages. Here the bytes are copied to and from a window in the
//! server, which neither side can tell apart from that.

mod client;
mod socket;
mod windows;

use alloc::boxed::Box;
use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

pub(super) use socket::open_capability;
use syscall::schemev2::{Opcode, Sqe, SqeFlags};
use windows::Windows;

use crate::file::{Description, READABLE, Subscription, Watchers};
use crate::global::{Global, global};
use crate::memory::{Buffer, Loan};
use crate::process::{Lingering, Process};

static SCHEMES: Global<Vec<Weak<Scheme>>> = global(Vec::new());

struct Scheme {
    /// The process that created it, in which windows are mapped, whoever holds the socket.
    server: Rc<Process>,
    is_closed: Cell<bool>,
    unread: RefCell<Vec<Sqe>>,
    readers: Watchers,
    /// By tag.
    requests: RefCell<Vec<Option<Request>>>,
    windows: Windows,
    subscribers: Watchers,
}

/// A request that has not been answered.
struct Request {
    caller: Rc<Process>,
    window: Option<Buffer>,
    then: Completion,
}

/// What is left to do with the server's result.
enum Completion {
    Return,
    /// The result counts bytes in the window, which go to this buffer.
    CopyCounted(Buffer),
    CopyAll(Buffer),
    /// The result is a handle, to be opened with these flags.
    Open(usize),
    /// The result says what is ready.
    Post(Box<Subscription>),
    /// The result is the address of the memory in the server.
    Map(Box<Loan>),
    /// The server may obtain this descriptor first.
    Offer(Rc<Description>),
    /// The caller has died, and is gone once this is dropped.
    Depart {
        _caller: Lingering,
    },
}

impl Scheme {
    #[inline]
    fn is_orphaned(&self) -> bool {
        self.is_closed.get() || self.server.is_dead()
    }

    #[inline(always)]
    fn send(&self, sqe: Sqe) {
        self.unread.borrow_mut().push(sqe);
        self.readers.notify(READABLE);
    }

    /// Sends a message that gets no reply.
    fn tell(&self, opcode: Opcode, tag: u32, handle: usize) {
        if !self.is_orphaned() {
            let args = [handle as u64, 0, 0, 0, 0, 0];
            self.send(Sqe { opcode: opcode as u8, sqe_flags: SqeFlags::ONEWAY, tag, args, ..Sqe::default() });
        }
    }
}

/// Asks servers to give up what a dying process was waiting for.
pub(crate) fn cancel_requests_of(process: &Process) {
    SCHEMES.borrow_mut().retain(|scheme| {
        let Some(scheme) = scheme.upgrade() else { return false };
        for (tag, request) in (0..).zip(scheme.requests.borrow().iter()) {
            if request.as_ref().is_some_and(|request| request.caller.pid == process.pid) {
                scheme.tell(Opcode::Cancel, tag, 0);
            }
        }
        true
    });
}
