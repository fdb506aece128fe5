//! Each vector routine against the plain one, with each set of instructions.

use super::{BLOCK_BYTES, Changes, Shadow, Simd, Stored, VideoMemory};
use crate::conformance::Random;
use crate::{
    Color, ColorMap, Format, Geometry, GlyphSize, Glyphs, Mode, Rect, SmoothGlyphs, SmoothSize, pixels,
};
use alloc::{vec, vec::Vec};
use core::ptr::NonNull;

const WIDTH: u16 = 203;
const HEIGHT: u16 = 40;

/// Each set of instructions that this processor has.
fn instruction_sets() -> Vec<Simd> {
    let mut sets = vec![Simd::Portable, Simd::BASELINE, Simd::best()];
    sets.dedup();
    sets
}

/// # Safety
/// `bytes` is not used while the result is.
unsafe fn video_memory(bytes: &mut [u8], simd: Simd) -> VideoMemory {
    // SAFETY: the caller's promise.
    let mut memory = unsafe { VideoMemory::new(NonNull::from(bytes)) };
    memory.simd = simd;
    memory
}

fn values(shadow: &Shadow) -> Vec<u32> {
    let bits = shadow.bits;
    (0..HEIGHT.into())
        .flat_map(|y| (0..WIDTH.into()).map(move |x| pixels::get(shadow.line(y), x, bits)))
        .collect()
}

/// Runs `step` on two frames of the same noise, the fast and the plain, which have to stay equal.
fn compare(step: impl Fn(&mut Random, &mut Shadow, &mut Shadow)) {
    let sets = instruction_sets();
    for (depth, simd) in
        Mode::DEPTHS.into_iter().flat_map(|depth| sets.iter().map(move |&simd| (depth, simd)))
    {
        let geometry = Geometry::packed(WIDTH, HEIGHT, Format::standard(depth));
        let [mut fast, mut plain] = [(); 2].map(|()| {
            let (mut shadow, mut noise) = (Shadow::new(&geometry).unwrap(), Random::new(1));
            shadow.paint(geometry.bounds(), |_, _, _| noise.bits());
            // Lines that end in zeros have paths of their own.
            shadow.fill(Rect::new(0, 8, WIDTH, 8), 0);
            (8..16).for_each(|y| *shadow.extent_mut(y) = Default::default());
            shadow
        });
        fast.simd = simd;
        let mut random = Random::new(depth.into());
        for round in 0..16 {
            step(&mut random, &mut fast, &mut plain);
            assert!(values(&fast) == values(&plain), "depth {depth}, {simd:?}, round {round}");
            for y in 0..HEIGHT.into() {
                let extent = fast.extent_mut(y).bytes();
                assert!(fast.line(y).iter().skip(extent).all(|&byte| byte == 0), "the extent of line {y}");
            }
        }
    }
}

#[test]
fn fill_and_invert_match() {
    compare(|random, fast, plain| {
        let (area, pixel) = (random.rect(WIDTH, HEIGHT), random.bits() * random.pick(&[0, 1]));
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
    for (length, simd) in
        (0..source.len()).flat_map(|length| instruction_sets().into_iter().map(move |simd| (length, simd)))
    {
        let [mut copied, mut expected] = [(); 2].map(|()| vec![0; length + 2]);
        expected[1..=length].copy_from_slice(&source[..length]);
        // SAFETY: the result is gone by the next line.
        unsafe { video_memory(&mut copied, simd) }.write(1, &source[..length]);
        assert!(copied == expected, "{length} bytes, {simd:?}");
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

/// Video memory is refilled with a mark before each update, so what was stored can be told from what was not.
#[test]
fn exactly_the_blocks_that_differ_are_stored() {
    const MARK: u8 = 0xa5;
    const SIZE: Geometry = Geometry::packed(200, 12, Format::standard(32));
    for (line_bytes, simd) in
        [832, 808].into_iter().flat_map(|bytes| instruction_sets().into_iter().map(move |simd| (bytes, simd)))
    {
        let [mut picture, mut shown] = [(); 2].map(|()| Shadow::new(&SIZE).unwrap());
        let mut bytes = vec![0; line_bytes * 12 + BLOCK_BYTES];
        let origin = bytes.as_ptr().addr().wrapping_neg() % BLOCK_BYTES;
        let (mut random, mut truth) = (Random::new(5), vec![0; line_bytes * 12]);
        for round in 0..200 {
            picture.fill(random.rect(200, 12), random.pick(&[0, 0, 0x0101_0101, 0x0202_0202]));
            let elsewhere = random.rect(200, 12);
            let update = picture.update(random.pick(&[SIZE.bounds(), elsewhere]));
            let before = truth.clone();
            for (y, row) in update.rows() {
                truth[y * line_bytes..][update.columns()].copy_from_slice(row);
            }

            bytes.fill(MARK);
            let (mut stored, mut noted) = (Stored::default(), vec![false; truth.len()]);
            let changes = Changes::new(&update, &mut shown, line_bytes, &mut stored);
            // SAFETY: the result is gone by the next statement.
            unsafe { video_memory(&mut bytes, simd) }
                .present_changes(origin, changes, |y, columns| noted[y * line_bytes..][columns].fill(true));

            let mut count = 0;
            for (at, &byte) in bytes[origin..][..truth.len()].iter().enumerate() {
                let (line, block) = (at / line_bytes * line_bytes, at / BLOCK_BYTES * BLOCK_BYTES);
                let block = block.max(line)..(block + BLOCK_BYTES).min(line + 800);
                let differs = block.contains(&at) && before[block.clone()] != truth[block];
                assert_eq!(
                    byte,
                    if differs { truth[at] } else { MARK },
                    "byte {at}, round {round}, {simd:?}"
                );
                assert!(noted[at] || !differs);
                count += u64::from(differs);
            }
            assert_eq!((stored.bytes, stored.pixels), (count, count / 4));
        }
    }
}

#[test]
fn smooth_glyphs() {
    compare(|random, fast, plain| {
        let Some(format) =
            [32, 24, 16].map(Format::standard).into_iter().find(|format| format.bits() == fast.bits)
        else {
            return;
        };
        let size =
            SmoothSize { width: random.pick(&[1, 6, 8, 11, 12, 24]), height: random.pick(&[1, 13, 24]) };
        let area = Rect::new(random.below(8), random.below(8), 5 * u16::from(size.width), size.height.into());
        let mut cells = random.bytes(5 * size.cell_bytes());
        cells[8..].iter_mut().step_by(random.pick(&[1, 2, 3])).take(40).for_each(|byte| *byte = 0);
        let (glyphs, exact) = (SmoothGlyphs { area, size, cells: &cells }, Format::standard(32));
        fast.smooth_glyphs(&glyphs, &ColorMap::DEFAULT, format);
        let (cells, width) = (Vec::from_iter(glyphs.iter()), usize::from(size.width));
        plain.paint(area, |x, y, _| {
            let (foreground, background, rows) = cells[x / width];
            let [foreground, background] =
                [foreground, background].map(|color| exact.unpack(ColorMap::DEFAULT.pixel(color, exact)));
            let shade = pixels::get(&rows[y * size.row_bytes()..], x % width, 4);
            format.pack(SmoothGlyphs::blend(foreground, background, shade as u8))
        });
    });
}
