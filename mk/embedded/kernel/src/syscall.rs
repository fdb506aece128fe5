//! System calls; [`Syscall`] lists their arguments.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use mk_abi::{SIGCONT, SIGSTOP, Spawn, Syscall, WNOHANG};
use syscall::{CallFlags, EINVAL, ENOSYS, EPERM, ESRCH, Error, O_ACCMODE, Result};
use zerocopy::{FromBytes, IntoBytes};

use crate::cpu::{Context, Registers};
use crate::file::{Io, NoResult, Outcome, fail};
use crate::memory::{Buffer, PAGE_SIZE, frames, heap};
use crate::process::{self, PROCESSES, Process, Start, scheduler};
use crate::scheme;

const READ: usize = Syscall::Read as usize;
const WRITE: usize = Syscall::Write as usize;
const SYNC: usize = Syscall::Sync as usize;
const CALL: usize = Syscall::Call as usize;
const CLOCK: usize = Syscall::Clock as usize;
const NONE: usize = usize::MAX;
const MAX_STRINGS_BYTES: usize = 1 << 20;

pub(crate) extern "C" fn enter() -> *mut Context {
    let process = scheduler::current();
    attempt(&process);
    scheduler::after_request(process)
}

/// Makes the call that the process's registers describe.
#[inline(always)]
pub(crate) fn attempt(process: &Rc<Process>) {
    let Registers { rax, rdi: descriptor, rsi: address, rdx: length, .. } = process.registers();
    let buffer = Buffer { address, length };
    // The calls that a frame makes come first, and the others are kept out of their way.
    let outcome = match rax {
        READ => with_file(process, descriptor, |io| io.description.file.read(io, buffer)),
        WRITE => with_file(process, descriptor, |io| io.description.file.write(io, buffer)),
        SYNC => with_file(process, descriptor, |io| io.description.file.sync(io)),
        CALL => call(process),
        CLOCK => Ok(crate::clock::now() as usize),
        _ => perform_rare(process),
    };
    match outcome {
        Err(NoResult::BLOCKED) => {}
        outcome => process.set_result(outcome.map_err(NoResult::error)),
    }
}

#[inline(never)]
fn call(process: &Rc<Process>) -> Outcome {
    let Registers { rdi: descriptor, rsi: address, rdx: length, r10: flags, r8: metadata, .. } =
        process.registers();
    let (payload, flags) = (Buffer { address, length }, CallFlags::from_bits_retain(flags));
    with_file(process, descriptor, |io| match fetch::<[u64; 3]>(process, metadata)? {
        [argument, ..] if flags.contains(CallFlags::FD | CallFlags::WRITE) => {
            send(io, payload, flags, argument)
        }
        metadata => io.description.file.call(io, payload, flags, metadata),
    })
}

#[inline(never)]
fn perform_rare(process: &Rc<Process>) -> Outcome {
    let Registers { rax, rdi: first, rsi: second, rdx: third, r10: fourth, r8: fifth, .. } =
        process.registers();
    let (leading, following) =
        (Buffer { address: first, length: second }, Buffer { address: second, length: third });
    let call = Syscall::from_number(rax).ok_or(Error::new(ENOSYS))?;
    if matches!(
        call,
        Syscall::Open | Syscall::OpenAt | Syscall::Dup | Syscall::Map | Syscall::Thread | Syscall::Spawn
    ) {
        heap::admit(process.uid)?;
    }
    match call {
        Syscall::Open => scheme::open(process, &text(process, leading)?, third),
        Syscall::OpenAt => with_file(process, first, |io| {
            io.description.file.open_at(io, &text(process, following)?, fourth)
        }),
        Syscall::Dup if following.length == 0 => Ok(process.add_file(process.file(first)?)?),
        Syscall::Dup => with_file(process, first, |io| io.description.file.dup(io, following)),
        Syscall::Close => Ok(process.take_file(first).map(|_| 0)?),
        Syscall::Path => with_file(process, first, |io| io.description.file.path(io, following)),
        Syscall::Fcntl => with_file(process, first, |io| control(io, second, third)),
        Syscall::Map if first == NONE => {
            Ok(frames::admit(third, process.uid).and_then(|()| process.space.map_zeroes(third))?)
        }
        Syscall::Map if !second.is_multiple_of(PAGE_SIZE) => fail(EINVAL),
        Syscall::Map => {
            // For its page tables.
            frames::admit(PAGE_SIZE, process.uid)?;
            let place = Buffer { address: fifth, length: third };
            with_file(process, first, |io| io.description.file.map(io, second, place, fourth))
        }
        Syscall::Unmap => Ok(process.space.unmap(leading).map(|()| 0)?),
        Syscall::Register => scheme::register(process, text(process, leading)?, process.file(third)?),
        Syscall::Confine => Ok(process.confined.replace(true).into()),
        Syscall::Thread => process.install(scheme::memory::Thread, 0),
        Syscall::Spawn => {
            spawn(process, leading, Buffer { address: third, length: fourth }, fetch(process, fifth)?)
        }
        Syscall::Exit => {
            process.exit(first as u8);
            Err(NoResult::BLOCKED)
        }
        Syscall::Wait => process.wait(Some(first).filter(|&pid| pid != NONE), second & WNOHANG == 0),
        Syscall::Kill => kill(process, first, second),
        Syscall::Pid => Ok(process.pid),
        Syscall::Uid => Ok(process.uid as usize),
        Syscall::Read | Syscall::Write | Syscall::Sync | Syscall::Call | Syscall::Clock => fail(ENOSYS),
    }
}

