//! Seeded batches that use every drawing request.

use super::Random;
use crate::{
    Batch, Color, ColorMap, Cursor, CursorAction, Error, Font, Geometry, GlyphSize, Glyphs, Kind, Point,
    Pointer, PointerFields, Power, Rect, Request, Rgb, SmoothSize, TextStyle, Transport,
};
use alloc::{vec, vec::Vec};
use zerocopy::{FromBytes, IntoBytes};

/// Enough for the largest batch of a script.
const BUFFER_BYTES: usize = 128 << 10;
/// The greatest side of a rectangle of finished pixels.
const PATCH: u16 = 48;

/// An endless script for one geometry. Its first batch sets all state, so what came before does
/// not matter. It keeps to what emulators show faithfully and steadily: in text modes there is no
/// cursor, blinking or underline.
pub struct Script {
    geometry: Geometry,
    random: Random,
    buffer: Vec<u8>,
    started: bool,
    /// Whether it keeps to the requests of the polled path.
    polled: bool,
}

/// Plays the standard script of a geometry to a display that has been initialised.
pub fn play(display: &mut impl Transport, geometry: Geometry) -> Result<(), Error> {
    const BATCHES: usize = 10;
    let mut script =
        Script::new(geometry, geometry.bounds().area() as u32 + u32::from(geometry.format.depth));
    (0..BATCHES).try_for_each(|_| script.play_next(display))
}

impl Script {
    pub fn new(geometry: Geometry, seed: u32) -> Self {
        Self {
            geometry,
            random: Random::new(seed),
            buffer: vec![0; BUFFER_BYTES],
            started: false,
            polled: false,
        }
    }

    /// A script without the pointer, power, colour map and smooth glyphs.
    pub fn polled(geometry: Geometry, seed: u32) -> Self {
        Self { polled: true, ..Self::new(geometry, seed) }
    }

    /// Sends the next batch.
    pub fn play_next(&mut self, display: &mut impl Transport) -> Result<(), Error> {
        let mut buffer = core::mem::take(&mut self.buffer);
        let mut batch = Batch::new(&mut buffer);
        let written = if core::mem::replace(&mut self.started, true) {
            self.round(&mut batch)
        } else {
            self.start(&mut batch)
        };
        let outcome = written.and_then(|()| batch.submit(display));
        self.buffer = buffer;
        outcome
    }

    fn start(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        if !self.polled {
            batch.push(Request::SetPower(Power::On))?;
            batch.push(Request::PutColorMap { first: 0, colors: &ColorMap::DEFAULT.0 })?;
        }
        batch.push(Request::Cursor(Cursor::default()))?;
        batch.push(Request::Clear(self.color()))?;
        if !self.geometry.format.is_text() {
            return if self.polled { Ok(()) } else { batch.push(Request::SetPointer(&Pointer::default())) };
        }
        let height = self.geometry.cell_height;
        let mut bitmaps = self.random.bytes(Font::MAX_GLYPHS * usize::from(height));
        // Adapters disagree on whether these glyphs run on into the ninth column.
        for (glyph, bitmap) in bitmaps.chunks_mut(height.into()).enumerate() {
            bitmap.iter_mut().filter(|_| glyph & 0xf0 == 0xb0).for_each(|line| *line &= !1);
        }
        batch.push(Request::LoadFont(Font { first: 0, height, bitmaps: &bitmaps }))?;
        batch.push(Request::SetTextStyle(TextStyle {
            blink: false,
            glyphs_512: self.random.pick(&[false, true]),
        }))
    }

    fn round(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        let Geometry { width, height, format, .. } = self.geometry;
        for _ in 0..6 {
            match self.random.below(10) {
                0 => batch
                    .push(Request::Fill { area: self.random.rect(width, height), color: self.color() })?,
                1 => {
                    let source = self.random.rect(width, height);
                    let Rect { x, y, .. } = self.place(source.width, source.height);
                    batch.push(Request::Copy { source, x, y })?;
                }
                2 => {
                    let kept = height - self.random.below(height / 3 + 1);
                    batch.push(Request::Copy {
                        source: self.place(width, kept),
                        x: 0,
                        y: self.place(width, kept).y,
                    })?;
                }
                3 if !self.polled => {
                    let (first, entries) = (self.random.below(16) as u8, self.random.bytes(3 * 5));
                    let colors = <[Rgb]>::ref_from_bytes(&entries).map_err(|_| Error::Short)?;
                    batch.push(Request::PutColorMap { first, colors })?;
                }
                4 => self.patch(batch)?,
                _ if format.is_text() => self.patch(batch)?,
                5 => {
                    let action =
                        self.random.pick(&[CursorAction::Display, CursorAction::Display, CursorAction::Hide]);
                    let size = self.random.pick(&[(8, 16), (12, 2), (3, 9)]);
                    let (area, foreground, background) =
                        (self.place(size.0, size.1), self.color(), self.color());
                    batch.push(Request::Cursor(Cursor {
                        area,
                        foreground,
                        background,
                        action,
                        ..Cursor::default()
                    }))?;
                }
                6 if !self.polled => self.pointer(batch)?,
                7 if !self.polled && format.kind == Kind::Direct => self.smooth_glyphs(batch)?,
                _ => self.glyphs(batch)?,
            }
        }
        Ok(())
    }

