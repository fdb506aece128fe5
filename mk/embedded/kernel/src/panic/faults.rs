//! `/scheme/sys/fault`: panics in the states that are hardest to show, so that each can be tried.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::arch::asm;
use core::cell::Cell;
use core::fmt;
use core::hint::black_box;

use syscall::EINVAL;

use crate::clock;
use crate::file::{Outcome, fail};
use crate::global::{Global, Local, global};
use crate::memory::heap::HEAP;
use crate::process::{PROCESSES, scheduler};

/// How often the timer looks for the process in which it is to panic.
const SAMPLE_NANOSECONDS: u64 = 200_000;

/// The name of that process; empty for any or none.
static IN_INTERRUPT: Global<Option<String>> = global(None);
static HAS_REGISTERED: Local<Cell<bool>> = Local(Cell::new(false));
static AT_REGISTRATION: Local<Cell<bool>> = Local(Cell::new(false));

/// Provokes the fault that `KERNEL_FAULT` in the boot environment names, before any process runs.
pub(crate) fn at_boot(environment: &str) {
    if let Some(fault) = environment.lines().find_map(|line| line.strip_prefix("KERNEL_FAULT="))
        && provoke(fault).is_err()
    {
        log!("KERNEL_FAULT: there is no fault called {fault}");
    }
}

pub(crate) fn provoke(fault: &str) -> Outcome {
    match fault.split_once(' ').unwrap_or((fault, "")) {
        ("heap", "") => exhaust_heap(),
        ("lock", "") => {
            let _held = (HEAP.lock(), PROCESSES.borrow_mut());
            panic!("provoked with the heap's lock held");
        }
        // SAFETY: the first page is never mapped, so this does not return.
        ("page", "") => unsafe { asm!("mov {0}, [{0}]", inout(reg) 8usize => _) },
        ("stack", "") => _ = recurse(0),
        ("nested", "") => panic!("provoked with a message that fails{Failing}"),
        ("interrupt", name) => {
            IN_INTERRUPT.replace(Some(name.into()));
            clock::interrupt_by(clock::now() + SAMPLE_NANOSECONDS);
        }
        ("mode", "") => AT_REGISTRATION.set(true),
        _ => return fail(EINVAL),
    }
    Ok(0)
}

/// Called at each interrupt, while the process that it stopped is still current. Says when to be called next.
#[inline]
pub(crate) fn in_interrupt() -> Option<u64> {
    let name = IN_INTERRUPT.borrow();
    let name = name.as_deref()?;
    match scheduler::running() {
        Some(process) if process.name == name => panic!("provoked in an interrupt of {name}"),
        _ if name.is_empty() => panic!("provoked in an interrupt"),
        _ => Some(clock::now() + SAMPLE_NANOSECONDS),
    }
}

/// Called before a descriptor is taken. From the second on, the adapter is then already in its new mode.
pub(super) fn at_registration() {
    let is_first = !HAS_REGISTERED.replace(true);
    assert!(is_first || !AT_REGISTRATION.get(), "provoked in the middle of a mode change");
}

fn exhaust_heap() -> ! {
    for size in (0..24).rev().map(|bits| 1 << bits) {
        let mut block = Vec::<u8>::new();
        while block.try_reserve_exact(size).is_ok() {
            black_box(core::mem::take(&mut block).leak());
        }
    }
    loop {
        black_box(Box::leak(Box::new(0u64)));
    }
}

#[inline(never)]
fn recurse(depth: usize) -> usize {
    if black_box(depth) == usize::MAX { 0 } else { black_box(recurse(depth + 1)) }
}

struct Failing;

impl fmt::Display for Failing {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        panic!("provoked inside the first")
    }
}
