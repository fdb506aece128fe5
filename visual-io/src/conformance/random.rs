//! Seeded numbers that are the same on the host and in a guest.

use crate::Rect;
use alloc::vec::Vec;

/// A linear congruential generator, of which only the high bits are used.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u32) -> Self {
        Self(u64::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// Any 32 bits.
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) as u32
    }

    /// A number from 0 to `limit`, which is not one of them.
    pub fn below(&mut self, limit: u16) -> u16 {
        (((self.bits() >> 16) * u32::from(limit)) >> 16) as u16
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.below(choices.len() as u16))]
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| (self.bits() >> 24) as u8).collect()
    }

    /// A rectangle inside a screen, which is not empty, and as often as not lies on whole bytes.
    pub fn rect(&mut self, width: u16, height: u16) -> Rect {
        let grid = self.pick(&[!0, !7]);
        let (x, y) = (self.below(width) & grid, self.below(height));
        Rect::new(x, y, ((1 + self.below(width - x)) & grid).max(1), 1 + self.below(height - y))
    }
}
