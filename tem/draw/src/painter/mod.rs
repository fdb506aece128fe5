//! All that is drawn with a heap: smooth text, fallback fonts, icons, colour emoji, coloured underlines and images.
//!
//! Cells still go out as runs of glyphs in two colours. One that needs more is left blank there, and then covered
//! with a tile of finished pixels. Such a cell is never in the glyph cache, so other text pays nothing for it.

mod finish;
mod gallery;
mod tile;

use alloc::vec::Vec;

use tem_core::Terminal;
use tem_font::Font;
use tem_smooth::Stack;
use visual_io::{Batch, Error, Geometry, Kind, SmoothSize, Transport};

use self::finish::{Finish, Notes};
use self::gallery::Gallery;
use crate::cache::MOST_GLYPHS;
use crate::canvas::Output;
use crate::layout::{batch_bytes, capacity, usable};
use crate::renderer::{Renderer, Tools};
use crate::view::View;

/// The most memory that finished smooth glyphs take.
const MAX_GLYPH_BYTES: usize = 1 << 20;

/// A display's fonts beyond the bitmap one, and what has been made from them. It goes with one [`Renderer`].
#[derive(Default)]
pub struct Painter {
    fonts: Stack,
    fonts_are_new: bool,
    /// The display does not know smooth glyphs, so it gets tiles.
    is_refused: bool,
    gallery: Gallery,
    /// Finished smooth glyphs. It is empty until there are any.
    memory: Vec<u8>,
    notes: Notes,
}

impl Painter {
    /// Draws with these fonts from the next frame on. The view's own font gives the size of a cell.
    pub fn set_fonts(&mut self, fonts: Stack) {
        self.fonts_are_new |= fonts != self.fonts;
        self.fonts = fonts;
    }

    /// As [`batch_bytes`], for frames drawn with this painter. Tiles, such as an image's, may take further calls.
    pub fn batch_bytes(&self, geometry: &Geometry, font: &Font, scale: usize) -> usize {
        let cells = capacity(geometry, font, scale);
        let smooth =
            self.smooth_size(geometry, font, scale).map_or(0, |size| size.cell_bytes() - font.glyph_bytes());
        batch_bytes(geometry, font, scale) + cells.cols * cells.rows * smooth
    }

    #[inline]
    fn smooth_size(&self, geometry: &Geometry, font: &Font, scale: usize) -> Option<SmoothSize> {
        if !self.fonts.is_smooth() || self.is_refused || geometry.format.kind != Kind::Direct {
            return None;
        }
        let [width, height] =
            [font.width(), font.height()].map(|side| u8::try_from(side * usable(scale)).ok());
        Some(SmoothSize { width: width?, height: height? })
    }

    /// Without the memory, glyphs are made anew for each frame.
    fn make_room(&mut self, size: SmoothSize) {
        let wanted = (MOST_GLYPHS * size.cell_bytes()).min(MAX_GLYPH_BYTES);
        if wanted > self.memory.len() && self.memory.try_reserve_exact(wanted - self.memory.len()).is_ok() {
            self.memory.resize(wanted, 0);
        }
    }
}

impl<M: AsMut<[u8]>> Renderer<M> {
    /// As [`Renderer::draw`], with all that a [`Painter`] adds. The batch has to hold a smooth glyph.
    #[inline]
    pub fn draw_with(
        &mut self,
        painter: &mut Painter,
        terminal: &Terminal,
        view: &View,
        batch: &mut Batch,
        transport: &mut dyn Transport,
    ) -> Result<(), Error> {
        loop {
            match self.paint(painter, terminal, view, Output { batch, transport }) {
                Err(Error::UnknownRequest) if !painter.is_refused => painter.is_refused = true,
                outcome => return outcome,
            }
        }
    }

    #[inline]
    fn paint(
        &mut self,
        painter: &mut Painter,
        terminal: &Terminal,
        view: &View,
        output: Output,
    ) -> Result<(), Error> {
        if core::mem::take(&mut painter.fonts_are_new) {
            self.forget_glyphs();
        }
        let format = self.geometry().format;
        let smooth = painter.smooth_size(self.geometry(), &view.face.font, view.scale);
        smooth.into_iter().for_each(|size| painter.make_room(size));
        let Painter { fonts, gallery, memory, notes, .. } = painter;
        let tools = Tools {
            finisher: Finish { fonts, gallery, notes, terminal, format, smooth, scale: usable(view.scale) },
            // In direct colour their pictures have shades, and are tiles.
            spares: if format.kind == Kind::Direct { None } else { Some(fonts) },
            memory: smooth.map(|_| &mut memory[..]),
            scale: Some(view.scale),
        };
        self.draw_frame(terminal, view, output, tools)
    }
}
