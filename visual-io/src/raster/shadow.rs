//! The frame in ordinary memory.

use super::vector::{self, Expand, Fill, Invert, Job, MAX_SCALE, SLACK, Target};
use super::{Simd, copy, plain};
use crate::{Color, Error, Geometry, Glyphs, Rect, Update, pixels};
use alloc::vec::Vec;

/// A copy of the frame, so that video memory need never be read. Its lines are reached through a
/// table, so scrolling turns the table and moves no pixels.
///
/// Its methods panic on a rectangle that leaves it.
pub(crate) struct Shadow {
    bytes: Vec<u8>,
    /// The offset of each line: all different, each with a line and [`SLACK`] behind it.
    starts: Vec<usize>,
    width: usize,
    /// What a pixel takes.
    pub(super) bits: usize,
    pub(super) simd: Simd,
}

impl Shadow {
    /// A frame of zeros.
    pub(crate) fn new(geometry: &Geometry) -> Result<Self, Error> {
        const CACHE_LINE: usize = 64;
        let (width, height, format) = (geometry.width.into(), usize::from(geometry.height), geometry.format);
        let pitch = (format.row_bytes(width) + SLACK).next_multiple_of(CACHE_LINE);
        let (mut bytes, mut starts) = (Vec::new(), Vec::new());
        bytes.try_reserve_exact(pitch * height + CACHE_LINE).map_err(|_| Error::OutOfMemory)?;
        starts.try_reserve_exact(height).map_err(|_| Error::OutOfMemory)?;
        bytes.resize(pitch * height + CACHE_LINE, 0);
        let first = bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        starts.extend((0..height).map(|line| first + line * pitch));
        Ok(Self { bytes, starts, width, bits: format.bits(), simd: Simd::best() })
    }

    /// The bytes that this many pixels take.
    #[inline(always)]
    fn row_bytes(&self, pixels: usize) -> usize {
        (pixels * self.bits).div_ceil(8)
    }

    pub(crate) fn line(&self, y: usize) -> &[u8] {
        &self.bytes[self.starts[y]..][..self.row_bytes(self.width)]
    }

    pub(super) fn line_mut(&mut self, y: usize) -> &mut [u8] {
        let length = self.row_bytes(self.width);
        &mut self.bytes[self.starts[y]..][..length]
    }

