//! Finished glyphs, so that drawing a cell is a lookup and a copy.

use tem_core::Cell;

use crate::variant::Variant;

/// Cache memory that holds as many glyphs as can be kept, up to a font of 32x64. Only the part in use is touched.
pub const CACHE_BYTES: usize = MOST_GLYPHS * 256;
/// Cache memory for one glyph of the largest font.
pub const MIN_CACHE_BYTES: usize = tem_font::MAX_SIDE * tem_font::MAX_SIDE / 8;

const INDEX_BITS: u32 = 10;
const ENTRIES: usize = 1 << INDEX_BITS;
pub(crate) const MOST_GLYPHS: usize = ENTRIES * 3 / 4;

#[derive(Clone, Copy)]
struct Entry {
    text: u64,
    /// With [`USED`], or 0 if the entry is free.
    variant: u32,
    offset: u32,
}

const USED: u32 = 1 << 31;

/// A hash table over a run of glyphs. When either is full, it starts again.
pub(crate) struct Cache {
    entries: [Entry; ENTRIES],
    count: usize,
}

impl Cache {
    pub(crate) const EMPTY: Cache =
        Cache { entries: [Entry { text: 0, variant: 0, offset: 0 }; ENTRIES], count: 0 };

    pub(crate) fn clear(&mut self) {
        if self.count != 0 {
            *self = Cache::EMPTY;
        }
    }

    /// Where the glyph starts, if it is found at the first attempt. The second half of a wide character never is,
    /// as its variant says more than its style does.
    #[inline(always)]
    pub(crate) fn find(&self, cell: Cell, variant: Variant) -> Option<usize> {
        let entry = &self.entries[home(cell, variant)];
        entry.holds(cell, variant).then_some(entry.offset as usize)
    }

    /// Writes the glyph of a standalone `cell` to `out`. If there is none yet, `make` writes it, and says whether it
    /// may be kept in `memory`.
    pub(crate) fn fetch(
        &mut self,
        memory: &mut [u8],
        cell: Cell,
        variant: Variant,
        out: &mut [u8],
        make: impl FnOnce(&mut [u8]) -> bool,
    ) {
        let mut index = home(cell, variant);
        while self.entries[index].variant != 0 {
            if self.entries[index].holds(cell, variant) {
                return out.copy_from_slice(&memory[self.entries[index].offset as usize..][..out.len()]);
            }
            index = (index + 1) % ENTRIES;
        }
        if !make(out) {
            return;
        }
        if self.count == MOST_GLYPHS || (self.count + 1) * out.len() > memory.len() {
            self.clear();
            index = home(cell, variant);
        }
        let offset = self.count * out.len();
        if let Some(room) = memory.get_mut(offset..offset + out.len()) {
            room.copy_from_slice(out);
            self.entries[index] =
                Entry { text: cell.text_bits(), variant: variant.bits() | USED, offset: offset as u32 };
            self.count += 1;
        }
    }
}

impl Entry {
    #[inline(always)]
    fn holds(&self, cell: Cell, variant: Variant) -> bool {
        self.text == cell.text_bits() && self.variant == variant.bits() | USED
    }
}

/// Fibonacci hashing of the character, which spreads an alphabet evenly; the variant moves it as a whole.
#[inline(always)]
fn home(cell: Cell, variant: Variant) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    let key = (cell.text_bits() as u32).wrapping_add(variant.bits() << 12);
    (key.wrapping_mul(GOLDEN_RATIO) >> (32 - INDEX_BITS)) as usize
}
