//! Time and deadlines, from the HPET. There is no periodic tick: an idle machine sleeps.

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::cell::Cell;

use syscall::{ENOSPC, Error, Result};

use crate::file::{READABLE, Watchers};
use crate::global::{Global, Local, global};

pub(crate) const IRQ: usize = 0;
/// Where PCs have it. ACPI could say otherwise, but never does under QEMU.
const HPET: usize = 0xFED0_0000;
const PERIOD: usize = 0x04;
const CONFIGURATION: usize = 0x10;
const COUNTER: usize = 0xF0;
const TIMER_CONFIGURATION: usize = 0x100;
const TIMER_COMPARATOR: usize = 0x108;
/// How near a deadline may be and still be in the future once the comparator is written.
const MARGIN_NANOSECONDS: u64 = 20_000;
/// Each timer interrupt looks at them all.
const MAX_ALARMS_FOR_USERS: usize = 4096;

/// Nanoseconds per tick, times 2³².
static SCALE: Local<Cell<u64>> = Local(Cell::new(0));
static FIRST_CYCLE: Local<Cell<u64>> = Local(Cell::new(0));
static ARMED: Local<Cell<u64>> = Local(Cell::new(u64::MAX));
static ALARMS: Global<Vec<(u64, Weak<Watchers>)>> = global(Vec::new());

fn read(register: usize) -> u32 {
    // SAFETY: the boot code maps device memory where it lies.
    unsafe { ((HPET + register) as *const u32).read_volatile() }
}

fn write(register: usize, value: u32) {
    // SAFETY: as for reading.
    unsafe { ((HPET + register) as *mut u32).write_volatile(value) }
}

pub(crate) fn init() {
    const ENABLED_ON_IRQ_0: u32 = 0b11;
    const INTERRUPTS_ONCE: u32 = 0b100;
    let femtoseconds = u64::from(read(PERIOD));
    assert!((1..=100_000_000).contains(&femtoseconds), "this machine has no HPET");
    SCALE.set((femtoseconds << 32) / 1_000_000);
    write(TIMER_COMPARATOR + 4, 0x00FF_FFFF);
    write(TIMER_CONFIGURATION, INTERRUPTS_ONCE);
    write(CONFIGURATION, ENABLED_ON_IRQ_0);
    FIRST_CYCLE.set(cycles());
}

/// Nanoseconds since the kernel started.
pub(crate) fn now() -> u64 {
    loop {
        let (high, low) = (read(COUNTER + 4), read(COUNTER));
        // The high half can only have changed in between if the low one has just wrapped.
        if low > u32::MAX / 2 || read(COUNTER + 4) == high {
            return ((u128::from(u64::from(high) << 32 | u64::from(low)) * u128::from(SCALE.get())) >> 32)
                as u64;
        }
    }
}

/// The processor's own count, which is cheaper to read than the time.
#[inline]
pub(crate) fn cycles() -> u64 {
    // SAFETY: every x86-64 processor has the counter.
    unsafe { core::arch::x86_64::_rdtsc() }
}

/// Converts cycles to nanoseconds, at their average rate since boot.
pub(crate) fn nanoseconds(cycles_taken: u64) -> u64 {
    (u128::from(cycles_taken) * u128::from(now()) / u128::from(cycles() - FIRST_CYCLE.get())) as u64
}

/// Makes sure of a timer interrupt at `deadline` or before.
pub(crate) fn interrupt_by(deadline: u64) {
    if deadline >= ARMED.get() {
        return;
    }
    ARMED.set(deadline);
    let (mut target, mut margin) = (deadline, MARGIN_NANOSECONDS);
    loop {
        let ticks = ((u128::from(target.min(1 << 60)) << 32) / u128::from(SCALE.get())) as u64 + 1;
        write(TIMER_COMPARATOR, ticks as u32);
        write(TIMER_COMPARATOR + 4, (ticks >> 32) as u32);
        // A comparator that the counter has already passed need not fire.
        match now() {
            now if now < target => return,
            now => (target, margin) = (now + margin, 2 * margin),
        }
    }
}

/// Notifies `watchers` at `deadline`, if they are still there.
pub(crate) fn set_alarm(deadline: u64, watchers: &Rc<Watchers>, uid: u32) -> Result<()> {
    let mut alarms = ALARMS.borrow_mut();
    alarms.retain(|(_, watchers)| watchers.strong_count() > 0);
    if uid != 0 && alarms.len() >= MAX_ALARMS_FOR_USERS {
        return Err(Error::new(ENOSPC));
    }
    alarms.push((deadline, Rc::downgrade(watchers)));
    interrupt_by(deadline);
    Ok(())
}

/// Rings the alarms that are due, and returns the time.
pub(crate) fn interrupt() -> u64 {
    let now = now();
    ARMED.set(u64::MAX);
    let mut alarms = ALARMS.borrow_mut();
    for (_, watchers) in alarms.extract_if(.., |(deadline, _)| *deadline <= now) {
        watchers.upgrade().inspect(|watchers| watchers.notify(READABLE));
    }
    if let Some(deadline) = alarms.iter().map(|(deadline, _)| *deadline).min() {
        interrupt_by(deadline);
    }
    now
}