    #[inline]
    pub(crate) fn update(&self, area: Rect) -> Update<'_> {
        assert!(area.right() <= self.width);
        Update::new(area, self.bits, &self.bytes, &self.starts[area.y.into()..area.bottom()])
    }

    /// Whether these columns all start on a byte.
    #[inline]
    fn on_bytes(&self, x: u16, width: u16) -> bool {
        (usize::from(x | width) * self.bits).is_multiple_of(8)
    }

    #[inline(always)]
    fn target(&mut self, area: Rect) -> Target<'_> {
        assert!(area.right() <= self.width);
        let left = self.bytes.as_mut_ptr().wrapping_add(self.row_bytes(area.x.into()));
        let starts = &self.starts[area.y.into()..area.bottom()];
        Target { left, starts, row_bytes: self.row_bytes(area.width.into()) }
    }

    /// # Safety
    /// `area` starts and ends on bytes, and suits the job.
    #[inline(always)]
    unsafe fn run(&mut self, job: impl Job, area: Rect) {
        let (bits, simd) = (self.bits, self.simd);
        // SAFETY: `target` has checked that the area is inside the lines, which have their slack.
        unsafe { vector::run(job, self.target(area), bits, simd) }
    }

    #[inline(always)]
    pub(crate) fn fill(&mut self, area: Rect, pixel: u32) {
        if area.width >= 8 && self.on_bytes(area.x, area.width) {
            // SAFETY: as just tested.
            unsafe { self.run(Fill(pixel), area) }
        } else {
            self.paint(area, |_, _, _| pixel);
        }
    }

    #[inline]
    pub(crate) fn invert(&mut self, area: Rect, mask: u32) {
        let whole = if self.on_bytes(area.x, 0) { area.width / 8 * 8 } else { 0 };
        // SAFETY: whole octets from a byte, or nothing.
        unsafe { self.run(Invert(mask), Rect { width: whole, ..area }) };
        if whole < area.width {
            self.paint(Rect { x: area.x + whole, width: area.width - whole, ..area }, |_, _, old| old ^ mask);
        }
    }

    #[inline]
    pub(crate) fn glyphs(&mut self, glyphs: &Glyphs<'_>, resolve: impl FnMut(Color) -> u32) {
        let (area, size) = (glyphs.area(), glyphs.size);
        assert_eq!(glyphs.cells.len(), usize::from(glyphs.count) * size.cell_bytes());
        let cell_width = u16::from(size.width) * u16::from(size.scale);
        if !area.is_empty() && size.scale <= MAX_SCALE && self.on_bytes(area.x, cell_width) {
            // SAFETY: as just tested, and `area` is the size of the run.
            unsafe { self.run(Expand { glyphs, resolve }, area) }
        } else {
            self.glyphs_plainly(glyphs, resolve);
        }
    }

    #[inline]
    pub(crate) fn display(&mut self, area: Rect, data: &[u8]) {
        let (bits, pitch, simd) = (self.bits, self.row_bytes(area.width.into()), self.simd);
        assert_eq!(data.len(), pitch * usize::from(area.height));
        if !self.on_bytes(area.x, area.width) {
            return self.paint(area, |x, y, _| pixels::get(&data[y * pitch..], x, bits));
        }
        let target = self.target(area);
        let lines = target.starts.iter().enumerate();
        let lines =
            lines.map(|(y, &start)| (target.left.wrapping_add(start), data.as_ptr().wrapping_add(y * pitch)));
        // SAFETY: the targets are inside the shadow, and `data` has `pitch` bytes for each.
        unsafe { copy::lines(lines, pitch, simd) }
    }

    pub(crate) fn copy(&mut self, source: Rect, x: u16, y: u16) {
        let [from, to, height] = [source.y, y, source.height].map(usize::from);
        let distance = from.abs_diff(to);
        if usize::from(source.width) == self.width && (1..height).contains(&distance) {
            // Turn the lines, then give those that the target does not cover their pixels back.
            let lines = &mut self.starts[from.min(to)..from.max(to) + height];
            let (uncovered, count) = if to < from { (to + height, distance) } else { (from, height) };
            lines.rotate_left(count);
            let moved = Rect::new(0, (uncovered + to - from) as u16, source.width, distance as u16);
            self.copy_lines(moved, 0, uncovered as u16);
        } else if !self.on_bytes(source.x | x, source.width) {
            self.copy_plainly(source, x, y);
        } else if distance > 0 {
            self.copy_lines(source, x, y);
        } else {
            let (columns, left) = (self.update(source).columns(), self.row_bytes(x.into()));
            (from..source.bottom()).for_each(|line| self.line_mut(line).copy_within(columns.clone(), left));
        }
    }

    /// Copies to other lines; whole bytes, so the last may hold pixels beyond the screen's edge.
    fn copy_lines(&mut self, source: Rect, x: u16, y: u16) {
        assert!(
            source.y != y && source.right().max(usize::from(x) + usize::from(source.width)) <= self.width
        );
        let [from, to, length] = [source.x, x, source.width].map(|pixels| self.row_bytes(pixels.into()));
        let base = self.bytes.as_mut_ptr();
        let lines = plain::against(source.height, y > source.y).map(|line| {
            let [target, source] = [y, source.y].map(|top| self.starts[usize::from(top) + line]);
            (base.wrapping_add(target + to), base.wrapping_add(source + from).cast_const())
        });
        // SAFETY: both are inside lines of the shadow, and different ones.
        unsafe { copy::lines(lines, length, self.simd) }
    }
}
