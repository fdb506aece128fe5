//! What a driver needs: `/scheme/memory/physical`, and the thread's descriptor that grants I/O ports.

use syscall::{CallFlags, EINVAL, ENOENT, ProcSchemeVerb};

use super::require_root;
use crate::file::{File, Io, Outcome, fail};
use crate::memory::{Buffer, Caching};
use crate::process::Process;

struct Physical(Caching);

pub(super) fn open(process: &Process, path: &str, flags: usize) -> Outcome {
    let caching = match path {
        "physical" | "physical@wb" => Caching::WriteBack,
        "physical@wc" => Caching::WriteCombining,
        "physical@uc" | "physical@dev" => Caching::Uncached,
        _ => return fail(ENOENT),
    };
    require_root(process)?;
    process.install(Physical(caching), flags)
}

impl File for Physical {
    fn map(&self, io: Io<'_>, address: usize, place: Buffer, _: usize) -> Outcome {
        Ok(io.process.space.map_physical(address, place.length, self.0)?)
    }
}

pub(crate) struct Thread;

impl File for Thread {
    fn dup(&self, io: Io<'_>, name: Buffer) -> Outcome {
        if io.process.fetch(name, 32)? == b"open_via_dup" {
            io.process.install(Self, 0)
        } else {
            fail(EINVAL)
        }
    }

    fn call(&self, io: Io<'_>, _: Buffer, _: CallFlags, [verb, ..]: [u64; 3]) -> Outcome {
        if verb != ProcSchemeVerb::Iopl as u64 {
            return fail(EINVAL);
        }
        require_root(io.process).inspect(|_| io.process.grant_ports())
    }
}
