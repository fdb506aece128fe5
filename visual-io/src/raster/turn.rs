//! Copying pixels into a frame that lies another way round.
#![deny(unsafe_code)]

use super::Shadow;
use crate::{Rect, Rotation, Update, pixels};

impl Shadow {
    /// Draws `update`, turned, in `place`, which is where [`Rotation::place`] puts its area.
    pub(crate) fn draw_turned(&mut self, update: &Update<'_>, rotation: Rotation, place: Rect) {
        match self.bits {
            32 => self.turn_bytes::<4>(update, rotation, place),
            24 => self.turn_bytes::<3>(update, rotation, place),
            16 => self.turn_bytes::<2>(update, rotation, place),
            8 => self.turn_bytes::<1>(update, rotation, place),
            _ => self.turn_plainly(update, rotation, place),
        }
    }

    fn turn_bytes<const BYTES: usize>(&mut self, update: &Update<'_>, rotation: Rotation, place: Rect) {
        let (source, starts) = (&update.bytes[update.left..], update.starts);
        let height = usize::from(place.height);
        for line in 0..height {
            let target = self.line_mut(usize::from(place.y) + line).as_chunks_mut::<BYTES>().0;
            let target = target[place.x.into()..place.right()].iter_mut();
            let column = |x: usize| starts.iter().map(move |start| &source[start + x * BYTES..][..BYTES]);
            let row = |y: usize| source[starts[y]..][..update.row_bytes].chunks_exact(BYTES);
            let copy = |(target, pixel): (&mut [u8; BYTES], &[u8])| target.copy_from_slice(pixel);
            match rotation {
                Rotation::Upright => target.zip(row(line)).for_each(copy),
                Rotation::Clockwise => target.rev().zip(column(line)).for_each(copy),
                Rotation::UpsideDown => target.rev().zip(row(height - 1 - line)).for_each(copy),
                Rotation::Anticlockwise => target.zip(column(height - 1 - line)).for_each(copy),
            }
        }
    }

    fn turn_plainly(&mut self, update: &Update<'_>, rotation: Rotation, place: Rect) {
        let (bits, left) = (self.bits, usize::from(update.area.x));
        let [width, height] = [place.width, place.height].map(usize::from);
        self.paint(place, |across, down, _| {
            let (x, y) = match rotation {
                Rotation::Upright => (across, down),
                Rotation::Clockwise => (down, width - 1 - across),
                Rotation::UpsideDown => (width - 1 - across, height - 1 - down),
                Rotation::Anticlockwise => (height - 1 - down, across),
            };
            pixels::get(&update.bytes[update.starts[y]..], left + x, bits)
        });
    }
}
