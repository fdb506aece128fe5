//! What a monitor says of itself.

const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const BLOCK_BYTES: usize = 128;
const EXTENSION_COUNT: usize = 126;
const FIRST_TIMING: usize = 54;

/// The EDID at the start of `bytes`, with as many of its extensions as are there; else nothing.
pub(super) fn trim(bytes: &[u8]) -> &[u8] {
    let sums_to_zero = |block: &[u8]| block.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)) == 0;
    if !bytes.starts_with(&HEADER) || !bytes.get(..BLOCK_BYTES).is_some_and(sums_to_zero) {
        return &[];
    }
    let blocks = (1 + usize::from(bytes[EXTENSION_COUNT])).min(bytes.len() / BLOCK_BYTES);
    &bytes[..blocks * BLOCK_BYTES]
}

/// The size of the preferred mode, which is the first detailed timing.
pub(super) fn preferred_size(edid: &[u8]) -> Option<(u16, u16)> {
    let timing: &[u8; 8] = edid.get(FIRST_TIMING..)?.first_chunk()?;
    let side = |low: usize| u16::from(timing[low]) | u16::from(timing[low + 2] >> 4) << 8;
    let has_clock = timing[..2] != [0, 0];
    has_clock.then(|| (side(2), side(5)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_preferred_size_is_read_only_from_a_sound_block() {
        let mut bytes = [0; 300];
        bytes[..8].copy_from_slice(&HEADER);
        bytes[FIRST_TIMING..][..8].copy_from_slice(&[0x02, 0x3a, 0x80, 0x18, 0x71, 0x38, 0x2d, 0x40]);
        assert_eq!(preferred_size(trim(&bytes)), None);
        bytes[127] = bytes.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte));
        assert_eq!(trim(&bytes).len(), 128);
        assert_eq!(preferred_size(trim(&bytes)), Some((1920, 1080)));
    }
}
