//! Box drawing: up to four arms that meet in the middle of the cell.

use core::ops::Range;

use crate::bitmap::Bitmap;

const LIGHT: u16 = 1;
const HEAVY: u16 = 2;
const DOUBLE: u16 = 3;

/// From U+2500, the weights of the left, upper, right and lower arm, a digit each.
#[rustfmt::skip]
const ARMS: [u16; 128] = [
    0x1010, 0x2020, 0x0101, 0x0202, 0x1010, 0x2020, 0x0101, 0x0202, // ─ ━ │ ┃ ┄ ┅ ┆ ┇
    0x1010, 0x2020, 0x0101, 0x0202, 0x0011, 0x0021, 0x0012, 0x0022, // ┈ ┉ ┊ ┋ ┌ ┍ ┎ ┏
    0x1001, 0x2001, 0x1002, 0x2002, 0x0110, 0x0120, 0x0210, 0x0220, // ┐ ┑ ┒ ┓ └ ┕ ┖ ┗
    0x1100, 0x2100, 0x1200, 0x2200, 0x0111, 0x0121, 0x0211, 0x0112, // ┘ ┙ ┚ ┛ ├ ┝ ┞ ┟
    0x0212, 0x0221, 0x0122, 0x0222, 0x1101, 0x2101, 0x1201, 0x1102, // ┠ ┡ ┢ ┣ ┤ ┥ ┦ ┧
    0x1202, 0x2201, 0x2102, 0x2202, 0x1011, 0x2011, 0x1021, 0x2021, // ┨ ┩ ┪ ┫ ┬ ┭ ┮ ┯
    0x1012, 0x2012, 0x1022, 0x2022, 0x1110, 0x2110, 0x1120, 0x2120, // ┰ ┱ ┲ ┳ ┴ ┵ ┶ ┷
    0x1210, 0x2210, 0x1220, 0x2220, 0x1111, 0x2111, 0x1121, 0x2121, // ┸ ┹ ┺ ┻ ┼ ┽ ┾ ┿
    0x1211, 0x1112, 0x1212, 0x2211, 0x1221, 0x2112, 0x1122, 0x2221, // ╀ ╁ ╂ ╃ ╄ ╅ ╆ ╇
    0x2122, 0x2212, 0x1222, 0x2222, 0x1010, 0x2020, 0x0101, 0x0202, // ╈ ╉ ╊ ╋ ╌ ╍ ╎ ╏
    0x3030, 0x0303, 0x0031, 0x0013, 0x0033, 0x3001, 0x1003, 0x3003, // ═ ║ ╒ ╓ ╔ ╕ ╖ ╗
    0x0130, 0x0310, 0x0330, 0x3100, 0x1300, 0x3300, 0x0131, 0x0313, // ╘ ╙ ╚ ╛ ╜ ╝ ╞ ╟
    0x0333, 0x3101, 0x1303, 0x3303, 0x3031, 0x1013, 0x3033, 0x3130, // ╠ ╡ ╢ ╣ ╤ ╥ ╦ ╧
    0x1310, 0x3330, 0x3131, 0x1313, 0x3333, 0x0011, 0x1001, 0x1100, // ╨ ╩ ╪ ╫ ╬ ╭ ╮ ╯
    0x0110, 0x0000, 0x0000, 0x0000, 0x1000, 0x0100, 0x0010, 0x0001, // ╰ ╱ ╲ ╳ ╴ ╵ ╶ ╷
    0x2000, 0x0200, 0x0020, 0x0002, 0x1020, 0x0102, 0x2010, 0x0201, // ╸ ╹ ╺ ╻ ╼ ╽ ╾ ╿
];

pub(super) fn box_character(ch: char, cell: &mut Bitmap) {
    let (width, height, stroke) = (cell.width(), cell.height(), cell.stroke());
    let weights = ARMS[ch as usize - 0x2500];
    let arms = [12, 8, 4, 0].map(|shift| weights >> shift & 0xf);
    junction(cell, arms);
    match ch {
        '┄'..='┇' => dash(cell, arms, 3),
        '┈'..='┋' => dash(cell, arms, 4),
        '╌'..='╏' => dash(cell, arms, 2),
        '╭'..='╰' => round(cell, arms),
        '╱'..='╳' => {
            for y in 0..height {
                let start = y * width.saturating_sub(stroke - 1) / height;
                let end = (start + stroke).min(width);
                if ch != '╱' {
                    cell.fill(start..end, y..y + 1);
                }
                if ch != '╲' {
                    cell.fill(width - end..width - start, y..y + 1);
                }
            }
        }
        _ => {}
    }
}

