//! All that is kept ready for a stop, and the stop itself.

use core::arch::asm;
use core::cell::{Cell, UnsafeCell};
use core::fmt::{self, Write};

use super::heads::Heads;
use super::mapping::MappedBus;
use super::{Com1, IoPorts, Mapping, State};
use crate::serial::Printer;
use crate::window::Visible;
use crate::{Descriptor, Kernel, Report, STACK_BYTES, Stop, Storage, run_with_serial, write_backtrace};

/// The panic with which the log, the symbols and all heads but the first are left alone. Any later one gives up.
const LAST_TRY: usize = 3;

// SAFETY: a stop runs in ring 0. It uses the i8042, the UART, pvpanic and the ports that a valid descriptor names.
const PORTS: IoPorts = unsafe { IoPorts::new() };

#[repr(align(16))]
struct Stack {
    _bytes: [u8; STACK_BYTES],
}

/// The memory of the polled console: its stack, its cells, the report and the table of heads.
///
/// It takes about a megabyte. A new one is all zero bytes, so it may be a static in `.bss`, or zeroed memory
/// that the kernel sets aside at boot.
pub struct Standby {
    // A stop that is itself stopped by a panic never goes on, so each of these has one user at a time.
    stack: UnsafeCell<Stack>,
    storage: UnsafeCell<Storage>,
    report: UnsafeCell<Report>,
    state: Cell<State>,
    panics: Cell<usize>,
    heads: Heads,
}

// SAFETY: every method is unsafe, and its caller keeps the other processors out.
unsafe impl Sync for Standby {}

impl Standby {
    pub const fn new() -> Standby {
        Standby {
            stack: UnsafeCell::new(Stack { _bytes: [0; STACK_BYTES] }),
            storage: UnsafeCell::new(Storage::new()),
            report: UnsafeCell::new(Report::new()),
            state: Cell::new(State::ZERO),
            panics: Cell::new(0),
            heads: Heads::new(),
        }
    }

    /// Whether any display has been registered.
    ///
    /// # Safety
    ///
    /// No other processor is registering one.
    pub unsafe fn has_head(&self) -> bool {
        self.heads.iter().next().is_some()
    }

    /// Makes `descriptor` the way to draw on its head, in place of the last.
    ///
    /// # Safety
    ///
    /// [`Descriptor::validate`] has passed it, and its regions are mapped at `mapping` whenever the kernel stops.
    /// No other registration runs meanwhile.
    pub unsafe fn register(&self, descriptor: Descriptor, mapping: Mapping) {
        // SAFETY: the heads are in use only during a stop, when no other code runs.
        unsafe { self.heads.set(descriptor, mapping) }
    }

    /// Shows a panic on the serial port and every head, and runs the monitor.
    ///
    /// The panic handler calls this also for a panic inside it, which is shown below the first. Each further one
    /// is met with less, in case what was tried last is what failed. At the fourth this returns, and the kernel
    /// should halt.
    ///
    /// # Safety
    ///
    /// Interrupts are off, and every other processor is stopped. The code that was running never goes on.
    pub unsafe fn panic<K: Kernel + Default>(&self, state: State, message: fmt::Arguments) {
        let count = self.panics.get() + 1;
        self.panics.set(count);
        // SAFETY: by this function's contract nothing else uses the report or the stack.
        unsafe {
            match count {
                1 => self.record(&K::default(), state, message),
                2 => (*self.report.get()).set_second_message(message),
                _ => {}
            }
            if count <= LAST_TRY {
                self.on_own_stack(Self::show::<K>);
            }
        }
        PORTS.tell_hypervisor_of_panic();
    }

    /// Runs the monitor until it is left. The displays' driver then has to restore them.
    ///
    /// # Safety
    ///
    /// Interrupts are off, and every other processor is stopped until this returns. No stop is under way.
    pub unsafe fn monitor<K: Kernel + Default>(&self, state: State, reason: fmt::Arguments) {
        // SAFETY: by this function's contract nothing else uses the report or the stack.
        unsafe {
            self.record(&K::default(), state, reason);
            self.on_own_stack(Self::show::<K>);
        }
    }

    /// # Safety
    ///
    /// Nothing else uses the report.
    unsafe fn record(&self, kernel: &dyn Kernel, state: State, message: fmt::Arguments) {
        // SAFETY: by this function's contract.
        let report = unsafe { &mut *self.report.get() };
        self.state.set(state);
        report.set_backtrace(state.backtrace(kernel));
        report.set_message(message);
    }

    /// The kernel's stack may be small, or the thing that ran out.
    ///
    /// # Safety
    ///
    /// Whatever was on our stack never goes on, and `function` may be called now.
    unsafe fn on_own_stack(&self, function: unsafe extern "C" fn(&Standby)) {
        // SAFETY: `r12`, which a call keeps, holds the way back.
        unsafe {
            asm!(
                "mov r12, rsp",
                "mov rsp, rsi",
                "call rdx",
                "mov rsp, r12",
                in("rdi") self,
                in("rsi") self.stack.get().add(1),
                in("rdx") function,
                out("r12") _,
                clobber_abi("C"),
            );
        }
    }

    /// # Safety
    ///
    /// Nothing else uses the storage or changes the report.
    unsafe extern "C" fn show<K: Kernel + Default>(&self) {
        // SAFETY: by this function's contract.
        let (storage, report) = unsafe { (&mut *self.storage.get(), &*self.report.get()) };
        let stop = if self.panics.get() == 0 { Stop::Monitor } else { Stop::Panic };
        let is_trusted = self.panics.get() < LAST_TRY;
        let mut kernel = Stopped { kernel: K::default(), stop, state: self.state.get(), is_trusted };
        let mut serial = Com1::new(PORTS);
        _ = announce(&kernel, report, stop, &mut Visible(Printer(&mut serial)));

        let heads = self.heads.iter().map(|(descriptor, mapping)| (descriptor, MappedBus(*mapping, PORTS)));
        let heads = heads.take(if is_trusted { usize::MAX } else { 1 });
        run_with_serial(storage, report, stop, &mut kernel, heads, PORTS, &mut serial);
    }
}

impl Default for Standby {
    fn default() -> Standby {
        Standby::new()
    }
}

/// What the serial port is told first. The log is left as it was, so that the page has room for what came before.
fn announce(kernel: &dyn Kernel, report: &Report, stop: Stop, out: &mut dyn Write) -> fmt::Result {
    match stop {
        Stop::Monitor => write!(out, "\nmonitor: {}", report.message()),
        Stop::Panic => {
            out.write_str("\npanic: ")?;
            report.write_cause(out)?;
            write_backtrace(kernel, report.backtrace(), out)
        }
    }
}

/// The kernel, with what is known here of its stop.
struct Stopped<K> {
    kernel: K,
    stop: Stop,
    state: State,
    /// False once showing a panic has itself failed.
    is_trusted: bool,
}

impl<K: Kernel> Kernel for Stopped<K> {
    fn log(&self) -> [&[u8]; 2] {
        if self.is_trusted { self.kernel.log() } else { [&[], &[]] }
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        self.kernel.processes(out)
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "kernel")?;
        self.state.write(out)?;
        self.kernel.registers(out)
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        if self.is_trusted { self.kernel.symbol(address) } else { None }
    }

    fn write_name(&self, name: &str, out: &mut dyn Write) -> fmt::Result {
        self.kernel.write_name(name, out)
    }

    fn shown(&mut self) {
        self.kernel.shown();
        if self.stop == Stop::Panic {
            PORTS.tell_hypervisor_of_panic();
        }
    }

    fn reboot(&mut self) {
        self.kernel.reboot();
    }
}
