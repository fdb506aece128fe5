//! The routines that touch raw pixels, in vector code where that pays.
#![allow(unsafe_code)]

mod copy;
mod octet;
mod plain;
mod shadow;
#[cfg(test)]
mod tests;
mod vector;
mod video_memory;

pub(crate) use shadow::Shadow;
pub use video_memory::VideoMemory;

use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};

/// Which instructions to use. Holding one with `avx2` set proves that they work here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Simd {
    avx2: bool,
}

impl Simd {
    /// AVX2 if the processor has it and the kernel saves its registers; else SSE2.
    fn best() -> Self {
        const OSXSAVE_AND_AVX: u32 = 1 << 27 | 1 << 28;
        const SSE_AND_AVX_STATE: u64 = 0b110;
        let avx2 = __cpuid(0).eax >= 7
            && __cpuid(1).ecx & OSXSAVE_AND_AVX == OSXSAVE_AND_AVX
            // SAFETY: OSXSAVE says that the kernel has enabled the instruction.
            && unsafe { _xgetbv(0) } & SSE_AND_AVX_STATE == SSE_AND_AVX_STATE
            && __cpuid_count(7, 0).ebx & 1 << 5 != 0;
        Self { avx2 }
    }
}
