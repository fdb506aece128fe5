//! Spans of pixels in video memory, packed or planar, a stack buffer's worth at a time.

use super::{Bus, Descriptor};
use crate::{Geometry, Rect, Rotation, pixels, vga};

/// The pixels handled at once.
const PIECE: usize = 64;

pub(super) struct Surface<B> {
    pub(super) bus: B,
    /// That of the picture, which lies turned on the panel.
    pub(super) geometry: Geometry,
    panel: Geometry,
    rotation: Rotation,
    frame_offset: usize,
    planar: bool,
}

impl<B: Bus> Surface<B> {
    pub(super) fn new(descriptor: &Descriptor, bus: B) -> Self {
        let Descriptor { geometry: panel, frame_offset, planar, .. } = *descriptor;
        let rotation = descriptor.rotation();
        Self {
            bus,
            geometry: rotation.picture(panel),
            panel,
            rotation,
            frame_offset: frame_offset as usize,
            planar,
        }
    }

    /// Sets `width` pixels from `x`, `y`; `pixel` is asked for each, counting from 0.
    pub(super) fn write_span(&mut self, x: usize, y: usize, width: usize, pixel: impl Fn(usize) -> u32) {
        let mut values = [0; PIECE];
        for start in (0..width).step_by(PIECE) {
            let piece = &mut values[..PIECE.min(width - start)];
            piece.iter_mut().zip(start..).for_each(|(value, index)| *value = pixel(index));
            self.write(x + start, y, piece);
        }
    }

    pub(super) fn invert(&mut self, area: Rect, mask: u32) {
        if mask == 0 {
            return;
        }
        for y in area.y.into()..area.bottom() {
            for x in (area.x.into()..area.right()).step_by(PIECE) {
                let width = PIECE.min(area.right() - x);
                let values = self.read(x, y, width);
                self.write_span(x, y, width, |index| values[index] ^ mask);
            }
        }
    }

    pub(super) fn copy(&mut self, source: Rect, x: usize, y: usize) {
        let [left, top, width, height] = [source.x, source.y, source.width, source.height].map(usize::from);
        // Going against the direction of the move reads each piece before it is overwritten.
        let order = |count: usize, backwards: bool| {
            (0..count).map(move |n| if backwards { count - 1 - n } else { n })
        };
        for line in order(height, y > top) {
            for start in order(width.div_ceil(PIECE), x > left).map(|piece| piece * PIECE) {
                let length = PIECE.min(width - start);
                let values = self.read(left + start, top + line, length);
                self.write(x + start, y + line, &values[..length]);
            }
        }
    }

    /// The number of planes, and the bits that a pixel has in each.
    fn layout(&self) -> (u8, usize) {
        if self.planar { (4, 1) } else { (1, self.geometry.format.bits()) }
    }

    /// A span's offset in memory, the pixels before it in its first byte, and its length in bytes.
    fn locate(&self, x: usize, y: usize, width: usize) -> (usize, usize, usize) {
        let bits = self.layout().1;
        let (first, end) = (x * bits / 8, ((x + width) * bits).div_ceil(8));
        (self.frame_offset + y * self.panel.line_bytes as usize + first, x * bits % 8 / bits, end - first)
    }

    fn select(&mut self, plane: u8) {
        if self.planar {
            vga::select_plane(&mut |write| self.bus.register(write), plane);
        }
    }

    /// Where a pixel of the picture is on the panel.
    fn place(&self, x: usize, y: usize) -> (usize, usize) {
        let place = self.rotation.place(Rect::new(x as u16, y as u16, 1, 1), &self.panel);
        (place.x.into(), place.y.into())
    }

    fn write(&mut self, x: usize, y: usize, values: &[u32]) {
        if self.rotation == Rotation::Upright {
            return self.write_panel(x, y, values);
        }
        for (x, &value) in (x..).zip(values) {
            let (x, y) = self.place(x, y);
            self.write_panel(x, y, &[value]);
        }
    }

    fn read(&mut self, x: usize, y: usize, width: usize) -> [u32; PIECE] {
        if self.rotation == Rotation::Upright {
            return self.read_panel(x, y, width);
        }
        let mut values = [0; PIECE];
        for (x, value) in (x..).zip(&mut values[..width]) {
            let (x, y) = self.place(x, y);
            *value = self.read_panel(x, y, 1)[0];
        }
        values
    }

    fn write_panel(&mut self, x: usize, y: usize, values: &[u32]) {
        let ((planes, bits), (offset, skip, length)) = (self.layout(), self.locate(x, y, values.len()));
        let mut buffer = [0; 4 * PIECE];
        for plane in 0..planes {
            self.select(plane);
            if values.len() * bits != length * 8 {
                self.bus.read(offset, &mut buffer[..length]);
            }
            for (index, value) in (skip..).zip(values) {
                pixels::put(&mut buffer, index, bits, value >> plane);
            }
            self.bus.write(offset, &buffer[..length]);
        }
    }

    fn read_panel(&mut self, x: usize, y: usize, width: usize) -> [u32; PIECE] {
        let ((planes, bits), (offset, skip, length)) = (self.layout(), self.locate(x, y, width));
        let (mut buffer, mut values) = ([0; 4 * PIECE], [0; PIECE]);
        for plane in 0..planes {
            self.select(plane);
            self.bus.read(offset, &mut buffer[..length]);
            for (index, value) in (skip..).zip(&mut values[..width]) {
                *value |= pixels::get(&buffer, index, bits) << plane;
            }
        }
        values
    }
}
