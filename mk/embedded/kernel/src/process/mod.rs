//! Processes: their descriptors, their parents, and their end.

mod loader;
pub(crate) mod scheduler;

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell, UnsafeCell};

pub(crate) use loader::{Start, spawn};
use syscall::{EBADF, ECHILD, EMFILE, Error, Result};

use crate::cpu::{Context, Registers};
use crate::file::{Description, File, Io, Outcome, READABLE, Watchers};
use crate::global::{Global, global};
use crate::memory::{Buffer, Space};

pub(crate) const INIT: usize = 1;
const MAX_DESCRIPTORS: usize = 1024;

/// Every process that has not been waited for, oldest first.
pub(crate) static PROCESSES: Global<Vec<Rc<Process>>> = global(Vec::new());

#[derive(Clone, Copy, Eq, PartialEq)]
pub(crate) enum State {
    /// Running, or in line to.
    Ready,
    /// In a system call that a server's reply, or an event, will finish.
    Calling,
    /// In a system call that is to be made again once something has changed.
    Sleeping,
    /// In line to make that call again.
    Woken,
    /// With its wait status.
    Dead(u32),
}

pub(crate) struct Process {
    context: UnsafeCell<Context>,
    pub(crate) pid: usize,
    pub(crate) name: String,
    pub(crate) uid: u32,
    pub(crate) parent: Cell<usize>,
    /// Its time on the processor, and the cycles since that was last asked for.
    nanoseconds: Cell<u64>,
    cycles: Cell<u64>,
    pub(crate) state: Cell<State>,
    stop: Cell<scheduler::Stop>,
    pub(crate) space: Space,
    files: RefCell<Vec<Option<Rc<Description>>>>,
    /// Whether it is in the null namespace.
    pub(crate) confined: Cell<bool>,
    pub(crate) has_ports: Cell<bool>,
    /// Whether requests that wait at its schemes fail when those are closed.
    pub(crate) fails_callers: Cell<bool>,
    child_deaths: Watchers,
    /// How many [`Lingering`]s there are for it.
    lingering: Cell<usize>,
}

/// Keeps a dead process from being waited for. On Redox a process is not gone until each server whose memory
/// it had mapped has answered, so a parent that is such a server must not block in a wait.
pub(crate) struct Lingering(Rc<Process>);

impl Lingering {
    pub(crate) fn new(process: &Rc<Process>) -> Self {
        process.lingering.update(|count| count + 1);
        Self(process.clone())
    }
}

impl Drop for Lingering {
    fn drop(&mut self) {
        self.0.lingering.update(|count| count - 1);
        self.0.tell_parent();
    }
}

impl Process {
    #[inline]
    pub(crate) fn registers(&self) -> Registers {
        // SAFETY: the context changes only on the way into the kernel and in `set_result`.
        unsafe { (*self.context.get()).registers }
    }

    #[inline]
    pub(crate) fn set_result(&self, result: Result<usize>) {
        // SAFETY: no reference into the context outlives a method of this type.
        unsafe { (*self.context.get()).registers.rax = Error::mux(result) };
    }

    #[inline]
    pub(crate) fn is_dead(&self) -> bool {
        matches!(self.state.get(), State::Dead(_))
    }

    /// For the process that is running.
    pub(crate) fn grant_ports(&self) {
        self.has_ports.set(true);
        crate::cpu::allow_ports(true);
    }

    /// In nanoseconds. It stands still while the process does, though the rate of cycles is only an estimate.
    pub(crate) fn processor_time(&self) -> u64 {
        self.nanoseconds.update(|time| time + crate::clock::nanoseconds(self.cycles.take()));
        self.nanoseconds.get()
    }

