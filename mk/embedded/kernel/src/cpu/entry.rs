//! The ways into and out of the kernel.
//!
//! Every way in starts afresh at the top of the kernel's stack and calls a function that returns the
//! [`Context`] to resume, or null to sleep until an interrupt.

use core::arch::global_asm;
use core::mem::offset_of;

use super::{Context, FIRST_IRQ, HAS_AVX, IN_SYSCALL, Registers, TASK_STATE, TaskState, VECTORS};

const TRAP_STUB_BYTES: usize = 16;

global_asm!(
    r"
    .pushsection .text
    .globl trap_stubs, syscall_entry, resume

    .balign {stub_bytes}
trap_stubs:
    .set vector, 0
    .rept {vectors}
    .balign {stub_bytes}
    // The mask has the exceptions for which the processor pushes an error code itself.
    .if ((0x60227D00 >> vector) & 1) == 0
    push 0
    .endif
    push offset vector
    jmp .Ltrap
    .set vector, vector + 1
    .endr

.Ltrap:
    .irp register, rax, rdx, rsi, rdi, r8, r10, rbx, rbp, r12, r13, r14, r15, rcx, r9, r11
    push \register
    .endr
    cld
    mov rdi, [rsp + {vector}]
    test byte ptr [rsp + {cs}], 3
    jnz .Ltrap_from_user
    // In the kernel, only the idle loop takes interrupts, and it has nothing to come back to.
    cmp rdi, {first_irq}
    jae .Lhandle_trap
    mov rdi, rsp
    and rsp, -16
    call {kernel_fault}
.Ltrap_from_user:
    cmp byte ptr [rip + {has_avx}], 0
    je .Lsave_sse
    mov eax, 7
    xor edx, edx
    xsave64 [rsp + {size}]
    jmp .Lhandle_trap
.Lsave_sse:
    fxsave64 [rsp + {size}]
.Lhandle_trap:
    lea rsp, [rip + kernel_stack_top]
    xor ebp, ebp
    call {trap}
    jmp resume

syscall_entry:
    mov r9, rsp
    mov rsp, [rip + {task} + {trap_stack}]
    // The segments have not changed since the process started.
    mov [rsp + {rsp} - {size}], r9
    mov [rsp + {rflags} - {size}], r11
    mov [rsp + {rip} - {size}], rcx
    add rsp, {rip} - {size} - 8
    push {in_syscall}
    .irp register, rax, rdx, rsi, rdi, r8, r10, rbx, rbp, r12, r13, r14, r15
    push \register
    .endr
    lea rsp, [rip + kernel_stack_top]
    xor ebp, ebp
    call {syscall}

resume:
    test rax, rax
    jz .Lidle
    add rax, {registers} + {size}
    mov [rip + {task} + {trap_stack}], rax
    cmp qword ptr [rax + {vector} - {size}], {in_syscall}
    jne .Lresume_trap
    // What the call may clobber is cleared, since it holds other processes' data.
    cmp byte ptr [rip + {has_avx}], 0
    je .Lclear_sse
    vzeroall
.Lreturn_from_syscall:
    lea rsp, [rax + {r15} - {size}]
    .irp register, r15, r14, r13, r12, rbp, rbx
    pop \register
    .endr
    .irp register, edx, esi, edi, r8d, r9d, r10d
    xor \register, \register
    .endr
    mov rcx, [rax + {rip} - {size}]
    mov r11, [rax + {rflags} - {size}]
    mov rsp, [rax + {rsp} - {size}]
    mov rax, [rax + {rax} - {size}]
    sysretq
.Lclear_sse:
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    xorps xmm\number, xmm\number
    .endr
    jmp .Lreturn_from_syscall

.Lresume_trap:
    lea rsp, [rax - {size}]
    cmp byte ptr [rip + {has_avx}], 0
    je .Lrestore_sse
    mov eax, 7
    xor edx, edx
    xrstor64 [rsp + {size}]
    jmp .Lreturn_from_trap
.Lrestore_sse:
    fxrstor64 [rsp + {size}]
.Lreturn_from_trap:
    .irp register, r11, r9, rcx, r15, r14, r13, r12, rbp, rbx, r10, r8, rdi, rsi, rdx, rax
    pop \register
    .endr
    add rsp, 16
    iretq

.Lidle:
    sti
    hlt
    jmp .Lidle
    .popsection
    ",
    stub_bytes = const TRAP_STUB_BYTES,
    vectors = const VECTORS,
    first_irq = const FIRST_IRQ,
    in_syscall = const IN_SYSCALL,
    registers = const offset_of!(Context, registers),
    size = const size_of::<Registers>(),
    r15 = const offset_of!(Registers, r15),
    rax = const offset_of!(Registers, rax),
    vector = const offset_of!(Registers, vector),
    rip = const offset_of!(Registers, rip),
    cs = const offset_of!(Registers, cs),
    rflags = const offset_of!(Registers, rflags),
    rsp = const offset_of!(Registers, rsp),
    trap_stack = const offset_of!(TaskState, trap_stacks),
    task = sym TASK_STATE,
    has_avx = sym HAS_AVX,
    trap = sym crate::interrupts::trap,
    kernel_fault = sym crate::panic::kernel_fault,
    syscall = sym crate::syscall::enter,
);

const _: () =
    assert!(offset_of!(Context, vectors) == offset_of!(Context, registers) + size_of::<Registers>());
const _: () = assert!(offset_of!(Context, vectors).is_multiple_of(64));

unsafe extern "C" {
    static trap_stubs: u8;
    static syscall_entry: u8;
}

pub(super) fn trap_address(vector: usize) -> usize {
    &raw const trap_stubs as usize + vector * TRAP_STUB_BYTES
}

pub(super) fn syscall_address() -> usize {
    &raw const syscall_entry as usize
}
