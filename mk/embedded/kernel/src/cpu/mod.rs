//! The processor's tables and features, and a process's saved state.

mod entry;

use core::arch::x86_64::__cpuid;
use core::cell::{Cell, UnsafeCell};

use x86_64::VirtAddr;
use x86_64::instructions::segmentation::{SS, Segment};
use x86_64::instructions::tables::{lgdt, lidt, load_tss};
use x86_64::registers::control::{Cr4, Cr4Flags};
use x86_64::registers::model_specific::Msr;
use x86_64::registers::xcontrol::{XCr0, XCr0Flags};
use x86_64::structures::DescriptorTablePointer;
use x86_64::structures::gdt::SegmentSelector;

use crate::global::Local;

const KERNEL_CODE: u16 = 0x08;
const KERNEL_DATA: u16 = 0x10;
const USER_DATA: u16 = 0x18 | 3;
const USER_CODE: u16 = 0x20 | 3;
const TASK: u16 = 0x28;

/// In place of a vector: the process is in a system call, which saves only what a C call keeps.
const IN_SYSCALL: usize = 256;
/// The exceptions, then the interrupt controllers' lines.
const VECTORS: usize = 48;
pub(crate) const DOUBLE_FAULT: usize = 8;
pub(crate) const PAGE_FAULT: usize = 14;
pub(crate) const FIRST_IRQ: usize = 32;

/// The registers at a trap, in the order in which the processor and the entry code push them.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Registers {
    pub(crate) r11: usize,
    pub(crate) r9: usize,
    pub(crate) rcx: usize,
    // A system call saves only those from here on.
    pub(crate) r15: usize,
    pub(crate) r14: usize,
    pub(crate) r13: usize,
    pub(crate) r12: usize,
    pub(crate) rbp: usize,
    pub(crate) rbx: usize,
    pub(crate) r10: usize,
    pub(crate) r8: usize,
    pub(crate) rdi: usize,
    pub(crate) rsi: usize,
    pub(crate) rdx: usize,
    pub(crate) rax: usize,
    pub(crate) vector: usize,
    pub(crate) error: usize,
    pub(crate) rip: usize,
    pub(crate) cs: usize,
    pub(crate) rflags: usize,
    pub(crate) rsp: usize,
    pub(crate) ss: usize,
}

/// Everything that a process has in the processor. A trap pushes its frame straight into `registers`.
#[repr(C, align(64))]
pub(crate) struct Context {
    /// Puts the end of `registers` on the boundary that `xsave` needs.
    _padding: [usize; 2],
    pub(crate) registers: Registers,
    vectors: [u8; 1024],
}

impl Context {
    /// A process about to call `entry` with three arguments.
    pub(crate) fn new(entry: usize, stack: usize, [rdi, rsi, rdx]: [usize; 3]) -> Self {
        const INTERRUPTS_ON: usize = 0x202;
        let (cs, ss) = (USER_CODE.into(), USER_DATA.into());
        let mut vectors = [0; 1024];
        // The x87 and SSE control words as after a reset, with all exceptions masked.
        vectors[..2].copy_from_slice(&0x037F_u16.to_le_bytes());
        vectors[24..26].copy_from_slice(&0x1F80_u16.to_le_bytes());
        let registers = Registers {
            rip: entry,
            rsp: stack,
            rdi,
            rsi,
            rdx,
            cs,
            ss,
            rflags: INTERRUPTS_ON,
            ..Registers::default()
        };
        Self { _padding: [0; 2], registers, vectors }
    }
}

#[repr(C, packed(4))]
struct TaskState {
    _reserved: u32,
    trap_stacks: [usize; 4],
    fault_stacks: [usize; 7],
    _reserved_too: [u16; 5],
    port_map_offset: u16,
    /// All zeroes, which allows every port; the byte after it is the end mark that the processor wants.
    port_map: [u8; 8193],
}

#[repr(align(16))]
struct FaultStack {
    _bytes: [u8; 128 * 1024],
}

