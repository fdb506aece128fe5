//! What to report to another driver as dirty.
//!
//! The stock drivers copy the bounds of all the rectangles in a request. So a frame is reported in several requests,
//! wherever the copying that this saves costs more than the request.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use visual_io::Rect;

/// The lines that share one rectangle while a frame is drawn.
const BAND: usize = 16;
/// Redox's own vesad copies about this many pixels in the instructions that a request takes.
const PIXELS_PER_REQUEST: usize = 24_000;

/// The edges of some pixels. Unlike a [`Rect`], it grows with no special case for being empty.
#[derive(Clone, Copy)]
struct Bounds {
    left: usize,
    top: usize,
    right: usize,
    bottom: usize,
}

impl Bounds {
    const EMPTY: Self = Self { left: usize::MAX, top: usize::MAX, right: 0, bottom: 0 };

    #[inline]
    fn include(&mut self, other: Self) {
        self.left = self.left.min(other.left);
        self.top = self.top.min(other.top);
        self.right = self.right.max(other.right);
        self.bottom = self.bottom.max(other.bottom);
    }

    fn area(self) -> usize {
        (self.right - self.left) * (self.bottom - self.top)
    }

    fn rect(self) -> Rect {
        let Self { left, top, right, bottom } = self;
        Rect::new(left as u16, top as u16, (right - left) as u16, (bottom - top) as u16)
    }
}

pub(super) struct Damage {
    /// What has been stored, for each [`BAND`] of the frame.
    bands: Vec<Bounds>,
}

impl Damage {
    pub(super) fn new(height: u16) -> Self {
        Self { bands: vec![Bounds::EMPTY; usize::from(height).div_ceil(BAND)] }
    }

    /// Adds some pixels of line `y`.
    #[inline]
    pub(super) fn add_line(&mut self, y: usize, pixels: Range<usize>) {
        self.bands[y / BAND].include(Bounds { left: pixels.start, top: y, right: pixels.end, bottom: y + 1 });
    }

    pub(super) fn add(&mut self, area: Rect) {
        (area.y.into()..area.bottom()).for_each(|y| self.add_line(y, area.x.into()..area.right()));
    }

    /// Empties it, into the rectangles that cost the driver least.
    pub(super) fn take(&mut self) -> Vec<Rect> {
        let used = self.bands.iter_mut().filter(|band| band.bottom != 0);
        let taken = used.map(|band| core::mem::replace(band, Bounds::EMPTY));
        cheapest_cover(&taken.filter(|band| band.area() > 0).collect::<Vec<_>>())
    }
}

/// A way to cover some first bands: all but the last rectangle cover `earlier` of them in the best way.
#[derive(Clone, Copy)]
struct Cover {
    cost: usize,
    earlier: usize,
}

fn around(bands: &[Bounds]) -> Bounds {
    let mut all = Bounds::EMPTY;
    bands.iter().for_each(|&band| all.include(band));
    all
}

fn cheapest_cover(bands: &[Bounds]) -> Vec<Rect> {
    let mut best = Vec::with_capacity(bands.len() + 1);
    best.push(Cover { cost: 0, earlier: 0 });
    for count in 1..=bands.len() {
        let (mut last, mut cheapest) = (Bounds::EMPTY, Cover { cost: usize::MAX, earlier: 0 });
        for earlier in (0..count).rev() {
            last.include(bands[earlier]);
            let cost = best[earlier].cost + last.area() + PIXELS_PER_REQUEST;
            if cost < cheapest.cost {
                cheapest = Cover { cost, earlier };
            }
        }
        best.push(cheapest);
    }
    let (mut rectangles, mut count) = (Vec::new(), bands.len());
    while count > 0 {
        let earlier = best[count].earlier;
        rectangles.push(around(&bands[earlier..count]).rect());
        count = earlier;
    }
    rectangles.reverse();
    rectangles
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reported(areas: &[Rect]) -> Vec<Rect> {
        let mut damage = Damage::new(768);
        areas.iter().for_each(|&area| damage.add(area));
        let rectangles = damage.take();
        assert_eq!(damage.take(), []);
        rectangles
    }

    #[test]
    fn near_changes_share_a_request_and_far_ones_do_not() {
        let cell = |x, y| Rect::new(x, y, 16, 16);
        assert_eq!(reported(&[cell(0, 0), cell(32, 40)]), [Rect::new(0, 0, 48, 56)]);
        assert_eq!(reported(&[cell(0, 0), cell(1008, 752)]), [cell(0, 0), cell(1008, 752)]);
    }

    #[test]
    fn one_long_line_does_not_widen_the_short_ones() {
        let areas = [Rect::new(0, 0, 200, 320), Rect::new(0, 320, 1024, 32), Rect::new(0, 352, 240, 416)];
        assert_eq!(reported(&areas), areas);
    }
}
