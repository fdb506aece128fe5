//! Repeating one head on another.

use super::Device;
use crate::{Error, Mode, Rect, Rgb, Update, pixels};

impl Device {
    /// What has changed on the display since the last call: all of it, the first time.
    pub fn take_changes(&mut self) -> Rect {
        self.changed.replace(Rect::default()).unwrap_or(self.scene.geometry.bounds())
    }

    /// Takes the mode in which this head can best repeat `source`: the same one, else one of the
    /// same size. Failing both it keeps its own, and the picture is cut or padded.
    pub fn follow_mode(&mut self, source: &Device) -> Result<(), Error> {
        let size = source.scene.geometry.in_pixels(source.scene.geometry.bounds());
        let same = Some(source.mode()).filter(|mode| !mode.is_text());
        if same.is_none_or(|mode| self.set_mode(mode).is_err()) {
            // A mode that is refused leaves the old one, which will do.
            let _ = self.set_mode(Mode::pixel(size.width.next_multiple_of(8), size.height, 32));
        }
        if self.mode().is_text() {
            return Err(Error::WrongKind);
        }
        self.fill(self.scene.geometry.bounds(), crate::Color::BLACK);
        self.set_cursor(crate::Cursor::default());
        self.restore()
    }

    /// Shows `area` of what `source` shows, passing this head's own shadow by. [`Device::restore`]
    /// brings that back.
    pub fn mirror(&mut self, source: &mut Device, area: Rect) {
        self.set_power(source.power);
        let (own, its) = (self.scene.geometry, source.scene.geometry);
        if area.is_empty() || own.format.is_text() || self.scene.dark {
            return;
        }
        if own.format == its.format && own.width >= its.width && own.height >= its.height {
            if own.format.colors() > 0 && area == its.bounds() {
                self.output.driver.set_palette(source.scene.palette(&mut [Rgb::BLACK; 256]));
            }
            source.scene.send(area, &mut source.scratch, &mut self.output);
        } else {
            self.mirror_by_color(source, area);
        }
        self.output.commit();
    }

    fn mirror_by_color(&mut self, source: &mut Device, area: Rect) {
        let (own, its) = (self.scene.geometry, source.scene.geometry);
        // Below 8 bits a pixel an update has to start on a byte, as a whole line does.
        let area = if own.format.depth < 8 { Rect { x: 0, width: its.width, ..area } } else { area };
        let Some(shown) = its.in_pixels(area).intersection(own.bounds()) else { return };
        let mut line = core::mem::take(&mut source.scratch.0);
        for y in area.y..area.bottom() as u16 {
            source.picture_row(Rect { y, height: 1, ..area }, &mut line, |x, y, color| {
                if x >= shown.right() || y >= shown.bottom() {
                    return;
                }
                let value = self.pixel(color.into());
                pixels::put(&mut self.scratch.0, x, own.format.bits(), value);
                if x + 1 == shown.right() {
                    let area = Rect { y: y as u16, height: 1, ..shown };
                    self.output.present(&Update::of_line(area, own.format.bits(), &self.scratch.0));
                }
            });
        }
        source.scratch.0 = line;
    }
}
