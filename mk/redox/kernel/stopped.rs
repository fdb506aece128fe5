//! What the polled console asks of this kernel. Any lock may be held, so none is waited for.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicPtr, Ordering};
use core::{ptr, slice};

use object::NativeEndian as Endian;
use object::elf::{FileHeader64, SHT_SYMTAB, STT_FUNC};
use object::read::elf::{FileHeader, Sym};
use polled::Kernel;
use polled::x86::IoPorts;
use rmm::{PageMapper, TableKind, VirtualAddress};

use crate::context::{self, Context, Status};
use crate::log::{LOG, Log};
use crate::memory::{RmmA, RmmArch};
use crate::sync::CleanLockToken;

/// The log, past its lock.
static UNLOCKED_LOG: AtomicPtr<Option<Log>> = AtomicPtr::new(ptr::null_mut());

pub(super) fn find_log() {
    UNLOCKED_LOG.store(&raw mut *LOG.lock(), Ordering::Release);
}

fn token() -> CleanLockToken {
    // SAFETY: a token stands for the order in which locks are waited for, and these are only tried.
    unsafe { CleanLockToken::new() }
}

/// Names the processor and the program in which the kernel stopped.
pub(super) struct Place;

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "on processor {} of {}", crate::cpu_id().get(), crate::cpu_count())?;
        let Some(current) = context::try_current() else { return Ok(()) };
        let mut token = token();
        let Some(current) = current.try_read(token.token()) else { return Ok(()) };
        write!(out, ", in {} (pid {})", current.name, current.pid)
    }
}

#[derive(Default)]
pub(super) struct Stopped;

impl Kernel for Stopped {
    fn log(&self) -> [&[u8]; 2] {
        // SAFETY: every writer has stopped. One that stopped half way leaves the ring readable, as it never grows.
        match unsafe { UNLOCKED_LOG.load(Ordering::Acquire).as_ref() } {
            Some(Some(log)) => log.read().into(),
            _ => [&[], &[]],
        }
    }

    fn processes(&self, out: &mut dyn Write) -> fmt::Result {
        let mut token = token();
        let Some(mut list) = context::ALL_FOR_VISCONS.try_read(token.token()) else {
            return writeln!(out, "the kernel stopped while it was changing the list");
        };
        writeln!(out, "  PID   UID STATE    NAME")?;
        let (contexts, mut token) = list.token_split();
        contexts.iter().try_for_each(|context| match context.try_read(token.token()) {
            Some(context) => {
                writeln!(out, "{:5} {:5} {:8} {}", context.pid, context.euid, state(&context), context.name)
            }
            None => writeln!(out, "    ?     ? locked"),
        })
    }

    fn registers(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "{Place}")
    }

    fn symbol(&self, address: usize) -> Option<(&str, usize)> {
        let (header, file) = own_file();
        let table = header.sections(Endian, file).ok()?.symbols(Endian, file, SHT_SYMTAB).ok()?;
        table.iter().filter(|symbol| symbol.st_type() == STT_FUNC).find_map(|symbol| {
            let offset = (address as u64).checked_sub(symbol.st_value(Endian))?;
            let name = (offset < symbol.st_size(Endian)).then(|| symbol.name(Endian, table.strings()))?;
            Some((str::from_utf8(name.ok()?).ok()?, offset as usize))
        })
    }

    fn write_name(&self, name: &str, out: &mut dyn Write) -> fmt::Result {
        write!(out, "{:#}", rustc_demangle::demangle(name))
    }

    fn peek(&self, address: usize) -> Option<usize> {
        // SAFETY: the tables are only read, and nothing else runs.
        let tables = unsafe { PageMapper::<RmmA, ()>::current(TableKind::Kernel, ()) };
        let is_kernels = address >= RmmA::PHYS_OFFSET && address.is_multiple_of(8);
        let is_mapped = is_kernels && tables.translate(VirtualAddress::new(address)).is_some();
        // SAFETY: the word is aligned and mapped.
        is_mapped.then(|| unsafe { (address as *const usize).read_volatile() })
    }

    fn reboot(&mut self) {
        // SAFETY: this is ring 0, and the machine's life ends.
        unsafe {
            IoPorts::new().reset();
            crate::stop::emergency_reset();
        }
    }
}

fn state(context: &Context) -> &'static str {
    match context.status {
        _ if context.running => "running",
        Status::Runnable => "ready",
        Status::Dead { .. } => "dead",
        _ => "blocked",
    }
}

/// The boot loader maps the kernel's whole ELF file, which ends with the section headers.
fn own_file() -> (&'static FileHeader64<Endian>, &'static [u8]) {
    let start = crate::kernel_executable_offsets::KERNEL_OFFSET();
    // SAFETY: that file is mapped for good, and the parts that are read from it never change.
    unsafe {
        let header = &*(start as *const FileHeader64<Endian>);
        let table_bytes = usize::from(header.e_shnum(Endian)) * usize::from(header.e_shentsize(Endian));
        (header, slice::from_raw_parts(start as *const u8, header.e_shoff(Endian) as usize + table_bytes))
    }
}
