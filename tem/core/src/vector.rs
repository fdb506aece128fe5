//! The routines that plain text spends its time in: SSE2 where there is SSE2, beside plain twins.

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use plain::{fill, narrow, narrow as narrow_plain, printable_prefix, union};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::{fill, narrow, narrow_plain, printable_prefix, union};

#[cfg_attr(not(test), allow(dead_code))]
mod plain {
    use crate::Cell;

    /// How many of the first `limit` bytes are printable ASCII, before any that is not.
    #[inline]
    pub(crate) fn printable_prefix(bytes: &[u8], limit: usize) -> usize {
        bytes.iter().take(limit).take_while(|byte| matches!(byte, b' '..=b'~')).count()
    }

    #[inline]
    pub(crate) fn fill(cells: &mut [Cell], cell: Cell) {
        cells.fill(cell);
    }

    /// Writes a byte for each cell. The cells must all be ASCII.
    #[inline]
    pub(crate) fn narrow(cells: &[Cell], out: &mut [u8]) {
        for (byte, cell) in out.iter_mut().zip(cells) {
            *byte = cell.text as u8;
        }
    }

    /// A cell with each bit that any of `cells` has. It tells what a row holds, and is not one to show.
    #[inline]
    pub(crate) fn union(cells: &[Cell]) -> Cell {
        cells.iter().fold(Cell::BLANK, |any, cell| Cell {
            text: any.text | cell.text,
            style: any.style.union(cell.style),
        })
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::{
        __m128i, _mm_add_epi8, _mm_and_si128, _mm_cmplt_epi8, _mm_load_si128, _mm_loadu_si128,
        _mm_movemask_epi8, _mm_or_si128, _mm_packs_epi32, _mm_packus_epi16, _mm_set1_epi8, _mm_set1_epi32,
        _mm_setzero_si128, _mm_store_si128, _mm_storeu_si128,
    };

    use crate::Cell;

    #[inline(always)]
    pub(crate) fn printable_prefix(bytes: &[u8], limit: usize) -> usize {
        let (mut count, mut rest) = (0, bytes);
        while let Some(chunk) = rest.first_chunk::<16>() {
            // SAFETY: SSE2 is on for the whole build, and the load reads exactly `chunk`.
            let others = unsafe {
                // Adding one makes DEL negative, so one signed comparison finds all but ' '..='~'.
                let shifted = _mm_add_epi8(_mm_loadu_si128(chunk.as_ptr().cast()), _mm_set1_epi8(1));
                _mm_movemask_epi8(_mm_cmplt_epi8(shifted, _mm_set1_epi8(0x21)))
            };
            if others != 0 {
                return limit.min(count + others.trailing_zeros() as usize);
            }
            (count, rest) = (count + 16, &rest[16..]);
            if count >= limit {
                return limit;
            }
        }
        count + super::plain::printable_prefix(rest, limit - count)
    }

    /// One store a cell, where the compiler would make two.
    #[inline]
    pub(crate) fn fill(cells: &mut [Cell], cell: Cell) {
        // SAFETY: SSE2 is on for the whole build, and a `Cell` is 16 initialised bytes aligned to 16.
        unsafe {
            let bits = _mm_load_si128((&raw const cell).cast());
            let fill = |cells: &mut [Cell]| {
                cells.iter_mut().for_each(|place| _mm_store_si128((&raw mut *place).cast(), bits));
            };
            let (eights, rest) = cells.as_chunks_mut::<8>();
            eights.iter_mut().for_each(|eight| fill(eight));
            fill(rest);
        }
    }

    #[inline]
    pub(crate) fn narrow(cells: &[Cell], out: &mut [u8]) {
        narrow_by(narrow_sixteen, cells, out);
    }

    /// The same for cells that are also all in the plain style.
    #[inline]
    pub(crate) fn narrow_plain(cells: &[Cell], out: &mut [u8]) {
        narrow_by(narrow_sixteen_plain, cells, out);
    }

    #[inline(always)]
    fn narrow_by(narrow_sixteen: impl Fn(&[Cell; 16], &mut [u8; 16]), cells: &[Cell], out: &mut [u8]) {
        let out = &mut out[..cells.len()];
        let (Some(last_cells), Some(last_out)) = (cells.last_chunk(), out.last_chunk_mut()) else {
            return super::plain::narrow(cells, out);
        };
        // The last sixteen overlap the whole chunks, which saves a loop over the remainder.
        narrow_sixteen(last_cells, last_out);
        for (cells, out) in cells.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            narrow_sixteen(cells, out);
        }
    }

