//! The readers of the console's files who want to hear of changes.

use alloc::vec::Vec;

use daemon::HandleId;

use crate::effects::Effects;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    /// The focus has moved, or a screen was added or deleted.
    Focus,
    /// A screen's `login` or `autologin` has changed, or a screen was added or deleted.
    Logins,
}

#[derive(Default)]
pub(crate) struct Subscribers(Vec<(HandleId, Topic)>);

impl Subscribers {
    pub(crate) fn add(&mut self, handle: HandleId, topic: Topic) {
        self.0.push((handle, topic));
    }

    pub(crate) fn remove(&mut self, handle: HandleId) {
        self.0.retain(|&(other, _)| other != handle);
    }

    pub(super) fn tell(&self, news: Topic, effects: &mut Effects) {
        effects.wake_readers(self.0.iter().filter(|&&(_, topic)| topic == news).map(|&(handle, _)| handle));
    }
}
