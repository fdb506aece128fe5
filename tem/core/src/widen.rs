//! From printable ASCII to cells, which is most of all that a terminal does.

use crate::{Cell, Style, vector};

/// Text up to this long is taken in one step.
const WORD: usize = 16;

/// Makes cells of the printable ASCII that `bytes` start with, as far as there are any, and counts them.
#[inline(always)]
pub(crate) fn printable(bytes: &[u8], cells: &mut [Cell], style: Style) -> usize {
    let (Some(word), Some(places)) = (bytes.first_chunk::<WORD>(), cells.first_chunk_mut::<WORD>()) else {
        return one_by_one(bytes, cells, style);
    };
    // A word costs less by straight code for its length than by a loop.
    macro_rules! by_length {
        ($($length:literal)*) => {
            match vector::printable_prefix(word, WORD) {
                $($length => exactly(&word[..$length], &mut places[..$length], style),)*
                _ => long(bytes, cells, style),
            }
        };
    }
    by_length!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
}

#[inline(always)]
fn exactly(text: &[u8], cells: &mut [Cell], style: Style) -> usize {
    for (cell, &byte) in cells.iter_mut().zip(text) {
        *cell = Cell::new(byte.into(), style);
    }
    text.len()
}

#[inline(never)]
fn one_by_one(bytes: &[u8], cells: &mut [Cell], style: Style) -> usize {
    let count = vector::printable_prefix(bytes, cells.len());
    exactly(&bytes[..count], cells, style)
}

/// For at least a word of text and of cells.
#[inline(always)]
fn long(bytes: &[u8], cells: &mut [Cell], style: Style) -> usize {
    #[cfg(all(feature = "alloc", target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(count) = avx2::long(bytes, cells, style) {
        return count;
    }
    long_plainly(bytes, cells, style)
}

#[inline(never)]
fn long_plainly(bytes: &[u8], cells: &mut [Cell], style: Style) -> usize {
    by_words(bytes, cells, |word, places| _ = exactly(word, places, style))
}

/// The last word overlaps the others, which saves a loop over the remainder.
#[inline(always)]
fn by_words(bytes: &[u8], cells: &mut [Cell], widen: impl Fn(&[u8; WORD], &mut [Cell; WORD])) -> usize {
    let count = vector::printable_prefix(bytes, cells.len());
    let (text, cells) = (&bytes[..count], &mut cells[..count]);
    for (word, places) in text.as_chunks().0.iter().zip(cells.as_chunks_mut().0) {
        widen(word, places);
    }
    if let (Some(word), Some(places)) = (text.last_chunk(), cells.last_chunk_mut()) {
        widen(word, places);
    }
    count
}

#[cfg(all(feature = "alloc", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod avx2 {
    use core::arch::x86_64::{
        __m256i, _mm256_blend_epi32, _mm256_set1_epi64x, _mm256_setr_epi64x, _mm256_shuffle_epi8,
        _mm256_storeu_si256,
    };

    use crate::{Cell, Style};

    cpufeatures::new!(support, "avx2");

    /// `None` if the processor cannot.
    #[inline(always)]
    pub(super) fn long(bytes: &[u8], cells: &mut [Cell], style: Style) -> Option<usize> {
        // SAFETY: the processor has AVX2, and the kernel saves its registers.
        support::get().then(|| unsafe { with_avx2(bytes, cells, style) })
    }

    /// Each half of a register holds eight characters and the style, so that one shuffle makes two cells.
    #[target_feature(enable = "avx2")]
    fn with_avx2(bytes: &[u8], cells: &mut [Cell], style: Style) -> usize {
        /// The bytes that a shuffle takes for the words of a cell. A set top bit gives a zero.
        const CHARACTER: i64 = 0x8080_8080_8080_8000_u64 as i64;
        const STYLE: i64 = 0x0f0e_0d0c_0b0a_0908;
        let styles = _mm256_set1_epi64x(style.bits() as i64);
        super::by_words(bytes, cells, |word, places| {
            for (eight, places) in word.as_chunks().0.iter().zip(places.as_chunks_mut::<8>().0) {
                let characters = _mm256_set1_epi64x(i64::from_le_bytes(*eight));
                let source = _mm256_blend_epi32::<0b1100_1100>(characters, styles);
                for (pair, first) in places.as_chunks_mut::<2>().0.iter_mut().zip([0, 2, 4, 6]) {
                    let choice = _mm256_setr_epi64x(CHARACTER | first, STYLE, CHARACTER | (first + 1), STYLE);
                    let place: *mut __m256i = pair.as_mut_ptr().cast();
                    // SAFETY: two cells are 32 bytes, and any bits are a cell.
                    unsafe { _mm256_storeu_si256(place, _mm256_shuffle_epi8(source, choice)) };
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Attrs, Color, Rgb};

    #[test]
    fn every_length_gives_the_cells_of_the_plain_loop_and_touches_no_other() {
        let style = Style::new(Color::Rgb(Rgb::new(200, 1, 255)), Color::Indexed(131), Attrs::OVERLINE);
        for (length, room) in (0..50).flat_map(|length| [0, 3, 15, 16, 17, 32, 60].map(|room| (length, room)))
        {
            let mut bytes: [u8; 60] = core::array::from_fn(|at| b'!' + at as u8);
            bytes[length] = 0x7f;
            let [mut fast, mut portable, mut slow] = [[Cell::BLANK; 64]; 3];
            let count = exactly(&bytes[..length.min(room)], &mut slow, style);
            assert_eq!((printable(&bytes, &mut fast[..room], style), fast), (count, slow));
            if count >= WORD {
                assert_eq!((long_plainly(&bytes, &mut portable[..room], style), portable), (count, slow));
            }
        }
    }
}
