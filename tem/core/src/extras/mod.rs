//! What cells refer to by number because it does not fit in one: long clusters, and images.
//!
//! Cells are copied and overwritten without telling anybody. So an entry is found to be unused by a
//! sweep: no cell of a screen has its number, and the last line that took it into history is gone.

mod images;
mod sixel;
mod tails;

pub(crate) use images::{Images, Picture};
pub(crate) use sixel::Decoder;
pub(crate) use tails::Tails;

use crate::Cell;
use crate::Error;
use crate::codec::{Reader, Writer};

#[derive(Default)]
pub(crate) struct Extras {
    pub(crate) tails: Tails,
    pub(crate) images: Images,
}

impl Extras {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.tails.is_empty() && self.images.is_empty()
    }

    /// Keeps what `cells` refer to for as long as history has a line before number `line`.
    #[cold]
    pub(crate) fn keep(&mut self, cells: &[Cell], line: u64) {
        cells.iter().filter_map(|cell| cell.stored_tail()).for_each(|tail| self.tails.keep(tail, line));
        cells.iter().filter_map(|cell| cell.tile()).for_each(|tile| self.images.keep(tile.image, line));
    }

    /// The same for all there is, when lines have been given new numbers.
    pub(crate) fn keep_all(&mut self, line: u64) {
        self.tails.keep_all(line);
        self.images.keep_all(line);
    }

    /// `later_bytes` are to follow.
    pub(crate) fn store(&self, out: &mut Writer<'_>, later_bytes: usize) -> Result<(), Error> {
        self.tails.store(out)?;
        // Images can take megabytes, which the output would move each time that it grew.
        out.reserve(self.images.stored_bytes() + later_bytes)?;
        self.images.store(out)
    }

    pub(crate) fn load(input: &mut Reader<'_>) -> Result<Self, Error> {
        Ok(Self { tails: Tails::load(input)?, images: Images::load(input)? })
    }
}
