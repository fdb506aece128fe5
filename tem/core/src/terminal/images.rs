//! Sixel images. One is cut into cells, which then scroll and are erased like any others.

use super::{Pen, Terminal};
use crate::buffer::Memory;
use crate::cell::references::{MIN_TILE_SIDE, Tile};
use crate::extras::Decoder;
use crate::image::{Extent, REGISTERS};
use crate::parser::Kind;
use crate::{Cell, Emulation, Host, ImagePiece, MAX_IMAGE_SIDE, Modes, vector};

impl Terminal<'_> {
    /// What a cell that [is a piece of an image](Cell::is_image) shows. `None` if the image had to be dropped.
    pub fn image_piece(&self, cell: Cell) -> Option<ImagePiece<'_>> {
        self.extras.images.piece(cell.tile()?)
    }

    pub(super) fn takes_images(&self) -> bool {
        self.options.images && self.memory != Memory::Fixed && self.emulation == Emulation::Vt
    }

    /// Starts on the body of `DCS q`, and says what kind of string that is.
    pub(super) fn begin_image(&mut self) -> Kind {
        self.decoder = self.takes_images().then(|| Decoder::new(self.parser.params.get(1) == 1)).flatten();
        if self.decoder.is_some() { Kind::Sixel } else { Kind::Ignored }
    }

    /// Takes the printable ASCII that `bytes` start with as a part of the image, and returns the rest.
    pub(super) fn read_image<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let (data, rest) = bytes.split_at(vector::printable_prefix(bytes, bytes.len()));
        if self.decoder.as_mut().and_then(|decoder| decoder.read(data)).is_none() {
            self.abandon_image();
        }
        rest
    }

    pub(super) fn abandon_image(&mut self) {
        self.decoder = None;
    }

    /// Shows the image that has been read. As in xterm, the cursor ends on its last row, in its first column.
    pub(super) fn finish_image(&mut self) -> Option<()> {
        let (picture, size) = self.decoder.take()?.finish(self.pixels().height)?;
        let [width, height] =
            [self.cell_pixels.width, self.cell_pixels.height].map(|side| side.max(MIN_TILE_SIDE));
        let (cols, rows) = (size.width.div_ceil(width), size.height.div_ceil(height));
        if cols == 0 || rows == 0 {
            return Some(());
        }
        self.sweep_images();
        if self.extras.images.make_room(&picture) {
            self.damage_everything();
        }
        let image = self.extras.images.add(picture, Extent { width, height })?;

        if self.mode(Modes::SIXEL_DISPLAY) {
            (0..rows.min(self.size().rows)).for_each(|row| self.put_tiles(image, row, cols, (row, 0)));
            return Some(());
        }
        let left = self.regs.pen.col;
        for row in 0..rows {
            if row > 0 {
                self.index();
            }
            self.put_tiles(image, row, cols, (self.regs.pen.row, left));
        }
        let Pen { row, .. } = self.regs.pen;
        match left + cols {
            _ if !self.mode(Modes::SIXEL_CURSOR_RIGHT) => self.place(row, left),
            right if right < self.line_end() => self.place(row, right),
            _ => self.next_line(),
        }
        Some(())
    }

    /// Puts the `count` pieces of an image's `tile_row` on the screen. Where one is all transparent, the text stays.
    fn put_tiles(&mut self, image: u32, tile_row: usize, count: usize, (row, left): (usize, usize)) {
        for col in left..self.grid.width(row).min(left + count) {
            let tile = Tile { image, row: tile_row, col: col - left };
            if self.extras.images.piece(tile).is_some_and(|piece| !piece.is_transparent()) {
                let cell = self.grid.row(row).cell(col).covered_by(tile);
                self.grid.write_anything(row, col..col + 1, |cells| {
                    cells[0] = cell;
                    1
                });
            }
        }
    }

    /// Gives back the memory of the images that no cell shows any more.
    pub(super) fn sweep_images(&mut self) {
        if !self.extras.images.is_empty() {
            let shown = self.grid.mixed_cells().chain(self.hidden.mixed_cells()).filter_map(Cell::tile);
            self.extras.images.sweep(shown.map(|tile| tile.image), self.history.lines().start);
        }
    }

    /// XTSMGRAPHICS. The limits cannot be changed, so a request to do that is answered with what they are.
    pub(super) fn report_graphics(&mut self, item: usize, action: usize, host: &mut dyn Host) {
        const READ_MAXIMUM: usize = 4;
        let Extent { width, height } = self.pixels();
        let [width, height] = [width, height]
            .map(|side| if action == READ_MAXIMUM { MAX_IMAGE_SIDE } else { side.min(MAX_IMAGE_SIDE) });
        match (item, action) {
            (1 | 2, _) if !self.takes_images() => self.reply_csi(host, format_args!("?{item};3S")),
            (1, 1..=4) => self.reply_csi(host, format_args!("?1;0;{REGISTERS}S")),
            (2, 1..=4) => self.reply_csi(host, format_args!("?2;0;{width};{height}S")),
            (1 | 2, _) => self.reply_csi(host, format_args!("?{item};2S")),
            _ => self.reply_csi(host, format_args!("?{item};1S")),
        }
    }
}
