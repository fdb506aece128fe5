//! The symbols that compiled Rust expects of a C library.

/// Defines `memcpy` and its kin for an executable that links no C library.
#[macro_export]
macro_rules! freestanding {
    () => {
        ::core::arch::global_asm!($crate::freestanding_source!());
    };
}

/// Vector loops, because an emulator runs `rep movsb` a byte at a time.
#[doc(hidden)]
#[macro_export]
macro_rules! freestanding_source {
    () => {
        r"
    .pushsection .text.freestanding
    .globl memcpy, memmove, memset, memcmp, bcmp, strlen, rust_eh_personality, _Unwind_Resume

memcpy:
memmove:
    mov rax, rdi
    cmp rdx, 32
    ja .Lmove_long
    // Up to 32 bytes: two loads that may overlap, both before any store.
    cmp edx, 16
    jae .Lmove_16
    cmp edx, 8
    jae .Lmove_8
    cmp edx, 4
    jae .Lmove_4
    test edx, edx
    jz .Lmove_done
    movzx ecx, byte ptr [rsi]
    movzx r8d, byte ptr [rsi + rdx - 1]
    mov r9d, edx
    shr r9d, 1
    movzx esi, byte ptr [rsi + r9]
    mov [rdi], cl
    mov [rdi + r9], sil
    mov [rdi + rdx - 1], r8b
.Lmove_done:
    ret
.Lmove_4:
    mov ecx, [rsi]
    mov esi, [rsi + rdx - 4]
    mov [rdi], ecx
    mov [rdi + rdx - 4], esi
    ret
.Lmove_8:
    mov rcx, [rsi]
    mov rsi, [rsi + rdx - 8]
    mov [rdi], rcx
    mov [rdi + rdx - 8], rsi
    ret
.Lmove_16:
    movups xmm0, [rsi]
    movups xmm1, [rsi + rdx - 16]
    movups [rdi], xmm0
    movups [rdi + rdx - 16], xmm1
    ret
.Lmove_long:
    cmp rdx, 64
    ja .Lmove_blocks
    movups xmm0, [rsi]
    movups xmm1, [rsi + 16]
    movups xmm2, [rsi + rdx - 32]
    movups xmm3, [rsi + rdx - 16]
    movups [rdi], xmm0
    movups [rdi + 16], xmm1
    movups [rdi + rdx - 32], xmm2
    movups [rdi + rdx - 16], xmm3
    ret

    .macro load_block base, a, b, c, d
    movups \a, [\base]
    movups \b, [\base + 16]
    movups \c, [\base + 32]
    movups \d, [\base + 48]
    .endm
    .macro store_block base, a, b, c, d
    movups [\base], \a
    movups [\base + 16], \b
    movups [\base + 32], \c
    movups [\base + 48], \d
    .endm

.Lmove_blocks:
    // The block at the far end is loaded first and stored last, so the loop needs no remainder.
    sub rdx, 64
    mov rcx, rdi
    sub rcx, rsi
    lea r8, [rdx + 64]
    cmp rcx, r8
    jb .Lmove_backwards
    load_block rsi+rdx, xmm4, xmm5, xmm6, xmm7
    add rsi, rdx
    add rdi, rdx
    neg rdx
.Lmove_forwards:
    load_block rsi+rdx, xmm0, xmm1, xmm2, xmm3
    store_block rdi+rdx, xmm0, xmm1, xmm2, xmm3
    add rdx, 64
    js .Lmove_forwards
    store_block rdi, xmm4, xmm5, xmm6, xmm7
    ret
.Lmove_backwards:
    load_block rsi, xmm4, xmm5, xmm6, xmm7
.Lmove_back_block:
    load_block rsi+rdx, xmm0, xmm1, xmm2, xmm3
    store_block rdi+rdx, xmm0, xmm1, xmm2, xmm3
    sub rdx, 64
    jg .Lmove_back_block
    store_block rdi, xmm4, xmm5, xmm6, xmm7
    ret

memset:
    mov rax, rdi
    cmp rdx, 16
    jb .Lset_bytes
    movzx esi, sil
    imul esi, esi, 0x01010101
    movd xmm0, esi
    pshufd xmm0, xmm0, 0
    movups [rdi], xmm0
    jmp .Lset_more
.Lset_block:
    sub rdx, 64
    store_block rdi+rdx, xmm0, xmm0, xmm0, xmm0
.Lset_more:
    cmp rdx, 64
    jae .Lset_block
    sub rdx, 16
    jle .Lset_done
.Lset_vector:
    movups [rdi + rdx], xmm0
    sub rdx, 16
    jg .Lset_vector
.Lset_done:
    ret
.Lset_byte:
    mov [rdi + rdx], sil
.Lset_bytes:
    dec rdx
    jns .Lset_byte
    ret

memcmp:
bcmp:
    xor ecx, ecx
.Lcompare_vector:
    lea r8, [rcx + 16]
    cmp r8, rdx
    ja .Lcompare_byte
    movups xmm0, [rdi + rcx]
    movups xmm1, [rsi + rcx]
    pcmpeqb xmm0, xmm1
    pmovmskb eax, xmm0
    inc ax
    cmovz rcx, r8
    jz .Lcompare_vector
.Lcompare_byte:
    xor eax, eax
    cmp rcx, rdx
    je .Lcompare_done
    movzx eax, byte ptr [rdi + rcx]
    movzx r8d, byte ptr [rsi + rcx]
    inc rcx
    sub eax, r8d
    jz .Lcompare_byte
.Lcompare_done:
    ret

strlen:
    mov rax, -1
.Lnext_character:
    inc rax
    cmp byte ptr [rdi + rax], 0
    jne .Lnext_character
    ret

    // The prebuilt `core` and `alloc` name these. Panics abort, so nothing calls them.
rust_eh_personality:
_Unwind_Resume:
    ud2
    .popsection
"
    };
}
