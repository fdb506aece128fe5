//! The runtime on Redox: `std` and relibc.

extern crate std;

pub(crate) mod terminal;

use std::alloc::System;
use std::ffi::{OsString, c_int};
use std::io;
use std::os::unix::process::CommandExt;
use std::string::String;
use std::vec::Vec;

use daemon::{Invocation, Refusal, Result};

use crate::process::Command;
use crate::reserve::WithReserve;

const RESERVE_BYTES: usize = 256 << 10;

#[global_allocator]
static HEAP: WithReserve<System> = WithReserve::new(System);

/// Makes `fn(&Invocation) -> u8` the program. The file that uses it is `no_std` and `no_main`.
#[macro_export]
macro_rules! program {
    ($run:path) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn main(count: i32, arguments: *const *const ::core::ffi::c_char) -> i32 {
            // SAFETY: relibc passes `main` that many C strings.
            i32::from($run(&unsafe { $crate::system::invocation(count, arguments) }))
        }
    };
}

/// The status of a program that has panicked.
const PANICKED: c_int = 101;

unsafe extern "C" {
    safe fn _exit(status: c_int) -> !;
    safe fn dup2(from: c_int, to: c_int) -> c_int;
    fn fcntl(descriptor: c_int, command: c_int, ...) -> c_int;
}

/// # Safety
/// `arguments` must point to `count` C strings.
pub unsafe fn invocation(count: i32, arguments: *const *const core::ffi::c_char) -> Invocation {
    HEAP.put_by(std::vec![0; RESERVE_BYTES].leak());
    // An abort ends only its own thread on Redox. A program with a second one would live on, and not be replaced.
    let report = std::panic::take_hook();
    std::panic::set_hook(std::boxed::Box::new(move |panic| {
        report(panic);
        _exit(PANICKED);
    }));
    let text = |text: OsString| text.to_string_lossy().into_owned();
    let mut args = (0..count as usize).map(|index| -> String {
        // SAFETY: the caller's promise.
        unsafe { core::ffi::CStr::from_ptr(*arguments.add(index)) }.to_string_lossy().into_owned()
    });
    let env = std::env::vars_os().map(|(name, value)| (text(name), text(value))).collect();
    Invocation { program: args.next().unwrap_or_default(), args: args.collect(), env }
}

pub(crate) fn spawn(command: &Command<'_>) -> Result<usize> {
    let mut child = std::process::Command::new(command.path);
    child.args(command.args).env_clear().envs(command.env.iter().cloned());
    if let Some(uid) = command.uid {
        child.uid(uid).gid(uid);
    }
    let mut descriptors: Vec<c_int> = command.files.iter().map(|file| file.raw() as c_int).collect();
    // SAFETY: between `fork` and `exec` the closure only rearranges descriptors.
    unsafe { child.pre_exec(move || keep_only(&mut descriptors)) };
    let child = child.spawn().map_err(|error| Refusal::bare(error.raw_os_error().unwrap_or(syscall::EIO)))?;
    Ok(child.id() as usize)
}

/// Numbers `descriptors` from 0, and has all others closed by `exec`.
fn keep_only(descriptors: &mut [c_int]) -> io::Result<()> {
    const HIGHEST: c_int = 255;
    /// Redox's `FD_CLOEXEC`.
    const CLOSE_ON_EXEC: usize = 0x0100_0000;
    let checked = |result: c_int| if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) };
    // SAFETY: both commands take a number, and no memory.
    let control = |descriptor, command: usize, argument: usize| unsafe {
        fcntl(descriptor, command as c_int, argument)
    };
    let count = descriptors.len();
    // Out of the way first, in case one has the number that another is to get.
    for descriptor in descriptors.iter_mut() {
        *descriptor = checked(control(*descriptor, syscall::F_DUPFD, count))?;
    }
    for descriptor in 0..=HIGHEST {
        control(descriptor, syscall::F_SETFD, CLOSE_ON_EXEC);
    }
    for (number, &descriptor) in (0..).zip(descriptors.iter()) {
        checked(dup2(descriptor, number))?;
        checked(control(number, syscall::F_SETFD, 0))?;
    }
    Ok(())
}

pub(crate) fn exit(status: u8) -> ! {
    std::process::exit(status.into())
}
