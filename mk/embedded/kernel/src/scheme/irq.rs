//! `/scheme/irq/N`: a read gives the count of interrupts if there are new ones, and writing that count back
//! unmasks the line.

use core::cell::Cell;

use syscall::{EINVAL, ENOENT};

use super::require_root;
use crate::file::{File, Io, Outcome, READABLE, Watchers, fail};
use crate::global::Local;
use crate::interrupts::{KERNEL_IRQS, set_masked};
use crate::memory::Buffer;
use crate::process::Process;

const LINES: usize = 16;

static COUNTS: Local<[Cell<usize>; LINES]> = Local([const { Cell::new(0) }; LINES]);
static READERS: Local<[Watchers; LINES]> = Local([const { Watchers::new() }; LINES]);

struct Line {
    number: usize,
    acknowledged: Cell<usize>,
}

pub(crate) fn interrupt(line: usize) {
    set_masked(line, true);
    COUNTS[line].update(|count| count + 1);
    READERS[line].notify(READABLE);
}

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    require_root(process)?;
    let Some(number) = path.parse().ok().filter(|number| *number < LINES && !KERNEL_IRQS.contains(number))
    else {
        return fail(ENOENT);
    };
    set_masked(number, false);
    process.install(Line { number, acknowledged: COUNTS[number].clone() }, flags)
}

impl File for Line {
    fn read(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        match COUNTS[self.number].get() {
            count if count == self.acknowledged.get() => Ok(0),
            count => Ok(io.process.deliver(buffer, &count.to_ne_bytes())?),
        }
    }

    fn write(&self, io: Io<'_>, buffer: Buffer) -> Outcome {
        if buffer.length < size_of::<usize>() {
            return fail(EINVAL);
        }
        let count: usize = crate::syscall::fetch(io.process, buffer.address)?;
        if count != COUNTS[self.number].get() {
            return Ok(0);
        }
        self.acknowledged.set(count);
        set_masked(self.number, false);
        Ok(size_of::<usize>())
    }

    fn readiness(&self) -> Option<(&Watchers, usize)> {
        let is_pending = COUNTS[self.number].get() != self.acknowledged.get();
        Some((&READERS[self.number], if is_pending { READABLE } else { 0 }))
    }
}
