//! Starts a process from a static ELF executable in the initfs.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use elf::ElfBytes;
use elf::abi::{PF_W, PF_X, PT_LOAD};
use elf::endian::LittleEndian;
use elf::segment::ProgramHeader;
use syscall::{EAGAIN, ENOENT, ENOEXEC, ENOMEM, Error, Result};

use super::{PROCESSES, Process, State, scheduler};
use crate::cpu::Context;
use crate::file::{Description, Watchers};
use crate::global::Local;
use crate::memory::{Access, PAGE_SIZE, Space, frames};

const MAX_PROCESSES: usize = 256;
/// Root can still start this many more, to get rid of the others.
const PROCESSES_FOR_ROOT: usize = 32;

static LAST_PID: Local<Cell<usize>> = Local(Cell::new(0));

pub(crate) struct Start<'a> {
    pub(crate) path: &'a str,
    /// The name, the arguments and the environment, each ending in NUL.
    pub(crate) strings: &'a [u8],
    pub(crate) argument_count: usize,
    pub(crate) parent: usize,
    pub(crate) uid: u32,
}

pub(crate) fn spawn(start: &Start<'_>, files: Vec<Option<Rc<Description>>>) -> Result<usize> {
    if PROCESSES.borrow().len() >= MAX_PROCESSES - if start.uid == 0 { 0 } else { PROCESSES_FOR_ROOT } {
        return Err(Error::new(EAGAIN));
    }
    frames::admit(PAGE_SIZE, start.uid)?;
    let image = start.path.strip_prefix("/scheme/initfs/").and_then(crate::scheme::initfs::find);
    let space = Space::new()?;
    let entry = load(&space, image.ok_or(Error::new(ENOENT))?)?;

    let strings = Space::STACK_TOP - start.strings.len().next_multiple_of(16);
    if !(strings & !(PAGE_SIZE - 1)..Space::STACK_TOP).step_by(PAGE_SIZE).all(|page| space.grow_stack(page)) {
        return Err(Error::new(ENOMEM));
    }
    space.write(strings, start.strings)?;
    // As if a call had just pushed its return address.
    let context = Context::new(entry, strings - 8, [strings, start.strings.len(), start.argument_count]);

    LAST_PID.update(|pid| pid + 1);
    let process = Rc::new(Process {
        context: context.into(),
        pid: LAST_PID.get(),
        name: start.path.rsplit('/').next().unwrap_or_default().into(),
        uid: start.uid,
        parent: Cell::new(start.parent),
        nanoseconds: Cell::new(0),
        cycles: Cell::new(0),
        state: Cell::new(State::Ready),
        stop: Cell::default(),
        space,
        files: RefCell::new(files),
        confined: Cell::new(false),
        has_ports: Cell::new(false),
        fails_callers: Cell::new(false),
        child_deaths: Watchers::new(),
        lingering: Cell::new(0),
    });
    PROCESSES.borrow_mut().push(process.clone());
    scheduler::enqueue(process);
    Ok(LAST_PID.get())
}

/// Returns the entry point.
fn load(space: &Space, image: &'static [u8]) -> Result<usize> {
    let elf = ElfBytes::<LittleEndian>::minimal_parse(image).map_err(|_| Error::new(ENOEXEC))?;
    for segment in elf.segments().into_iter().flatten().filter(|segment| segment.p_type == PT_LOAD) {
        load_segment(space, &segment, elf.segment_data(&segment).map_err(|_| Error::new(ENOEXEC))?)?;
    }
    u32::try_from(elf.ehdr.e_entry).map(|entry| entry as usize).map_err(|_| Error::new(ENOEXEC))
}

/// What cannot be written is mapped where it lies in the initfs, fonts and all.
fn load_segment(space: &Space, segment: &ProgramHeader, contents: &'static [u8]) -> Result<()> {
    let (start, original) = (segment.p_vaddr as usize, contents.as_ptr() as usize);
    let (skipped, writable) = (start % PAGE_SIZE, segment.p_flags & PF_W != 0);
    let can_share = original % PAGE_SIZE == skipped && segment.p_memsz == segment.p_filesz;
    let access = match segment.p_flags & PF_X != 0 {
        _ if writable => Access::Write,
        _ if !can_share => return Err(Error::new(ENOEXEC)),
        true => Access::Execute,
        false => Access::Read,
    };
    for offset in (0..skipped.saturating_add(segment.p_memsz as usize)).step_by(PAGE_SIZE) {
        space.map_program_page(
            start - skipped + offset,
            access,
            (!writable).then(|| original - skipped + offset),
        )?;
    }
    if writable { space.write(start, contents) } else { Ok(()) }
}
