//! What stands in for `clusters`, `images` and `selection` without the `alloc` feature, so that a
//! kernel links none of them. Their sequences are then unknown ones.

use super::Terminal;
use crate::parser::Kind;
use crate::{Cell, Host, ImagePiece};

impl Terminal<'_> {
    /// What a cell that [is a piece of an image](Cell::is_image) shows. Without a heap there is none.
    pub fn image_piece(&self, _: Cell) -> Option<ImagePiece<'_>> {
        None
    }

    pub(super) fn with_longer_tail(&mut self, _: Cell, _: char, _: usize) -> Option<Cell> {
        None
    }

    pub(super) fn stored_tail(&self, _: Cell) -> impl Iterator<Item = char> {
        core::iter::empty()
    }

    pub(super) fn takes_images(&self) -> bool {
        false
    }

    pub(super) fn begin_image(&mut self) -> Kind {
        Kind::Ignored
    }

    pub(super) fn read_image<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        bytes
    }

    pub(super) fn abandon_image(&mut self) {}

    pub(super) fn finish_image(&mut self) -> Option<()> {
        None
    }

    pub(super) fn sweep_images(&mut self) {}

    pub(super) fn report_graphics(&mut self, _: usize, _: usize, _: &mut dyn Host) {
        self.unknown();
    }

    pub(super) fn offer_selection(&self, _: &[u8], _: &mut dyn Host) -> Option<()> {
        None
    }
}
