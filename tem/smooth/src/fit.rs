//! Fitting an outline into its cells, and filling it.

use alloc::vec::Vec;

use tem_font::Face;
use tem_outline::{EM, Metrics, Outline, Point, Segment};
use zeno::{Command, Mask};

use crate::picture::Picture;
use crate::stack::{Order, Room, is_icon};

/// How far a made-up italic leans, in steps to the right for each step up.
const LEAN: f32 = 0.2;
/// A line is taken to be at most this many times the size of its type. Some fonts leave far more air.
const LEADING: f32 = 1.2;
/// The size of emoji, icons and ideographs, as a share of the cell's height.
const SYMBOL_SIZE: f32 = 0.85;
/// The cells that an icon may cover when a blank follows it. The rest of that blank is a gap.
const ICON_CELLS: f32 = 1.7;

/// The range of an outline's points in one direction.
#[derive(Clone, Copy)]
struct Extent {
    least: f32,
    most: f32,
}

impl Extent {
    fn of(values: impl Iterator<Item = f32>) -> Extent {
        let (least, most) =
            values.fold((f32::MAX, f32::MIN), |(least, most), at| (least.min(at), most.max(at)));
        if least <= most { Extent { least, most } } else { Extent { least: 0.0, most: 0.0 } }
    }

    fn length(self) -> f32 {
        (self.most - self.least).max(1.0)
    }

    fn middle(self) -> f32 {
        self.least.midpoint(self.most)
    }
}

/// From an outline's units to pixels, which count to the right and up from the cell's lower left corner.
#[derive(Clone, Copy)]
struct Axis {
    origin: f32,
    scale: f32,
}

impl Axis {
    /// Puts `from` at `to`.
    fn new(from: f32, to: f32, scale: f32) -> Axis {
        Axis { origin: to - from * scale, scale }
    }

    fn at(self, units: f32) -> f32 {
        self.origin + units * self.scale
    }

    /// Shrinks and moves the ink as little as brings it inside `room` pixels.
    fn within(self, ink: Extent, room: f32) -> Axis {
        let scale = self.scale.min(room / ink.length());
        let start = self.at(ink.least).min(room - ink.length() * scale).max(0.0);
        Axis::new(ink.least, start, scale)
    }
}

/// Draws the outline of `ch`. With `lean` it is slanted.
pub(crate) fn draw(outline: &Outline, ch: char, metrics: Metrics, order: &Order, lean: bool) -> Picture {
    let is_text =
        metrics.x_height > 0 && metrics.cap_height > metrics.x_height && !is_icon(ch) && !Face::joins(ch);
    let (width, height) = order.size();
    let scale = text_scale(metrics, order);
    let place = |[x, y]: Point| {
        let (x, y) = (f32::from(x), f32::from(y));
        let slant = if lean { LEAN * (y - f32::from(metrics.x_height) / 2.0) } else { 0.0 };
        [x + slant, if is_text { on_grid(y, metrics, scale) } else { y }]
    };
    let points: Vec<_> = outline.segments().flat_map(points_of).map(place).collect();
    let ink = [0, 1].map(|axis| Extent::of(points.iter().map(|point| point[axis])));
    let advance = f32::from(outline.advance());
    let [across, up] = match is_text {
        true => fit_text(ink, advance, metrics, order, ch.is_alphanumeric()),
        false => fit_symbol(ink, advance, metrics, order, ch),
    };
    let (across, up) = (across.within(ink[0], width as f32), up.within(ink[1], height as f32));
    let pixel = |point| {
        let [x, y] = place(point);
        zeno::Point::new(across.at(x), height as f32 - up.at(y))
    };
    // Whatever the font has first, the path starts with a move.
    let mut path = Vec::from([Command::MoveTo(zeno::Point::ZERO)]);
    path.extend(outline.segments().map(|segment| match segment {
        Segment::Move(to) => Command::MoveTo(pixel(to)),
        Segment::Line(to) => Command::LineTo(pixel(to)),
        Segment::Quadratic(control, to) => Command::QuadTo(pixel(control), pixel(to)),
        Segment::Cubic(first, second, to) => Command::CurveTo(pixel(first), pixel(second), pixel(to)),
    }));
    path.push(Command::Close);
    let mut picture = Picture::blank(width, height);
    Mask::new(&path).size(width as u32, height as u32).render_into(picture.coverage_mut(), None);
    picture
}

