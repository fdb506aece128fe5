//! Stopping the other processors. They may be spinning with interrupts off, so only an NMI reaches them.

use core::hint::spin_loop;
use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::{AtomicU8, AtomicU32};

use crate::arch::device::local_apic::the_local_apic;
use crate::arch::interrupt;

const NOBODY: u32 = u32::MAX;
/// The interrupt command for an NMI to all processors but the sender.
const NMI_TO_OTHERS: u64 = 0xC_4400;
/// How often to look for a processor's answer. One that is stuck must not keep the page from showing.
const PATIENCE: usize = 50_000_000;

#[derive(Clone, Copy)]
pub(super) enum Hold {
    Released,
    ForNow,
    ForGood,
}

/// The processor that runs the stop.
static LEADER: AtomicU32 = AtomicU32::new(NOBODY);
static HOLD: AtomicU8 = AtomicU8::new(Hold::Released as u8);
/// How many processors are in `wait_if_stopped`.
static HELD: AtomicU32 = AtomicU32::new(0);

/// Turns interrupts off and stops the others. Of two that try at once, one wins and stops the other.
pub(super) fn stop_others(hold: Hold) {
    // SAFETY: the kernel's own code runs with interrupts off.
    unsafe { interrupt::disable() };
    let this = crate::cpu_id().get();
    let is_nested = LEADER.load(SeqCst) == this;
    while !is_nested && LEADER.compare_exchange(NOBODY, this, SeqCst, SeqCst).is_err() {
        spin_loop();
    }
    HOLD.store(hold as u8, SeqCst);
    let others = crate::cpu_count() - 1;
    if others > 0 && !is_nested {
        // SAFETY: with a second processor the local APIC has been set up, and it is this processor's own.
        unsafe { the_local_apic().set_icr(NMI_TO_OTHERS) };
        wait_until_held(others);
    }
}

pub(super) fn release_others() {
    HOLD.store(Hold::Released as u8, SeqCst);
    // An NMI of the next stop must not find a processor still in the handler of this one.
    wait_until_held(0);
    LEADER.store(NOBODY, SeqCst);
}

fn wait_until_held(count: u32) {
    _ = (0..PATIENCE).any(|_| HELD.load(SeqCst) == count);
}

/// Called first by the NMI handler. Says whether the NMI came during a stop, and has thus been dealt with.
pub(crate) fn wait_if_stopped() -> bool {
    match LEADER.load(SeqCst) {
        NOBODY => return false,
        leader if leader == crate::cpu_id().get() => return true,
        _ => {}
    }
    HELD.fetch_add(1, SeqCst);
    while HOLD.load(SeqCst) == Hold::ForNow as u8 {
        spin_loop();
    }
    if HOLD.load(SeqCst) == Hold::ForGood as u8 {
        halt();
    }
    HELD.fetch_sub(1, SeqCst);
    true
}

pub(super) fn halt() -> ! {
    loop {
        // SAFETY: interrupts are off, so this processor does nothing more.
        unsafe { interrupt::halt() };
    }
}
