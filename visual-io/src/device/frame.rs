//! Drawing in the shadow, and getting what changed to the driver.

use super::Device;
use crate::{
    Color, ColorMap, Cursor, CursorAction, Error, Format, Glyphs, Pointer, PointerFields, Rect, Rotation,
    SmoothGlyphs, pixels,
};

/// Pixels for colours lately used: finding the nearest entry of a colour map is slow.
pub(super) struct ColorCache([(Color, u32); 256]);

impl ColorCache {
    pub(super) const fn new() -> Self {
        // Each slot starts with a key that cannot hash to it.
        let mut slots = [(Color(0), 0); 256];
        slots[0].0 = Color(1);
        Self(slots)
    }

    #[inline(always)]
    pub(super) fn pixel(&mut self, color: Color, colors: &ColorMap, format: Format) -> u32 {
        let slot = &mut self.0[(color.0.wrapping_mul(0x9e37_79b1) >> 24) as usize];
        if slot.0 != color {
            *slot = (color, Self::miss(color, colors, format));
        }
        slot.1
    }

    #[cold]
    fn miss(color: Color, colors: &ColorMap, format: Format) -> u32 {
        colors.pixel(color, format)
    }
}

impl Device {
    #[inline]
    pub(super) fn display(&mut self, area: Rect, data: &[u8]) {
        self.before_drawing(area);
        self.scene.shadow.display(area, data);
        self.damage(area);
    }

    #[inline]
    pub(super) fn glyphs(&mut self, glyphs: &Glyphs<'_>) {
        let area = glyphs.area();
        self.before_drawing(area);
        let (cache, colors, format) = (&mut self.cache, &self.scene.colors, self.scene.geometry.format);
        self.scene.shadow.glyphs(glyphs, |color| cache.pixel(color, colors, format));
        self.damage(area);
    }

    #[inline(never)]
    pub(super) fn smooth_glyphs(&mut self, body: &[u8]) -> Result<(), Error> {
        let glyphs = SmoothGlyphs::decode(body, &self.scene.geometry)?;
        self.before_drawing(glyphs.area);
        self.scene.shadow.smooth_glyphs(&glyphs, &self.scene.colors, self.scene.geometry.format);
        self.damage(glyphs.area);
        Ok(())
    }

    #[inline]
    pub(super) fn fill(&mut self, area: Rect, color: Color) {
        self.before_drawing(area);
        let value = pixels::blank(self.pixel(color), self.scene.geometry.format);
        self.scene.shadow.fill(area, value);
        self.damage(area);
    }

    pub(super) fn copy(&mut self, source: Rect, x: u16, y: u16) {
        let (screen, target) = (self.scene.geometry.bounds(), Rect { x, y, ..source });
        self.before_drawing(source.around(target));
        let scrolls = source.width == screen.width && source.height > screen.height / 2 && y != source.y;
        let pans = scrolls && self.scene.shows_console() && self.output.can_pan();
        if pans {
            self.present_pending();
        }
        self.scene.shadow.copy(source, x, y);
        let lines = i32::from(source.y) - i32::from(y);
        if !pans {
            self.damage(target);
        } else if self.output.pan(lines) {
            // All of the picture has moved, so what was to stay has to be put back.
            self.stats.pans += u64::from(self.rotation() == Rotation::Upright);
            self.note_change(screen);
            self.damage(Rect { height: y, ..screen });
            self.damage_pointer(lines);
            self.damage_pointer(0);
            self.damage(Rect { y: y + target.height, height: screen.height - y - target.height, ..screen });
        } else {
            self.damage(screen);
        }
    }

    #[inline]
    pub(super) fn set_cursor(&mut self, cursor: Cursor) {
        self.lift_cursor();
        let old = self.scene.cursor.area;
        match cursor.action {
            CursorAction::Display => self.scene.cursor = cursor,
            _ => self.scene.cursor.action = CursorAction::Hide,
        }
        if self.scene.geometry.format.is_text() {
            self.output.driver.set_text_cursor(self.scene.shown_cursor());
            if self.changed.is_some() {
                self.note_change(old);
                self.note_change(self.scene.cursor.area);
            }
        }
    }