fn points_of(segment: Segment) -> impl Iterator<Item = Point> {
    let points = match segment {
        Segment::Move(end) | Segment::Line(end) => [Some(end), None, None],
        Segment::Quadratic(control, end) => [Some(control), Some(end), None],
        Segment::Cubic(first, second, end) => [Some(first), Some(second), Some(end)],
    };
    points.into_iter().flatten()
}

/// The pixels for a unit at which a digit fills the cell's width, or else a line its height.
fn text_scale(metrics: Metrics, order: &Order) -> f32 {
    let line = (f32::from(metrics.ascent) + f32::from(metrics.descent)).clamp(1.0, LEADING * f32::from(EM));
    (order.cell.0 as f32 / f32::from(metrics.advance.max(1))).min(order.cell.1 as f32 / line)
}

/// Moves heights so that the tops of small and capital letters fall between two rows of pixels, and are sharp.
fn on_grid(y: f32, metrics: Metrics, scale: f32) -> f32 {
    let [small, capital] = [metrics.x_height, metrics.cap_height].map(f32::from);
    let [new_small, new_capital] = [small, capital].map(|top| whole(top * scale) / scale);
    match y {
        ..=0.0 => y,
        _ if y <= small => y * new_small / small,
        // Some letters rise a hair above the line, which would only blur their tops.
        _ if (y - small) * scale < 0.25 => new_small,
        _ if y <= capital => new_small + (y - small) * (new_capital - new_small) / (capital - small),
        _ => y + new_capital - capital,
    }
}

fn whole(pixels: f32) -> f32 {
    (pixels + 0.5) as i32 as f32
}

/// The height at which the middle of a line lies above its baseline.
fn middle_of_line(metrics: Metrics) -> f32 {
    (f32::from(metrics.ascent) - f32::from(metrics.descent)) / 2.0
}

/// A letter stands on the baseline, and is squeezed if too wide. Another character shrinks both ways.
fn fit_text(ink: [Extent; 2], advance: f32, metrics: Metrics, order: &Order, is_letter: bool) -> [Axis; 2] {
    let (scale, width) = (text_scale(metrics, order), order.size().0 as f32);
    let baseline = Axis::new(0.0, whole(order.cell.1 as f32 / 2.0 - middle_of_line(metrics) * scale), scale);
    let centre = if advance > 0.0 { advance / 2.0 } else { ink[0].middle() };
    let shrunk = if is_letter { scale } else { scale.min(width / ink[0].length()) };
    [Axis::new(centre, width / 2.0, shrunk), Axis::new(ink[1].middle(), baseline.at(ink[1].middle()), shrunk)]
}

fn fit_symbol(ink: [Extent; 2], advance: f32, metrics: Metrics, order: &Order, ch: char) -> [Axis; 2] {
    let (cell, width, height) = (order.cell.0 as f32, order.size().0 as f32, order.cell.1 as f32);
    if Face::joins(ch) {
        return [(ink[0], width), (ink[1], height)]
            .map(|(ink, room)| Axis::new(ink.least, 0.0, room / ink.length()));
    }
    let room = if order.room == Room::Spilling { ICON_CELLS * cell } else { width };
    let scale =
        (SYMBOL_SIZE * height / f32::from(EM)).min(room / ink[0].length()).min(height / ink[1].length());
    let across = match order.room {
        Room::Spilling => Axis::new(ink[0].middle(), cell / 2.0, scale),
        _ if is_icon(ch) || advance <= 0.0 => Axis::new(ink[0].middle(), width / 2.0, scale),
        _ => Axis::new(advance / 2.0, width / 2.0, scale),
    };
    let middle = if is_icon(ch) { ink[1].middle() } else { middle_of_line(metrics) };
    [across, Axis::new(middle, height / 2.0, scale)]
}
