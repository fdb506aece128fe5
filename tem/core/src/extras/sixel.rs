//! Reads the body of a sixel string as it arrives, so that none of it has to be kept.

use alloc::vec::Vec;

use super::Picture;
use crate::codec::{Reader, Stored, Writer, stored_struct};
use crate::image::{BAND_HEIGHT, Extent, PAINTED_SHIFT, REGISTERS, Sixel};
use crate::{Error, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE, Rgb};

const REPEAT: u8 = b'!';
const COLOR: u8 = b'#';
const RASTER_ATTRIBUTES: u8 = b'"';
const CARRIAGE_RETURN: u8 = b'$';
const NEXT_BAND: u8 = b'-';

/// The colours that a VT340 starts with, in percent.
#[rustfmt::skip]
const VT340_COLORS: [[u16; 3]; 16] = [
    [0, 0, 0], [20, 20, 80], [80, 13, 13], [20, 80, 20], [80, 20, 80], [20, 80, 80], [80, 80, 20], [53, 53, 53],
    [26, 26, 26], [33, 33, 60], [60, 26, 26], [33, 60, 33], [60, 33, 60], [33, 60, 60], [60, 60, 33], [80, 80, 80],
];

/// For each set of six pixels, the bytes of a [`Sixel`] that hold their registers.
static BYTES_OF: [Sixel; 1 << BAND_HEIGHT] = {
    let (mut table, mut pixels) = ([0; _], 1);
    while pixels < table.len() {
        table[pixels] = table[pixels >> 1] << 8 | if pixels & 1 != 0 { 0xff } else { 0 };
        pixels += 1;
    }
    table
};

#[derive(Clone, Copy, Default)]
struct Progress {
    /// The command whose numbers are being read, or 0.
    command: u8,
    /// The last takes all that are too many.
    numbers: [u16; 6],
    semicolons: usize,
    x: usize,
    register: u8,
    is_transparent: bool,
    declared: Extent,
    painted: Extent,
}

stored_struct!(Progress: command, numbers, semicolons, x, register, is_transparent, declared, painted);

/// Each method gives `None` if the image is beyond a limit or memory is short. It is then to be dropped.
pub(crate) struct Decoder {
    picture: Picture,
    at: Progress,
}

impl Decoder {
    pub(crate) fn new(is_transparent: bool) -> Option<Self> {
        let (mut registers, mut bands) = (Vec::new(), Vec::new());
        registers.try_reserve_exact(REGISTERS).and_then(|()| bands.try_reserve(1)).ok()?;
        registers.extend(VT340_COLORS.into_iter().map(from_percent).cycle().take(REGISTERS));
        bands.push(0);
        let picture = Picture { sixels: Vec::new(), bands, registers, opaque: Extent::default() };
        // Until a colour is chosen, xterm paints in green.
        Some(Self { picture, at: Progress { register: 3, is_transparent, ..Progress::default() } })
    }

    pub(crate) fn read(&mut self, bytes: &[u8]) -> Option<()> {
        for &byte in bytes {
            match byte {
                b'?'..=b'~' => {
                    let count = if self.at.command == REPEAT { self.at.numbers[0].max(1) } else { 1 };
                    self.finish_command()?;
                    self.paint(byte - b'?', count.into())?;
                }
                b'0'..=b'9' => {
                    let number = &mut self.at.numbers[self.at.semicolons];
                    *number = number.saturating_mul(10).saturating_add((byte - b'0').into());
                }
                b';' => self.at.semicolons = (self.at.semicolons + 1).min(self.at.numbers.len() - 1),
                REPEAT | COLOR | RASTER_ATTRIBUTES => {
                    self.finish_command()?;
                    (self.at.command, self.at.numbers, self.at.semicolons) = (byte, [0; _], 0);
                }
                CARRIAGE_RETURN | NEXT_BAND => {
                    self.finish_command()?;
                    self.at.x = 0;
                    if byte == NEXT_BAND {
                        self.begin_band()?;
                    }
                }
                _ => {}
            }
        }
        Some(())
    }

    #[inline]
    fn finish_command(&mut self) -> Option<()> {
        match (core::mem::take(&mut self.at.command), self.at.numbers) {
            (COLOR, [register, space, a, b, c, _]) => {
                self.at.register = register as u8;
                let color = &mut self.picture.registers[usize::from(self.at.register)];
                match space {
                    1 => *color = from_hls(a, b, c),
                    2 => *color = from_percent([a, b, c]),
                    _ => {}
                }
            }
            // The first two numbers are the shape of a pixel, which xterm takes to be square.
            (RASTER_ATTRIBUTES, [_, _, width, height, ..]) => {
                self.at.declared = Extent { width: width.into(), height: height.into() };
                return fits(self.at.declared).then_some(());
            }
            _ => {}
        }
        Some(())
    }

