//! Which of the newer ways to report keys a program has asked for.

bitflags::bitflags! {
    /// The kitty keyboard protocol's enhancements.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct KittyFlags: u8 {
        const DISAMBIGUATE = 1;
        const EVENT_TYPES = 2;
        const ALTERNATE_KEYS = 4;
        const ALL_KEYS = 8;
        const TEXT = 16;
    }
}

/// The flags in force, and those that a pop returns to. A push on a full stack loses the oldest.
#[derive(Clone, Copy, Default)]
pub(crate) struct KittyStack(pub(crate) [KittyFlags; 16]);

impl KittyStack {
    pub(crate) fn flags(&self) -> KittyFlags {
        self.0[0]
    }

    pub(crate) fn push(&mut self, flags: usize) {
        self.0.rotate_right(1);
        self.0[0] = KittyFlags::from_bits_truncate(flags as u8);
    }

    pub(crate) fn pop(&mut self, count: usize) {
        let count = count.min(self.0.len());
        self.0[..count].fill(KittyFlags::empty());
        self.0.rotate_left(count);
    }

    /// Replaces the flags (`how` is 1), adds to them (2) or takes from them (3).
    pub(crate) fn change(&mut self, flags: usize, how: usize) {
        let flags = KittyFlags::from_bits_truncate(flags as u8);
        match how {
            1 => self.0[0] = flags,
            2 => self.0[0] |= flags,
            3 => self.0[0] -= flags,
            _ => {}
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct KeyProtocols {
    /// For the primary screen and the alternate one.
    pub(crate) kitty: [KittyStack; 2],
    /// xterm's `modifyOtherKeys`: 0, 1 or 2.
    pub(crate) other_keys: u8,
}
