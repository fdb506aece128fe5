//! A display written to be plainly right, for real ones to be compared with.

use crate::device::TextPainter;
use crate::wire::{self, Reader};
use crate::{
    Color, ColorMap, Cursor, CursorAction, Error, Features, Font, Format, Geometry, Info, Pointer,
    PointerFields, Power, Rect, Request, Rgb, SmoothGlyphs, TextStyle, Transport, pixels,
};
use alloc::{vec, vec::Vec};
use zerocopy::IntoBytes;

/// One mode of a display, as an array with a number for each pixel or cell. It takes batches with
/// or without `VIS_DEVINIT`, and ignores the requests that concern modes and leases.
#[derive(Clone, Debug)]
pub struct Model {
    geometry: Geometry,
    values: Vec<u32>,
    colors: ColorMap,
    cursor: Cursor,
    pointer: Pointer,
    font: Vec<u8>,
    style: TextStyle,
    power: Power,
}

impl Model {
    /// The display just after its mode was set.
    pub fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            values: vec![pixels::blank(0, geometry.format); geometry.bounds().area()],
            colors: ColorMap::DEFAULT,
            cursor: Cursor::default(),
            pointer: Pointer::default(),
            font: vec![0; Font::MAX_GLYPHS * usize::from(geometry.cell_height)],
            style: TextStyle::default(),
            power: Power::On,
        }
    }

    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The pixels or cells that have been drawn, row by row, without cursor or pointer.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// What a monitor shows, row by row. [`Geometry::in_pixels`] gives the size.
    pub fn picture(&self) -> Vec<Rgb> {
        let Geometry { width, cell_height, format, .. } = self.geometry;
        let size = self.geometry.in_pixels(self.geometry.bounds());
        let mut values = Vec::with_capacity(size.area());
        if format.is_text() {
            let cursor = Some(&self.cursor).filter(|cursor| cursor.action == CursorAction::Display);
            let painter =
                TextPainter { geometry: &self.geometry, font: &self.font, style: self.style, cursor };
            for (column, y) in positions(Rect { width, ..size }) {
                values.extend(painter.line(
                    self.values[self.index(column, y / usize::from(cell_height))],
                    column,
                    y,
                ));
            }
        } else {
            values.extend(&self.values);
            self.add_cursor_and_pointer(&mut values);
        }
        let color =
            |value| if self.power == Power::On { self.colors.color(value, format) } else { Rgb::BLACK };
        values.into_iter().map(color).collect()
    }

    fn add_cursor_and_pointer(&self, values: &mut [u32]) {
        if self.cursor.action == CursorAction::Display {
            let mask = self.pixel(self.cursor.foreground) ^ self.pixel(self.cursor.background);
            positions(self.cursor.area).for_each(|(x, y)| values[self.index(x, y)] ^= mask);
        }
        let Pointer { enabled, position, hot_spot, colors, width, height, image, mask, .. } = self.pointer;
        let inks = colors.map(|color| self.pixel(color.into()));
        for (across, down) in positions(Rect::new(0, 0, width.into(), height.into())) {
            let x = across.wrapping_add_signed(isize::from(position.x) - isize::from(hot_spot.x));
            let y = down.wrapping_add_signed(isize::from(position.y) - isize::from(hot_spot.y));
            let on_screen = x < self.geometry.width.into() && y < self.geometry.height.into();
            if enabled != 0 && on_screen && pixels::get(&mask[down], across, 1) == 1 {
                values[self.index(x, y)] = inks[pixels::get(&image[down], across, 1) as usize];
            }
        }
    }

    fn index(&self, x: usize, y: usize) -> usize {
        y * usize::from(self.geometry.width) + x
    }

    fn pixel(&self, color: Color) -> u32 {
        self.colors.pixel(color, self.geometry.format)
    }

    /// Sets each value of `area` to `value(x, y)`, counting from its corner.
    fn paint(&mut self, area: Rect, value: impl Fn(usize, usize) -> u32) {
        for (x, y) in positions(Rect { x: 0, y: 0, ..area }) {
            let index = self.index(usize::from(area.x) + x, usize::from(area.y) + y);
            self.values[index] = value(x, y);
        }
    }

    /// Carries out a checked request, and gives its answer.
    fn apply(&mut self, request: Request<'_>) -> Vec<u8> {
        let Geometry { format, width, .. } = self.geometry;
        match request {
            Request::DevInit => {
                let pointer_size = if format.is_text() { 0 } else { Pointer::MAX_SIZE.into() };
                let features =
                    Features::SHADOW | if format.is_text() { Features::empty() } else { Features::POINTER };
                return Info { geometry: self.geometry, features, pointer_size }.as_bytes().into();
            }
            Request::Cursor(Cursor { action: CursorAction::Get, .. }) => {
                return self.cursor.as_bytes().into();
            }
            Request::Cursor(cursor @ Cursor { action: CursorAction::Display, .. }) => self.cursor = cursor,
            Request::Cursor(_) | Request::DevFini => self.cursor.action = CursorAction::Hide,
            Request::Display { area, data } => {
                let pitch = format.row_bytes(area.width.into());
                self.paint(area, |x, y| pixels::get(&data[y * pitch..], x, format.bits()));
            }
            Request::Glyphs(glyphs) => {
                let (scale, pitch) =
                    (usize::from(glyphs.size.scale), usize::from(glyphs.size.width).div_ceil(8));
                let mut cell = crate::Glyphs { count: 1, ..glyphs }.area();
                for (foreground, background, bitmap) in glyphs.iter() {
                    let inks = [self.pixel(background), self.pixel(foreground)];
                    self.paint(cell, |x, y| {
                        inks[pixels::get(&bitmap[y / scale * pitch..], x / scale, 1) as usize]
                    });
                    cell.x += cell.width;
                }
            }
            Request::Copy { source, x, y } => {
                let (before, corner) = (self.values.clone(), self.index(source.x.into(), source.y.into()));
                self.paint(Rect { x, y, ..source }, |x, y| before[corner + y * usize::from(width) + x]);
            }
            Request::Clear(color) => {
                return self.apply(Request::Fill { area: self.geometry.bounds(), color });
            }
            Request::Fill { area, color } => {
                let value = pixels::blank(self.pixel(color), format);
                self.paint(area, |_, _| value);
            }
            Request::GetColorMap { first, count } => {
                return self.colors.0[first.into()..][..count.into()].as_bytes().into();
            }
            Request::PutColorMap { first, colors } => {
                self.colors.0[first.into()..][..colors.len()].copy_from_slice(colors);
            }
            Request::SetPointer(pointer) => self.set_pointer(pointer),
            Request::GetPointer => return self.pointer.as_bytes().into(),
            Request::MovePointer(position) => self.pointer.position = position,
            Request::GetPointerPosition => return { self.pointer.position }.as_bytes().into(),
            Request::LoadFont(Font { first, height, bitmaps }) => {
                self.font[usize::from(first) * usize::from(height)..][..bitmaps.len()]
                    .copy_from_slice(bitmaps);
            }
            Request::SetTextStyle(style) => self.style = style,
            Request::SetPower(power) => self.power = power,
            _ => {}
        }
        Vec::new()
    }

    fn set_pointer(&mut self, new: &Pointer) {
        let old = self.pointer;
        let from = |field| if { new.set }.contains(field) { *new } else { old };
        self.pointer = Pointer {
            set: PointerFields::all(),
            enabled: from(PointerFields::ENABLED).enabled,
            position: from(PointerFields::POSITION).position,
            hot_spot: from(PointerFields::HOT_SPOT).hot_spot,
            colors: from(PointerFields::COLORS).colors,
            ..from(PointerFields::SHAPE)
        };
    }

    fn run(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        let mut reader = Reader::new(batch)?;
        let mut trial = reader.clone();
        loop {
            while trial.next_smooth(batch, &self.geometry)?.is_some() {}
            let Some(request) = trial.next(batch)? else { break };
            request.check(&self.geometry)?;
        }
        loop {
            while let Some(glyphs) = reader.next_smooth(batch, &self.geometry)? {
                self.smooth_glyphs(&glyphs);
            }
            let Some(request) = reader.next(batch)? else { return Ok(()) };
            let answer = self.apply(request);
            reader.answer(batch, &answer);
        }
    }

    fn smooth_glyphs(&mut self, glyphs: &SmoothGlyphs<'_>) {
        let (format, exact) = (self.geometry.format, Format::standard(32));
        let mut cell = Rect { width: glyphs.size.width.into(), ..glyphs.area };
        for (foreground, background, rows) in glyphs.iter() {
            let [foreground, background] =
                [foreground, background].map(|color| exact.unpack(self.colors.pixel(color, exact)));
            self.paint(cell, |x, y| {
                let shade = pixels::get(&rows[y * glyphs.size.row_bytes()..], x, 4);
                format.pack(SmoothGlyphs::blend(foreground, background, shade as u8))
            });
            cell.x += cell.width;
        }
    }
}

impl Transport for Model {
    fn call(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        self.run(batch).inspect_err(|&error| wire::explain(batch, error))
    }
}

fn positions(area: Rect) -> impl Iterator<Item = (usize, usize)> {
    (area.y.into()..area.bottom()).flat_map(move |y| (area.x.into()..area.right()).map(move |x| (x, y)))
}
