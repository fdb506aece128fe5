//! Who runs next. Processes that have just been woken go before those that were interrupted, so that a
//! chain of requests is not held up by a busy loop at every step. Each time slice promotes one of the
//! latter, so that neither kind starves.

use alloc::collections::VecDeque;
use alloc::rc::Rc;

use syscall::Result;

use super::{Process, State};
use crate::cpu::{self, Context};
use crate::global::{Global, global};
use crate::{clock, memory};

const SLICE_NANOSECONDS: u64 = 10_000_000;

#[derive(Clone, Copy, Default, Eq, PartialEq)]
pub(super) enum Stop {
    #[default]
    No,
    /// It will be passed over when its turn comes.
    Asked,
    /// It has been, and is in no queue.
    Parked,
}

struct Scheduler {
    /// `None` while the processor sleeps, and after an interrupt.
    current: Option<Rc<Process>>,
    woken: VecDeque<Rc<Process>>,
    interrupted: VecDeque<Rc<Process>>,
    /// The process whose page tables are in use; 0 for the kernel's.
    mapped: usize,
    slice_end: Option<u64>,
    /// The process that pays for the cycles from `since` on; `None` while the processor sleeps.
    charged: Option<Rc<Process>>,
    since: u64,
    work: Work,
}

/// What the processor has done since boot.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    pub(crate) cycles: u64,
    pub(crate) wakeups: u64,
}

static SCHEDULER: Global<Scheduler> = global(Scheduler {
    current: None,
    woken: VecDeque::new(),
    interrupted: VecDeque::new(),
    mapped: 0,
    slice_end: None,
    charged: None,
    since: 0,
    work: Work { cycles: 0, wakeups: 0 },
});

/// The process that has entered the kernel.
#[inline]
pub(crate) fn current() -> Rc<Process> {
    SCHEDULER.borrow().current.clone().expect("a process was running")
}

/// The process that was running, if one was and that can be told. It is fit for the panic path.
pub(crate) fn running() -> Option<Rc<Process>> {
    SCHEDULER.try_borrow().ok()?.current.clone()
}

pub(crate) fn work() -> Work {
    SCHEDULER.borrow().work
}

#[inline]
pub(super) fn enqueue(process: Rc<Process>) {
    SCHEDULER.borrow_mut().woken.push_back(process);
}

/// Has a sleeping process try its system call again.
#[inline]
pub(crate) fn wake(process: Rc<Process>) {
    if process.state.get() == State::Sleeping {
        process.state.set(State::Woken);
        enqueue(process);
    }
}

/// Finishes the system call of a process that waits for a reply.
#[inline]
pub(crate) fn finish(process: Rc<Process>, result: Result<usize>) {
    if process.state.get() == State::Calling {
        process.set_result(result);
        process.state.set(State::Ready);
        enqueue(process);
    }
}

pub(crate) fn stop(process: &Process) {
    if process.stop.get() == Stop::No {
        process.stop.set(Stop::Asked);
    }
}

pub(crate) fn resume(process: Rc<Process>) {
    if process.stop.take() == Stop::Parked {
        enqueue(process);
    }
}

/// Lets go of the page tables of a process that has died.
pub(super) fn forget(process: &Process) {
    let mut scheduler = SCHEDULER.borrow_mut();
    if scheduler.mapped == process.pid {
        memory::use_kernel_tables();
        scheduler.mapped = 0;
    }
}

/// An interrupt has ended the current process's turn, or the processor's sleep.
pub(crate) fn interrupted() {
    let scheduler = &mut *SCHEDULER.borrow_mut();
    scheduler.interrupted.extend(scheduler.current.take());
    if scheduler.charged.is_none() {
        scheduler.since = clock::cycles();
        scheduler.work.wakeups += 1;
    }
}

/// The timer has interrupted.
pub(crate) fn tick(now: u64) {
    let scheduler = &mut *SCHEDULER.borrow_mut();
    match scheduler.slice_end {
        Some(end) if now < end => clock::interrupt_by(end),
        _ => {
            scheduler.slice_end = None;
            scheduler.woken.extend(scheduler.interrupted.pop_front());
        }
    }
}

/// The context to resume, or null to sleep. A woken process first makes its system call again.
#[inline]
pub(crate) fn next() -> *mut Context {
    loop {
        let mut scheduler = SCHEDULER.borrow_mut();
        let Some(process) = scheduler.choose() else { return scheduler.sleep() };
        if process.state.get() == State::Ready {
            return scheduler.dispatch(process);
        }
        process.state.set(State::Ready);
        scheduler.current = Some(process.clone());
        drop(scheduler);
        crate::syscall::attempt(&process);
    }
}

impl Scheduler {
    #[inline]
    fn choose(&mut self) -> Option<Rc<Process>> {
        loop {
            let process = self
                .current
                .take()
                .or_else(|| self.woken.pop_front())
                .or_else(|| self.interrupted.pop_front())?;
            match (process.state.get(), process.stop.get()) {
                (State::Ready | State::Woken, Stop::No) => return Some(process),
                (State::Ready | State::Woken, _) => process.stop.set(Stop::Parked),
                _ => {}
            }
        }
    }

    #[inline]
    fn dispatch(&mut self, process: Rc<Process>) -> *mut Context {
        if self.charged.as_ref().is_none_or(|charged| !Rc::ptr_eq(charged, &process)) {
            self.charge(Some(process.clone()));
            if core::mem::replace(&mut self.mapped, process.pid) != process.pid {
                process.space.borrow().activate();
            }
        }
        cpu::allow_ports(process.has_ports.get());
        if self.slice_end.is_none() && !(self.woken.is_empty() && self.interrupted.is_empty()) {
            self.start_slice();
        }
        self.current.insert(process).context.get()
    }

    /// Closes the account of the process that has run. The first to run after a sleep pays for the interrupt.
    #[inline]
    fn charge(&mut self, next: Option<Rc<Process>>) {
        let now = clock::cycles();
        let cycles = now - core::mem::replace(&mut self.since, now);
        self.work.cycles += cycles;
        if let Some(process) = self.charged.as_ref().or(next.as_ref()) {
            process.cycles.update(|total| total + cycles);
        }
        self.charged = next;
    }

    #[cold]
    fn start_slice(&mut self) {
        clock::interrupt_by(*self.slice_end.insert(clock::now() + SLICE_NANOSECONDS));
    }

    #[cold]
    fn sleep(&mut self) -> *mut Context {
        self.charge(None);
        core::ptr::null_mut()
    }
}
