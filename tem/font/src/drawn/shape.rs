//! Powerline's separators, octants and the other legacy computing symbols, as geometry that fits any cell.

/// A place in the cell, in sixths of its width and height from the top left.
type Point = (i64, i64);

/// Samples lie on a grid this much finer than the pixels.
const FINE: i64 = 8;

/// A character that is made to meet its neighbours, beyond those that every [`Face`](crate::Face) draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A bit for each field of a grid, from the top left, row by row.
    Mosaic {
        cols: usize,
        rows: usize,
        fields: u16,
    },
    /// A bit for each eighth of the width from the left, and of the height from the top.
    Eighths {
        cols: u8,
        rows: u8,
    },
    /// Every other pixel of these quadrants, or all the pixels but those.
    Shade {
        quadrants: u16,
        inverse: bool,
    },
    /// What lies below a line that runs from left to right, or else above it.
    Wedge {
        line: [Point; 2],
        below: bool,
        shaded: bool,
    },
    /// A bit for each triangle between the diagonals: left, upper, right, lower.
    Triangles(u8),
    /// A triangle on the left or right edge, with its tip on the other.
    Arrow {
        points_left: bool,
    },
    /// A line through these points.
    Path(&'static [Point]),
    /// A bit for each side of the diamond between the middles of the edges.
    Diamond(u8),
    Hatch {
        rising: bool,
    },
    /// A circle as wide as the cell.
    Circle {
        centre: Point,
        filled: bool,
    },
    /// Half an ellipse that fills the cell.
    Cap {
        points_left: bool,
        filled: bool,
    },
}

/// From U+1FB3C, the edges of the wedges that fill the cell below them. The next 22 fill it above.
#[rustfmt::skip]
const WEDGES: [[Point; 2]; 22] = [
    [(0, 4), (3, 6)], [(0, 4), (6, 6)], [(0, 2), (3, 6)], [(0, 2), (6, 6)], [(0, 0), (3, 6)],
    [(0, 2), (3, 0)], [(0, 2), (6, 0)], [(0, 4), (3, 0)], [(0, 4), (6, 0)], [(0, 6), (3, 0)], [(0, 4), (6, 2)],
    [(3, 6), (6, 4)], [(0, 6), (6, 4)], [(3, 6), (6, 2)], [(0, 6), (6, 2)], [(3, 6), (6, 0)],
    [(3, 0), (6, 2)], [(0, 0), (6, 2)], [(3, 0), (6, 4)], [(0, 0), (6, 4)], [(3, 0), (6, 6)], [(0, 2), (6, 4)],
];

/// From U+1FBD0.
#[rustfmt::skip]
const DIAGONALS: [&[Point]; 16] = [
    &[(6, 3), (0, 6)], &[(6, 0), (0, 3)], &[(0, 0), (6, 3)], &[(0, 3), (6, 6)],
    &[(0, 0), (3, 6)], &[(3, 0), (6, 6)], &[(6, 0), (3, 6)], &[(3, 0), (0, 6)],
    &[(0, 0), (3, 3), (6, 0)], &[(6, 0), (3, 3), (6, 6)], &[(0, 6), (3, 3), (6, 6)], &[(0, 0), (3, 3), (0, 6)],
    &[(0, 0), (3, 6), (6, 0)], &[(6, 0), (0, 3), (6, 6)], &[(0, 6), (3, 0), (6, 6)], &[(0, 0), (6, 3), (0, 6)],
];

const DIAMOND: [[Point; 2]; 4] = [[(3, 0), (0, 3)], [(3, 0), (6, 3)], [(0, 3), (3, 6)], [(6, 3), (3, 6)]];
const FALLING: [Point; 2] = [(0, 0), (6, 6)];
const RISING: [Point; 2] = [(0, 6), (6, 0)];

/// The patterns that Unicode leaves out of the octants, because other characters have them.
const NOT_OCTANTS: [u16; 26] = [
    0x00, 0x01, 0x02, 0x03, 0x05, 0x0a, 0x0f, 0x14, 0x28, 0x3f, 0x40, 0x50, 0x55, 0x5a, 0x5f, 0x80, 0xa0,
    0xa5, 0xaa, 0xaf, 0xc0, 0xf0, 0xf5, 0xfa, 0xfc, 0xff,
];