// SAFETY: all zeroes are a valid value of each.
static TASK_STATE: Local<UnsafeCell<TaskState>> = unsafe { core::mem::zeroed() };
// SAFETY: as above.
static FAULT_STACK: Local<UnsafeCell<FaultStack>> = unsafe { core::mem::zeroed() };
static SEGMENTS: Local<Cell<[u64; 7]>> = Local(Cell::new([0; 7]));
static GATES: Local<Cell<[u128; VECTORS]>> = Local(Cell::new([0; VECTORS]));
static HAS_AVX: Local<Cell<bool>> = Local(Cell::new(false));

pub(crate) fn init() {
    const STAR: u32 = 0xC000_0081;
    const SYSCALL_ENTRY: u32 = 0xC000_0082;
    const SYSCALL_FLAG_MASK: u32 = 0xC000_0084;
    const PAGE_ATTRIBUTES: u32 = 0x277;
    let (task, task_limit) = (TASK_STATE.get() as u64, size_of::<TaskState>() as u64 - 1);
    SEGMENTS.set([
        0,
        0x0020_9B00_0000_0000,
        0x0000_9300_0000_0000,
        0x0000_F300_0000_0000,
        0x0020_FB00_0000_0000,
        task_limit | (task & 0xFF_FFFF) << 16 | 0x89 << 40 | (task >> 24) << 56,
        0,
    ]);
    GATES.set(core::array::from_fn(|vector| {
        let handler = entry::trap_address(vector) as u128;
        // An overflow of the kernel's stack ends in a double fault, which needs a stack of its own.
        let stack = u128::from(vector == DOUBLE_FAULT);
        handler & 0xFFFF | u128::from(KERNEL_CODE) << 16 | stack << 32 | 0x8E << 40 | (handler >> 16) << 48
    }));
    // SAFETY: the tables are statics, and describe the flat segments and the entry code that the kernel uses.
    unsafe {
        (*TASK_STATE.get()).fault_stacks = [FAULT_STACK.get().add(1) as usize, 0, 0, 0, 0, 0, 0];
        (*TASK_STATE.get()).port_map[8192] = 0xFF;
        lgdt(&pointer_to(&SEGMENTS));
        SS::set_reg(SegmentSelector(KERNEL_DATA));
        load_tss(SegmentSelector(TASK));
        lidt(&pointer_to(&GATES));
        Msr::new(STAR).write(u64::from(KERNEL_CODE) << 32 | u64::from(USER_DATA - 8) << 48);
        Msr::new(SYSCALL_ENTRY).write(entry::syscall_address() as u64);
        // Trap, interrupt, direction, nested-task and alignment-check flags.
        Msr::new(SYSCALL_FLAG_MASK).write(0x4_4700);
        // As after a reset, but with write-combining in place of write-through.
        Msr::new(PAGE_ATTRIBUTES).write(0x0007_0106_0007_0106);
    }
    enable_avx();
}

fn pointer_to<T>(table: &Cell<T>) -> DescriptorTablePointer {
    DescriptorTablePointer { limit: size_of::<T>() as u16 - 1, base: VirtAddr::from_ptr(table.as_ptr()) }
}

fn enable_avx() {
    const XSAVE_AND_AVX: u32 = 1 << 26 | 1 << 28;
    if __cpuid(1).ecx & XSAVE_AND_AVX == XSAVE_AND_AVX {
        // SAFETY: the processor has both, and the entry code saves the wider registers from now on.
        unsafe {
            Cr4::update(|flags| flags.insert(Cr4Flags::OSXSAVE));
            XCr0::write(XCr0Flags::X87 | XCr0Flags::SSE | XCr0Flags::AVX);
        }
        HAS_AVX.set(true);
    }
}

/// Allows the process that runs next all I/O ports, or none.
#[inline]
pub(crate) fn allow_ports(allowed: bool) {
    let offset = if allowed { core::mem::offset_of!(TaskState, port_map) as u16 } else { u16::MAX };
    // SAFETY: no reference to the task state is ever made, and the processor reads it only in user mode.
    unsafe { (*TASK_STATE.get()).port_map_offset = offset };
}