#[inline(always)]
fn with_file(process: &Rc<Process>, descriptor: usize, request: impl FnOnce(Io<'_>) -> Outcome) -> Outcome {
    request(Io { process, description: &process.file(descriptor)? })
}

/// A value in the process's memory.
#[inline(always)]
pub(crate) fn fetch<T: FromBytes + IntoBytes>(process: &Process, address: usize) -> Result<T> {
    let mut value = T::new_zeroed();
    process.space.read(address, value.as_mut_bytes()).map(|()| value)
}

fn text(process: &Process, buffer: Buffer) -> Result<String> {
    let bytes = process.fetch(buffer, PAGE_SIZE).map_err(|error| match error.errno {
        syscall::E2BIG => Error::new(syscall::ENAMETOOLONG),
        _ => error,
    })?;
    String::from_utf8(bytes).map_err(|_| Error::new(EINVAL))
}

#[cold]
fn send(io: Io<'_>, payload: Buffer, flags: CallFlags, argument: u64) -> Outcome {
    if payload.length != size_of::<usize>() {
        return fail(EINVAL);
    }
    let descriptor = fetch(io.process, payload.address)?;
    let keeps = flags.contains(CallFlags::FD_CLONE);
    let sent = if keeps { io.process.file(descriptor) } else { io.process.take_file(descriptor) }?;
    io.description.file.send(io, sent, argument)
}

fn control(io: Io<'_>, command: usize, argument: usize) -> Outcome {
    let flags = &io.description.flags;
    match command {
        syscall::F_GETFL => return Ok(flags.get()),
        syscall::F_SETFL => flags.update(|old| old & O_ACCMODE | argument & !O_ACCMODE),
        // A child gets only the descriptors that it is given, so there is nothing to close on exec.
        syscall::F_GETFD | syscall::F_SETFD => {}
        _ => return fail(EINVAL),
    }
    Ok(0)
}

fn spawn(parent: &Process, path: Buffer, strings: Buffer, request: Spawn) -> Outcome {
    let uid = if request.uid == NONE { parent.uid } else { request.uid as u32 };
    if parent.confined.get() || (uid != parent.uid && parent.uid != 0) {
        return fail(EPERM);
    }
    let files =
        request.descriptors.iter().map(|&number| (number != NONE).then(|| parent.file(number)).transpose());
    let (path, strings) = (&text(parent, path)?, &parent.fetch(strings, MAX_STRINGS_BYTES)?);
    let start = Start { path, strings, argument_count: request.argument_count, parent: parent.pid, uid };
    Ok(process::spawn(&start, files.collect::<Result<Vec<_>>>()?)?)
}

fn kill(sender: &Process, pid: usize, signal: usize) -> Outcome {
    let target =
        PROCESSES.borrow().iter().find(|process| process.pid == pid).cloned().ok_or(Error::new(ESRCH))?;
    match signal {
        _ if pid == process::INIT || (sender.uid != 0 && sender.uid != target.uid) => return fail(EPERM),
        0 => {}
        SIGSTOP => scheduler::stop(&target),
        SIGCONT => scheduler::resume(target),
        1..64 => target.kill(signal),
        _ => return fail(EINVAL),
    }
    Ok(0)
}
