//! Drawing when the system has stopped.
//!
//! Nothing here allocates, locks, waits for an interrupt or asks a process for anything. There is
//! no shadow, so a copy and a pixel-mode cursor read video memory; redrawing is faster than either.

mod descriptor;
mod surface;

pub use descriptor::{Access, Descriptor, Region, RegisterWrite};

use crate::wire::{self, Reader};
use crate::{
    Color, ColorMap, Cursor, CursorAction, Error, Features, Geometry, Glyphs, Info, Rect, Request, Transport,
    pixels, vga,
};
use surface::Surface;
use zerocopy::IntoBytes;

/// The hardware that a [`Descriptor`] names, as the kernel has mapped it.
///
/// Offsets are from the start of the descriptor's regions, and lie inside them if it is valid.
pub trait Bus {
    /// Carries out one register access.
    fn register(&mut self, write: RegisterWrite);
    /// Stores `bytes` in video memory.
    fn write(&mut self, offset: usize, bytes: &[u8]);
    /// Fetches `bytes` from video memory.
    fn read(&mut self, offset: usize, bytes: &mut [u8]);
}

/// The polled entry points. As a [`Transport`] it takes the same batches as the display server:
/// init, display, glyphs, copy, fill, clear, cursor, font, text style and colour map.
#[doc(alias = "vis_polledio")]
pub struct Polled<B> {
    surface: Surface<B>,
    colors: ColorMap,
    /// Whether the palette is reached through the VGA's ports, and so can be loaded.
    has_vga_palette: bool,
    cursor: Cursor,
    /// What the cursor's area has been XORed with.
    cursor_mask: u32,
}

impl<B: Bus> Polled<B> {
    /// Takes over the display of a validated descriptor: makes its register writes.
    pub fn enter(descriptor: &Descriptor, mut bus: B) -> Self {
        for &write in descriptor.writes() {
            bus.register(write);
        }
        if descriptor.memory == Region::VGA && descriptor.writes().is_empty() {
            // A BIOS scatters the 16 colours over the palette.
            vga::identity_attributes(&mut |write| bus.register(write));
            vga::palette(&mut |write| bus.register(write), &ColorMap::DEFAULT.0[..16], 6);
        }
        let mut polled = Self {
            surface: Surface::new(descriptor, bus),
            colors: ColorMap::DEFAULT,
            has_vga_palette: descriptor.memory == Region::VGA,
            cursor: Cursor::default(),
            cursor_mask: 0,
        };
        if polled.geometry().format.is_text() {
            polled.draw_cursor();
        }
        polled
    }

    /// What `VIS_DEVINIT` answers.
    pub fn info(&self) -> Info {
        Info { geometry: *self.geometry(), features: Features::empty(), pointer_size: 0 }
    }

    /// The hardware.
    pub fn bus(&mut self) -> &mut B {
        &mut self.surface.bus
    }

    fn geometry(&self) -> &Geometry {
        &self.surface.geometry
    }

    fn check(&self, request: &Request<'_>) -> Result<(), Error> {
        request.check(self.geometry())?;
        match request {
            Request::DevInit | Request::DevFini | Request::Cursor(_) | Request::Display { .. } => Ok(()),
            Request::Glyphs(_) | Request::Copy { .. } | Request::Clear(_) | Request::Fill { .. } => Ok(()),
            Request::LoadFont(_) | Request::SetTextStyle(_) | Request::PutColorMap { .. } => Ok(()),
            _ => Err(Error::Unsupported),
        }
    }

    fn run(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        let mut reader = Reader::new(batch)?;
        let mut trial = reader.clone();
        while let Some(request) = trial.next(batch)? {
            self.check(&request)?;
        }
        self.surface.invert(self.cursor.area, core::mem::take(&mut self.cursor_mask));
        while let Some(request) = reader.next(batch)? {
            match request {
                Request::DevInit => reader.answer(batch, self.info().as_bytes()),
                Request::Cursor(Cursor { action: CursorAction::Get, .. }) => {
                    reader.answer(batch, self.cursor.as_bytes());
                }
                _ => self.draw(request),
            }
        }
        self.draw_cursor();
        Ok(())
    }

