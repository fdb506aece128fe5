//! Packed 4-bit pixels as the VGA's planes want them.

/// One plane's bits of eight pixels, the leftmost in the high bit.
#[inline]
pub(super) fn gather(pixels: [u8; 4], plane: u8) -> u8 {
    // Each step halves the number of groups and closes the gaps between them.
    let ones = u32::from_be_bytes(pixels) >> plane & 0x1111_1111;
    let twos = (ones | ones >> 3) & 0x0303_0303;
    let fours = (twos | twos >> 6) & 0x000f_000f;
    (fours | fours >> 12) as u8
}

#[cfg(test)]
mod tests {
    use visual_io::{conformance::Random, pixels};

    #[test]
    fn gathering_matches_a_pixel_at_a_time() {
        let mut random = Random::new(4);
        for plane in (0..4).cycle().take(1000) {
            let packed = random.bits().to_le_bytes();
            let plain = (0..8).fold(0, |bits, x| bits << 1 | pixels::get(&packed, x, 4) >> plane & 1);
            assert_eq!(u32::from(super::gather(packed, plane)), plain);
        }
    }
}
