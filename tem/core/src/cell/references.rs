//! The cells that refer to what their terminal keeps on the heap: a stored tail, or a tile of an image.

use super::{CHAR_MASK, Cell, EXTENDED, EXTRA_SHIFT, FIRST_STORED_TAIL, IMAGE, TAIL_BITS, WIDE};
use crate::MAX_IMAGE_SIDE;

/// How many stored tails cells can tell apart.
pub(crate) const STORED_TAILS: usize = (1 << TAIL_BITS) - FIRST_STORED_TAIL as usize;

/// Bits for a tile's row, and for its column.
const TILE_BITS: u32 = 10;
/// With smaller tiles, those bits could not count all of an image's.
pub(crate) const MIN_TILE_SIDE: usize = MAX_IMAGE_SIDE >> TILE_BITS;
/// How many images cells can tell apart.
pub(crate) const IMAGE_NUMBERS: u32 = (IMAGE >> (EXTRA_SHIFT + 2 * TILE_BITS)) as u32;

/// One of the pieces that an image is cut into.
#[derive(Clone, Copy)]
pub(crate) struct Tile {
    pub(crate) image: u32,
    pub(crate) row: usize,
    pub(crate) col: usize,
}

impl Cell {
    /// The columns that the character takes.
    pub(crate) fn width(self) -> usize {
        1 + usize::from(self.is_wide())
    }

    /// This character with a stored tail in place of what was joined to it.
    pub(crate) fn with_stored_tail(self, number: u16) -> Self {
        let bare = Self { text: self.text & (CHAR_MASK | WIDE), ..self }
            .with_underline_color(self.underline_color());
        Self { text: bare.text | (FIRST_STORED_TAIL + u64::from(number)) << EXTRA_SHIFT | EXTENDED, ..self }
    }

    /// A cell that shows `tile` on this one's background.
    pub(crate) fn covered_by(mut self, tile: Tile) -> Self {
        self.erase();
        let place = (u64::from(tile.image) << TILE_BITS | tile.row as u64) << TILE_BITS | tile.col as u64;
        Self { text: IMAGE | place << EXTRA_SHIFT | u64::from(b' '), ..self }
    }

    #[inline]
    pub(crate) fn tile(self) -> Option<Tile> {
        let place = (self.text & !IMAGE) >> EXTRA_SHIFT;
        let [col, row] = [place, place >> TILE_BITS].map(|bits| (bits % (1 << TILE_BITS)) as usize);
        self.is_image().then_some(Tile { image: (place >> (2 * TILE_BITS)) as u32, row, col })
    }
}
