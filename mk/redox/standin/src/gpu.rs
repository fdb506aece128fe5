//! A GPU driver whose monitor gets only the rectangles that are reported dirty.
//!
//! Its first connector is empty, its lines are padded and its ids are its own, to catch a client that assumes otherwise.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use daemon::{Pages, Refusal, Result};
use zerocopy::IntoBytes;

const WIDTH: usize = 320;
const HEIGHT: usize = 200;
const PITCH: usize = 4 * WIDTH + 64;

const EMPTY_CONNECTOR: u32 = 41;
const CONNECTOR: u32 = 42;
const ENCODER: u32 = 51;
const CRTCS: [u32; 2] = [61, 62];
const BUFFER: u32 = 7;
const OFFSET: u32 = BUFFER << 28;

#[derive(Default)]
pub(crate) struct Gpu {
    buffer: Option<Pages>,
    newest_framebuffer: u32,
    shown: Option<u32>,
    monitor: Vec<u8>,
}

impl Gpu {
    pub(crate) fn call(&mut self, request: u64, payload: &mut [u8]) -> Result<()> {
        let mut words: Vec<u32> = payload.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
        self.answer(request, &mut words).ok_or(Refusal::bare(syscall::EINVAL))?;
        payload.iter_mut().zip(words.as_bytes()).for_each(|(place, byte)| *place = *byte);
        Ok(())
    }

    fn answer(&mut self, request: u64, words: &mut [u32]) -> Option<()> {
        match (request, words) {
            (0xA0, [framebuffers, crtcs, connectors, encoders, _, _, _, _, arrays @ ..]) => {
                let lists: [&[u32]; 4] = [&[], &CRTCS, &[EMPTY_CONNECTOR, CONNECTOR], &[ENCODER]];
                let mut arrays = arrays;
                for (count, list) in [framebuffers, crtcs, connectors, encoders].into_iter().zip(lists) {
                    fill(&mut arrays, count, 1, list)?;
                }
                arrays.is_empty().then_some(())?;
            }
            (0xA7, [modes, 0, encoders, _, id, _, _, connection, _, _, _, _, arrays @ ..]) => {
                let mut mode = [0; 17];
                (mode[1], mode[3]) = (WIDTH as u32, (HEIGHT as u32) << 16);
                let mut arrays = arrays;
                fill(&mut arrays, encoders, 1, &[ENCODER])?;
                fill(&mut arrays, modes, mode.len(), &mode)?;
                *connection = if *id == CONNECTOR { 1 } else { 2 };
                arrays.is_empty().then_some(())?;
            }
            (0xA6, [ENCODER, _, _, possible_crtcs, _]) => *possible_crtcs = 0b10,
            (0xB2, [height, width, 32, 0, buffer, pitch, size, _])
                if [*width, *height] == [WIDTH as u32, HEIGHT as u32] =>
            {
                self.buffer = Pages::zeroed(PITCH * HEIGHT).ok();
                (*buffer, *pitch, *size) = (BUFFER, PITCH as u32, (PITCH * HEIGHT) as u32);
            }
            (0xB3, [BUFFER, _, offset @ 0, 0]) => *offset = OFFSET,
            (0xAE, [id, _, _, pitch, 32, 24 | 32, BUFFER]) if *pitch == PITCH as u32 => {
                self.newest_framebuffer += 1;
                *id = self.newest_framebuffer;
            }
            (0xAF, [id]) if Some(*id) != self.shown => {}
            (0xA2, [1, crtc, id, 0, 0, _, 1, mode @ .., CONNECTOR])
                if *crtc == CRTCS[1] && mode.len() == 17 =>
            {
                (self.shown, self.monitor) = (Some(*id), vec![0; PITCH * HEIGHT]);
            }
            (0xB1, [id, _, _, 1, near, far]) if Some(*id) == self.shown => {
                let [left, top, right, bottom] =
                    [*near, *near >> 16, *far, *far >> 16].map(|edge| edge as u16 as usize);
                for line in (top..bottom).map(|y| y * PITCH + 4 * left..y * PITCH + 4 * right) {
                    self.monitor.get_mut(line.clone())?.copy_from_slice(self.buffer.as_ref()?.get(line)?);
                }
            }
            _ => return None,
        }
        Some(())
    }

    pub(crate) fn map(&self, offset: u64) -> Result<&[u8]> {
        self.buffer.as_deref().filter(|_| offset == OFFSET.into()).ok_or(Refusal::bare(syscall::EINVAL))
    }

    /// The monitor as a PPM.
    pub(crate) fn picture(&self) -> Vec<u8> {
        let pixels = self.monitor.chunks(PITCH).flat_map(|line| line.chunks(4).take(WIDTH));
        let mut picture = format!("P6\n{WIDTH} {HEIGHT}\n255\n").into_bytes();
        picture.extend(pixels.flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]));
        picture
    }
}

/// Fills the next array, whose elements are `size` words each.
fn fill(arrays: &mut &mut [u32], count: &mut u32, size: usize, values: &[u32]) -> Option<()> {
    let room = arrays.split_off_mut(..*count as usize * size)?;
    room.iter_mut().zip(values).for_each(|(place, value)| *place = *value);
    *count = (values.len() / size) as u32;
    Some(())
}
