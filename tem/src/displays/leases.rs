//! The screens that users may lease from the display server, to draw for themselves.

use alloc::format;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::EBUSY;
use visual_io::{Client, Request};

use crate::numbers::{HeadId, ScreenId};
use crate::refusals;
use crate::system::{System, transport};

struct Grant {
    screen: ScreenId,
    head: HeadId,
    uid: u32,
}

impl Grant {
    fn send(&self, system: &mut dyn System) -> Result<()> {
        let request = Request::Grant { screen: self.screen.number().into(), uid: self.uid };
        transport(system, self.head).send(request).map_err(refusals::of_display)
    }
}

#[derive(Default)]
pub(crate) struct Leases(Vec<Grant>);

impl Leases {
    pub(crate) fn is_granted(&self, screen: ScreenId) -> bool {
        self.0.iter().any(|grant| grant.screen == screen)
    }

    pub(crate) fn grant(
        &mut self,
        system: &mut dyn System,
        screen: ScreenId,
        head: HeadId,
        uid: u32,
    ) -> Result<()> {
        if self.is_granted(screen) {
            return Err(Refusal::new(EBUSY, format!("another program has taken screen {screen}")));
        }
        let grant = Grant { screen, head, uid };
        grant.send(system)?;
        self.0.push(grant);
        Ok(())
    }

    pub(crate) fn revoke(&mut self, system: &mut dyn System, screen: ScreenId, head: HeadId) {
        self.0.retain(|grant| grant.screen != screen);
        // Sent even with no grant, since an earlier server may have made one. If it fails, the display
        // server has gone, and the lease with it.
        let _ = transport(system, head).send(Request::Revoke(screen.number().into()));
    }

    /// A new display server knows of no grants.
    pub(super) fn renew(&mut self, system: &mut dyn System, head: HeadId) {
        self.0.retain(|grant| {
            if grant.head == head
                && let Err(refusal) = grant.send(system)
            {
                system.log(format_args!("screen {} is lent no longer: {refusal}", grant.screen));
                return false;
            }
            true
        });
    }
}
