//! Who may open a file. Rights are decided then, once.

use daemon::{Open, Refusal, Result};
use tem_settings::{Setting, Who};

use crate::system::ROOT;

#[derive(Clone, Copy)]
pub(super) struct Rights {
    pub(super) read: Who,
    pub(super) write: Who,
}

impl Rights {
    pub(super) const REPORT: Self = Self::new(Who::All, Who::Nobody);
    /// Of what belongs to the whole console.
    pub(super) const SHARED: Self = Self::new(Who::All, Who::Root);

    pub(super) const fn new(read: Who, write: Who) -> Self {
        Self { read, write }
    }

    pub(super) const fn of(setting: &Setting) -> Self {
        Self::new(setting.read, setting.write)
    }

    /// `owner` is the screen's, for a screen's file.
    pub(super) fn check(self, request: &Open<'_>, owner: Option<u32>) -> Result<()> {
        let allows = |who| match who {
            Who::All => true,
            Who::Owner => request.uid == ROOT || Some(request.uid) == owner,
            Who::Root => request.uid == ROOT,
            Who::Nobody => false,
        };
        // An open for neither still gives events and holds the file, so it needs a right too.
        let reads = request.read || !request.write;
        if reads && !allows(self.read) || request.write && !allows(self.write) {
            return Err(Refusal::DENIED);
        }
        Ok(())
    }

    pub(super) fn involve_owner(self) -> bool {
        self.read == Who::Owner || self.write == Who::Owner
    }

    /// As mode bits. No file gives its owner one right and keeps the other for root.
    pub(super) fn permissions(self) -> u16 {
        let bits = |who| match who {
            Who::All => 0o777,
            Who::Owner | Who::Root => 0o700,
            Who::Nobody => 0,
        };
        (bits(self.read) & 0o444) | (bits(self.write) & 0o222)
    }
}
