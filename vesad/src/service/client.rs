//! A handle that takes requests: a console's, or a borrower's.

use crate::buffer::Buffer;
use crate::head::{Head, Takeover};
use crate::{refusal, settings};
use alloc::{boxed::Box, rc::Rc};
use daemon::{HandleId, Open, Pages, Refusal, Result};
use visual_io::Geometry;
use visual_io::device::{LeaseId, Overlay, Session};

/// When a leased buffer reaches the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LeaseKind {
    /// When the client flushes it.
    Mapped,
    /// That, and at every frame.
    Dumb,
}

pub(crate) struct Client {
    pub(super) head: usize,
    id: HandleId,
    session: Session,
    /// That of its lease.
    geometry: Option<Geometry>,
}

impl Client {
    pub(super) fn new(head: usize, request: &Open<'_>) -> Self {
        let mut session = Session::default();
        session.restricted = request.uid != 0 || !request.write;
        Self { head, id: request.id, session, geometry: None }
    }

    /// The geometry of what it would map.
    pub(super) fn geometry(&self, head: &Head) -> Geometry {
        self.geometry.unwrap_or_else(|| head.device.lease_geometry())
    }

    /// Whether the mode has changed under it.
    pub(super) fn is_stale(&self, head: &Head) -> bool {
        head.takeover.is_none() && head.device.is_stale(&self.session)
    }

    #[inline]
    pub(super) fn call(&mut self, head: &mut Head, batch: &mut [u8]) -> Result<()> {
        let was_console = self.session.is_console();
        self.session.muted = head.takeover.as_ref().is_some_and(|takeover| takeover.holder != self.id);
        let outcome = head.device.call(&mut self.session, batch);
        match (was_console, self.session.is_console()) {
            (false, true) => head.consoles.push(self.id),
            (true, false) => head.consoles.retain(|&console| console != self.id),
            _ => {}
        }
        outcome.map_err(refusal)
    }

    /// Takes the head from its consoles, which notice nothing until they get it back.
    pub(super) fn take_over(&mut self, head: &mut Head) -> Result<()> {
        if head.takeover.is_some() {
            return Err(Refusal::bare(syscall::EBUSY));
        }
        let takeover =
            Takeover { holder: self.id, settings: settings::save(head), pointer: *head.device.pointer() };
        head.takeover = Some(Box::new(takeover));
        Ok(())
    }

    pub(super) fn lease(&mut self, head: &mut Head, screen: u16, kind: LeaseKind) -> Result<LeaseId> {
        let geometry = head.device.lease_geometry();
        let buffer = Rc::new(Buffer(Pages::zeroed(geometry.size())?));
        let lease = Overlay::new(buffer, geometry).and_then(|overlay| head.device.lend(screen, overlay));
        let lease = lease.map_err(refusal)?;
        (self.session.lease, self.geometry) = (Some(lease), Some(geometry));
        if kind == LeaseKind::Dumb {
            head.dumb_leases.push(lease);
        }
        Ok(lease)
    }

    /// Its lease. Without one, root takes the screen that shows.
    pub(super) fn lease_for_mapping(&mut self, head: &mut Head) -> Result<LeaseId> {
        match self.session.lease {
            Some(lease) => Ok(lease),
            None if self.session.restricted => Err(Refusal::DENIED),
            None => self.lease(head, head.device.showing(), LeaseKind::Dumb),
        }
    }

    /// Shows the whole of its buffer, if it has one.
    pub(super) fn flush(&self, head: &mut Head) -> Result<()> {
        let Some((lease, geometry)) = self.session.lease.zip(self.geometry) else { return Ok(()) };
        head.device.flush(lease, geometry.bounds()).map_err(refusal)
    }

    pub(super) fn close(self, head: &mut Head) {
        head.consoles.retain(|&console| console != self.id);
        if let Some(lease) = self.session.lease {
            head.dumb_leases.retain(|&dumb| dumb != lease);
            head.device.release(lease);
        }
        if let Some(takeover) = head.takeover.take_if(|takeover| takeover.holder == self.id) {
            // A text mode refuses a pointer, so it is put back from whichever mode has one.
            let _ = head.device.set_pointer(&takeover.pointer);
            settings::restore(head, &takeover.settings);
            let _ = head.device.set_pointer(&takeover.pointer);
            head.device.invalidate();
        }
    }
}
