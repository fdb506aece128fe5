//! Finished glyphs, so that drawing a cell is a lookup and a copy.

use tem_core::Cell;

use crate::glyph::{Artist, Variant};

/// Cache memory that holds as many glyphs as can be kept, up to a font of 32x64. Only the part in use is touched.
pub const CACHE_BYTES: usize = MOST_GLYPHS * 256;
/// Cache memory for one glyph of the largest font.
pub const MIN_CACHE_BYTES: usize = tem_font::MAX_SIDE * tem_font::MAX_SIDE / 8;

const INDEX_BITS: u32 = 10;
const ENTRIES: usize = 1 << INDEX_BITS;
const MOST_GLYPHS: usize = ENTRIES * 3 / 4;

#[derive(Clone, Copy)]
struct Entry {
    /// 0 if free.
    key: u32,
    offset: u32,
}

/// A hash table over a run of bitmaps. When either is full, it starts again.
pub(crate) struct Cache {
    entries: [Entry; ENTRIES],
    count: usize,
}

impl Cache {
    pub(crate) const EMPTY: Cache = Cache { entries: [Entry { key: 0, offset: 0 }; ENTRIES], count: 0 };

    pub(crate) fn clear(&mut self) {
        if self.count != 0 {
            *self = Cache::EMPTY;
        }
    }

    /// Where the glyph starts, if it is found at the first attempt.
    #[inline(always)]
    pub(crate) fn find(&self, cell: Cell, variant: Variant) -> Option<usize> {
        let key = key(cell, variant) | 1;
        let entry = self.entries[home(key as u32)];
        (u64::from(entry.key) == key).then_some(entry.offset as usize)
    }

    /// Writes the glyph of a standalone `cell` to `out`, keeping it in `memory` if it can be kept.
    pub(crate) fn fetch(
        &mut self,
        memory: &mut [u8],
        artist: &Artist,
        cell: Cell,
        variant: Variant,
        out: &mut [u8],
    ) {
        // The second half of a wide character depends on the first one's marks, so `find` must not see it.
        let key = match u32::try_from(key(cell, variant) | u64::from(!cell.is_wide_tail())) {
            Ok(key) if !artist.is_soft(cell) => key,
            _ => return artist.picture(cell, variant).to_bytes(out),
        };
        let mut index = home(key);
        while self.entries[index].key != 0 {
            if self.entries[index].key == key {
                return out.copy_from_slice(&memory[self.entries[index].offset as usize..][..out.len()]);
            }
            index = (index + 1) % ENTRIES;
        }
        artist.picture(cell, variant).to_bytes(out);
        if self.count == MOST_GLYPHS || (self.count + 1) * out.len() > memory.len() {
            self.clear();
            index = home(key);
        }
        let offset = self.count * out.len();
        if let Some(room) = memory.get_mut(offset..offset + out.len()) {
            room.copy_from_slice(out);
            self.entries[index] = Entry { key, offset: offset as u32 };
            self.count += 1;
        }
    }
}

/// Fits in 32 bits unless the cell has marks. The lowest bit is left clear.
#[inline(always)]
fn key(cell: Cell, variant: Variant) -> u64 {
    cell.text_bits() << 9 | u64::from(variant.bits()) << 1
}

/// Fibonacci hashing of the character, which spreads an alphabet evenly; the variant moves it as a whole.
#[inline(always)]
fn home(key: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    (key.rotate_right(9).wrapping_mul(GOLDEN_RATIO) >> (32 - INDEX_BITS)) as usize
}
