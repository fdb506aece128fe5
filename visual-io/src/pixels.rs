//! Single pixels in a line of any depth. `bits` is what [`Format::bits`] gives.

use crate::Format;

/// The value of pixel `x`.
#[inline]
pub fn get(line: &[u8], x: usize, bits: usize) -> u32 {
    let at = x * bits / 8;
    match bits {
        32 => u32::from_le_bytes([line[at], line[at + 1], line[at + 2], line[at + 3]]),
        24 => u32::from_le_bytes([line[at], line[at + 1], line[at + 2], 0]),
        16 => u16::from_le_bytes([line[at], line[at + 1]]).into(),
        _ => u32::from(line[at]) >> (8 - bits - x * bits % 8) & ((1 << bits) - 1),
    }
}

/// Sets pixel `x` to the low `bits` of `value`.
#[inline]
pub fn put(line: &mut [u8], x: usize, bits: usize, value: u32) {
    let (at, bytes) = (x * bits / 8, value.to_le_bytes());
    match bits {
        32 => line[at..at + 4].copy_from_slice(&bytes),
        24 => line[at..at + 3].copy_from_slice(&bytes[..3]),
        16 => line[at..at + 2].copy_from_slice(&bytes[..2]),
        _ => {
            let shift = 8 - bits - x * bits % 8;
            let mask = (0xff >> (8 - bits)) << shift;
            line[at] = line[at] & !mask | bytes[0] << shift & mask;
        }
    }
}

/// What a fill stores for a background `pixel`: in a text mode, a space.
#[inline]
pub(crate) fn blank(pixel: u32, format: Format) -> u32 {
    if format.is_text() { pixel << 12 | 0x0720 } else { pixel }
}
