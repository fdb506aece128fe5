//! Eight pixels in registers, at each depth. One byte of a glyph becomes one octet.

use core::arch::x86_64::{__m128i, __m256i, _mm_and_si128, _mm_set1_epi16, _mm_set1_epi32, _mm_xor_si128};
use core::arch::x86_64::{_mm256_and_si256, _mm256_set1_epi32, _mm256_xor_si256};

/// Eight pixels of `BYTES` bits each, which is also the size of the type.
///
/// # Safety
/// The methods may be called only where the processor has the type's instructions.
pub(super) trait Octet: Copy {
    const BYTES: usize = size_of::<Self>();

    /// Eight of the same pixel.
    unsafe fn splat(pixel: u32) -> Self;

    /// `background`, XORed with `difference` where `bits` are set, the high bit being the leftmost.
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self;

    unsafe fn xor(self, other: Self) -> Self;
}

/// For each byte of a glyph, an octet with all ones in the pixels whose bits are set.
#[repr(C, align(32))]
struct Masks<const BYTES: usize>([[u8; BYTES]; 256]);

impl<const BYTES: usize> Masks<BYTES> {
    const fn new() -> Self {
        let mut masks = [[0; BYTES]; 256];
        let mut position = 0;
        while position < 256 * BYTES * 8 {
            let (bits, bit) = (position / (BYTES * 8), position % (BYTES * 8));
            if bits & 0x80 >> (bit / BYTES) != 0 {
                masks[bits][bit / 8] |= 0x80 >> (bit % 8);
            }
            position += 1;
        }
        Self(masks)
    }

    /// # Safety
    /// `T` is plain bits, and `BYTES` is a multiple of its alignment.
    #[inline(always)]
    unsafe fn get<T>(&self, bits: u8) -> T {
        const { assert!(size_of::<T>() == BYTES) };
        // SAFETY: the entry is as large as `T`, and the table's alignment carries over to it.
        unsafe { self.0[usize::from(bits)].as_ptr().cast::<T>().read() }
    }
}

static MASKS_4: Masks<4> = Masks::new();
static MASKS_8: Masks<8> = Masks::new();
static MASKS_16: Masks<16> = Masks::new();
static MASKS_24: Masks<24> = Masks::new();
static MASKS_32: Masks<32> = Masks::new();

impl Octet for u8 {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        (pixel as u8 & 1) * 0xff
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        bits & difference ^ background
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }
}

impl Octet for u32 {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        (pixel & 0xf) * 0x1111_1111
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: an integer of the table's entry size.
        (unsafe { MASKS_4.get::<Self>(bits) }) & difference ^ background
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }
}

impl Octet for u64 {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        Self::from(pixel as u8) * 0x0101_0101_0101_0101
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        // SAFETY: an integer of the table's entry size.
        (unsafe { MASKS_8.get::<Self>(bits) }) & difference ^ background
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }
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
