//! `/scheme/sys`: what the kernel knows, and the ways to stop it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use syscall::{EINVAL, ENOENT};
use x86_64::instructions::port::Port;

use super::{fixed, require_root};
use crate::boot::Boot;
use crate::clock;
use crate::file::{File, Io, Outcome, fail};
use crate::memory::{Buffer, PAGE_SIZE, frames, heap};
use crate::panic::{PORTS, faults, monitor};
use crate::process::{PROCESSES, Process, scheduler};

enum Kind {
    /// It is given the reader's user. Figures that move with each key are for root.
    Report(fn(u32) -> Vec<u8>),
    ReportForRoot(fn() -> Vec<u8>),
    /// For root; it is given what is written, trimmed.
    Command(fn(&str) -> Outcome),
}

const FILES: [(&str, Kind); 10] = [
    ("context", Kind::Report(processes)),
    ("env", Kind::Report(|_| Boot::get().map(Boot::environment).unwrap_or_default().into())),
    ("fault", Kind::Command(faults::provoke)),
    ("kstop", Kind::Command(stop)),
    ("log", Kind::Report(|_| crate::log::RING.borrow().since(0).0.concat())),
    ("memory", Kind::Report(memory)),
    ("monitor", Kind::Command(monitor::command)),
    ("panic", Kind::Command(|message| panic!("{message}"))),
    ("rights", Kind::Report(rights)),
    ("work", Kind::ReportForRoot(work)),
];

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    match FILES.iter().find(|(name, _)| *name == path) {
        Some((_, Kind::Report(report))) => fixed::open_file(process, report(process.uid), flags),
        Some((_, Kind::ReportForRoot(report))) => {
            require_root(process).and_then(|_| fixed::open_file(process, report(), flags))
        }
        Some((_, Kind::Command(command))) => {
            require_root(process).and_then(|_| process.install(Command(*command), flags))
        }
        None if path.is_empty() => {
            fixed::open_directory(process, FILES.map(|(name, _)| (name, false)), flags)
        }
        None => fail(ENOENT),
    }
}

struct Command(fn(&str) -> Outcome);

impl File for Command {
    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        self.0(String::from_utf8_lossy(&io.process.fetch(buffer, 16 * PAGE_SIZE)?).trim())
            .map(|_| buffer.length)
    }
}

/// A line for each living process, under headings; `TIME` is nanoseconds on the processor. A user sees
/// the state, memory and time only of their own.
fn processes(reader: u32) -> Vec<u8> {
    let mut lines = String::from("PID PPID UID STATE KIB TIME NAME\n");
    for process in PROCESSES.borrow().iter().filter(|process| !process.is_dead()) {
        let Process { pid, uid, name, .. } = &**process;
        let figures = if reader == 0 || reader == *uid {
            let kibibytes = process.space.resident_bytes() >> 10;
            format!("{} {kibibytes} {}", process.state_name(), process.processor_time())
        } else {
            "- 0 0".into()
        };
        lines += &format!("{pid} {} {uid} {figures} {name}\n", process.parent.get());
    }
    lines.into()
}

/// A line for each living process: whether it has given up its namespace, and may use I/O ports.
fn rights(_: u32) -> Vec<u8> {
    let mut lines = String::from("PID NAMESPACE PORTS NAME\n");
    for process in PROCESSES.borrow().iter().filter(|process| !process.is_dead()) {
        let namespace = if process.confined.get() { "null" } else { "full" };
        let ports = if process.has_ports.get() { "yes" } else { "no" };
        lines += &format!("{} {namespace} {ports} {}\n", process.pid, process.name);
    }
    lines.into()
}

/// In KiB.
fn memory(reader: u32) -> Vec<u8> {
    let usage = frames::usage();
    let mut lines = format!("total {}\nfree {}\n", usage.total >> 10, usage.free >> 10);
    if reader == 0 {
        lines += &format!("heap {}\n", heap::used_bytes() >> 10);
    }
    lines.into()
}

/// The nanoseconds that the processor has been awake, and how often it was woken.
fn work() -> Vec<u8> {
    let work = scheduler::work();
    format!("busy {}\nwakeups {}\n", clock::nanoseconds(work.cycles), work.wakeups).into()
}

fn stop(how: &str) -> Outcome {
    const SLEEP_IN_S5: u16 = 0x2000;
    match how {
        "shutdown" => {
            // The ACPI control register, where SeaBIOS and where OVMF put it.
            for port in [0x604, 0xB004] {
                // SAFETY: this ends the machine's life, and with it all that could go wrong.
                unsafe { Port::new(port).write(SLEEP_IN_S5) };
            }
        }
        "reset" => {
            log!("{}", mk_abi::REBOOT_MESSAGE);
            PORTS.reset();
        }
        _ => return fail(EINVAL),
    }
    loop {
        x86_64::instructions::hlt();
    }
}
