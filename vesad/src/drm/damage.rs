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

pub(super) struct Damage {
    /// The bounds of what has been stored, for each [`BAND`] of the frame.
    bands: Vec<Rect>,
    /// All that are not empty lie in here.
    used: Range<usize>,
}

impl Damage {
    pub(super) fn new(height: u16) -> Self {
        let count = usize::from(height).div_ceil(BAND);
        Self { bands: vec![Rect::default(); count], used: count..0 }
    }

    /// Adds some pixels of line `y`.
    #[inline]
    pub(super) fn add_line(&mut self, y: usize, pixels: Range<usize>) {
        let index = y / BAND;
        let line = Rect::new(pixels.start as u16, y as u16, pixels.len() as u16, 1);
        self.bands[index] = self.bands[index].around(line);
        self.used = self.used.start.min(index)..self.used.end.max(index + 1);
    }

    pub(super) fn add(&mut self, area: Rect) {
        (area.y.into()..area.bottom()).for_each(|y| self.add_line(y, area.x.into()..area.right()));
    }

    /// Empties it, into the rectangles that cost the driver least.
    pub(super) fn take(&mut self) -> Vec<Rect> {
        let used = core::mem::replace(&mut self.used, self.bands.len()..0);
        let bands = self.bands.get_mut(used).unwrap_or_default().iter_mut().map(core::mem::take);
        cheapest_cover(&bands.filter(|band| !band.is_empty()).collect::<Vec<_>>())
    }
}

/// A way to cover some first bands: all but the last rectangle cover `earlier` of them in the best way.
#[derive(Clone, Copy, Default)]
struct Cover {
    cost: usize,
    earlier: usize,
    last: Rect,
}

fn cheapest_cover(bands: &[Rect]) -> Vec<Rect> {
    let mut best = vec![Cover::default()];
    for count in 1..=bands.len() {
        let mut last = Rect::default();
        let covers = (0..count).rev().map(|earlier| {
            last = last.around(bands[earlier]);
            Cover { cost: best[earlier].cost + last.area() + PIXELS_PER_REQUEST, earlier, last }
        });
        let cheapest = covers.min_by_key(|cover| cover.cost);
        best.extend(cheapest);
    }
    let (mut rectangles, mut count) = (Vec::new(), bands.len());
    while count > 0 {
        rectangles.push(best[count].last);
        count = best[count].earlier;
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
