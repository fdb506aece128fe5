//! The images that a screen's cells show.

use alloc::vec::Vec;

use crate::cell::references::{IMAGE_NUMBERS, Tile};
use crate::codec::{Reader, Writer};
use crate::image::{Extent, REGISTERS, Raster, Sixel};
use crate::{Error, ImagePiece, MAX_IMAGE_BYTES, MAX_IMAGE_SIDE, Rgb};

/// The most images of one screen.
const MAX_IMAGES: usize = 1024;

/// A [`Raster`] that owns its memory.
pub(crate) struct Picture {
    pub(super) sixels: Vec<Sixel>,
    pub(super) bands: Vec<u32>,
    pub(super) registers: Vec<Rgb>,
    pub(super) opaque: Extent,
}

impl Picture {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.sixels) + size_of_val(&*self.bands) + size_of_val(&*self.registers)
    }

    pub(super) fn store(&self, out: &mut Writer<'_>) -> Result<(), Error> {
        out.list(&self.sixels)?.list(&self.bands)?.list(&self.registers)?.put(&self.opaque).map(drop)
    }

    pub(super) fn load(input: &mut Reader<'_>) -> Result<Self, Error> {
        let picture =
            Self { sixels: input.vec()?, bands: input.vec()?, registers: input.vec()?, opaque: input.get()? };
        let is_sound = picture.bands.is_sorted()
            && picture.bands.last().is_some_and(|start| *start as usize <= picture.sixels.len())
            && picture.registers.len() == REGISTERS;
        if is_sound { Ok(picture) } else { Err(Error::Corrupt) }
    }
}

struct Image {
    number: u32,
    picture: Picture,
    /// The size of the pieces that it was cut into.
    cell: Extent,
    /// No line of history from this number on shows it.
    kept_until: u64,
    is_shown: bool,
}

#[derive(Default)]
pub(crate) struct Images {
    /// The oldest first.
    all: Vec<Image>,
    next_number: u32,
}

impl Images {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Numbers go round, so they are in order only as distances from the next.
    fn find(&self, number: u32) -> Option<usize> {
        let place = |number: u32| number.wrapping_sub(self.next_number) % IMAGE_NUMBERS;
        self.all.binary_search_by_key(&place(number), |image| place(image.number)).ok()
    }

    pub(crate) fn piece(&self, tile: Tile) -> Option<ImagePiece<'_>> {
        let Image { picture: Picture { sixels, bands, registers, opaque }, cell, .. } =
            &self.all[self.find(tile.image)?];
        let raster = Raster { sixels, bands, registers, opaque: *opaque };
        Some(ImagePiece { raster, left: tile.col * cell.width, top: tile.row * cell.height, size: *cell })
    }

    /// Drops the oldest images until there is room for `picture`, and says whether there were any.
    pub(crate) fn make_room(&mut self, picture: &Picture) -> bool {
        let mut bytes = picture.bytes();
        let fitting = self.all.iter().rev().take(MAX_IMAGES - 1).take_while(|image| {
            bytes += image.picture.bytes();
            bytes <= MAX_IMAGE_BYTES && image.number != self.next_number
        });
        let dropped = self.all.len() - fitting.count();
        self.all.drain(..dropped);
        dropped > 0
    }

    /// Takes an image that is to be cut into pieces of the size `cell`, and returns its number.
    pub(crate) fn add(&mut self, picture: Picture, cell: Extent) -> Option<u32> {
        self.all.try_reserve(1).ok()?;
        let number = self.next_number;
        self.all.push(Image { number, picture, cell, kept_until: 0, is_shown: false });
        self.next_number = (number + 1) % IMAGE_NUMBERS;
        Some(number)
    }

    pub(crate) fn keep(&mut self, number: u32, line: u64) {
        if let Some(index) = self.find(number) {
            self.all[index].kept_until = line;
        }
    }

    pub(crate) fn keep_all(&mut self, line: u64) {
        self.all.iter_mut().for_each(|image| image.kept_until = line);
    }

    /// Drops the images that are neither `shown` nor in a history that starts at `oldest_line`.
    pub(crate) fn sweep(&mut self, shown: impl Iterator<Item = u32>, oldest_line: u64) {
        let mut last = None;
        for number in shown.filter(|number| last.replace(*number) != Some(*number)) {
            if let Some(index) = self.find(number) {
                self.all[index].is_shown = true;
            }
        }
        self.all.retain_mut(|image| core::mem::take(&mut image.is_shown) || image.kept_until > oldest_line);
    }

    /// At least the length of their stored form.
    pub(crate) fn stored_bytes(&self) -> usize {
        self.all.iter().map(|image| size_of::<Image>() + image.picture.bytes()).sum()
    }

    pub(crate) fn store(&self, out: &mut Writer<'_>) -> Result<(), Error> {
        out.put(&self.next_number)?.put(&self.all.len())?;
        self.all.iter().try_for_each(|image| {
            image.picture.store(out.put(&image.number)?.put(&image.cell)?.put(&image.kept_until)?)
        })
    }

    pub(crate) fn load(input: &mut Reader<'_>) -> Result<Self, Error> {
        let mut images = Self { all: Vec::new(), next_number: input.get::<u32>()? % IMAGE_NUMBERS };
        for _ in 0..input.get::<usize>()? {
            let (number, cell, kept_until) = (input.get()?, input.get::<Extent>()?, input.get()?);
            if ![cell.width, cell.height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)) {
                return Err(Error::Corrupt);
            }
            images.all.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
            images.all.push(Image {
                number,
                picture: Picture::load(input)?,
                cell,
                kept_until,
                is_shown: false,
            });
        }
        Ok(images)
    }
}
