//! `/scheme/event`: write a record to subscribe to a descriptor, read records as things happen.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use syscall::EINVAL;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::file::{File, Io, Outcome, Subscription, Watchers, fail};
use crate::memory::Buffer;
use crate::process::Process;

/// Past this many unread events, one that is already waiting is not added again.
const BACKLOG: usize = 256;

#[derive(Clone, Copy, Eq, FromBytes, Immutable, IntoBytes, PartialEq)]
#[repr(C)]
pub(crate) struct Event {
    pub(crate) descriptor: usize,
    pub(crate) flags: usize,
    pub(crate) data: usize,
}

#[derive(Default)]
pub(crate) struct Queue {
    events: RefCell<Vec<Event>>,
    readers: Watchers,
}

impl Queue {
    #[inline]
    pub(crate) fn post(&self, event: Event) {
        let mut events = self.events.borrow_mut();
        if events.len() < BACKLOG || !events.contains(&event) {
            events.push(event);
        }
        self.readers.wake_sleepers();
    }
}

pub(super) fn open(process: &Process, _: &str, flags: usize) -> Outcome {
    process.install(Rc::new(Queue::default()), flags)
}

impl File for Rc<Queue> {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut events = self.events.borrow_mut();
        if events.is_empty() {
            return io.wait_for(&self.readers);
        }
        let count = events.len().min(buffer.length / size_of::<Event>());
        let length = io.process.deliver(buffer, events[..count].as_bytes())?;
        events.drain(..count);
        Ok(length)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        if buffer.length < size_of::<Event>() {
            return fail(EINVAL);
        }
        let event: Event = crate::syscall::fetch(io.process, buffer.address)?;
        let description = &io.process.file(event.descriptor)?;
        let (queue, watched) = (Rc::downgrade(self), Rc::downgrade(description));
        description.file.subscribe(
            Io { description, ..io },
            Subscription { queue, description: watched, event, handle: 0 },
        )
    }
}
