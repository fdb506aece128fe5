//! The two kinds of glyph, and their bytes.

use alloc::vec::Vec;
use core::iter::{from_fn, repeat};

/// The units in the height of the type.
pub const EM: i16 = 512;
/// The most points in an outline, which bounds the time that it takes to draw.
pub const MAX_POINTS: usize = 8192;

pub(crate) const OUTLINE: u8 = 0;
pub(crate) const PICTURE: u8 = 1;
pub(crate) const POINT_BYTES: usize = 3;

/// A coordinate is stored in 11 bits, with this added.
const BIAS: i16 = 768;
const COORDINATE: i16 = 0x7ff;

const MOVE: u32 = 0;
const ON_CURVE: u32 = 1;
const QUADRATIC: u32 = 2;
const CUBIC: u32 = 3;

/// To the right of the glyph's origin, and above the baseline.
pub type Point = [i16; 2];
/// Red, green, blue and opacity. The colour is not multiplied by the opacity.
pub type Rgba = [u8; 4];

/// A piece of a contour, up to its last point. Each contour is closed by a straight line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    Move(Point),
    Line(Point),
    Quadratic(Point, Point),
    Cubic(Point, Point, Point),
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Glyph<'a> {
    Outline(Outline<'a>),
    Picture(Picture<'a>),
}

/// A glyph in the colour of the text: what its contours wind around is inked.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'a> {
    pub(crate) advance: i16,
    pub(crate) points: &'a [u8],
}

impl<'a> Outline<'a> {
    pub fn advance(&self) -> i16 {
        self.advance
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> + use<'a> {
        let unpack = |&[high, middle, low]: &[u8; POINT_BYTES]| {
            let bits = u32::from_be_bytes([0, high, middle, low]);
            (bits >> 22, [bits >> 11, bits].map(|bits| (bits as i16 & COORDINATE) - BIAS))
        };
        let mut points = self.points.as_chunks().0.iter().map(unpack).peekable();
        from_fn(move || {
            Some(match points.next()? {
                (MOVE, point) => Segment::Move(point),
                (ON_CURVE, point) => Segment::Line(point),
                (QUADRATIC, control) => match *points.peek()? {
                    (QUADRATIC, next) => Segment::Quadratic(control, between(control, next)),
                    _ => Segment::Quadratic(control, points.next()?.1),
                },
                (_, control) => Segment::Cubic(control, points.next()?.1, points.next()?.1),
            })
        })
    }
}

fn between(one: Point, other: Point) -> Point {
    [one[0].midpoint(other[0]), one[1].midpoint(other[1])]
}

/// As in TrueType, the end of a quadratic curve is left out if it lies halfway to the next one's control point.
pub(crate) fn write_outline(segments: &[Segment], out: &mut Vec<u8>) {
    let mut push = |kind: u32, point: Point| {
        let [x, y] = [point[0], point[1]].map(|at| at.saturating_add(BIAS).clamp(0, COORDINATE) as u32);
        out.extend_from_slice(&(kind << 22 | x << 11 | y).to_be_bytes()[1..]);
    };
    for (index, &segment) in segments.iter().enumerate() {
        match segment {
            Segment::Move(point) => push(MOVE, point),
            Segment::Line(point) => push(ON_CURVE, point),
            Segment::Quadratic(control, end) => {
                push(QUADRATIC, control);
                let is_near = |other: Point| end[0].abs_diff(other[0]) <= 1 && end[1].abs_diff(other[1]) <= 1;
                if !matches!(segments.get(index + 1), Some(&Segment::Quadratic(next, _)) if is_near(between(control, next)))
                {
                    push(ON_CURVE, end);
                }
            }
            Segment::Cubic(first, second, end) => {
                push(CUBIC, first);
                push(CUBIC, second);
                push(ON_CURVE, end);
            }
        }
    }
}

/// A glyph in colours of its own, such as an emoji.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    pub(crate) width: u8,
    pub(crate) height: u8,
    /// For each row the number of clear pixels on its left, the number of stored ones, and those.
    pub(crate) rows: &'a [u8],
}

impl<'a> Picture<'a> {
    pub fn width(&self) -> usize {
        self.width.into()
    }

    pub fn height(&self) -> usize {
        self.height.into()
    }

    /// All pixels, row by row. What the bytes lack is clear.
    pub fn pixels(&self) -> impl Iterator<Item = Rgba> + use<'a> {
        let (width, mut rest) = (self.width(), self.rows);
        (0..self.height).flat_map(move |_| {
            let (&[skipped, count], after) = rest.split_first_chunk().unwrap_or((&[0, 0], &[]));
            let stored;
            (stored, rest) = after.split_at(after.len().min(2 * usize::from(count)));
            let stored = stored.as_chunks().0.iter().map(|&bytes| unpack_color(u16::from_be_bytes(bytes)));
            core::iter::repeat_n([0; 4], skipped.into()).chain(stored).chain(repeat([0; 4])).take(width)
        })
    }
}

pub(crate) fn write_picture(width: usize, pixels: &[Rgba], out: &mut Vec<u8>) {
    let shows = |pixel: &Rgba| pack_color(*pixel) >> 12 != 0;
    for row in pixels.chunks(width) {
        let end = row.iter().rposition(shows).map_or(0, |last| last + 1);
        let start = row.iter().position(shows).unwrap_or(0);
        out.extend([start as u8, (end - start) as u8]);
        out.extend(row[start..end].iter().flat_map(|&pixel| pack_color(pixel).to_be_bytes()));
    }
}

/// An opaque pixel has its top bit set and 5 bits for each primary; another has 3 of opacity and 4 for each.
fn pack_color(color: Rgba) -> u16 {
    let level = |channel: usize, most: u16| (u16::from(color[channel]) * most + 127) / 255;
    match level(3, 8) {
        8 => 0x8000 | level(0, 31) << 10 | level(1, 31) << 5 | level(2, 31),
        opacity => opacity << 12 | level(0, 15) << 8 | level(1, 15) << 4 | level(2, 15),
    }
}

fn unpack_color(bits: u16) -> Rgba {
    let level = |shift: u16, most: u16| ((bits >> shift & most) * 255 / most) as u8;
    match bits >> 12 {
        8.. => [level(10, 31), level(5, 31), level(0, 31), 255],
        opacity => [level(8, 15), level(4, 15), level(0, 15), opacity as u8 * 32],
    }
}
