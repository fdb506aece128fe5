//! What the polled console asks of this kernel.

use core::fmt::{self, Write};

use polled::{Kernel, Ports, Stop};
use x86_64::instructions::port::Port;

use super::state::{self, State};
use crate::log::RING;
use crate::process::{PROCESSES, scheduler};

pub(super) struct Stopped {
    pub(super) stop: Stop,
    pub(super) state: Option<State>,
    /// False once showing a panic has itself failed: the log and the symbols are then left alone.
    pub(super) is_trusted: bool,
}

impl Kernel for Stopped {
    fn log(&self) -> [&[u8]; 2] {
        // SAFETY: whoever had borrowed the ring has stopped, and nothing logs until the console has gone.
        if self.is_trusted { unsafe { &*RING.as_ptr() }.since(0).0 } else { [&[], &[]] }
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        let Ok(processes) = PROCESSES.try_borrow() else {
            return writeln!(out, "the kernel stopped while it was changing the list");
        };
        let running = scheduler::running().map(|process| process.pid);
        writeln!(out, "  PID   UID STATE    RIP      NAME")?;
        processes.iter().try_for_each(|process| {
            let state = if running == Some(process.pid) { "running" } else { process.state_name() };
            let (pid, uid, rip) = (process.pid, process.uid, process.registers().rip);
            writeln!(out, "{pid:5} {uid:5} {state:8} {rip:08x} {}", process.name)
        })
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "kernel")?;
        self.state.map_or(Ok(()), |state| state.write(out))?;
        scheduler::running().map_or(Ok(()), |process| {
            writeln!(out, "{} (pid {})", process.name, process.pid)?;
            state::write_registers(&process.registers(), out)
        })
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        if self.is_trusted { state::symbol(address) } else { None }
    }

    fn shown(&mut self) {
        if self.stop == Stop::Panic {
            signal_panic();
        }
    }

    fn reboot(&mut self) {
        const RESET_CONTROL: (u16, u8) = (0xCF9, 0x06);
        const PULSE_RESET_LINE: (u16, u8) = (0x64, 0xFE);
        for (port, value) in [RESET_CONTROL, PULSE_RESET_LINE] {
            IoPorts.write(port, value);
        }
    }
}

/// Tells the hypervisor, through QEMU's pvpanic device.
pub(super) fn signal_panic() {
    IoPorts.write(0x505, 1);
}

pub(super) struct IoPorts;

impl Ports for IoPorts {
    fn read(&mut self, port: u16) -> u8 {
        // SAFETY: only the ports of the i8042 and of a display are read, which affect no memory.
        unsafe { Port::new(port).read() }
    }

    fn write(&mut self, port: u16, value: u8) {
        // SAFETY: as for reading; the others end the machine's life or only tell the hypervisor.
        unsafe { Port::new(port).write(value) }
    }
}