    fn begin_band(&mut self) -> Option<()> {
        let Picture { sixels, bands, .. } = &mut self.picture;
        if (bands.len() - 1) * BAND_HEIGHT > MAX_IMAGE_SIDE {
            return None;
        }
        bands.try_reserve(1).ok()?;
        bands.push(sixels.len() as u32);
        Some(())
    }

    #[inline]
    fn paint(&mut self, pixels: u8, count: usize) -> Option<()> {
        let xs = self.at.x..self.at.x + count;
        self.at.x = xs.end.min(MAX_IMAGE_SIDE);
        if pixels == 0 {
            return Some(());
        }
        let (band, start) = (self.picture.bands.len() - 1, *self.picture.bands.last()? as usize);
        let Extent { width, height } = self.at.painted;
        let bottom = band * BAND_HEIGHT + pixels.ilog2() as usize + 1;
        self.at.painted = Extent { width: width.max(xs.end), height: height.max(bottom) };
        if !fits(self.at.painted) {
            return None;
        }
        if start + xs.end > self.picture.sixels.len() {
            self.grow(start + xs.end)?;
        }
        let bytes = BYTES_OF[usize::from(pixels)];
        let paint =
            bytes & Sixel::from_le_bytes([self.at.register; _]) | Sixel::from(pixels) << PAINTED_SHIFT;
        self.picture.sixels[start..][xs].iter_mut().for_each(|sixel| *sixel = *sixel & !bytes | paint);
        Some(())
    }

    fn grow(&mut self, len: usize) -> Option<()> {
        let more = len - self.picture.sixels.len();
        if self.picture.bytes() + more * size_of::<Sixel>() > MAX_IMAGE_BYTES {
            return None;
        }
        let sixels = &mut self.picture.sixels;
        if len > sixels.capacity() {
            // A quarter more at a time, since what is spare at the end stays with the image.
            sixels.try_reserve_exact(more + len / 4).ok()?;
        }
        sixels.resize(len, 0);
        Some(())
    }

    /// The image and its size. A declared height that no band reaches counts only up to
    /// `screen_height`, so that a few bytes cannot scroll more than a screenful.
    pub(crate) fn finish(mut self, screen_height: usize) -> Option<(Picture, Extent)> {
        self.finish_command()?;
        let Progress { mut declared, painted, is_transparent, .. } = self.at;
        declared.height = declared.height.min(screen_height.max(self.picture.bands.len() * BAND_HEIGHT));
        if !is_transparent {
            self.picture.opaque = declared;
        }
        let (width, height) = (painted.width.max(declared.width), painted.height.max(declared.height));
        Some((self.picture, Extent { width, height }))
    }

    /// At least the length of its stored form.
    pub(crate) fn stored_bytes(&self) -> usize {
        size_of::<Self>() + self.picture.bytes()
    }

    pub(crate) fn store(&self, out: &mut Writer<'_>) -> Result<(), Error> {
        self.picture.store(out.put(&self.at)?)
    }

    pub(crate) fn load(input: &mut Reader<'_>) -> Result<Self, Error> {
        let (at, picture) = (input.get::<Progress>()?, Picture::load(input)?);
        let is_sound = at.semicolons < at.numbers.len()
            && at.x <= MAX_IMAGE_SIDE
            && fits(at.declared)
            && fits(at.painted);
        if is_sound { Ok(Self { picture, at }) } else { Err(Error::Corrupt) }
    }
}

fn fits(size: Extent) -> bool {
    size.width <= MAX_IMAGE_SIDE && size.height <= MAX_IMAGE_SIDE
}

fn from_percent(levels: [u16; 3]) -> Rgb {
    let [r, g, b] = levels.map(|level| ((level.min(100) * 255 + 50) / 100) as u8);
    Rgb::new(r, g, b)
}

/// DEC's circle of hues has blue at 0 degrees, red at 120 and green at 240.
fn from_hls(hue: u16, lightness: u16, saturation: u16) -> Rgb {
    let [lightness, saturation] = [lightness, saturation].map(|percent| i32::from(percent.min(100)));
    let swing = saturation * lightness.min(100 - lightness);
    let [r, g, b] = [120, 240, 0].map(|own_hue| {
        let distance = ((i32::from(hue) - own_hue + 180).rem_euclid(360) - 180).abs();
        // All of the swing is added within 60 degrees of the channel's hue, and taken away beyond 120.
        let per_10_000 = 100 * lightness + swing * (90 - distance).clamp(-30, 30) / 30;
        ((per_10_000 * 255 + 5000) / 10_000) as u8
    });
    Rgb::new(r, g, b)
}