impl Shape {
    pub fn of(ch: char) -> Option<Shape> {
        let code = ch as usize;
        let octant = |fields| Kind::Mosaic { cols: 2, rows: 4, fields };
        let corner = |line, below| Kind::Wedge { line, below, shaded: false };
        Some(Shape(match code {
            0x2571 | 0xe0bb | 0xe0bd => Kind::Path(&RISING),
            0x2572 | 0xe0b9 | 0xe0bf => Kind::Path(&FALLING),
            0x2573 => Kind::Path(&[(0, 0), (6, 6), (3, 3), (6, 0), (0, 6)]),
            0xe0b0 | 0xe0b2 => Kind::Arrow { points_left: code == 0xe0b2 },
            0xe0b1 => Kind::Path(DIAGONALS[15]),
            0xe0b3 => Kind::Path(DIAGONALS[13]),
            0xe0b4..=0xe0b7 => Kind::Cap { points_left: code >= 0xe0b6, filled: code & 1 == 0 },
            0xe0b8 | 0xe0be => corner(FALLING, code == 0xe0b8),
            0xe0ba | 0xe0bc => corner(RISING, code == 0xe0ba),
            0x1cd00..=0x1cde5 => {
                octant((0..256).filter(|fields| !NOT_OCTANTS.contains(fields)).nth(code - 0x1cd00)?)
            }
            0x1cea0 => octant(0x80),
            0x1cea3 => octant(0x40),
            0x1cea8 => octant(0x01),
            0x1ceab => octant(0x02),
            _ => legacy(code)?,
        }))
    }

    /// How much of a pixel is inked, from 0 to 255, in a cell of this size whose thin lines are `stroke` thick.
    pub fn coverage(self, x: usize, y: usize, size: (usize, usize), stroke: usize) -> u8 {
        let inked = |sample: &i64| {
            self.inks(Sample::new(x, y, (sample % 4 * 2 + 1, sample / 4 * 2 + 1), size, stroke))
        };
        ((0..16).filter(inked).count() * 255 / 16) as u8
    }

    pub(crate) fn draw(self, cell: &mut crate::Bitmap) {
        let (size, stroke) = ((cell.width(), cell.height()), cell.stroke());
        cell.paint(|x, y| self.inks(Sample::new(x, y, (FINE / 2, FINE / 2), size, stroke)));
    }

    fn inks(self, at: Sample) -> bool {
        let Sample { x, y, width, height, stroke } = at;
        let checkered = (x / FINE + y / FINE) % 2 == 0;
        match self.0 {
            Kind::Mosaic { cols, rows, fields } => fields >> at.field(cols, rows) & 1 != 0,
            Kind::Eighths { cols, rows } => in_eighths(cols, x, width) || in_eighths(rows, y, height),
            Kind::Shade { quadrants, inverse } => {
                (checkered && quadrants >> at.field(2, 2) & 1 != 0) != inverse
            }
            Kind::Wedge { line, below, shaded } => (at.below(line) > 0) == below && (checkered || !shaded),
            Kind::Triangles(mask) => {
                let triangle = match (at.below(FALLING) > 0, at.below(RISING) > 0) {
                    (true, false) => 0,
                    (false, false) => 1,
                    (false, true) => 2,
                    (true, true) => 3,
                };
                mask >> triangle & 1 != 0
            }
            // The base is as high as the cell, so that it meets a block of colour without a notch.
            Kind::Arrow { points_left } => {
                (at.outward(points_left) - FINE / 2) * height <= width * (height - (2 * y - height).abs())
            }
            Kind::Path(points) => points.windows(2).any(|ends| at.is_on([ends[0], ends[1]])),
            Kind::Diamond(mask) => (0..4).any(|side| mask >> side & 1 != 0 && at.is_on(DIAMOND[side])),
            Kind::Hatch { rising } => {
                let slanted = x * height + if rising { y * width } else { -y * width };
                (slanted * 2).rem_euclid(width * height) < 2 * stroke * height
            }
            Kind::Circle { centre, filled } => {
                let (dx, dy) = (x - centre.0 * width / 6, y - centre.1 * height / 6);
                let within = |radius: i64| dx * dx + dy * dy < radius * radius.abs();
                within(width / 2) && (filled || !within(width / 2 - stroke))
            }
            Kind::Cap { points_left, filled } => {
                let (dx, dy) = (at.outward(points_left), y - height / 2);
                let within =
                    |a: i64, b: i64| a.min(b) > 0 && (dx * b).pow(2) + (dy * a).pow(2) < (a * b).pow(2);
                within(width, height / 2) && (filled || !within(width - stroke, height / 2 - stroke))
            }
        }
    }
}

