//! The frame in ordinary memory.

use super::extent::{self, Extent};
use super::vector::{self, Expand, Fill, Invert, Job, MAX_SCALE, SLACK, Target};
use super::{BLOCK_BYTES, Simd, copy, plain, zeros};
use crate::{Color, Error, Geometry, Glyphs, Rect, Update, pixels};
use alloc::vec::Vec;
use core::ops::Range;

/// A copy of the frame, so that video memory need never be read. Its lines are reached through a
/// table, so scrolling turns the table and moves no pixels.
///
/// Its methods panic on a rectangle that leaves it.
pub(crate) struct Shadow {
    bytes: Vec<u8>,
    /// The offset of each line: all different, each on a block, with a line and [`SLACK`] behind it.
    starts: Vec<usize>,
    extents: Vec<Extent>,
    width: usize,
    /// What a pixel takes.
    pub(super) bits: usize,
    pub(super) simd: Simd,
}

impl Shadow {
    /// A frame of zeros.
    pub(crate) fn new(geometry: &Geometry) -> Result<Self, Error> {
        let (width, height, format) = (geometry.width.into(), usize::from(geometry.height), geometry.format);
        let pitch = (format.row_bytes(width) + SLACK).next_multiple_of(BLOCK_BYTES);
        let bytes: Vec<u8> = zeros(pitch * height + BLOCK_BYTES)?;
        let first = bytes.as_ptr().addr().wrapping_neg() % BLOCK_BYTES;
        let mut starts = zeros(height)?;
        starts.iter_mut().enumerate().for_each(|(line, start)| *start = first + line * pitch);
        Ok(Self { bytes, starts, extents: zeros(height)?, width, bits: format.bits(), simd: Simd::best() })
    }

    pub(super) fn width(&self) -> usize {
        self.width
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
        self.extents[y] = Extent::covering(self.row_bytes(self.width));
        self.raw_line_mut(y)
    }

    /// A line whose extent the caller keeps right.
    pub(super) fn raw_line_mut(&mut self, y: usize) -> &mut [u8] {
        let length = self.row_bytes(self.width);
        &mut self.bytes[self.starts[y]..][..length]
    }

    pub(super) fn extent_mut(&mut self, y: usize) -> &mut Extent {
        &mut self.extents[y]
    }

    /// The first byte of the frame, and the start and the extent of each line of `area`.
    #[inline(always)]
    pub(super) fn lines_mut(&mut self, area: Rect) -> (*mut u8, &[usize], &mut [Extent]) {
        assert!(area.right() <= self.width);
        let lines = area.y.into()..area.bottom();
        (self.bytes.as_mut_ptr(), &self.starts[lines.clone()], &mut self.extents[lines])
    }

    #[inline]
    pub(crate) fn update(&self, area: Rect) -> Update<'_> {
        assert!(area.right() <= self.width);
        let lines = area.y.into()..area.bottom();
        Update::new(area, self.bits, &self.bytes, &self.starts[lines.clone()], &self.extents[lines])
    }

    /// Takes the pixels of an update from another frame of the same format.
    pub(crate) fn take(&mut self, update: &Update<'_>) {
        let (columns, simd) = (update.columns(), self.simd);
        let (frame, starts, extents) = self.lines_mut(update.area);
        let end = extent::overwrite(extents, update.extents.iter().copied(), &columns);
        let (target, source) = (frame.wrapping_add(columns.start), update.bytes[columns.start..].as_ptr());
        let lines = starts.iter().zip(update.starts);
        let lines = lines.map(|(&to, &from)| (target.wrapping_add(to), source.wrapping_add(from)));
        // SAFETY: both have the update's columns, and `self` is borrowed apart from it.
        unsafe { copy::lines(lines, end - columns.start, simd) }
    }

    /// Turns `lines` round, so that the one `first` from their top comes first. No pixel is moved.
    pub(crate) fn rotate_lines(&mut self, lines: Range<usize>, first: usize) {
        self.starts[lines.clone()].rotate_left(first);
        self.extents[lines].rotate_left(first);
    }

    /// Whether these columns all start on a byte.
    #[inline]
    fn on_bytes(&self, x: u16, width: u16) -> bool {
        (usize::from(x | width) * self.bits).is_multiple_of(8)
    }

    /// An area to draw anything in.
    #[inline(always)]
    pub(super) fn target(&mut self, area: Rect) -> Target<'_> {
        let [left, row_bytes] = [area.x, area.width].map(|pixels| self.row_bytes(pixels.into()));
        let (frame, starts, extents) = self.lines_mut(area);
        extent::extend(extents, left + row_bytes);
        Target { left: frame.wrapping_add(left), starts, row_bytes }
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
        if area.width < 8 || !self.on_bytes(area.x, area.width) {
            self.paint(area, |_, _, _| pixel);
        } else if pixel == 0 {
            // SAFETY: as just tested.
            unsafe { self.erase(area) }
        } else {
            // SAFETY: as just tested.
            unsafe { self.run(Fill(pixel), area) }
        }
    }

    /// Fills with zeros, as far as anything else is there.
    ///
    /// # Safety
    /// `area` starts and ends on bytes, and is at least 8 pixels wide.
    #[inline(always)]
    unsafe fn erase(&mut self, area: Rect) {
        let (bits, simd) = (self.bits, self.simd);
        let columns = self.row_bytes(area.x.into())..self.row_bytes(area.right());
        let (frame, starts, extents) = self.lines_mut(area);
        let end = extent::overwrite(extents, core::iter::repeat(Extent::default()), &columns);
        if end > columns.start {
            // An octet has as many bytes as a pixel has bits.
            let row_bytes = (end - columns.start).next_multiple_of(bits).min(columns.len());
            let target = Target { left: frame.wrapping_add(columns.start), starts, row_bytes };
            // SAFETY: a part of the area that is at least an octet wide, and ends on a pixel.
            unsafe { vector::run(Fill(0), target, bits, simd) }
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
            let (uncovered, first) = if to < from { (to + height, distance) } else { (from, height) };
            self.rotate_lines(from.min(to)..from.max(to) + height, first);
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
        let reach = self.extents[source.y.into()..source.bottom()].iter().map(|extent| extent.bytes()).max();
        let moved = Extent::covering(reach.unwrap_or(0).saturating_sub(from) + to);
        let targets = &mut self.extents[y.into()..][..source.height.into()];
        let end = extent::overwrite(targets, core::iter::repeat(moved), &(to..to + length));
        let base = self.bytes.as_mut_ptr();
        let lines = plain::against(source.height, y > source.y).map(|line| {
            let [target, source] = [y, source.y].map(|top| self.starts[usize::from(top) + line]);
            (base.wrapping_add(target + to), base.wrapping_add(source + from).cast_const())
        });
        // SAFETY: both are inside lines of the shadow, and different ones.
        unsafe { copy::lines(lines, end - to, self.simd) }
    }
}
