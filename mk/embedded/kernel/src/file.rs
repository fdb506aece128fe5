//! Open files, and waiting for them.

use alloc::boxed::Box;
use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use syscall::{CallFlags, EAGAIN, EBADF, EINVAL, ENOTDIR, EOPNOTSUPP, Error, EventFlags, O_NONBLOCK};

use crate::memory::Buffer;
use crate::process::{Process, State, scheduler};
use crate::scheme::event::{Event, Queue};

pub(crate) const READABLE: usize = EventFlags::EVENT_READ.bits();
pub(crate) const WRITABLE: usize = EventFlags::EVENT_WRITE.bits();

/// Why a system call has no result: an errno, or that it is blocked. It is a bare word so that an
/// [`Outcome`] travels in registers.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(crate) struct NoResult(usize);

pub(crate) type Outcome = Result<usize, NoResult>;

impl NoResult {
    /// Not yet: the process's state says what it waits for.
    pub(crate) const BLOCKED: Self = Self(0);

    pub(crate) fn error(self) -> Error {
        Error::new(self.0 as i32)
    }
}

impl From<Error> for NoResult {
    fn from(error: Error) -> Self {
        Self(error.errno as usize)
    }
}

pub(crate) fn fail<T>(errno: i32) -> Result<T, NoResult> {
    Err(Error::new(errno).into())
}

/// An open file, shared by the descriptors that were copied from one open.
pub(crate) struct Description {
    pub(crate) file: Box<dyn File>,
    pub(crate) flags: Cell<usize>,
}

impl Description {
    pub(crate) fn new(file: impl File + 'static, flags: usize) -> Rc<Self> {
        Rc::new(Self { file: Box::new(file), flags: Cell::new(flags) })
    }
}

/// Who makes a request, and through what.
#[derive(Clone, Copy)]
pub(crate) struct Io<'a> {
    pub(crate) process: &'a Rc<Process>,
    pub(crate) description: &'a Rc<Description>,
}

impl Io<'_> {
    #[inline]
    pub(crate) fn may_block(self) -> bool {
        self.description.flags.get() & O_NONBLOCK == 0
    }

    /// Has the request made again when `watchers` are notified, unless the file is non-blocking.
    #[inline]
    pub(crate) fn wait_for(self, watchers: &Watchers) -> Outcome {
        if self.may_block() { Err(watchers.sleep(self.process)) } else { fail(EAGAIN) }
    }
}

/// What a kind of file can do. Closing is dropping.
#[expect(unused_variables, reason = "the defaults ignore their arguments")]
pub(crate) trait File {
    fn open_at(&self, io: Io<'_>, path: &str, flags: usize) -> Outcome {
        fail(ENOTDIR)
    }

    fn dup(&self, io: Io<'_>, name: Buffer) -> Outcome {
        fail(EINVAL)
    }

    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        fail(EBADF)
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        fail(EBADF)
    }

    fn sync(&self, io: Io<'_>) -> Outcome {
        Ok(0)
    }

    fn path(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        fail(EOPNOTSUPP)
    }

    fn call(&self, io: Io<'_>, payload: Buffer, flags: CallFlags, metadata: [u64; 3]) -> Outcome {
        fail(EOPNOTSUPP)
    }

    /// Takes a descriptor that the process has given up.
    fn send(&self, io: Io<'_>, sent: Rc<Description>, argument: u64) -> Outcome {
        fail(EOPNOTSUPP)
    }

    /// The address of `place` counts only with `MAP_FIXED`.
    fn map(&self, io: Io<'_>, offset: usize, place: Buffer, flags: usize) -> Outcome {
        fail(EOPNOTSUPP)
    }

    /// A dying process had `length` bytes of the file mapped.
    fn unmap_at_death(&self, io: Io<'_>, length: usize) {}

    /// Who is told when the file changes, and which of [`READABLE`] and [`WRITABLE`] it is now.
    fn readiness(&self) -> Option<(&Watchers, usize)> {
        None
    }

    /// Returns the size of an event once the subscription stands.
    fn subscribe(&self, io: Io<'_>, subscription: Subscription) -> Outcome {
        let (watchers, ready) = self.readiness().ok_or(Error::new(EBADF))?;
        subscription.post(ready);
        watchers.subscribe(subscription);
        Ok(size_of::<Event>())
    }
}

/// An event queue's interest in a file. It lapses with either.
#[derive(Clone)]
pub(crate) struct Subscription {
    pub(crate) queue: Weak<Queue>,
    pub(crate) description: Weak<Description>,
    pub(crate) event: Event,
    /// Tells apart the handles of a scheme that share one [`Watchers`].
    pub(crate) handle: usize,
}

impl Subscription {
    #[inline(always)]
    pub(crate) fn post(&self, flags: usize) {
        let flags = flags & self.event.flags;
        if flags != 0
            && self.description.strong_count() > 0
            && let Some(queue) = self.queue.upgrade()
        {
            queue.post(Event { flags, ..self.event });
        }
    }
}

/// The processes and event queues that wait for something to change.
#[derive(Default)]
pub(crate) struct Watchers {
    sleepers: RefCell<Vec<Rc<Process>>>,
    subscriptions: RefCell<Vec<Subscription>>,
}

impl Watchers {
    pub(crate) const fn new() -> Self {
        Self { sleepers: RefCell::new(Vec::new()), subscriptions: RefCell::new(Vec::new()) }
    }

    #[inline]
    pub(crate) fn sleep(&self, process: &Rc<Process>) -> NoResult {
        process.state.set(State::Sleeping);
        let mut sleepers = self.sleepers.borrow_mut();
        // Those that were killed in their sleep would pile up on a file that never changes.
        sleepers.retain(|sleeper| !sleeper.is_dead());
        sleepers.push(process.clone());
        NoResult::BLOCKED
    }

    /// Replaces the queue's earlier subscription to the same descriptor; one without flags just removes it.
    pub(crate) fn subscribe(&self, new: Subscription) {
        let mut subscriptions = self.subscriptions.borrow_mut();
        subscriptions.retain(|old| {
            let is_replaced = old.queue.ptr_eq(&new.queue) && old.event.descriptor == new.event.descriptor;
            !is_replaced && old.queue.strong_count() > 0 && old.description.strong_count() > 0
        });
        subscriptions.extend(Some(new).filter(|new| new.event.flags != 0));
    }

    pub(crate) fn has_subscriptions(&self) -> bool {
        !self.subscriptions.borrow().is_empty()
    }

    #[inline(never)]
    fn wake_sleepers(&self) {
        self.sleepers.borrow_mut().drain(..).for_each(scheduler::wake);
    }

    #[inline(always)]
    pub(crate) fn notify(&self, flags: usize) {
        if !self.sleepers.borrow().is_empty() {
            self.wake_sleepers();
        }
        self.notify_handle(0, flags);
    }

    #[inline(always)]
    pub(crate) fn notify_handle(&self, handle: usize, flags: usize) {
        for subscription in
            self.subscriptions.borrow_mut().iter().filter(|subscription| subscription.handle == handle)
        {
            subscription.post(flags);
        }
    }
}