/// DEC's horizontal lines at scans 1, 3, 7 and 9 of 9; the fifth is the box character.
pub(super) fn scan_line(ch: char, cell: &mut Bitmap) {
    let quarter = [0, 1, 3, 4][ch as usize - '⎺' as usize];
    let top = (cell.height() - cell.stroke()) * quarter / 4;
    cell.fill(0..cell.width(), top..top + cell.stroke());
}

/// The pixels that a line of `weight` covers across a side of `size` pixels.
fn band(size: usize, stroke: usize, weight: u16) -> Range<usize> {
    let start = size.saturating_sub(stroke) / 2;
    match weight {
        HEAVY => start.saturating_sub(stroke / 2)..start + stroke + stroke.div_ceil(2),
        DOUBLE => start.saturating_sub(stroke)..start + 2 * stroke,
        _ => start..start + stroke,
    }
}

/// Draws double arms as solid bars and hollows them, which leaves their corners right; then the others.
fn junction(cell: &mut Bitmap, arms: [u16; 4]) {
    let (sides, stroke) = ([cell.width(), cell.height()], cell.stroke());
    // The rectangle from the edge of `arm` to the far side of `middle`.
    let rectangle = |arm: usize, weight: u16, middle: Range<usize>| {
        let along = if arm < 2 { 0..middle.end } else { middle.start..sides[arm % 2] };
        let across = band(sides[1 - arm % 2], stroke, weight);
        if arm.is_multiple_of(2) { (along, across) } else { (across, along) }
    };
    let crossing = |arm: usize| [arms[(arm + 1) % 4], arms[(arm + 3) % 4]];
    let middle = |arm: usize| band(sides[arm % 2], stroke, crossing(arm)[0].max(crossing(arm)[1]));
    let doubles = || (0..4).filter(|&arm| arms[arm] == DOUBLE);
    for arm in doubles() {
        let (xs, ys) = rectangle(arm, DOUBLE, middle(arm));
        cell.fill(xs, ys);
    }
    for arm in doubles() {
        let (xs, ys) = rectangle(arm, LIGHT, band(sides[arm % 2], stroke, LIGHT));
        cell.clear(xs, ys);
    }
    for arm in (0..4).filter(|&arm| matches!(arms[arm], LIGHT | HEAVY)) {
        let mut middle = middle(arm);
        if crossing(arm) == [DOUBLE; 2] && arms[(arm + 2) % 4] == 0 {
            // The stem of a T stops at the nearer of the two lines.
            middle = middle.end - stroke..middle.start + stroke;
        }
        let (xs, ys) = rectangle(arm, arms[arm], middle);
        cell.fill(xs, ys);
    }
}

fn dash(cell: &mut Bitmap, arms: [u16; 4], dashes: usize) {
    let (width, height) = (cell.width(), cell.height());
    let size = if arms[0] != 0 { width } else { height };
    for dash in 1..=dashes {
        let end = size * dash / dashes;
        let gap = end.saturating_sub((size / dashes / 3).max(1))..end;
        if arms[0] != 0 { cell.clear(gap, 0..height) } else { cell.clear(0..width, gap) }
    }
}

/// Replaces the square corner with a quarter circle.
fn round(cell: &mut Bitmap, arms: [u16; 4]) {
    let (width, height, stroke) = (cell.width(), cell.height(), cell.stroke());
    let radius = width.min(height).saturating_sub(stroke) / 2;
    // How far into the corner a pixel lies from the centre of the circle, in half pixels.
    let depth = |at: usize, size: usize, towards_start: bool| {
        let offset = 2 * at as isize + 1 - (2 * band(size, stroke, LIGHT).start + stroke) as isize;
        2 * radius as isize + if towards_start { offset } else { -offset }
    };
    let square = cell.clone();
    cell.clear(0..width, 0..height);
    cell.paint(|x, y| match (depth(x, width, arms[0] != 0), depth(y, height, arms[1] != 0)) {
        (dx @ 1.., dy @ 1..) => {
            let ring = (2 * radius).saturating_sub(stroke).pow(2)..(2 * radius + stroke).pow(2);
            ring.contains(&(dx * dx + dy * dy).unsigned_abs())
        }
        _ => square.get(x, y),
    });
}