    fn draw(&mut self, request: Request<'_>) {
        let Geometry { format, .. } = *self.geometry();
        let mut ports = |write| self.surface.bus.register(write);
        match request {
            Request::Cursor(cursor) if cursor.action == CursorAction::Display => self.cursor = cursor,
            Request::Cursor(_) | Request::DevFini => self.cursor.action = CursorAction::Hide,
            Request::Display { area, data } if !area.is_empty() => {
                for (y, row) in (area.y.into()..).zip(data.chunks_exact(format.row_bytes(area.width.into())))
                {
                    let pixel = |x| pixels::get(row, x, format.bits());
                    self.surface.write_span(area.x.into(), y, area.width.into(), pixel);
                }
            }
            Request::Glyphs(glyphs) => self.glyphs(&glyphs),
            Request::Copy { source, x, y } => self.surface.copy(source, x.into(), y.into()),
            Request::Clear(color) => self.fill(self.geometry().bounds(), color),
            Request::Fill { area, color } => self.fill(area, color),
            Request::LoadFont(font) => {
                vga::expose_font(&mut ports);
                for (offset, bitmap) in vga::glyph_slots(&font) {
                    self.surface.bus.write(offset, bitmap);
                }
                vga::expose_text(&mut |write| self.surface.bus.register(write));
            }
            Request::SetTextStyle(style) => vga::text_style(&mut ports, &self.surface.geometry, style),
            // Where the palette is out of reach, colours go on being matched to the one in place.
            Request::PutColorMap { first, colors } if self.has_vga_palette || format.colors() == 0 => {
                self.colors.0[first.into()..][..colors.len()].copy_from_slice(colors);
                if self.has_vga_palette {
                    vga::palette(&mut ports, self.colors.palette(format), 6);
                }
            }
            _ => {}
        }
    }

    fn fill(&mut self, area: Rect, color: Color) {
        let format = self.geometry().format;
        let value = pixels::blank(self.colors.pixel(color, format), format);
        for y in area.y.into()..area.bottom() {
            self.surface.write_span(area.x.into(), y, area.width.into(), |_| value);
        }
    }

    fn glyphs(&mut self, glyphs: &Glyphs<'_>) {
        let (format, scale) = (self.geometry().format, usize::from(glyphs.size.scale));
        let (width, row_bytes) = (usize::from(glyphs.size.width), usize::from(glyphs.size.width).div_ceil(8));
        let lefts = (usize::from(glyphs.x)..).step_by(width * scale);
        for (left, (foreground, background, bitmap)) in lefts.zip(glyphs.iter()) {
            let values = [background, foreground].map(|color| self.colors.pixel(color, format));
            let rows = bitmap.chunks_exact(row_bytes).flat_map(|row| core::iter::repeat_n(row, scale));
            for (y, row) in (glyphs.y.into()..).zip(rows) {
                let pixel = |x: usize| values[pixels::get(row, x / scale, 1) as usize & 1];
                self.surface.write_span(left, y, width * scale, pixel);
            }
        }
    }

    fn draw_cursor(&mut self) {
        let Geometry { format, width, .. } = *self.geometry();
        let shown = Some(&self.cursor).filter(|cursor| cursor.action == CursorAction::Display);
        if format.is_text() {
            vga::text_cursor(&mut |write| self.surface.bus.register(write), width, shown);
        } else if let Some(cursor) = shown {
            self.cursor_mask =
                self.colors.pixel(cursor.foreground, format) ^ self.colors.pixel(cursor.background, format);
            self.surface.invert(cursor.area, self.cursor_mask);
        }
    }
}

impl<B: Bus> Transport for Polled<B> {
    fn call(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        self.run(batch).inspect_err(|&error| wire::explain(batch, error))
    }
}
