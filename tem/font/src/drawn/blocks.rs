//! Block elements, shades, sextants and Braille.

use core::ops::Range;

use crate::bitmap::Bitmap;

pub(super) fn block(ch: char, cell: &mut Bitmap) {
    let (width, height) = (cell.width(), cell.height());
    // Blocks that complement each other share one border; the thinnest is still a pixel thick.
    let eighths = |size: usize, count: usize| (size * count / 8).clamp(1, (size - 1).max(1));
    let code = ch as usize;
    match ch {
        '█' => cell.fill(0..width, 0..height),
        '▀' => cell.fill(0..width, 0..eighths(height, 4)),
        '▔' => cell.fill(0..width, 0..eighths(height, 1)),
        '▁'..='▇' => cell.fill(0..width, eighths(height, 0x2588 - code)..height),
        '▉'..='▏' => cell.fill(0..eighths(width, 0x2590 - code), 0..height),
        '▐' => cell.fill(eighths(width, 4)..width, 0..height),
        '▕' => cell.fill(eighths(width, 7)..width, 0..height),
        '░' => cell.paint(|x, y| (x + 2 * y) % 4 == 0),
        '▒' => cell.paint(|x, y| (x + y) % 2 == 0),
        '▓' => cell.paint(|x, y| (x + 2 * y) % 4 != 0),
        _ => {
            const QUADRANTS: [usize; 10] =
                [0b0100, 0b1000, 0b0001, 0b1101, 0b1001, 0b0111, 0b1011, 0b0010, 0b0110, 0b1110];
            mosaic(cell, 2, QUADRANTS[code - '▖' as usize]);
        }
    }
}

pub(super) fn sextant(ch: char, cell: &mut Bitmap) {
    // Unicode leaves out the patterns that older blocks have: the left half (21) and the right (42).
    let index = ch as usize - 0x1fb00;
    mosaic(cell, 3, index + 1 + index / 20);
}

pub(super) fn braille(ch: char, cell: &mut Bitmap) {
    const DOTS: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let (width, height) = (cell.width(), cell.height());
    let dot = |field: Range<usize>, size: usize| {
        let start = field.start + field.len().saturating_sub(size) / 2;
        start..start + size
    };
    for (bit, (col, row)) in DOTS.into_iter().enumerate() {
        if ch as usize >> bit & 1 != 0 {
            let xs = dot(share(width, col, 2), (width / 4).max(1));
            cell.fill(xs, dot(share(height, row, 4), (height / 8).max(1)));
        }
    }
}

/// Fills fields of a grid two wide: a bit for each, from the top left, row by row.
fn mosaic(cell: &mut Bitmap, rows: usize, pattern: usize) {
    for field in (0..2 * rows).filter(|field| pattern >> field & 1 != 0) {
        cell.fill(share(cell.width(), field % 2, 2), share(cell.height(), field / 2, rows));
    }
}

fn share(size: usize, index: usize, count: usize) -> Range<usize> {
    size * index / count..size * (index + 1) / count
}
