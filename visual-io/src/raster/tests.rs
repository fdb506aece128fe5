//! Each vector routine against the plain one, with each set of instructions.

use super::{Shadow, Simd, VideoMemory};
use crate::conformance::Random;
use crate::{Color, Format, Geometry, GlyphSize, Glyphs, Mode, Rect, pixels};
use alloc::{vec, vec::Vec};
use core::ptr::NonNull;

const WIDTH: u16 = 203;
const HEIGHT: u16 = 40;

fn values(shadow: &Shadow) -> Vec<u32> {
    let bits = shadow.bits;
    (0..HEIGHT.into())
        .flat_map(|y| (0..WIDTH.into()).map(move |x| pixels::get(shadow.line(y), x, bits)))
        .collect()
}

/// Runs `step` on two frames of the same noise, the fast and the plain, which have to stay equal.
fn compare(step: impl Fn(&mut Random, &mut Shadow, &mut Shadow)) {
    for (depth, simd) in Mode::DEPTHS.into_iter().flat_map(|d| [(d, Simd { avx2: false }), (d, Simd::best())])
    {
        let geometry = Geometry::packed(WIDTH, HEIGHT, Format::standard(depth));
        let [mut fast, mut plain] = [(); 2].map(|()| {
            let (mut shadow, mut noise) = (Shadow::new(&geometry).unwrap(), Random::new(1));
            shadow.paint(geometry.bounds(), |_, _, _| noise.bits());
            shadow
        });
        fast.simd = simd;
        let mut random = Random::new(depth.into());
        for round in 0..16 {
            step(&mut random, &mut fast, &mut plain);
            assert!(values(&fast) == values(&plain), "depth {depth}, {simd:?}, round {round}");
        }
    }
}

#[test]
fn fill_and_invert_match() {
    compare(|random, fast, plain| {
        let (area, pixel) = (random.rect(WIDTH, HEIGHT), random.bits());
        fast.fill(area, pixel);
        plain.paint(area, |_, _, _| pixel);
        let (area, mask) = (random.rect(WIDTH, HEIGHT), random.bits());
        fast.invert(area, mask);
        plain.paint(area, |_, _, old| old ^ mask);
    });
}

#[test]
fn glyphs_match_at_each_size_and_scale() {
    compare(|random, fast, plain| {
        let sizes =
            [(8, 16, 1), (8, 14, 1), (6, 12, 1), (16, 9, 1), (12, 5, 2), (8, 4, 3), (5, 2, 8), (3, 2, 9)];
        for (width, height, scale) in sizes {
            let (size, count) = (GlyphSize { width, height, scale }, 1 + random.below(3));
            let cells = random.bytes(usize::from(count) * size.cell_bytes());
            let mut glyphs = Glyphs { x: 0, y: 0, size, count, cells: &cells };
            glyphs.x = random.below(WIDTH - glyphs.area().width + 1) & random.pick(&[!0, !7]);
            glyphs.y = random.below(HEIGHT - glyphs.area().height + 1);
            // Half of all colours are black, which has a path of its own.
            let pixel = |color: Color| (color.0 & 1) * color.0.rotate_right(1);
            fast.glyphs(&glyphs, pixel);
            plain.glyphs_plainly(&glyphs, pixel);
        }
    });
}

#[test]
fn copies_match_with_any_overlap() {
    compare(|random, fast, plain| {
        let area = random.rect(WIDTH, HEIGHT);
        for source in [area, Rect { x: 0, width: WIDTH, ..area }] {
            let x = random.below(WIDTH - source.width + 1) & random.pick(&[!0, !7]);
            let elsewhere = random.below(HEIGHT - source.height + 1);
            let y = random.pick(&[source.y, elsewhere, elsewhere]);
            fast.copy(source, x, y);
            plain.copy_plainly(source, x, y);
        }
    });
}

#[test]
fn lines_of_every_length_are_copied_exactly() {
    let source = Random::new(2).bytes(1200);
    for length in 0..source.len() {
        let [mut wide, mut narrow, mut expected] = [(); 3].map(|()| vec![0; length + 2]);
        expected[1..=length].copy_from_slice(&source[..length]);
        // SAFETY: the vectors outlive these, and are not used meanwhile.
        let [best, other] =
            [&mut wide, &mut narrow].map(|bytes| unsafe { VideoMemory::new(NonNull::from(&mut bytes[..])) });
        [best, other.emulated()].iter_mut().for_each(|memory| memory.write(1, &source[..length]));
        assert!(wide == expected && narrow == expected, "{length} bytes");
    }
}

#[test]
fn video_memory_gets_the_update_and_nothing_else() {
    const LINE: usize = 1000;
    compare(|random, fast, _| {
        let update = fast.update(random.rect(WIDTH, HEIGHT));
        let [mut wide, mut narrow, mut expected] =
            [(); 3].map(|()| vec![0xa5; 3 + LINE * usize::from(HEIGHT)]);
        // SAFETY: the vectors outlive these, and are not used meanwhile.
        let [mut by_lines, mut by_words] =
            [&mut wide, &mut narrow].map(|bytes| unsafe { VideoMemory::new(NonNull::from(&mut bytes[..])) });
        by_lines.present(3, LINE, &update);
        for (y, row) in update.rows() {
            let offset = 3 + y * LINE + update.columns().start;
            by_words.write(offset, row);
            expected[offset..][..row.len()].copy_from_slice(row);
        }
        assert!(wide == expected && narrow == expected);
    });
}
