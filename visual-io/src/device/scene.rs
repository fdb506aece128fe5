//! All that the picture is made from, and the making of it.

use super::levels::Curve;
use super::output::Output;
use super::{Levels, Overlay};
use crate::raster::{Shadow, zeros};
use crate::{
    ColorMap, Cursor, CursorAction, Error, Font, Format, Geometry, Kind, Pointer, Rect, Rgb, TextStyle,
    Update, pixels,
};
use alloc::vec::Vec;

/// The highest glyph of a text mode.
const MAX_GLYPH_HEIGHT: usize = 32;

pub(super) struct Scene {
    pub(super) geometry: Geometry,
    pub(super) shadow: Shadow,
    pub(super) colors: ColorMap,
    pub(super) cursor: Cursor,
    pub(super) pointer: Pointer,
    /// The glyphs of a text mode, one after another.
    pub(super) font: Vec<u8>,
    pub(super) style: TextStyle,
    /// What shows in place of the shadow.
    pub(super) overlay: Option<Overlay>,
    /// The output is off, and the driver cannot turn it off.
    pub(super) dark: bool,
    levels: Levels,
    /// Absent when the levels are neutral.
    curve: Option<Curve>,
}

/// Room to put together one line of the picture.
pub(super) struct Scratch(pub(super) Vec<u8>);

impl Scratch {
    pub(super) fn new(geometry: &Geometry) -> Result<Self, Error> {
        zeros(geometry.format.row_bytes(geometry.width.into())).map(Self)
    }
}

impl Scene {
    pub(super) fn new(geometry: Geometry, shadow: Shadow) -> Result<Self, Error> {
        Ok(Self {
            geometry,
            shadow,
            colors: ColorMap::DEFAULT,
            cursor: Cursor::default(),
            pointer: Pointer::default(),
            font: zeros(Font::MAX_GLYPHS * MAX_GLYPH_HEIGHT)?,
            style: TextStyle::default(),
            overlay: None,
            dark: false,
            levels: Levels::NEUTRAL,
            curve: None,
        })
    }

    pub(super) fn blank_shadow(geometry: &Geometry) -> Result<Shadow, Error> {
        let mut shadow = Shadow::new(geometry)?;
        if geometry.format.is_text() {
            shadow.fill(geometry.bounds(), pixels::blank(0, geometry.format));
        }
        Ok(shadow)
    }

    pub(super) fn resize(&mut self, geometry: Geometry, shadow: Shadow) {
        (self.geometry, self.shadow) = (geometry, shadow);
        (self.cursor, self.style) = Default::default();
        self.font.fill(0);
    }

    pub(super) fn levels(&self) -> Levels {
        self.levels
    }

    pub(super) fn set_levels(&mut self, levels: Levels) {
        (self.levels, self.curve) = (levels, (levels != Levels::NEUTRAL).then(|| levels.curve()));
    }

    /// Whether drawing in the shadow changes the picture.
    #[inline]
    pub(super) fn shows_console(&self) -> bool {
        self.overlay.is_none() && !self.dark
    }

    #[inline]
    pub(super) fn shown_cursor(&self) -> Option<&Cursor> {
        Some(&self.cursor).filter(|cursor| cursor.action == CursorAction::Display && self.overlay.is_none())
    }

