//! Which picture each glyph of a text mode holds.
//!
//! Printable ASCII keeps its own codes. The other slots go to whatever is on the screen, and are not given
//! back one by one: when they run out, all are dealt again to the cells that show.

use core::iter::successors;

use tem_core::{Attrs, Cell, Style};
use tem_font::{Bitmap, Face, cp437, lookalike};
use visual_io::{Error, Font, Request, TextStyle};

use crate::canvas::Output;
use crate::glyph::{GlyphMaker, composed};
use crate::variant::Variant;

const SLOTS: usize = Font::MAX_GLYPHS;
const BUCKETS: usize = 2 * SLOTS;
const WORDS: usize = SLOTS / 64;
/// Slots 0x20 to 0x7f.
const ASCII: [u64; WORDS] = [!0 << 32, !0, 0, 0, 0, 0, 0, 0];
/// Slots 0xc0 to 0xdf of each half, whose eighth column the adapter repeats as the ninth.
const LINE_SLOTS: [u64; WORDS] = [0, 0, 0, 0xffff_ffff, 0, 0, 0, 0xffff_ffff];
/// Those and 0xb0 to 0xbf, for which QEMU does the same.
const REPEATING_SLOTS: [u64; WORDS] = [0, 0, 0xffff << 48, 0xffff_ffff, 0, 0, 0xffff << 48, 0xffff_ffff];

/// What is given up to fit a screen into the slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sacrifice {
    /// 256 glyphs.
    Nothing,
    /// 512 glyphs, which takes the bit of the bright foreground colours.
    Brightness,
    /// Italic and all lines too. What still has no slot shows as its look-alike.
    Decoration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Unknown,
    /// A cell in no style, and a hash of its text, since the number of a long cluster may go to another.
    Text(Cell, Variant, u32),
    Arrow,
}

pub(crate) struct Slots {
    owners: [Owner; SLOTS],
    /// A hash table of the slots that are dealt, each plus one.
    buckets: [u16; BUCKETS],
    free: [u64; WORDS],
    /// Slots whose picture the adapter has yet to get.
    unsent: [u64; WORDS],
    any_unsent: bool,
    style_sent: Option<TextStyle>,
    pub(crate) sacrifice: Sacrifice,
    /// Some picture found no slot since the last deal.
    pub(crate) overflowed: bool,
    /// Some slot holds a character of a soft font.
    pub(crate) has_soft: bool,
    pub(crate) arrow: Option<u8>,
}

impl Slots {
    pub(crate) const EMPTY: Slots = Slots {
        owners: [Owner::Unknown; SLOTS],
        buckets: [0; BUCKETS],
        free: [0; WORDS],
        unsent: [0; WORDS],
        any_unsent: false,
        style_sent: None,
        sacrifice: Sacrifice::Nothing,
        overflowed: false,
        has_soft: false,
        arrow: None,
    };

    /// Starts afresh, with nothing assumed of the adapter's glyphs.
    pub(crate) fn reset(&mut self, arrow: Option<u8>) {
        self.owners.fill(Owner::Unknown);
        (self.unsent, self.style_sent, self.has_soft) = ([0; WORDS], None, false);
        self.arrow = arrow.filter(|slot| !(0x20..0x80).contains(slot));
        for code in 0x20..0x80 {
            self.give(
                code.into(),
                Owner::Text(Cell::new(cp437::decode(code), Style::PLAIN), Variant::PLAIN, 0),
            );
        }
        self.redeal(Sacrifice::Nothing);
    }

    /// Frees every slot. One that gets the same picture again is not sent again.
    pub(crate) fn redeal(&mut self, sacrifice: Sacrifice) {
        (self.sacrifice, self.overflowed, self.any_unsent) = (sacrifice, false, true);
        self.buckets.fill(0);
        let words = if sacrifice == Sacrifice::Nothing { WORDS / 2 } else { WORDS };
        self.free = core::array::from_fn(|word| if word < words { !ASCII[word] } else { 0 });
        if let Some(slot) = self.arrow {
            self.give(slot.into(), Owner::Arrow);
        }
    }

    /// The slot that shows a standalone `cell`.
    #[inline(never)]
    pub(crate) fn slot(&mut self, maker: &GlyphMaker, cell: Cell, variant: Variant) -> u16 {
        // A text mode has brightness instead of bold.
        let variant =
            variant.without(if self.sacrifice == Sacrifice::Decoration { Attrs::all() } else { Attrs::BOLD });
        let (cell, hash) = if cell.is_simple() { (cell, 0) } else { text_alone(maker, cell) };
        let cell = cell.with_style(Style::PLAIN);
        let bucket = match self.find(cell, variant, hash) {
            Ok(slot) => return slot,
            Err(bucket) => bucket,
        };
        let Some(slot) = self.choose(maker, cell, variant) else {
            self.overflowed = true;
            return self.substitute(cell, variant);
        };
        self.has_soft |= maker.is_soft(cell);
        self.give(slot, Owner::Text(cell, variant, hash));
        self.buckets[bucket] = slot as u16 + 1;
        slot as u16
    }

