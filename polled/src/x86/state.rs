//! The processor as it was at the stop, and the calls that led there.

use core::arch::asm;
use core::fmt::{self, Write};
use core::iter::{once, successors};
use core::mem::offset_of;

use crate::report::Text;
use crate::{Kernel, MAX_FRAMES};

/// The frames of functions with these in their names say only that there was a panic.
const MACHINERY: [&str; 4] = ["core::panicking::", "__rustc::", "rust_begin_unwind", "panic_handler"];

macro_rules! registers {
    ($($name:ident)*) => {
        /// The processor's general registers.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Registers {
            $(pub $name: usize,)*
        }

        impl Registers {
            const ZERO: Registers = Registers { $($name: 0,)* };

            /// Writes them as a table of three columns.
            pub fn write(&self, out: &mut dyn Write) -> fmt::Result {
                write_table(&[$((stringify!($name), self.$name)),*], out)
            }
        }
    };
}

registers!(rip rsp rbp rflags rax rbx rcx rdx rsi rdi r8 r9 r10 r11 r12 r13 r14 r15);

/// The general and the control registers.
#[derive(Clone, Copy, Debug)]
pub struct State {
    registers: Registers,
    cr0: usize,
    cr2: usize,
    cr3: usize,
    cr4: usize,
}

impl State {
    pub(super) const ZERO: State = State { registers: Registers::ZERO, cr0: 0, cr2: 0, cr3: 0, cr4: 0 };

    /// The state at an exception, whose handler has saved `registers`.
    pub fn at(registers: Registers) -> State {
        let (cr0, cr2, cr3, cr4);
        // SAFETY: reading these changes nothing. Outside ring 0 it faults, which ends the program.
        unsafe {
            asm!(
                "mov {}, cr0", "mov {}, cr2", "mov {}, cr3", "mov {}, cr4",
                out(reg) cr0, out(reg) cr2, out(reg) cr3, out(reg) cr4,
                options(nomem, nostack, preserves_flags),
            );
        }
        State { registers, cr0, cr2, cr3, cr4 }
    }

    /// The state in the calling function.
    #[inline(always)]
    pub fn here() -> State {
        let mut registers = Registers::default();
        macro_rules! save {
            ($($name:ident)*) => {
                asm!(
                    $(concat!("mov [rdi + {", stringify!($name), "}], ", stringify!($name)),)*
                    "lea rax, [rip]",
                    "mov [rdi + {rip}], rax",
                    "pushfq",
                    "pop qword ptr [rdi + {rflags}]",
                    $($name = const offset_of!(Registers, $name),)*
                    rip = const offset_of!(Registers, rip),
                    rflags = const offset_of!(Registers, rflags),
                    in("rdi") &raw mut registers,
                    out("rax") _,
                )
            };
        }
        // SAFETY: only fields of `registers` are written.
        unsafe { save!(rsp rbp rax rbx rcx rdx rsi rdi r8 r9 r10 r11 r12 r13 r14 r15) };
        State::at(registers)
    }

    /// The address of the last page fault.
    pub fn cr2(&self) -> usize {
        self.cr2
    }

    /// The root of the page tables.
    pub fn cr3(&self) -> usize {
        self.cr3
    }

    /// The place of the stop, then the return addresses along the frame pointers, as far as those are sound.
    pub(super) fn backtrace<'k>(&self, kernel: &'k dyn Kernel) -> impl Iterator<Item = usize> + use<'k> {
        let frame = move |pointer: usize| {
            let pointer = Some(pointer).filter(|pointer| pointer.is_multiple_of(8))?;
            Some((kernel.peek(pointer)?, kernel.peek(pointer.checked_add(8)?)?))
        };
        let frames = successors(frame(self.registers.rbp), move |&(caller, _)| frame(caller));
        once(self.registers.rip)
            .chain(frames.map(|(_, return_address)| return_address))
            .take(2 * MAX_FRAMES)
            .filter(|&address| address != 0)
            .skip_while(move |&address| is_machinery(kernel, address))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> fmt::Result {
        self.registers.write(out)?;
        write_table(&[("cr0", self.cr0), ("cr2", self.cr2), ("cr3", self.cr3), ("cr4", self.cr4)], out)
    }
}

fn is_machinery(kernel: &dyn Kernel, address: usize) -> bool {
    let Some((symbol, _)) = kernel.symbol(address - 1) else { return false };
    let mut name = Text::<64>::new();
    // The start of a longer name is enough.
    _ = kernel.write_name(symbol, &mut name);
    MACHINERY.iter().any(|part| name.as_str().contains(part))
}

fn write_table(values: &[(&str, usize)], out: &mut dyn Write) -> fmt::Result {
    values.chunks(3).try_for_each(|row| {
        row.iter().try_for_each(|(name, value)| write!(out, "{name:>6} {value:016x} "))?;
        writeln!(out)
    })
}