    fn color(&mut self) -> Color {
        let bits = self.random.bits();
        self.random.pick(&[Color::rgb(bits), Color::index(bits as u8), Color::index(bits as u8 & 15)])
    }

    /// Somewhere on the screen for a rectangle, which is cut to fit.
    fn place(&mut self, width: u16, height: u16) -> Rect {
        let (width, height) = (width.min(self.geometry.width), height.min(self.geometry.height));
        let x = self.random.below(self.geometry.width - width + 1) & self.random.pick(&[!0, !7]);
        Rect::new(x, self.random.below(self.geometry.height - height + 1), width, height)
    }

    fn patch(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        let size = self.random.rect(PATCH, PATCH);
        let (area, format) = (self.place(size.width, size.height), self.geometry.format);
        let mut data = self.random.bytes(format.row_bytes(area.width.into()) * usize::from(area.height));
        if format.kind == Kind::MonochromeText {
            data.iter_mut()
                .skip(1)
                .step_by(2)
                .for_each(|byte| *byte = [0x07, 0x0f, 0x70, 0][usize::from(*byte & 3)]);
        }
        batch.push(Request::Display { area, data: &data })
    }

    fn glyphs(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        let (width, height, scale) =
            self.random.pick(&[(8, 16, 1), (8, 16, 1), (6, 12, 1), (12, 24, 1), (8, 8, 3)]);
        let size = GlyphSize { width, height, scale };
        let cell = Glyphs { x: 0, y: 0, size, count: 1, cells: &[] }.area();
        if cell.width > self.geometry.width || cell.height > self.geometry.height {
            return Ok(());
        }
        let count = 1 + self.random.below((self.geometry.width / cell.width).min(64));
        let area = self.place(count * cell.width, cell.height);
        let (mut run, mut colors) = (batch.glyphs(area.x, area.y, size)?, [self.color(), self.color()]);
        for _ in 0..count {
            if self.random.below(3) == 0 {
                colors = [self.color(), self.color()];
            }
            run.cell(colors[0], colors[1])?.copy_from_slice(&self.random.bytes(size.bitmap_bytes()));
        }
        Ok(())
    }

    fn smooth_glyphs(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        let (width, height) = self.random.pick(&[(12, 24), (16, 32), (7, 13), (6, 12)]);
        if self.geometry.width < width.into() || self.geometry.height < height.into() {
            return Ok(());
        }
        let (size, count) = (
            SmoothSize { width, height },
            1 + self.random.below((self.geometry.width / u16::from(width)).min(32)),
        );
        let area = self.place(count * u16::from(width), height.into());
        for cell in batch.smooth_glyphs(area.x, area.y, size, count)?.chunks_mut(size.cell_bytes()) {
            let (colors, rows) = cell.split_at_mut(size_of::<[Color; 2]>());
            colors.copy_from_slice([self.color(), self.color()].as_bytes());
            rows.copy_from_slice(&self.random.bytes(rows.len()));
        }
        Ok(())
    }

    fn pointer(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        let mut near = |side: u16| self.random.below(side + 32) as i16 - 16;
        let position = Point { x: near(self.geometry.width), y: near(self.geometry.height) };
        if self.random.below(2) == 0 {
            return batch.push(Request::MovePointer(position));
        }
        let mut pointer =
            Pointer::read_from_bytes(&self.random.bytes(size_of::<Pointer>())).map_err(|_| Error::Short)?;
        pointer.set = PointerFields::from_bits_truncate(self.random.below(32)) | PointerFields::ENABLED;
        (pointer.enabled, pointer.position) = (self.random.below(6), position);
        pointer.hot_spot = Point { x: self.random.below(64) as i16, y: self.random.below(64) as i16 };
        (pointer.width, pointer.height) = (self.random.below(65) as u8, self.random.below(65) as u8);
        batch.push(Request::SetPointer(&pointer))
    }
}
