//! The way from the picture to the driver: turned as the panel is, and less what the display shows already.

use crate::raster::{BLOCK_BYTES, Changes, Shadow, Stored};
use crate::{Driver, Error, Geometry, Rect, Rotation, Update};
use alloc::boxed::Box;
use core::ops::Range;

/// A driver, and what is known of its display.
pub(super) struct Output {
    pub(super) driver: Box<dyn Driver>,
    panel: Panel,
    stored: Stored,
}

/// What an [`Output`] needs for one mode and rotation.
pub(super) struct Panel {
    geometry: Geometry,
    /// A copy of video memory. Without one, every update is stored whole.
    shown: Option<Shadow>,
    /// Lines on which the copy says nothing. The frame that makes them so also presents all of them.
    unknown: Range<usize>,
    turned: Option<Turned>,
}

/// The picture as it lies on a panel that is not upright.
struct Turned {
    rotation: Rotation,
    frame: Shadow,
    /// It is presented at the end of a frame: a line of the picture fills no block on a sideways panel.
    damage: Rect,
}

impl Panel {
    pub(super) fn new(geometry: Geometry, rotation: Rotation) -> Result<Self, Error> {
        let turned = match rotation {
            Rotation::Upright => None,
            _ => Some(Turned { rotation, frame: Shadow::new(&geometry)?, damage: Rect::default() }),
        };
        // A text frame is too small to gain by a copy, and a mode is still of use without room for one.
        let shown = if geometry.format.is_text() { None } else { Shadow::new(&geometry).ok() };
        Ok(Self { geometry, shown, unknown: 0..0, turned })
    }
}

impl Output {
    pub(super) fn new(driver: Box<dyn Driver>, panel: Panel) -> Self {
        Self { driver, panel, stored: Stored::default() }
    }

    pub(super) fn set_panel(&mut self, panel: Panel) {
        self.panel = panel;
    }

    /// The driver's own geometry.
    pub(super) fn geometry(&self) -> &Geometry {
        &self.panel.geometry
    }

    pub(super) fn rotation(&self) -> Rotation {
        self.panel.turned.as_ref().map_or(Rotation::Upright, |turned| turned.rotation)
    }

    pub(super) fn stored(&self) -> Stored {
        self.stored
    }

    /// Assumes nothing of video memory. The whole picture has to be presented next.
    pub(super) fn forget(&mut self) {
        self.panel.unknown = 0..self.panel.geometry.height.into();
    }

    /// An area of `picture`, made as much wider as lets whole blocks of it be compared.
    #[inline]
    pub(super) fn widen(&self, area: Rect, picture: &Geometry) -> Rect {
        match &self.panel {
            Panel { shown: Some(_), turned: None, .. } => on_blocks(area, picture),
            _ => area,
        }
    }

    #[inline]
    pub(super) fn present(&mut self, update: &Update<'_>) {
        match &mut self.panel.turned {
            None => self.store(update),
            Some(turned) => turned.draw(update, &self.panel.geometry),
        }
    }

    #[inline]
    fn store(&mut self, update: &Update<'_>) {
        let Panel { geometry, shown, unknown, .. } = &mut self.panel;
        match shown {
            Some(shown) if Range::is_empty(unknown) => {
                self.driver.present_changes(Changes::new(
                    update,
                    shown,
                    geometry.line_bytes as usize,
                    &mut self.stored,
                ));
            }
            Some(_) => self.store_around_unknown(update),
            None => {
                self.stored.add(update);
                self.driver.present(update);
            }
        }
    }

    #[inline(never)]
    fn store_around_unknown(&mut self, update: &Update<'_>) {
        let Panel { geometry, shown: Some(shown), unknown, .. } = &mut self.panel else { return };
        for known in [0..unknown.start, unknown.end..usize::MAX] {
            if let Some(part) = update.on_lines(known) {
                self.driver.present_changes(Changes::new(
                    &part,
                    shown,
                    geometry.line_bytes as usize,
                    &mut self.stored,
                ));
            }
        }
        if let Some(part) = update.on_lines(unknown.clone()) {
            // From the copy, since a borrower may be changing the update's own bytes.
            shown.take(&part);
            self.stored.add(&part);
            self.driver.present(&shown.update(part.area()));
        }
    }

    /// Whether [`Output::pan`] can succeed.
    pub(super) fn can_pan(&self) -> bool {
        self.panel.turned.is_some() || self.driver.can_pan()
    }

    /// Moves the picture up by `lines`, or down if negative. The lines that come into view have to be presented
    /// next, and after `false` all of them.
    pub(super) fn pan(&mut self, lines: i32) -> bool {
        let panel = &mut self.panel;
        if let Some(turned) = &mut panel.turned {
            turned.scroll(lines, &panel.geometry);
            return true;
        }
        if !self.driver.pan(lines) {
            self.forget();
            return false;
        }
        let (height, distance) = (usize::from(panel.geometry.height), lines.unsigned_abs() as usize);
        let (first, unknown) = match lines {
            0.. => (distance, height - distance..height),
            _ => (height - distance, 0..distance),
        };
        panel.unknown = unknown;
        if let Some(shown) = &mut panel.shown {
            shown.rotate_lines(0..height, first);
        }
        true
    }

    /// Ends a frame.
    #[inline]
    pub(super) fn commit(&mut self) {
        if self.panel.turned.is_some() {
            self.store_turned();
        }
        self.panel.unknown = 0..0;
        self.driver.commit();
    }

    #[inline(never)]
    fn store_turned(&mut self) {
        let Some(mut turned) = self.panel.turned.take() else { return };
        let damage = core::mem::take(&mut turned.damage);
        if !damage.is_empty() {
            self.store(&turned.frame.update(on_blocks(damage, &self.panel.geometry)));
        }
        self.panel.turned = Some(turned);
    }
}

impl Turned {
    #[inline(never)]
    fn draw(&mut self, update: &Update<'_>, panel: &Geometry) {
        let place = self.rotation.place(update.area(), panel);
        self.frame.draw_turned(update, self.rotation, place);
        self.damage = self.damage.around(place);
    }

    /// Moving what is turned already costs far less than turning it again.
    fn scroll(&mut self, lines: i32, panel: &Geometry) {
        let (picture, distance) = (self.rotation.picture(*panel).bounds(), lines.unsigned_abs() as u16);
        let upper = Rect { height: picture.height - distance, ..picture };
        let [upper, lower] =
            [upper, Rect { y: distance, ..upper }].map(|area| self.rotation.place(area, panel));
        let (source, target) = if lines > 0 { (lower, upper) } else { (upper, lower) };
        self.frame.copy(source, target.x, target.y);
        self.damage = panel.bounds();
    }
}

/// `area` with its sides moved out to where a pixel and a block start together.
#[inline]
fn on_blocks(area: Rect, geometry: &Geometry) -> Rect {
    let spare = ((8 * BLOCK_BYTES) >> geometry.format.bits().trailing_zeros()) - 1;
    let left = usize::from(area.x) & !spare;
    let right = ((area.right() + spare) & !spare).min(geometry.width.into());
    Rect { x: left as u16, width: (right - left) as u16, ..area }
}
