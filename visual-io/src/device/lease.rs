//! Other people's buffers, shown in place of the console.

use super::Device;
use crate::{Error, Geometry, Rect};
use alloc::{rc::Rc, vec::Vec};

/// Screens are numbered from 1 to this, and each can have one lease.
pub const MAX_LEASES: u16 = 64;

/// A frame that someone else draws in. Its bytes may change at any time: they are only ever copied.
#[derive(Clone)]
pub struct Overlay {
    buffer: Rc<dyn AsRef<[u8]>>,
    geometry: Geometry,
}

impl Overlay {
    /// Refuses a geometry that is not valid, or that `buffer` is too short for.
    pub fn new(buffer: Rc<dyn AsRef<[u8]>>, geometry: Geometry) -> Result<Self, Error> {
        if !geometry.is_valid()
            || geometry.format.row_bytes(geometry.width.into()) > geometry.line_bytes as usize
        {
            return Err(Error::Invalid);
        }
        if (*buffer).as_ref().len() < geometry.size() {
            Err(Error::Short)
        } else {
            Ok(Self { buffer, geometry })
        }
    }

    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    pub(super) fn line(&self, y: usize) -> Option<&[u8]> {
        let length = self.geometry.line_bytes as usize;
        (*self.buffer).as_ref().get(y * length..(y + 1) * length).filter(|_| y < self.geometry.height.into())
    }

    fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.buffer, &other.buffer) && self.geometry == other.geometry
    }
}

/// Names a lease. No two leases of a device ever have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LeaseId(u64);

struct Lease {
    id: LeaseId,
    screen: u16,
    overlay: Overlay,
}

pub(super) struct Leases {
    showing: u16,
    lent: Vec<Lease>,
    /// By screen, less one: the user who may lease it.
    grants: [Option<u32>; MAX_LEASES as usize],
    /// What covers every screen.
    cover: Option<Overlay>,
    count: u64,
}

impl Default for Leases {
    fn default() -> Self {
        Self { showing: 1, lent: Vec::new(), grants: [None; MAX_LEASES as usize], cover: None, count: 0 }
    }
}

impl Device {
    /// The screen that the head shows.
    pub fn showing(&self) -> u16 {
        self.leases.showing
    }

    /// Whether `uid` has been granted `screen`.
    pub fn is_granted(&self, screen: u16, uid: u32) -> bool {
        self.grantee(screen) == Some(uid)
    }

    /// The user to whom the console has granted a screen.
    pub fn grantee(&self, screen: u16) -> Option<u32> {
        *self.leases.grants.get(usize::from(screen).wrapping_sub(1))?
    }

    /// The geometry that a lease's buffer has to have in this mode.
    pub fn lease_geometry(&self) -> Geometry {
        let geometry = self.scene.geometry;
        Geometry { line_bytes: geometry.format.row_bytes(geometry.width.into()) as u32, ..geometry }
    }

    /// Shows `overlay` whenever `screen` shows in the overlay's mode.
    pub fn lend(&mut self, screen: u16, overlay: Overlay) -> Result<LeaseId, Error> {
        self.check_screen(screen)?;
        if self.leases.lent.iter().any(|lease| lease.screen == screen) {
            return Err(Error::Leased);
        }
        self.leases.lent.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.leases.count += 1;
        let id = LeaseId(self.leases.count);
        self.leases.lent.push(Lease { id, screen, overlay });
        self.update_overlay();
        Ok(id)
    }

    /// Ends a lease, if it has not ended.
    pub fn release(&mut self, id: LeaseId) {
        self.leases.lent.retain(|lease| lease.id != id);
        self.update_overlay();
    }

    /// Each lease, with its screen.
    pub fn leases(&self) -> impl Iterator<Item = (LeaseId, u16)> {
        self.leases.lent.iter().map(|lease| (lease.id, lease.screen))
    }

    /// The buffer of a lease.
    pub fn lease_buffer(&self, id: LeaseId) -> Result<&[u8], Error> {
        let lease = self.leases.lent.iter().find(|lease| lease.id == id).ok_or(Error::NoLease)?;
        Ok((*lease.overlay.buffer).as_ref())
    }

    /// The lease that is on the display.
    pub fn shown_lease(&self) -> Option<LeaseId> {
        let shown = self.scene.overlay.as_ref()?;
        self.leases.lent.iter().find(|lease| lease.overlay.is(shown)).map(|lease| lease.id)
    }

    /// Presents a part of a lease's buffer, if that is what shows.
    pub fn flush(&mut self, id: LeaseId, area: Rect) -> Result<(), Error> {
        self.check_lease(id)?;
        if self.shown_lease() == Some(id) {
            self.flush_overlay(area);
        }
        Ok(())
    }

    /// Covers every screen and lease with `overlay`, or uncovers them. It may have any size and
    /// format: it is cut to the screen or padded with black, and converted.
    pub fn set_overlay(&mut self, overlay: Option<Overlay>) {
        self.leases.cover = overlay;
        self.update_overlay();
    }

    /// Presents a part of the overlay that shows, if one does.
    pub fn flush_overlay(&mut self, area: Rect) {
        if let (Some(area), Some(_)) = (area.intersection(self.scene.geometry.bounds()), &self.scene.overlay)
        {
            self.present(area);
            self.output.commit();
        }
    }

    pub(super) fn check_screen(&self, screen: u16) -> Result<(), Error> {
        if (1..=MAX_LEASES).contains(&screen) { Ok(()) } else { Err(Error::Invalid) }
    }

    pub(super) fn check_lease(&self, id: LeaseId) -> Result<(), Error> {
        let lease = self.leases.lent.iter().find(|lease| lease.id == id).ok_or(Error::NoLease)?;
        if lease.overlay.geometry == self.lease_geometry() { Ok(()) } else { Err(Error::ModeChanged) }
    }

    pub(super) fn show(&mut self, screen: u16) {
        self.leases.showing = screen;
        self.update_overlay();
    }

    pub(super) fn grant(&mut self, screen: u16, uid: u32) -> Result<(), Error> {
        self.check_screen(screen)?;
        self.leases.grants[usize::from(screen) - 1] = Some(uid);
        Ok(())
    }

    pub(super) fn revoke(&mut self, screen: u16) -> Result<(), Error> {
        self.check_screen(screen)?;
        self.leases.grants[usize::from(screen) - 1] = None;
        self.leases.lent.retain(|lease| lease.screen != screen);
        self.update_overlay();
        Ok(())
    }

    /// Picks what shows in place of the shadow, and says whether that has changed.
    pub(super) fn choose_overlay(&mut self) -> bool {
        let Leases { showing, lent, cover, .. } = &self.leases;
        let fits =
            |lease: &&Lease| lease.screen == *showing && lease.overlay.geometry == self.lease_geometry();
        let wanted = cover.as_ref().or_else(|| lent.iter().find(fits).map(|lease| &lease.overlay));
        let same = match (wanted, &self.scene.overlay) {
            (Some(wanted), Some(shown)) => wanted.is(shown),
            (wanted, shown) => wanted.is_none() && shown.is_none(),
        };
        if !same {
            self.scene.overlay = wanted.cloned();
        }
        !same
    }

    fn update_overlay(&mut self) {
        if self.choose_overlay() {
            if self.scene.geometry.format.is_text() {
                self.output.driver.set_text_cursor(self.scene.shown_cursor());
            }
            self.refresh();
        }
    }
}
