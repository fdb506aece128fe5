//! The loop in which a text mode spends its time: plain ASCII to the adapter's cells.

use tem_core::{Cell, Style};
use visual_io::TextCell;

/// The cells that are taken at a time.
pub(crate) const GROUP: usize = 16;

/// Converts whole groups for as long as they hold only erased cells and ASCII in `style`. Says how many cells
/// that was.
#[inline(always)]
pub(crate) fn convert(out: &mut [TextCell], cells: &[Cell], style: Style, attribute: u8) -> usize {
    // The plain style is all zeroes, so its copy of the loop has nothing to compare with.
    if style == Style::PLAIN {
        groups(out, cells, Style::PLAIN, attribute)
    } else {
        styled_groups(out, cells, style, attribute)
    }
}

#[inline(never)]
fn styled_groups(out: &mut [TextCell], cells: &[Cell], style: Style, attribute: u8) -> usize {
    groups(out, cells, style, attribute)
}

#[inline(always)]
fn groups(out: &mut [TextCell], cells: &[Cell], style: Style, attribute: u8) -> usize {
    let mut done = 0;
    while let (Some(out), Some(cells)) = (out[done..].first_chunk_mut(), cells[done..].first_chunk())
        && group(out, cells, style, attribute).is_some()
    {
        done += GROUP;
    }
    done
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use plain_group as group;

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
fn plain_group(
    out: &mut [TextCell; GROUP],
    cells: &[Cell; GROUP],
    style: Style,
    attribute: u8,
) -> Option<()> {
    let all_ascii = cells.iter().all(|cell| cell.style() == style && cell.text_bits() < 0x7f);
    all_ascii
        .then(|| *out = cells.map(|cell| TextCell { glyph: (cell.text_bits() as u8).max(b' '), attribute }))
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
#[inline(always)]
fn group(out: &mut [TextCell; GROUP], cells: &[Cell; GROUP], style: Style, attribute: u8) -> Option<()> {
    use core::arch::x86_64::*;

    // SAFETY: SSE2 is on for the whole build, and the two stores write exactly `out`.
    unsafe {
        let load = |at: usize| {
            _mm_set_epi64x((cells[at].style().bits() ^ style.bits()) as i64, cells[at].text_bits() as i64)
        };
        // Packing saturates, so a cell comes out as its character only if all its other bits are clear.
        let two = |at| _mm_packs_epi32(load(at), load(at + 1));
        let four = |at| _mm_packs_epi16(two(at), two(at + 2));
        let halves = [0, 8].map(|at| _mm_packs_epi32(four(at), four(at + 4)));
        // What is negative, or 0x7f and above, has its top bit set after this.
        let codes = _mm_adds_epu8(_mm_packs_epi16(halves[0], halves[1]), _mm_set1_epi8(1));
        if _mm_movemask_epi8(codes) != 0 {
            return None;
        }
        let colors = _mm_set1_epi16(i16::from_le_bytes([0, attribute]));
        for (index, half) in halves.into_iter().enumerate() {
            let cells = _mm_or_si128(_mm_max_epi16(half, _mm_set1_epi16(b' '.into())), colors);
            _mm_storeu_si128(out.as_mut_ptr().cast::<__m128i>().add(index), cells);
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use tem_core::{Attrs, Color};

    use super::*;

    #[test]
    fn the_vector_loop_agrees_with_the_plain_one() {
        let attrs = Attrs::all().iter().map(|attr| Style::PLAIN.with_attrs(attr));
        let colors = [0, 1, 128, 255]
            .map(Color::Indexed)
            .map(|color| [Style::PLAIN.with_fg(color), Style::PLAIN.with_bg(color)]);
        for other in attrs.chain(colors.into_iter().flatten()).chain([Style::PLAIN]) {
            for style in [Style::PLAIN, other] {
                let odd = ['\0', '~', '\x7f', '\u{80}', 'Ł', '\u{8041}', '\u{10041}']
                    .map(|ch| Cell::new(ch, style));
                let marked =
                    ('\u{300}'..'\u{320}').map(|mark| Cell::new('a', style).with_mark(mark).with_mark(mark));
                let odd = odd
                    .into_iter()
                    .chain(Cell::wide('a', style))
                    .chain(marked)
                    .chain([Cell::new('a', other)]);
                for (count, odd) in odd.enumerate() {
                    let mut cells =
                        core::array::from_fn(|index| Cell::new(char::from(b'A' + index as u8), style));
                    cells[(count + other.bits() as usize % 7) % GROUP] = odd;
                    let [mut quick, mut plain] = [[TextCell::default(); GROUP]; 2];
                    assert_eq!(
                        group(&mut quick, &cells, style, 0x9e),
                        plain_group(&mut plain, &cells, style, 0x9e)
                    );
                    assert_eq!(quick, plain);
                }
            }
        }
    }
}
