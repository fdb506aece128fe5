//! What the embedded kernel, its runtime and the launcher agree on. Programs see none of it: they call
//! the `redox_*` functions, which the runtime turns into these system calls.
#![no_std]

extern crate alloc;

mod freestanding;
pub mod initfs;

/// Where programs are linked. The gigabyte from here on is theirs; what lies below is the kernel's.
pub const USER_BASE: usize = 0x4000_0000;

/// The signal that stops a process until [`SIGCONT`]. Every other signal ends it.
pub const SIGSTOP: usize = 19;
/// The signal that lets a stopped process go on.
pub const SIGCONT: usize = 18;
/// The option of [`Syscall::Wait`] not to block.
pub const WNOHANG: usize = 1;

/// The last line of the kernel's log before a reset that was asked for, after the time.
pub const REBOOT_MESSAGE: &str = "rebooting";

macro_rules! syscalls {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// A system call. The number goes in `rax` and the arguments in `rdi`, `rsi`, `rdx`, `r10` and
        /// `r8`. The result, or a negated errno, comes back in `rax`. Registers survive as in a C call.
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Syscall {
            $($(#[$doc])* $name,)*
        }

        impl Syscall {
            /// The call with this number.
            #[inline]
            pub fn from_number(number: usize) -> Option<Self> {
                match number {
                    $(number if number == Self::$name as usize => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

syscalls! {
    /// Path, length, flags.
    Open,
    /// Descriptor, path, length, flags.
    OpenAt,
    /// Descriptor, name, length.
    Dup,
    /// Descriptor.
    Close,
    /// Descriptor, buffer, length.
    Read,
    /// Descriptor, buffer, length.
    Write,
    /// Descriptor.
    Sync,
    /// Descriptor, buffer, length.
    Path,
    /// Descriptor, command, argument.
    Fcntl,
    /// Descriptor, payload, length, `CallFlags`, address of three words of metadata.
    Call,
    /// Descriptor or `usize::MAX`, offset, length, `MapFlags`, address. The address counts only for a server's
    /// memory with `MAP_FIXED`, which replaces one whole mapping of such memory.
    Map,
    /// Address, length.
    Unmap,
    /// Returns the nanoseconds since boot.
    Clock,
    /// Name, length, descriptor of the root.
    Register,
    /// Enters the null namespace.
    Confine,
    /// Returns a descriptor for the calling thread.
    Thread,
    /// Path, length, strings, length, address of a [`Spawn`]. The strings each end in NUL: the program's
    /// name, its arguments, then `NAME=value` pairs. The program starts with their address in `rdi`, their
    /// length in `rsi` and [`Spawn::argument_count`] in `rdx`.
    Spawn,
    /// Status.
    Exit,
    /// Process or `usize::MAX`, options. Returns the process in the upper half and its POSIX wait status
    /// in the lower, or 0.
    Wait,
    /// Process, signal.
    Kill,
    /// Returns the caller's process id.
    Pid,
    /// Returns the caller's user.
    Uid,
}

/// How many descriptors a new process can be given.
pub const INHERITED_DESCRIPTORS: usize = 8;

/// The words of a [`Syscall::Spawn`] that do not fit in registers.
#[derive(Clone, Copy, Debug, zerocopy::FromBytes, zerocopy::Immutable, zerocopy::IntoBytes)]
#[repr(C)]
pub struct Spawn {
    /// How many of the strings are the name and the arguments.
    pub argument_count: usize,
    /// The child's user, or `usize::MAX` for the parent's. Only root may change it.
    pub uid: usize,
    /// For each descriptor of the child, the parent's that it copies, or `usize::MAX`.
    pub descriptors: [usize; INHERITED_DESCRIPTORS],
}
