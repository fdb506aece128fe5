//! The runtime on the embedded system.

mod heap;
mod seam;
pub(crate) mod terminal;

use alloc::string::String;
use alloc::vec::Vec;
use core::arch::asm;
use core::fmt::{self, Write};
use core::panic::PanicInfo;

use daemon::{Invocation, Refusal, Result};
pub use heap::Heap;
pub use mk_abi::freestanding;
use mk_abi::{INHERITED_DESCRIPTORS, Spawn, Syscall};

use crate::process::Command;

/// Makes `fn(&Invocation) -> u8` the program. The file that uses it is `no_std` and `no_main`.
#[macro_export]
macro_rules! program {
    ($run:path) => {
        #[allow(unsafe_code)]
        mod freestanding {
            $crate::system::freestanding!();

            #[global_allocator]
            static HEAP: $crate::system::Heap = $crate::system::Heap::new();

            #[panic_handler]
            fn panic(info: &::core::panic::PanicInfo<'_>) -> ! {
                $crate::system::panic(info)
            }
        }

        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn _start(strings: *const u8, length: usize, argument_count: usize) -> ! {
            // SAFETY: the kernel put the strings above the stack, where nothing changes them.
            let strings = unsafe { ::core::slice::from_raw_parts(strings, length) };
            $crate::process::exit($run(&$crate::system::invocation(strings, argument_count)))
        }
    };
}

/// Makes a system call.
///
/// # Safety
/// Addresses among the arguments must be valid for what the call does with them.
#[inline(always)]
unsafe fn syscall<const COUNT: usize>(call: Syscall, arguments: [usize; COUNT]) -> usize {
    let [a, b, c, d, e] = core::array::from_fn(|index| arguments.get(index).copied().unwrap_or(0));
    let mut result = call as usize;
    // SAFETY: the kernel keeps what a C function keeps; the rest is the caller's promise.
    unsafe {
        if COUNT <= 3 {
            asm!("syscall", inout("rax") result, in("rdi") a, in("rsi") b, in("rdx") c, clobber_abi("C"), options(nostack));
        } else {
            asm!(
                "syscall", inout("rax") result, in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d, in("r8") e,
                clobber_abi("C"), options(nostack),
            );
        }
    }
    result
}

pub fn invocation(strings: &[u8], argument_count: usize) -> Invocation {
    let text = String::from_utf8_lossy(strings);
    let mut strings = text.split_terminator('\0');
    let program = strings.next().unwrap_or_default().into();
    let args = strings.by_ref().take(argument_count.saturating_sub(1)).map(String::from).collect();
    let env =
        strings.filter_map(|pair| pair.split_once('=')).map(|(name, value)| (name.into(), value.into()));
    Invocation { program, args, env: env.collect() }
}

pub(crate) fn spawn(command: &Command<'_>) -> Result<usize> {
    let arguments = [command.path.into()].into_iter().chain(command.args.iter().cloned());
    let variables = command.env.iter().map(|(name, value)| alloc::format!("{name}={value}"));
    let strings: Vec<String> = arguments.chain(variables).collect();
    if strings.iter().any(|string| string.contains('\0')) || command.files.len() > INHERITED_DESCRIPTORS {
        return Err(Refusal::bare(syscall::EINVAL));
    }
    let strings = strings.join("\0") + "\0";
    let spawn = Spawn {
        argument_count: 1 + command.args.len(),
        uid: command.uid.map_or(usize::MAX, |uid| uid as usize),
        descriptors: core::array::from_fn(|index| {
            command.files.get(index).map_or(usize::MAX, |file| file.raw())
        }),
    };
    let path = command.path;
    let arguments = [
        path.as_ptr() as usize,
        path.len(),
        strings.as_ptr() as usize,
        strings.len(),
        &raw const spawn as usize,
    ];
    // SAFETY: the kernel only reads the three, which outlive the call.
    Ok(syscall::Error::demux(unsafe { syscall(Syscall::Spawn, arguments) })?)
}

pub(crate) fn exit(status: u8) -> ! {
    // SAFETY: no address is passed.
    unsafe { syscall(Syscall::Exit, [status.into()]) };
    unreachable!("the kernel does not return from an exit")
}

/// Reports a panic without the heap, whose exhaustion may be the cause.
pub fn panic(info: &PanicInfo<'_>) -> ! {
    struct Stderr;

    impl Write for Stderr {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            daemon::File::stderr().write_all(text.as_bytes()).map_err(|_| fmt::Error)
        }
    }

    let _ = writeln!(Stderr, "{info}");
    exit(101)
}
