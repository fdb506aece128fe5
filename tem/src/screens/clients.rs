//! Who has a screen's files open, and what each waits for.

use alloc::vec::Vec;

use daemon::HandleId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interest {
    /// A `tty` that is open for reading.
    Input,
    /// A `tty` that is only written.
    Output,
    Text,
    Size,
}

#[derive(Clone, Copy)]
pub(crate) struct Client {
    pub(crate) handle: HandleId,
    pub(crate) interest: Interest,
    /// Whether the end of the session makes the handle void.
    pub(crate) is_owners: bool,
}

/// A list for each interest.
#[derive(Default)]
pub(super) struct Clients([Vec<Client>; 4]);

impl Clients {
    pub(super) fn add(&mut self, client: Client) {
        self.0[client.interest as usize].push(client);
    }

    pub(super) fn remove(&mut self, gone: Client) {
        self.0[gone.interest as usize].retain(|client| client.handle != gone.handle);
    }

    pub(super) fn remove_owners(&mut self) {
        for list in &mut self.0 {
            list.retain(|client| !client.is_owners);
        }
    }

    #[inline]
    pub(super) fn count(&self, interest: Interest) -> usize {
        self.0[interest as usize].len()
    }

    pub(super) fn with(&self, interest: Interest) -> impl Iterator<Item = HandleId> {
        self.0[interest as usize].iter().map(|client| client.handle)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = HandleId> {
        self.0.iter().flatten().map(|client| client.handle)
    }
}