    /// Sends the pictures that the adapter lacks, and tells it how many glyphs are in use.
    #[inline]
    pub(crate) fn send(&mut self, maker: &GlyphMaker, output: &mut Output) -> Result<(), Error> {
        if core::mem::take(&mut self.any_unsent) { self.send_changes(maker, output) } else { Ok(()) }
    }

    #[inline(never)]
    fn send_changes(&mut self, maker: &GlyphMaker, output: &mut Output) -> Result<(), Error> {
        let style = TextStyle { blink: false, glyphs_512: self.sacrifice != Sacrifice::Nothing };
        if self.style_sent.replace(style) != Some(style) {
            output.push(Request::SetTextStyle(style), 0)?;
        }
        // Each request costs the driver a change of memory map, so neighbours go together.
        let mut bitmaps = [0; 2048];
        while let Some(first) = first_of(|word| self.unsent[word]) {
            let mut length = 0;
            for (slot, bitmap) in (first..SLOTS).zip(bitmaps.chunks_exact_mut(maker.height)) {
                if !take(&mut self.unsent, slot) {
                    break;
                }
                match self.owners[slot] {
                    Owner::Text(cell, variant, _) => maker.picture(cell, variant).to_bytes(bitmap),
                    Owner::Arrow | Owner::Unknown => arrow(maker.height).to_bytes(bitmap),
                }
                length += maker.height;
            }
            let font = Font { first: first as u16, height: maker.height as u16, bitmaps: &bitmaps[..length] };
            output.push(Request::LoadFont(font), length)?;
        }
        Ok(())
    }

    /// The slot that a picture has, or else the bucket in which it belongs.
    fn find(&self, cell: Cell, variant: Variant, text_hash: u32) -> Result<u16, usize> {
        if let (Some(code @ 0..0x80), Variant::PLAIN) = (cell.latin1(), variant) {
            return Ok(code.max(b' ').into());
        }
        let hash = (cell.text_bits() ^ u64::from(variant.bits()) << 24).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut bucket = (hash >> 32) as usize % BUCKETS;
        while let Some(slot) = self.buckets[bucket].checked_sub(1) {
            if self.owners[usize::from(slot)] == Owner::Text(cell, variant, text_hash) {
                return Ok(slot);
            }
            bucket = (bucket + 1) % BUCKETS;
        }
        Err(bucket)
    }

    /// A free slot: the character's place in code page 437, else one whose ninth column suits it.
    fn choose(&self, maker: &GlyphMaker, cell: Cell, variant: Variant) -> Option<usize> {
        let any = first_of(|word| self.free[word])?;
        let own = cp437::encode(cell.ch()).filter(|_| variant == Variant::PLAIN).map(usize::from);
        if let Some(slot) = own.filter(|slot| self.free[slot / 64] >> (slot % 64) & 1 != 0) {
            return Some(slot);
        }
        let runs_on = Face::joins(cell.ch()) && {
            let picture = maker.picture(cell, variant);
            (0..picture.height()).any(|y| picture.get(7, y))
        };
        let suitable = |word: usize| if runs_on { LINE_SLOTS[word] } else { !REPEATING_SLOTS[word] };
        Some(first_of(|word| self.free[word] & suitable(word)).unwrap_or(any))
    }

    fn substitute(&self, cell: Cell, variant: Variant) -> u16 {
        if variant.is_tail() {
            return b' '.into();
        }
        successors(Some(composed(cell.ch(), cell.marks()).0), |&ch| lookalike(ch))
            .find_map(|ch| self.find(Cell::new(ch, Style::PLAIN), Variant::PLAIN, 0).ok())
            .unwrap_or(b'?'.into())
    }

    fn give(&mut self, slot: usize, owner: Owner) {
        take(&mut self.free, slot);
        if core::mem::replace(&mut self.owners[slot], owner) != owner {
            self.unsent[slot / 64] |= 1 << (slot % 64);
            self.any_unsent = true;
        }
    }
}

/// The cell without what a text mode cannot show, and the hash of its text if it is a cluster.
fn text_alone(maker: &GlyphMaker, cell: Cell) -> (Cell, u32) {
    let hash = |text: &[char]| {
        text[1..].iter().fold(0, |hash: u32, &ch| hash.wrapping_mul(0x0100_0193) ^ u32::from(ch))
    };
    if cell.is_image() {
        (Cell::BLANK, 0)
    } else {
        (cell.without_underline_color(), maker.with_text(cell, hash))
    }
}

fn first_of(set: impl Fn(usize) -> u64) -> Option<usize> {
    (0..WORDS).find(|&word| set(word) != 0).map(|word| 64 * word + set(word).trailing_zeros() as usize)
}

/// Removes `slot` from `set`, and says whether it was there.
fn take(set: &mut [u64; WORDS], slot: usize) -> bool {
    let (word, bit) = (&mut set[slot / 64], 1 << (slot % 64));
    core::mem::replace(word, *word & !bit) & bit != 0
}

fn arrow(height: usize) -> Bitmap {
    const ROWS: [u8; 12] = [0x80, 0xc0, 0xe0, 0xf0, 0xf8, 0xfc, 0xfe, 0xf8, 0xd8, 0x8c, 0x0c, 0x06];
    let mut picture = Bitmap::from_bytes(8, height.max(ROWS.len()), &ROWS);
    picture.resize(8, height);
    picture
}
