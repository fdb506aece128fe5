//! Which group of the layout each screen is in.

use alloc::collections::BTreeMap;

use crate::Keymap;

#[derive(Debug, Default)]
pub(crate) struct Groups {
    focused: usize,
    /// A screen that is not here is in the keymap's Latin group.
    by_screen: BTreeMap<usize, u8>,
}

impl Groups {
    pub(crate) fn focus(&mut self, screen: usize) {
        self.focused = screen;
    }

    pub(super) fn is_focused(&self, screen: usize) -> bool {
        self.focused == screen
    }

    /// The focused screen's group, or the one `ahead` of it.
    pub(super) fn get(&self, keymap: &Keymap, ahead: u8) -> u8 {
        let group = self.by_screen.get(&self.focused).copied().unwrap_or(keymap.latin_group());
        (group + ahead) % keymap.summary().groups
    }

    pub(super) fn set(&mut self, group: u8) {
        self.by_screen.insert(self.focused, group);
    }

    pub(super) fn reset(&mut self, screen: usize) {
        self.by_screen.remove(&screen);
    }

    /// Whoever chose a keymap gets its first group. The other screens may be waiting for a login.
    pub(super) fn start_keymap(&mut self) {
        self.by_screen.clear();
        self.set(0);
    }
}
