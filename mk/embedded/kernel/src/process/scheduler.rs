//! Who runs next. Processes that have just been woken go before those that were interrupted, so that a
//! chain of requests is not held up by a busy loop at every step. Each time slice promotes one of the
//! latter, so that neither kind starves.

use alloc::collections::VecDeque;
use alloc::rc::Rc;

use syscall::Result;

use super::{Process, State};
use crate::clock;
use crate::cpu::{self, Context};
use crate::global::{Global, global};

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
    /// The process that runs, or ran last. Its page tables are in use, so it must be kept.
    current: Option<Rc<Process>>,
    is_asleep: bool,
    woken: VecDeque<Rc<Process>>,
    interrupted: VecDeque<Rc<Process>>,
    slice_end: Option<u64>,
    /// The first cycle that no process has paid for.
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
    is_asleep: true,
    woken: VecDeque::new(),
    interrupted: VecDeque::new(),
    slice_end: None,
    since: 0,
    work: Work { cycles: 0, wakeups: 0 },
});

/// The process that has entered the kernel.
#[inline]
pub(crate) fn current() -> Rc<Process> {
    SCHEDULER.borrow_mut().current.clone().expect("a process was running")
}

/// The process that was running, if one was and that can be told. It is fit for the panic path.
pub(crate) fn running() -> Option<Rc<Process>> {
    SCHEDULER.try_borrow().ok().filter(|scheduler| !scheduler.is_asleep)?.current.clone()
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

/// An interrupt has ended the current process's turn, or the processor's sleep.
pub(crate) fn interrupted() {
    let scheduler = &mut *SCHEDULER.borrow_mut();
    if core::mem::take(&mut scheduler.is_asleep) {
        scheduler.since = clock::cycles();
        scheduler.work.wakeups += 1;
    } else {
        scheduler.interrupted.extend(scheduler.current.clone());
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

/// The context to resume after an interrupt, or null to sleep. Only an interrupt ends a sleep, so a time
/// slice that starts here runs whenever a process does.
pub(crate) fn after_interrupt() -> *mut Context {
    let context = next();
    let slice_end = &mut SCHEDULER.borrow_mut().slice_end;
    if !context.is_null() && slice_end.is_none() {
        clock::interrupt_by(*slice_end.insert(clock::now() + SLICE_NANOSECONDS));
    }
    context
}

/// The context to resume after the current process's system call or exception, or null to sleep.
#[inline(always)]
pub(crate) fn after_request(process: Rc<Process>) -> *mut Context {
    if may_run(&process) {
        return process.context.get();
    }
    drop(process);
    next()
}

/// Whether a process that is in no queue can run. If only a stop prevents it, it is parked.
#[inline(always)]
fn may_run(process: &Process) -> bool {
    let is_ready = process.state.get() == State::Ready;
    if is_ready && process.stop.get() != Stop::No {
        process.stop.set(Stop::Parked);
        return false;
    }
    is_ready
}

#[inline(never)]
fn next() -> *mut Context {
    loop {
        let mut scheduler = SCHEDULER.borrow_mut();
        let Some(process) = scheduler.woken.pop_front().or_else(|| scheduler.interrupted.pop_front()) else {
            return scheduler.sleep();
        };
        if may_run(&process) {
            return scheduler.dispatch(process);
        }
        drop(scheduler);
        if process.state.get() == State::Woken {
            retry(process);
        }
    }
}

/// Has a woken process make its system call again, and puts it first in line if that finishes.
#[cold]
fn retry(process: Rc<Process>) {
    if process.stop.get() != Stop::No {
        return process.stop.set(Stop::Parked);
    }
    process.state.set(State::Ready);
    crate::syscall::attempt(&process);
    if process.state.get() == State::Ready {
        SCHEDULER.borrow_mut().woken.push_front(process);
    }
}

impl Scheduler {
    #[inline(always)]
    fn dispatch(&mut self, process: Rc<Process>) -> *mut Context {
        self.charge();
        if self.current.as_ref().is_none_or(|current| !Rc::ptr_eq(current, &process)) {
            process.space.activate();
            cpu::allow_ports(process.has_ports.get());
        }
        self.current.insert(process).context.get()
    }

    /// The process that ran last pays for the cycles since, and so for an interrupt that follows a sleep.
    #[inline(always)]
    fn charge(&mut self) {
        let now = clock::cycles();
        let cycles = now - core::mem::replace(&mut self.since, now);
        self.work.cycles += cycles;
        self.current.iter().for_each(|process| process.cycles.update(|total| total + cycles));
    }

    #[cold]
    fn sleep(&mut self) -> *mut Context {
        self.charge();
        self.is_asleep = true;
        core::ptr::null_mut()
    }
}
