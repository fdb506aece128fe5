//! The processor as it was at the stop, and the calls that led there.

use core::arch::asm;
use core::fmt::{self, Write};
use core::iter::{once, successors};
use core::mem::offset_of;
use core::ops::Range;

use x86_64::registers::control::{Cr0, Cr2, Cr3, Cr4};

use crate::cpu::Registers;
use crate::memory::PAGE_SIZE;
use crate::scheme::initfs;

unsafe extern "C" {
    static kernel_start: u8;
    static kernel_end: u8;
    static kernel_stack_guard: u8;
}

/// The frames of these say only that there was a panic.
const MACHINERY: [&str; 4] =
    ["core::panicking::", "__rustc::", "rust_begin_unwind", "mk_kernel::panic::state::"];

#[derive(Clone, Copy)]
pub(super) struct State {
    registers: Registers,
    cr2: u64,
    pub(super) cr3: u64,
}

impl State {
    pub(super) fn at(registers: Registers) -> State {
        State { registers, cr2: Cr2::read_raw(), cr3: Cr3::read().0.start_address().as_u64() }
    }

    #[inline(always)]
    pub(super) fn here() -> State {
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

    /// The place of the stop, then the return addresses along the frame pointers, as far as those are sound.
    pub(super) fn backtrace(&self) -> impl Iterator<Item = usize> + use<> {
        let frames = successors(frame(self.registers.rbp), |&[caller, _]| frame(caller));
        let is_machinery = |&address: &usize| {
            symbol(address - 1).is_some_and(|(name, _)| MACHINERY.iter().any(|start| name.starts_with(start)))
        };
        let addresses = once(self.registers.rip).chain(frames.map(|[_, address]| address));
        addresses.take(2 * polled::MAX_FRAMES).filter(|&address| address != 0).skip_while(is_machinery)
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write_registers(&self.registers, out)?;
        let control =
            [("cr0", Cr0::read_raw()), ("cr2", self.cr2), ("cr3", self.cr3), ("cr4", Cr4::read_raw())];
        write_table(&control.map(|(name, value)| (name, value as usize)), out)
    }
}

pub(super) fn write_registers(registers: &Registers, out: &mut dyn Write) -> fmt::Result {
    macro_rules! named {
        ($($name:ident)*) => { [$((stringify!($name), registers.$name)),*] };
    }
    write_table(&named!(rip rsp rbp rflags rax rbx rcx rdx rsi rdi r8 r9 r10 r11 r12 r13 r14 r15), out)
}

fn write_table(values: &[(&str, usize)], out: &mut dyn Write) -> fmt::Result {
    values.chunks(3).try_for_each(|row| {
        row.iter().try_for_each(|(name, value)| write!(out, "{name:>6} {value:016x} "))?;
        writeln!(out)
    })
}

/// The saved frame pointer and return address at `pointer`, if that can be read. Every stack is a static.
fn frame(pointer: usize) -> Option<[usize; 2]> {
    let image = &raw const kernel_start as usize..&raw const kernel_end as usize;
    let is_mapped = |address: usize| image.contains(&address) && !stack_guard().contains(&address);
    let readable = pointer.is_multiple_of(8) && is_mapped(pointer) && is_mapped(pointer + 8);
    // SAFETY: both words are aligned and mapped.
    readable.then(|| unsafe { (pointer as *const [usize; 2]).read_volatile() })
}

pub(super) fn stack_guard() -> Range<usize> {
    let start = &raw const kernel_stack_guard as usize;
    start..start + PAGE_SIZE
}

/// The launcher puts the kernel's symbols in the initfs.
pub(super) fn symbol(address: usize) -> Option<(&'static str, usize)> {
    polled::find_symbol(str::from_utf8(initfs::find("boot/kernel.symbols")?).ok()?, address)
}