    pub(crate) fn state_name(&self) -> &'static str {
        match self.state.get() {
            State::Dead(_) => "dead",
            _ if self.stop.get() != scheduler::Stop::No => "stopped",
            State::Ready | State::Woken => "ready",
            State::Calling | State::Sleeping => "waiting",
        }
    }

    #[inline]
    pub(crate) fn file(&self, descriptor: usize) -> Result<Rc<Description>> {
        self.files.borrow_mut().get(descriptor).cloned().flatten().ok_or(Error::new(EBADF))
    }

    pub(crate) fn take_file(&self, descriptor: usize) -> Result<Rc<Description>> {
        self.files.borrow_mut().get_mut(descriptor).and_then(Option::take).ok_or(Error::new(EBADF))
    }

    /// Gives `description` the lowest free descriptor.
    pub(crate) fn add_file(&self, description: Rc<Description>) -> Result<usize> {
        let mut files = self.files.borrow_mut();
        let descriptor = files.iter().position(Option::is_none).unwrap_or(files.len());
        if descriptor == MAX_DESCRIPTORS {
            return Err(Error::new(EMFILE));
        }
        if descriptor == files.len() {
            files.push(None);
        }
        files[descriptor] = Some(description);
        Ok(descriptor)
    }

    /// Finishes an open.
    pub(crate) fn install(&self, file: impl File + 'static, flags: usize) -> Outcome {
        Ok(self.add_file(Description::new(file, flags))?)
    }

    /// The bytes of `buffer`, of which there may be `limit`.
    pub(crate) fn fetch(&self, buffer: Buffer, limit: usize) -> Result<Vec<u8>> {
        if buffer.length > limit {
            return Err(Error::new(syscall::E2BIG));
        }
        let mut bytes = alloc::vec![0; buffer.length];
        self.space.read(buffer.address, &mut bytes).map(|()| bytes)
    }

    /// Writes as much of `bytes` as `buffer` takes, and returns how much that is.
    #[inline(always)]
    pub(crate) fn deliver(&self, buffer: Buffer, bytes: &[u8]) -> Result<usize> {
        let count = bytes.len().min(buffer.length);
        self.space.write(buffer.address, &bytes[..count]).map(|()| count)
    }

    pub(crate) fn exit(self: &Rc<Self>, code: u8) {
        self.end(u32::from(code) << 8);
    }

    pub(crate) fn kill(self: &Rc<Self>, signal: usize) {
        self.end(signal as u32);
    }

    fn end(self: &Rc<Self>, status: u32) {
        assert!(self.pid != INIT, "init has died with wait status {status:#x}");
        if self.is_dead() {
            return;
        }
        crate::scheme::user::cancel_requests_of(self);
        for (description, length) in self.space.clear() {
            description.file.unmap_at_death(Io { process: self, description: &description }, length);
        }
        self.state.set(State::Dead(status));
        // Last first, so that what a process was given at its start is the last to report its end.
        self.files.take().into_iter().rev().for_each(drop);
        PROCESSES
            .borrow()
            .iter()
            .filter(|child| child.parent.get() == self.pid)
            .for_each(|child| child.parent.set(INIT));
        self.tell_parent();
    }

    /// And init, which may have been left a dead child.
    fn tell_parent(&self) {
        for process in PROCESSES.borrow().iter() {
            if [self.parent.get(), INIT].contains(&process.pid) {
                process.child_deaths.notify(READABLE);
            }
        }
    }

    /// Takes a dead child off the list: its id and its wait status, in the halves of one word.
    pub(crate) fn wait(self: &Rc<Self>, pid: Option<usize>, blocking: bool) -> Outcome {
        let mut processes = PROCESSES.borrow_mut();
        let is_awaited =
            |child: &Process| child.parent.get() == self.pid && pid.is_none_or(|pid| pid == child.pid);
        for (index, child) in processes.iter().enumerate().filter(|(_, child)| is_awaited(child)) {
            if let State::Dead(status) = child.state.get()
                && child.lingering.get() == 0
            {
                return Ok(processes.remove(index).pid << 32 | status as usize);
            }
        }
        match processes.iter().any(|child| is_awaited(child)) {
            false => Err(Error::new(ECHILD).into()),
            true if blocking => Err(self.child_deaths.sleep(self)),
            true => Ok(0),
        }
    }
}