    /// The palette as the adapter is to have it, made in `colors`. Direct colour has none.
    pub(super) fn palette<'c>(&self, colors: &'c mut [Rgb; 256]) -> &'c [Rgb] {
        let entries = self.colors.palette(self.geometry.format);
        for (color, &entry) in colors.iter_mut().zip(entries) {
            *color = if self.dark {
                Rgb::BLACK
            } else {
                self.curve.as_ref().map_or(entry, |curve| curve.apply(entry))
            };
        }
        &colors[..entries.len()]
    }

    /// Where the corner of the pointer's shape is.
    fn pointer_corner(&self) -> (i32, i32) {
        let Pointer { position, hot_spot, .. } = self.pointer;
        (i32::from(position.x) - i32::from(hot_spot.x), i32::from(position.y) - i32::from(hot_spot.y))
    }

    /// The part of the screen that the pointer would cover if it were `raised` by some lines.
    #[inline]
    pub(super) fn pointer_area(&self, raised: i32) -> Option<Rect> {
        if self.pointer.enabled == 0 || self.geometry.format.is_text() || self.overlay.is_some() {
            return None;
        }
        let (left, top) = self.pointer_corner();
        let clip = |start: i32, length: u8, limit: u16| {
            let [start, end] =
                [start, start + i32::from(length)].map(|edge| edge.clamp(0, limit.into()) as u16);
            (start, end - start)
        };
        let (x, width) = clip(left, self.pointer.width, self.geometry.width);
        let (y, height) = clip(top - raised, self.pointer.height, self.geometry.height);
        Some(Rect::new(x, y, width, height)).filter(|area| !area.is_empty())
    }

    /// Gives `output` a part of the picture: straight from the shadow where nothing is added to it.
    #[inline(always)]
    pub(super) fn send(&self, area: Rect, scratch: &mut Scratch, output: &mut Output) {
        let nothing_added = self.shows_console() && self.curve.is_none() && self.pointer.enabled == 0;
        if nothing_added && self.geometry.format.depth >= 8 {
            output.present(&self.shadow.update(output.widen(area, &self.geometry)));
        } else {
            self.send_in_bands(area, scratch, output);
        }
    }

    #[inline(never)]
    fn send_in_bands(&self, mut area: Rect, scratch: &mut Scratch, output: &mut Output) {
        let format = self.geometry.format;
        // Beside a borrower's rectangle may be pixels that it has not finished.
        if self.overlay.is_none() {
            area = output.widen(area, &self.geometry);
        }
        if format.depth < 8 {
            let right = area.right().next_multiple_of(8).min(self.geometry.width.into());
            area.x &= !7;
            area.width = right as u16 - area.x;
        }
        let plain = self.shows_console() && (self.curve.is_none() || format.kind != Kind::Direct);
        match self.pointer_area(0).and_then(|pointer| pointer.intersection(area)) {
            None if plain => output.present(&self.shadow.update(area)),
            Some(pointer) if plain => {
                let (above, below) = (pointer.y - area.y, (area.bottom() - pointer.bottom()) as u16);
                output.present(&self.shadow.update(Rect { height: above, ..area }));
                self.send_composed(Rect { y: pointer.y, height: pointer.height, ..area }, scratch, output);
                output.present(&self.shadow.update(Rect {
                    y: pointer.bottom() as u16,
                    height: below,
                    ..area
                }));
            }
            _ => self.send_composed(area, scratch, output),
        }
    }

    #[inline(never)]
    fn send_composed(&self, area: Rect, scratch: &mut Scratch, output: &mut Output) {
        let (format, pointer_values) = (self.geometry.format, self.pointer_values());
        let unchanged = |overlay: &&Overlay| {
            let Geometry { width, height, format: its_format, .. } = *overlay.geometry();
            let covers = area.right() <= width.into() && area.bottom() <= height.into();
            covers
                && its_format == format
                && !self.dark
                && (self.curve.is_none() || format.kind != Kind::Direct)
        };
        let direct = self.overlay.as_ref().filter(unchanged);
        for y in area.y..area.bottom() as u16 {
            let area = Rect { y, height: 1, ..area };
            let bytes = direct.and_then(|overlay| overlay.line(y.into())).unwrap_or_else(|| {
                self.compose(area, pointer_values, &mut scratch.0);
                self.dim(area, &mut scratch.0);
                &scratch.0
            });
            output.present(&Update::of_line(area, format.bits(), bytes));
        }
    }

    pub(super) fn pointer_values(&self) -> [u32; 2] {
        let value = |color: Rgb| self.colors.pixel(color.into(), self.geometry.format);
        if self.pointer_area(0).is_some() { self.pointer.colors.map(value) } else { [0; 2] }
    }

    /// Makes one line of the picture, before levels and power, in its place in `line`.
    pub(super) fn compose(&self, span: Rect, pointer_values: [u32; 2], line: &mut [u8]) {
        let (format, y) = (self.geometry.format, usize::from(span.y));
        if let Some(overlay) = &self.overlay {
            return self.compose_overlay(overlay, span, line);
        }
        let columns = self.shadow.update(span).columns();
        line[columns.clone()].copy_from_slice(&self.shadow.line(y)[columns]);
        let Some(covered) = self.pointer_area(0).and_then(|pointer| pointer.intersection(span)) else {
            return;
        };
        let (left, top) = self.pointer_corner();
        let row = (i32::from(span.y) - top) as usize;
        for x in covered.x.into()..covered.right() {
            let bit = |bits: &[[u8; 8]; 64]| pixels::get(&bits[row], (x as i32 - left) as usize, 1) as usize;
            if bit(&self.pointer.mask) != 0 {
                pixels::put(line, x, format.bits(), pointer_values[bit(&self.pointer.image)]);
            }
        }
    }

    fn compose_overlay(&self, overlay: &Overlay, span: Rect, line: &mut [u8]) {
        let (format, its) = (self.geometry.format, overlay.geometry());
        let source = overlay.line(span.y.into());
        for x in span.x.into()..span.right() {
            let value = match source.filter(|_| x < its.width.into()) {
                Some(source) if its.format == format => pixels::get(source, x, format.bits()),
                Some(source) => {
                    let color = self.colors.color(pixels::get(source, x, its.format.bits()), its.format);
                    pixels::blank(self.colors.pixel(color.into(), format), format)
                }
                None => 0,
            };
            pixels::put(line, x, format.bits(), value);
        }
    }

    /// Applies power and levels to a line; a palette does that for the other kinds.
    fn dim(&self, span: Rect, line: &mut [u8]) {
        let (format, columns) = (self.geometry.format, self.shadow.update(span).columns());
        match &self.curve {
            _ if self.dark => line[columns].fill(0),
            Some(curve) if format == Format::standard(32) => {
                for pixel in line[columns].as_chunks_mut::<4>().0 {
                    pixel[..3].iter_mut().for_each(|level| *level = curve.0[usize::from(*level)]);
                }
            }
            Some(curve) if format.kind == Kind::Direct => {
                for x in span.x.into()..span.right() {
                    let color = curve.apply(format.unpack(pixels::get(line, x, format.bits())));
                    pixels::put(line, x, format.bits(), format.pack(color));
                }
            }
            _ => {}
        }
    }

    /// A colour after levels.
    #[inline]
    pub(super) fn adjusted(&self, color: Rgb) -> Rgb {
        self.curve.as_ref().map_or(color, |curve| curve.apply(color))
    }
}