    /// Sets those parts of the pointer that `new.set` names.
    pub fn set_pointer(&mut self, new: &Pointer) -> Result<(), Error> {
        let new = *new;
        crate::Request::SetPointer(&new).check(&self.scene.geometry)?;
        let (old_area, pointer, set) = (self.scene.pointer_area(0), &mut self.scene.pointer, new.set);
        if set.contains(PointerFields::ENABLED) {
            pointer.enabled = new.enabled;
        }
        if set.contains(PointerFields::POSITION) {
            pointer.position = new.position;
        }
        if set.contains(PointerFields::HOT_SPOT) {
            pointer.hot_spot = new.hot_spot;
        }
        if set.contains(PointerFields::COLORS) {
            pointer.colors = new.colors;
        }
        if set.contains(PointerFields::SHAPE) {
            (pointer.width, pointer.height) = (new.width, new.height);
            (pointer.image, pointer.mask) = (new.image, new.mask);
        }
        self.damage(old_area.unwrap_or_default());
        self.damage_pointer(0);
        self.finish();
        Ok(())
    }

    /// Marks where the pointer is, or where a pan by `lines` has taken its pixels.
    pub(super) fn damage_pointer(&mut self, lines: i32) {
        self.damage(self.scene.pointer_area(lines).unwrap_or_default());
    }

    #[inline]
    fn before_drawing(&mut self, area: Rect) {
        if self.cursor_mask != 0 && self.scene.cursor.area.intersection(area).is_some() {
            self.lift_cursor();
        }
    }

    #[inline]
    pub(super) fn lift_cursor(&mut self) {
        if self.cursor_mask != 0 {
            let mask = core::mem::take(&mut self.cursor_mask);
            self.invert_cursor(mask);
        }
    }

    #[inline(never)]
    fn place_cursor(&mut self) {
        let Cursor { foreground, background, .. } = self.scene.cursor;
        self.cursor_mask = self.pixel(foreground) ^ self.pixel(background);
        self.invert_cursor(self.cursor_mask);
    }

    #[inline(never)]
    fn invert_cursor(&mut self, mask: u32) {
        if mask != 0 {
            self.scene.shadow.invert(self.scene.cursor.area, mask);
            self.damage(self.scene.cursor.area);
        }
    }

    /// Adds `area` to what is pending if the two make a rectangle with little to spare, and else
    /// presents what was pending.
    #[inline]
    fn damage(&mut self, area: Rect) {
        if area.is_empty() || !self.scene.shows_console() {
            return;
        }
        let Some(pending) = self.pending.replace(area) else { return };
        let (both, sum) = (pending.around(area), pending.area() + area.area());
        if both.area() <= sum + sum / 8 {
            self.pending = Some(both);
        } else {
            self.present(pending);
        }
    }

    #[inline]
    fn present_pending(&mut self) {
        if let Some(area) = self.pending.take() {
            self.present(area);
        }
    }

    #[inline(never)]
    pub(super) fn present(&mut self, area: Rect) {
        self.note_change(area);
        self.scene.send(area, &mut self.scratch, &mut self.output);
    }

    #[inline]
    pub(super) fn note_change(&mut self, area: Rect) {
        if let Some(changed) = self.changed.as_mut() {
            *changed = changed.around(area);
        }
    }

    /// Stores the whole picture, whatever the display is thought to show.
    pub fn repaint(&mut self) {
        self.output.forget();
        self.refresh();
    }

    /// Stores what has changed anywhere in the picture.
    pub fn refresh(&mut self) {
        self.pending = Some(self.scene.geometry.bounds());
        self.finish();
    }

    /// Ends a frame: puts the cursor back, and has the driver show it all.
    #[inline]
    pub(super) fn finish(&mut self) {
        let is_due = self.scene.cursor.action == CursorAction::Display && self.cursor_mask == 0;
        if is_due && !self.scene.geometry.format.is_text() {
            self.place_cursor();
        }
        self.present_pending();
        self.output.commit();
    }
}
