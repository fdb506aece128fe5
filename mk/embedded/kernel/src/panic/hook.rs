//! What the polled console asks of this kernel.

use core::fmt::{self, Write};
use core::ops::Range;

use polled::Kernel;
use polled::x86::{self, IoPorts};

use crate::cpu::Registers;
use crate::log::RING;
use crate::memory::PAGE_SIZE;
use crate::process::{PROCESSES, scheduler};
use crate::scheme::initfs;

unsafe extern "C" {
    static kernel_start: u8;
    static kernel_end: u8;
    static kernel_stack_guard: u8;
}

// SAFETY: this is ring 0. They are used for the i8042 and the serial port, and to reset the machine.
pub(crate) const PORTS: IoPorts = unsafe { IoPorts::new() };

#[derive(Default)]
pub(super) struct Stopped;

impl Kernel for Stopped {
    fn log(&self) -> [&[u8]; 2] {
        // SAFETY: whoever had borrowed the ring has stopped, and nothing logs until the console has gone.
        unsafe { &*RING.as_ptr() }.since(0).0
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
        let Some(process) = scheduler::running() else { return Ok(()) };
        writeln!(out, "{} (pid {})", process.name, process.pid)?;
        general(&process.registers()).write(out)
    }

    /// The launcher puts the kernel's symbols in the initfs.
    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        polled::find_symbol(str::from_utf8(initfs::find("boot/kernel.symbols")?).ok()?, address)
    }

    /// Every stack is a static, and so lies in the kernel's image.
    fn peek(&self, address: usize) -> Option<usize> {
        let image = &raw const kernel_start as usize..&raw const kernel_end as usize;
        let is_mapped = image.contains(&address) && !stack_guard().contains(&address);
        // SAFETY: the word is aligned and mapped.
        (is_mapped && address.is_multiple_of(8)).then(|| unsafe { (address as *const usize).read_volatile() })
    }

    fn reboot(&mut self) {
        PORTS.reset();
    }
}

pub(super) fn stack_guard() -> Range<usize> {
    let start = &raw const kernel_stack_guard as usize;
    start..start + PAGE_SIZE
}

pub(super) fn general(saved: &Registers) -> x86::Registers {
    macro_rules! copy {
        ($($name:ident)*) => { x86::Registers { $($name: saved.$name),* } };
    }
    copy!(rip rsp rbp rflags rax rbx rcx rdx rsi rdi r8 r9 r10 r11 r12 r13 r14 r15)
}
