//! The keys that are down, over all sources.

use alloc::vec::Vec;

use ps2_protocol::KeySet;

use crate::keymap::Modifier;
use crate::{KeyCode, KeyEvent, Source};

#[derive(Debug, Default)]
pub(crate) struct Held {
    by_source: [KeySet; 2],
    /// What each modifier key meant when it went down, which a change of keymap does not alter.
    modifiers: Vec<(KeyCode, Modifier)>,
}

impl Held {
    /// Records the event, and says whether it changed the merged state of its key.
    pub(crate) fn apply(&mut self, source: Source, event: KeyEvent) -> bool {
        let was_down = self.is_down(event.key);
        self.by_source[source as usize].apply(event);
        let is_down = self.is_down(event.key);
        if !is_down {
            self.modifiers.retain(|entry| entry.0 != event.key);
        }
        is_down != was_down
    }

    pub(crate) fn is_down(&self, key: KeyCode) -> bool {
        self.by_source.iter().any(|keys| keys.contains(key))
    }

    pub(crate) fn keys_of(&self, source: Source) -> KeySet {
        self.by_source[source as usize]
    }

    pub(super) fn hold(&mut self, key: KeyCode, modifier: Modifier) {
        if !self.is_modifier(key) {
            self.modifiers.push((key, modifier));
        }
    }

    pub(super) fn has(&self, modifier: Modifier) -> bool {
        self.modifiers.iter().any(|entry| entry.1 == modifier)
    }

    pub(crate) fn is_modifier(&self, key: KeyCode) -> bool {
        self.modifier_of(key).is_some()
    }

    pub(crate) fn modifier_of(&self, key: KeyCode) -> Option<Modifier> {
        self.modifiers.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    pub(crate) fn modifiers(&self) -> KeySet {
        let mut keys = KeySet::default();
        for &(key, _) in &self.modifiers {
            keys.apply(KeyEvent { key, pressed: true });
        }
        keys
    }
}
