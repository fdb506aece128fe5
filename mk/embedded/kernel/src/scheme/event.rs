//! `/scheme/event`: write a record to subscribe to a descriptor, read records as things happen.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use syscall::{EAGAIN, EINTR, EINVAL, Error};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::require_root;
use crate::file::{File, Io, NoResult, Outcome, READABLE, Subscription, Watchers, fail};
use crate::memory::{Buffer, heap};
use crate::process::{Process, State, scheduler};

/// Past this many unread events, one that is already waiting is not added again.
const BACKLOG: usize = 256;
/// Room for the backlog, and for more kinds of event than a process has descriptors.
const MAX_EVENTS: usize = 4096;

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
    /// Who waits, and where it wants the next event.
    reader: Cell<Option<(Rc<Process>, usize)>>,
    uid: u32,
    /// Other queues, which get an event for each of this one's. Only root can add one.
    watchers: Watchers,
    /// False while they are being told, so that a circle of queues comes to an end.
    tells_watchers: Cell<bool>,
}

impl Queue {
    #[inline(always)]
    pub(crate) fn post(&self, event: Event) {
        match self.reader.take().filter(|(process, _)| !process.is_dead()) {
            Some((process, address)) => {
                let delivered = process.space.write(address, event.as_bytes()).map(|()| size_of::<Event>());
                scheduler::finish(process, delivered);
            }
            None => self.keep(event),
        }
        if self.tells_watchers.get() {
            self.tell_watchers();
        }
    }

    #[inline(never)]
    fn tell_watchers(&self) {
        self.tells_watchers.set(false);
        self.watchers.notify(READABLE);
        self.tells_watchers.set(self.watchers.has_subscriptions());
    }

    #[inline(never)]
    fn keep(&self, event: Event) {
        let mut events = self.events.borrow_mut();
        let has_room = events.len() < events.capacity() || heap::admit(self.uid).is_ok();
        if has_room && (events.len() < BACKLOG || (events.len() < MAX_EVENTS && !events.contains(&event))) {
            events.push(event);
        }
    }

    #[inline(never)]
    fn take_kept(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        let mut events = self.events.borrow_mut();
        let count = events.len().min(buffer.length / size_of::<Event>());
        let length = io.process.deliver(buffer, events[..count].as_bytes())?;
        events.drain(..count);
        Ok(length)
    }
}

pub(super) fn open(process: &Process, _: &str, flags: usize) -> Outcome {
    process.install(Rc::new(Queue { uid: process.uid, ..Queue::default() }), flags)
}

impl File for Rc<Queue> {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        if !self.events.borrow().is_empty() || buffer.length < size_of::<Event>() {
            return self.take_kept(io, buffer);
        }
        if !io.may_block() {
            return fail(EAGAIN);
        }
        io.process.state.set(State::Calling);
        // A queue is one thread's; of two that share it, the later wins.
        if let Some((earlier, _)) = self.reader.replace(Some((io.process.clone(), buffer.address))) {
            scheduler::finish(earlier, Err(Error::new(EINTR)));
        }
        Err(NoResult::BLOCKED)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        if buffer.length < size_of::<Event>() {
            return fail(EINVAL);
        }
        let event: Event = crate::syscall::fetch(io.process, buffer.address)?;
        if event.flags != 0 {
            heap::admit(io.process.uid)?;
        }
        let description = &io.process.file(event.descriptor)?;
        let (queue, watched) = (Rc::downgrade(self), Rc::downgrade(description));
        description.file.subscribe(
            Io { description, ..io },
            Subscription { queue, description: watched, event, handle: 0 },
        )
    }

    fn subscribe(&self, io: Io<'_>, subscription: Subscription) -> Outcome {
        require_root(io.process)?;
        if !self.events.borrow().is_empty() {
            subscription.post(READABLE);
        }
        self.watchers.subscribe(subscription);
        self.tells_watchers.set(self.watchers.has_subscriptions());
        Ok(size_of::<Event>())
    }
}
