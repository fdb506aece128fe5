//! How far along a line there is anything but zeros. Most of a console is black, and need not be looked at.

use core::ops::Range;

/// A place from which on a line is all zeros. It counts in 4 bytes, so that eight fit a register of SSE2.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent(i16);

impl Extent {
    const UNIT: usize = 4;
    /// Beyond the end of any line.
    pub(crate) const UNKNOWN: Self = Self(i16::MAX);

    /// That of a line with anything in its first `bytes`.
    #[inline(always)]
    pub(super) fn covering(bytes: usize) -> Self {
        Self(i16::try_from(bytes.div_ceil(Self::UNIT)).unwrap_or(i16::MAX))
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> usize {
        self.0 as usize * Self::UNIT
    }
}

/// For lines that are about to have anything drawn in their first `bytes`.
#[inline(always)]
pub(super) fn extend(extents: &mut [Extent], bytes: usize) {
    let least = Extent::covering(bytes).0;
    extents.iter_mut().for_each(|extent| extent.0 = extent.0.max(least));
}

/// For lines whose `columns` are about to be those of lines with the extents `new`. Gives the end of the columns
/// that need it: after that, all the lines are zeros already.
#[inline(always)]
pub(super) fn overwrite(
    extents: &mut [Extent],
    new: impl IntoIterator<Item = Extent>,
    columns: &Range<usize>,
) -> usize {
    let [left, right] = [columns.start, columns.end].map(|bytes| Extent::covering(bytes).0);
    let overwritten = (columns.end / Extent::UNIT) as i16;
    let mut reach = 0;
    for (Extent(extent), Extent(new)) in extents.iter_mut().zip(new) {
        let (old, new) = (*extent, new.min(right));
        *extent = if old > overwritten { old } else { new.max(old.min(left)) };
        reach = reach.max(old.max(new));
    }
    Extent(reach).bytes().clamp(columns.start, columns.end)
}
