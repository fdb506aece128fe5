//! Eight pixels in registers, at each depth. One byte of a glyph becomes one octet.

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
pub(super) struct Masks<const BYTES: usize>([[u8; BYTES]; 256]);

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
    pub(super) unsafe fn get<T>(&self, bits: u8) -> T {
        const { assert!(size_of::<T>() == BYTES) };
        // SAFETY: the entry is as large as `T`, and the table's alignment carries over to it.
        unsafe { self.0[usize::from(bits)].as_ptr().cast::<T>().read() }
    }
}

static MASKS_4: Masks<4> = Masks::new();
static MASKS_8: Masks<8> = Masks::new();
pub(super) static MASKS_16: Masks<16> = Masks::new();
pub(super) static MASKS_24: Masks<24> = Masks::new();
pub(super) static MASKS_32: Masks<32> = Masks::new();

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

/// Depths 15 to 32 on any processor.
impl<const WORDS: usize> Octet for [u64; WORDS] {
    #[inline(always)]
    unsafe fn splat(pixel: u32) -> Self {
        let bytes = pixel.to_le_bytes();
        // A pixel has as many bytes as an octet has words.
        let word = |word: usize| core::array::from_fn(|byte| bytes[(8 * word + byte) % WORDS]);
        core::array::from_fn(|index| u64::from_ne_bytes(word(index)))
    }

    #[inline(always)]
    unsafe fn select(bits: u8, difference: Self, background: Self) -> Self {
        let mask: &[u8] = match WORDS {
            2 => &MASKS_16.0[usize::from(bits)],
            3 => &MASKS_24.0[usize::from(bits)],
            _ => &MASKS_32.0[usize::from(bits)],
        };
        let (mask, _) = mask.as_chunks();
        core::array::from_fn(|index| u64::from_ne_bytes(mask[index]) & difference[index] ^ background[index])
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        core::array::from_fn(|index| self[index] ^ other[index])
    }
}
