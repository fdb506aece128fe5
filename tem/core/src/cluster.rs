//! All the characters of one cell.

use core::fmt::{self, Write};
use core::ops::Deref;

/// The characters that a grapheme cluster can have.
pub const MAX_CLUSTER: usize = 32;

/// A cell's character and all that is joined to it, in the order written. It is never empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cluster {
    chars: [char; MAX_CLUSTER],
    len: u8,
}

impl Cluster {
    pub(crate) const fn new(base: char) -> Self {
        let mut chars = ['\0'; MAX_CLUSTER];
        chars[0] = base;
        Self { chars, len: 1 }
    }

    /// Adds as many of `chars` as there is room for.
    pub(crate) fn extend(&mut self, chars: impl Iterator<Item = char>) {
        for (place, ch) in self.chars[self.len.into()..].iter_mut().zip(chars) {
            *place = ch;
            self.len += 1;
        }
    }
}

impl Deref for Cluster {
    type Target = [char];

    fn deref(&self) -> &[char] {
        &self.chars[..self.len.into()]
    }
}

impl fmt::Display for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|ch| f.write_char(*ch))
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(f)
    }
}