    #[inline]
    pub(crate) fn union(cells: &[Cell]) -> Cell {
        // SAFETY: SSE2 is on for the whole build. A `Cell` is 16 bytes aligned to 16, and any bits are one.
        unsafe {
            let add = |any, cell: &Cell| _mm_or_si128(any, _mm_load_si128((&raw const *cell).cast()));
            core::mem::transmute::<__m128i, Cell>(cells.iter().fold(_mm_setzero_si128(), add))
        }
    }

    /// All bytes of a plain cell but its first are zero. So a word that is read `n` bytes before a cell
    /// has that cell's character in byte `n` and nothing else, and eight such words can be merged.
    #[inline(always)]
    fn narrow_sixteen_plain(cells: &[Cell; 16], out: &mut [u8; 16]) {
        for (cells, out) in cells.as_chunks::<8>().0.iter().zip(out.as_chunks_mut().0) {
            // SAFETY: the last word ends at byte 7 * 15 + 8 of these 128, all of which are initialised.
            let word = |n| unsafe {
                cells.as_ptr().byte_add(n * size_of::<Cell>() - n).cast::<u64>().read_unaligned()
            };
            *out = (0..8).fold(0, |bytes, n| bytes | word(n)).to_le_bytes();
        }
    }

    /// Each packing step halves the lanes. After two, a cell is one lane with its style in the high half.
    #[inline(always)]
    fn narrow_sixteen(cells: &[Cell; 16], out: &mut [u8; 16]) {
        // SAFETY: SSE2 is on for the whole build. A `Cell` is 16 initialised bytes aligned to 16,
        // and the store writes exactly `out`.
        unsafe {
            let one = |at: usize| _mm_load_si128((&raw const cells[at]).cast());
            let two = |at| _mm_packs_epi32(one(at), one(at + 1));
            let four = |at| _mm_and_si128(_mm_packs_epi32(two(at), two(at + 2)), _mm_set1_epi32(0xff));
            let eight = |at| _mm_packs_epi32(four(at), four(at + 4));
            _mm_storeu_si128(out.as_mut_ptr().cast(), _mm_packus_epi16(eight(0), eight(8)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Attrs, Cell, Color, Rgb, Style};

    #[test]
    fn the_scan_stops_where_the_plain_one_does() {
        for (byte, at) in (0..=255).flat_map(|byte| (0..40).map(move |at| (byte, at))) {
            let mut bytes = [b'x'; 40];
            bytes[at] = byte;
            for limit in [0, 1, 15, 16, 17, 32, 39, 40, 99] {
                assert_eq!(printable_prefix(&bytes, limit), plain::printable_prefix(&bytes, limit));
            }
        }
    }

    #[test]
    fn narrowing_filling_and_uniting_give_what_the_plain_routines_do() {
        let style = |at| Style::new(Color::Rgb(Rgb::new(at, 1, 255)), Color::Indexed(at), Attrs::STRIKE);
        let cells: [Cell; 128] = core::array::from_fn(|at| Cell::new((at as u8).into(), style(at as u8)));
        for len in 0..=cells.len() {
            let (mut fast, mut slow) = ([0xaa; 130], [0xaa; 130]);
            narrow(&cells[..len], &mut fast);
            plain::narrow(&cells[..len], &mut slow);
            assert_eq!(fast, slow);
            fast = [0xaa; 130];
            narrow_plain(&cells.map(|cell| cell.with_style(Style::PLAIN))[..len], &mut fast);
            assert_eq!(fast, slow);
            let (mut fast, mut slow) = (cells, cells);
            fill(&mut fast[..len], cells[99]);
            plain::fill(&mut slow[..len], cells[99]);
            assert_eq!(fast, slow);
            assert_eq!(union(&cells[..len]), plain::union(&cells[..len]));
        }
    }
}
