//! Octets and blocks in the vector registers of x86_64.

use super::blocks::{Block, store_rising};
use super::octet::{MASKS_16, MASKS_24, MASKS_32, Octet};
use core::arch::x86_64::*;

/// A register of SSE2, which every x86_64 has.
pub(super) type Narrow = __m128i;
/// A register of AVX2.
pub(super) type Wide = __m256i;

/// Whether the processor has AVX2 and the kernel saves its registers.
pub(super) fn has_avx2() -> bool {
    const OSXSAVE_AND_AVX: u32 = 1 << 27 | 1 << 28;
    const SSE_AND_AVX_STATE: u64 = 0b110;
    __cpuid(0).eax >= 7
        && __cpuid(1).ecx & OSXSAVE_AND_AVX == OSXSAVE_AND_AVX
        // SAFETY: OSXSAVE says that the kernel has enabled the instruction.
        && unsafe { _xgetbv(0) } & SSE_AND_AVX_STATE == SSE_AND_AVX_STATE
        && __cpuid_count(7, 0).ebx & 1 << 5 != 0
}

impl Octet for __m128i {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        // SAFETY: every x86_64 has SSE2.
        unsafe { _mm_set1_epi16(pixel as i16) }
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: every x86_64 has SSE2, and a vector is plain bits.
        unsafe { _mm_xor_si128(_mm_and_si128(MASKS_16.get(bits), difference), background) }
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: every x86_64 has SSE2.
        unsafe { _mm_xor_si128(self, other) }
    }
}

/// Depth 24: one and a half vectors.
#[derive(Clone, Copy)]
#[repr(C, packed(8))]
pub(super) struct Triples(__m128i, u64);

impl Octet for Triples {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        let repeated = u128::from(pixel & 0xff_ffff) * 0x01_000001_000001_000001_000001;
        let low = repeated | u128::from(pixel) << 120;
        // SAFETY: both types are 16 plain bytes.
        Self(unsafe { core::mem::transmute::<u128, __m128i>(low) }, (repeated >> 8) as u64)
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: every x86_64 has SSE2, and the type is plain bits, aligned to 8.
        unsafe {
            let mask: Self = MASKS_24.get(bits);
            let low = _mm_xor_si128(_mm_and_si128(mask.0, difference.0), background.0);
            Self(low, mask.1 & difference.1 ^ background.1)
        }
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: every x86_64 has SSE2.
        Self(unsafe { _mm_xor_si128(self.0, other.0) }, self.1 ^ other.1)
    }
}

impl Octet for [__m128i; 2] {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        // SAFETY: every x86_64 has SSE2.
        [unsafe { _mm_set1_epi32(pixel as i32) }; 2]
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: every x86_64 has SSE2, and vectors are plain bits.
        unsafe {
            let [left, right]: Self = MASKS_32.get(bits);
            [
                _mm_xor_si128(_mm_and_si128(left, difference[0]), background[0]),
                _mm_xor_si128(_mm_and_si128(right, difference[1]), background[1]),
            ]
        }
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: every x86_64 has SSE2.
        unsafe { [_mm_xor_si128(self[0], other[0]), _mm_xor_si128(self[1], other[1])] }
    }
}

impl Octet for __m256i {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        // SAFETY: the caller has AVX2.
        unsafe { _mm256_set1_epi32(pixel as i32) }
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: the caller has AVX2, and a vector is plain bits.
        unsafe { _mm256_xor_si256(_mm256_and_si256(MASKS_32.get(bits), difference), background) }
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: the caller has AVX2.
        unsafe { _mm256_xor_si256(self, other) }
    }
}

impl Block for [__m128i; 4] {
    #[inline(always)]
    unsafe fn differs(self, other: Self) -> bool {
        // SAFETY: every x86_64 has SSE2.
        unsafe {
            let equal = |index: usize| _mm_cmpeq_epi8(self[index], other[index]);
            let all = _mm_and_si128(_mm_and_si128(equal(0), equal(1)), _mm_and_si128(equal(2), equal(3)));
            _mm_movemask_epi8(all) != 0xffff
        }
    }

    #[inline(always)]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { store_rising(self, target) }
    }
}

impl Block for [__m256i; 2] {
    #[inline(always)]
    unsafe fn differs(self, other: Self) -> bool {
        // SAFETY: the caller has AVX2.
        unsafe {
            let bits =
                _mm256_or_si256(_mm256_xor_si256(self[0], other[0]), _mm256_xor_si256(self[1], other[1]));
            _mm256_testz_si256(bits, bits) == 0
        }
    }

    #[inline(always)]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { store_rising(self, target) }
    }
}
