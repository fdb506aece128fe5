//! Which cells are glyphs and which are tiles, and the picture of each.

use alloc::vec::Vec;
use core::ops::Range;

use tem_core::{Attrs, Cell, Color, LineSize, Row, Terminal};
use tem_font::{Bitmap, Part};
use tem_smooth::{Depth, Order, Picture, Room, Stack, is_icon};
use visual_io::{Error, Format, Kind, SmoothSize};

use super::gallery::{self, Gallery};
use super::tile::{self, Tile};
use crate::canvas::Pen;
use crate::glyph::{GlyphMaker, part};
use crate::pixel::{Bitmaps, Finisher, Surface};
use crate::variant::Variant;

/// What is noted while a display is drawn.
#[derive(Default)]
pub(super) struct Notes {
    /// The cells of the current run that were left blank, each with its column.
    blanks: Vec<(usize, Cell, Variant)>,
    /// An icon may be on the display, so that a cell's picture may depend on its neighbours.
    has_icons: bool,
    /// The pixels of the tile that is being sent.
    pixels: Vec<u8>,
}

pub(super) struct Finish<'a> {
    pub(super) fonts: &'a Stack,
    pub(super) gallery: &'a mut Gallery,
    pub(super) notes: &'a mut Notes,
    pub(super) terminal: &'a Terminal<'a>,
    pub(super) format: Format,
    pub(super) smooth: Option<SmoothSize>,
    pub(super) scale: usize,
}

