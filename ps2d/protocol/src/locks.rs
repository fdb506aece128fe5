//! The lock keys and their lights.

use core::{fmt, str::FromStr};

use crate::Expected;

bitflags::bitflags! {
    /// Lock keys or their LEDs, with the bits of the keyboard's own command.
    ///
    /// As text: any of `caps`, `num` and `scroll`, or `none`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Locks: u8 {
        const CAPS = 4;
        const NUM = 2;
        const SCROLL = 1;
    }
}

const NAMES: [(&str, Locks); 3] = [("caps", Locks::CAPS), ("num", Locks::NUM), ("scroll", Locks::SCROLL)];

impl FromStr for Locks {
    type Err = Expected;

    fn from_str(text: &str) -> Result<Self, Expected> {
        const EXPECTED: Expected = Expected("any of caps, num and scroll, or none");
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::empty());
        }
        let mut locks = Self::empty();
        for word in text.split_whitespace() {
            locks |= NAMES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).ok_or(EXPECTED)?.1;
        }
        if locks.is_empty() { Err(EXPECTED) } else { Ok(locks) }
    }
}

impl fmt::Display for Locks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = NAMES.iter().filter(|(_, lock)| self.contains(*lock)).map(|(name, _)| *name);
        f.write_str(names.next().unwrap_or("none"))?;
        names.try_for_each(|name| write!(f, " {name}"))
    }
}