/// The block Symbols for Legacy Computing, less its sextants and its figures.
fn legacy(code: usize) -> Option<Kind> {
    const EIGHTHS: [usize; 5] = [2, 3, 5, 6, 7];
    const EDGES: [Point; 8] = [(3, 0), (6, 3), (3, 6), (0, 3), (6, 0), (0, 6), (6, 6), (0, 0)];
    let offset = code.checked_sub(0x1fb00)?;
    let quarters = |fields| Kind::Mosaic { cols: 4, rows: 4, fields };
    Some(match offset {
        0x3c..=0x67 => {
            Kind::Wedge { line: WEDGES[(offset - 0x3c) % 22], below: offset < 0x52, shaded: false }
        }
        0x68..=0x6b => Kind::Triangles(!(1 << (offset - 0x68))),
        0x6c..=0x6f => Kind::Triangles(1 << (offset - 0x6c)),
        0x70..=0x75 => Kind::Eighths { cols: 2 << (offset - 0x70), rows: 0 },
        0x76..=0x7b => Kind::Eighths { cols: 0, rows: 2 << (offset - 0x76) },
        0x7c..=0x81 => {
            let (cols, rows) =
                [(1, 0x80), (1, 1), (0x80, 1), (0x80, 0x80), (0, 0x81), (0, 0x95)][offset - 0x7c];
            Kind::Eighths { cols, rows }
        }
        0x82..=0x86 => Kind::Eighths { cols: 0, rows: 0xff >> (8 - EIGHTHS[offset - 0x82]) },
        0x87..=0x8b => Kind::Eighths { cols: 0xff << (8 - EIGHTHS[offset - 0x87]), rows: 0 },
        0x8c..=0x92 | 0x94 => {
            let quadrants =
                [0b0101, 0b1010, 0b0011, 0b1100, 0b1111, 0b1100, 0b0011, 0, 0b0101][offset - 0x8c];
            Kind::Shade { quadrants, inverse: offset >= 0x90 }
        }
        0x95..=0x97 => quarters([0xa5a5, 0x5a5a, 0xf0f0][offset - 0x95]),
        0x98 | 0x99 => Kind::Hatch { rising: offset == 0x99 },
        0x9a | 0x9b => Kind::Triangles(0b1010 >> (offset - 0x9a)),
        0x9c..=0x9f => {
            Kind::Wedge { line: [RISING, FALLING][offset & 1], below: offset >= 0x9e, shaded: true }
        }
        0xa0..=0xae => Kind::Diamond([1, 2, 4, 8, 5, 10, 12, 3, 9, 6, 14, 13, 11, 7, 15][offset - 0xa0]),
        0xce | 0xcf => Kind::Mosaic { cols: 3, rows: 1, fields: 0b11 >> (offset - 0xce) },
        0xd0..=0xdf => Kind::Path(DIAGONALS[offset - 0xd0]),
        0xe0..=0xe3 => Kind::Circle { centre: EDGES[offset - 0xe0], filled: false },
        0xe4..=0xe7 => quarters([0x0066, 0x6600, 0x0330, 0x0cc0][offset - 0xe4]),
        0xe8..=0xef => Kind::Circle { centre: EDGES[offset - 0xe8], filled: true },
        _ => return None,
    })
}

/// A place in a cell, with the cell's size and the thickness of its thin lines, all on the fine grid.
#[derive(Clone, Copy)]
struct Sample {
    x: i64,
    y: i64,
    width: i64,
    height: i64,
    stroke: i64,
}

impl Sample {
    fn new(x: usize, y: usize, within: (i64, i64), (width, height): (usize, usize), stroke: usize) -> Sample {
        let [x, y, width, height, stroke] =
            [x, y, width.max(1), height.max(1), stroke].map(|n| n as i64 * FINE);
        Sample { x: x + within.0, y: y + within.1, width, height, stroke }
    }

    /// The number of the field of a grid that holds the pixel. Borders fall as those of block elements do.
    fn field(self, cols: usize, rows: usize) -> usize {
        let index = |at: i64, size: i64, count: usize| {
            ((((at / FINE + 1) * count as i64 - 1) / (size / FINE)) as usize).min(count - 1)
        };
        index(self.y, self.height, rows) * cols + index(self.x, self.width, cols)
    }

    /// The distance from the edge that a separator stands on.
    fn outward(self, points_left: bool) -> i64 {
        if points_left { self.width - self.x } else { self.x }
    }

    /// The line's direction, and the way from its start to here, in sixths of the fine grid.
    fn relative_to(self, [from, to]: [Point; 2]) -> (Point, Point) {
        let along = ((to.0 - from.0) * self.width, (to.1 - from.1) * self.height);
        (along, (6 * self.x - from.0 * self.width, 6 * self.y - from.1 * self.height))
    }

    /// The distance below a line, times the line's length.
    fn below(self, line: [Point; 2]) -> i64 {
        let (along, here) = self.relative_to(line);
        along.0 * here.1 - along.1 * here.0
    }

    fn is_on(self, line: [Point; 2]) -> bool {
        let (along, here) = self.relative_to(line);
        let length = (along.0.pow(2) + along.1.pow(2)).isqrt();
        let (progress, reach) = (along.0 * here.0 + along.1 * here.1, 3 * self.stroke * length);
        self.below(line).abs() <= reach && (-reach..=length * length + reach).contains(&progress)
    }
}

/// The thinnest eighth is still a pixel thick.
fn in_eighths(mask: u8, at: i64, size: i64) -> bool {
    let (at, size) = (at / FINE, size / FINE);
    let covers =
        |eighth: i64| at == size * eighth / 8 || (size * eighth / 8..size * (eighth + 1) / 8).contains(&at);
    (0..8).any(|eighth| mask >> eighth & 1 != 0 && covers(eighth))
}