impl Finisher for Finish<'_> {
    #[inline(always)]
    fn smooth_size(&self) -> Option<SmoothSize> {
        self.smooth
    }

    fn restart(&mut self, glyphs_are_stale: bool) {
        self.notes.has_icons = false;
        self.notes.blanks.clear();
        if glyphs_are_stale {
            self.gallery.clear();
        }
    }

    fn glyph(
        &mut self,
        maker: &GlyphMaker,
        col: usize,
        cell: Cell,
        variant: Variant,
        out: &mut [u8],
    ) -> bool {
        if !cell.is_image() && cell.underline_color() == Color::Default {
            match (self.shaded(maker, cell, variant, None), self.smooth) {
                (None, None) => return Bitmaps.glyph(maker, col, cell, variant, out),
                (Some(picture), _) if picture.colors().is_some() || is_icon(cell.ch()) => {}
                (Some(_), None) => {}
                (picture, Some(size)) => {
                    write_shades(&self.complete(maker, picture, cell, variant), size, out);
                    return maker.is_lasting(cell);
                }
            }
        }
        out.fill(0);
        self.notes.blanks.push((col, cell, variant));
        false
    }

    #[inline(always)]
    fn touch_up(
        &mut self,
        surface: &mut Surface,
        row: usize,
        cols: Range<usize>,
        pen: Pen,
    ) -> Result<(), Error> {
        if self.notes.has_icons || !self.notes.blanks.is_empty() {
            self.draw_tiles(surface, row, cols, pen)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn reach(&self, row: &Row, cols: Range<usize>) -> Range<usize> {
        // Even the first icon may spill into a cell that has not changed.
        let is_near_icon =
            self.notes.has_icons || cols.end.checked_sub(1).is_some_and(|last| is_icon(row.cell(last).ch()));
        if is_near_icon { row.whole_characters(cols.start.saturating_sub(1)..cols.end + 1) } else { cols }
    }
}

impl Finish<'_> {
    fn cell_size(&self, maker: &GlyphMaker) -> (usize, usize) {
        (maker.width * self.scale, maker.height * self.scale)
    }

    /// The cell's share of a picture with shades, if the fonts have one and the display can show it.
    fn shaded(
        &mut self,
        maker: &GlyphMaker,
        cell: Cell,
        variant: Variant,
        room: Option<Room>,
    ) -> Option<Picture> {
        if self.format.kind != Kind::Direct || maker.is_soft(cell) {
            return None;
        }
        let ((width, height), part) = (self.cell_size(maker), part(cell, variant));
        let ([across, down], [col, row]) = variant.magnification();
        // A row of double width has letters of the usual height, stretched.
        let (size, room) = ((width * down, height * down), room.unwrap_or(gallery::room(part)));
        let whole = maker.with_text(cell, |text| {
            self.gallery.picture(
                self.fonts,
                maker.face,
                &Order::new(text, gallery::style(variant), size, room, Depth::Shades),
            )
        })?;
        let left = (usize::from(part == Part::Right) * across + col) * width;
        Some(match across / down {
            1 => whole.part(left, row * height, width, height),
            times => whole.stretched(times).part(left, 0, width, height),
        })
    }

    /// A shaded picture with its lines, or else the face's bitmap.
    fn complete(&self, maker: &GlyphMaker, shaded: Option<Picture>, cell: Cell, variant: Variant) -> Picture {
        let (width, height) = self.cell_size(maker);
        let bitmap =
            || Picture::from_bitmap(&maker.picture(cell, variant.without(Variant::LINES)), width, height);
        let mut picture = shaded.unwrap_or_else(bitmap);
        if variant.has(Variant::LINES) {
            picture.overlay(&self.lines(maker, variant), 0);
        }
        picture
    }

    /// Lines are as fine as the text beside them.
    fn lines(&self, maker: &GlyphMaker, variant: Variant) -> Picture {
        let ((width, height), mut maker) = (self.cell_size(maker), *maker);
        if self.smooth.is_some() && width.max(height) <= tem_font::MAX_SIDE {
            (maker.width, maker.height) = (width, height);
        }
        Picture::from_bitmap(&maker.finish(Bitmap::new(maker.width, maker.height), variant), width, height)
    }

    #[inline(never)]
    fn draw_tiles(
        &mut self,
        surface: &mut Surface,
        index: usize,
        cols: Range<usize>,
        pen: Pen,
    ) -> Result<(), Error> {
        let (row, maker, last) =
            (self.terminal.display_row(index), surface.maker, surface.layout.size.cols - 1);
        let mut blanks = core::mem::take(&mut self.notes.blanks);
        let spills = |col: usize| {
            row.size == LineSize::Normal && col < last && has_room(row.cell(col), row.cell(col + 1))
        };
        let before = cols.start.checked_sub(1).filter(|&col| spills(col));
        let before = before.map(|col| (col, row.cell(col), Variant::of(row.cell(col).style().attrs())));
        for (col, cell, variant) in before.into_iter().chain(blanks.drain(..)) {
            let spilling = spills(col) && self.shaded(maker, cell, variant, Some(Room::Spilling)).is_some();
            self.notes.has_icons |= is_icon(cell.ch());
            for col in (col..=col + usize::from(spilling)).filter(|col| cols.contains(col)) {
                let variant = variant.tail(spilling && !is_icon(row.cell(col).ch()));
                let room = spilling.then_some(Room::Spilling);
                self.draw_tile(surface, (col, index), cell, variant, room, pen)?;
            }
        }
        self.notes.blanks = blanks;
        Ok(())
    }

    fn draw_tile(
        &mut self,
        surface: &mut Surface,
        (col, row): (usize, usize),
        cell: Cell,
        variant: Variant,
        room: Option<Room>,
        pen: Pen,
    ) -> Result<(), Error> {
        let (maker, ink) = (surface.maker, *surface.inks.ink(cell.style(), pen.highlight));
        let tile = Tile { area: surface.layout.area(col, row, 1), format: self.format, background: ink.bg };
        if cell.is_image() {
            // The cursor's block stays, so that it can be found.
            let Some(piece) = self.terminal.image_piece(cell).filter(|_| !pen.highlight.cursor) else {
                return Ok(());
            };
            tile.image(&piece, variant, &mut self.notes.pixels);
        } else if ink.hidden {
            return Ok(());
        } else {
            let shaded = self.shaded(maker, cell, variant, room);
            let picture = self.complete(maker, shaded, cell, variant.without(Variant::UNDERLINES));
            let under = variant
                .has(Attrs::UNDERLINE)
                .then(|| self.lines(maker, variant.without(Attrs::STRIKE | Attrs::OVERLINE)));
            let under_color = surface.inks.scheme.line(cell.underline_color(), &ink);
            tile.text(
                (&picture, ink.fg),
                under.as_ref().map(|line| (line, under_color)),
                &mut self.notes.pixels,
            );
        }
        tile.send(&self.notes.pixels, &mut surface.output)
    }
}

/// Whether `icon` is one, and `next` is a blank that looks like its background.
fn has_room(icon: Cell, next: Cell) -> bool {
    let looks = |cell: Cell| {
        let attrs = cell.style().attrs() - Attrs::BOLD - Attrs::FAINT - Attrs::ITALIC - Attrs::PROTECTED;
        (cell.style().bg(), attrs, attrs.contains(Attrs::REVERSE).then(|| cell.style().fg()))
    };
    is_icon(icon.ch())
        && !icon.is_wide()
        && !icon.is_wide_tail()
        && next.ch() == ' '
        && next.is_simple()
        && looks(icon) == looks(next)
}

fn write_shades(picture: &Picture, size: SmoothSize, out: &mut [u8]) {
    for (bytes, row) in out.chunks_mut(size.row_bytes()).zip(picture.coverage().chunks(picture.width())) {
        for (byte, pair) in bytes.iter_mut().zip(row.chunks(2)) {
            *byte = tile::shade(pair[0]) << 4 | pair.get(1).map_or(0, |&right| tile::shade(right));
        }
    }
}
