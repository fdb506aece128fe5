//! Tab stops.

use crate::Size;

/// A bit for each column of the widest screen, so that stops outlast a change of size.
#[derive(Clone, Copy)]
pub(crate) struct Tabs(pub(crate) [u64; Size::MAX.cols / 64]);

impl Tabs {
    pub(crate) const NONE: Self = Self([0; _]);
    pub(crate) const EVERY_EIGHTH: Self = {
        let mut tabs = Self([0x0101_0101_0101_0101; _]);
        tabs.0[0] &= !1;
        tabs
    };

    pub(crate) fn set(&mut self, col: usize, on: bool) {
        let word = &mut self.0[col / 64];
        *word = *word & !(1 << (col % 64)) | u64::from(on) << (col % 64);
    }

    pub(crate) fn is_set(&self, col: usize) -> bool {
        self.0[col / 64] >> (col % 64) & 1 != 0
    }
}
