use core::fmt;

use crate::{MAX_HISTORY_LINES, Size};

/// Why a request was refused. The terminal is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    BadSize,
    UnknownEmulation,
    HistoryTooLong,
    /// The heap, or the fixed storage, is too small.
    OutOfMemory,
    /// The saved state is of a version that this code does not read.
    UnknownVersion,
    /// The saved state is cut short or contradicts itself.
    Corrupt,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadSize => write!(f, "expected a size COLSxROWS from {} to {}", Size::MIN, Size::MAX),
            Self::UnknownEmulation => f.write_str("expected the emulation vt, sun or dumb"),
            Self::HistoryTooLong => write!(f, "history holds at most {MAX_HISTORY_LINES} lines"),
            Self::OutOfMemory => f.write_str("not enough memory for the screen"),
            Self::UnknownVersion => f.write_str("the saved screen is of an unknown version"),
            Self::Corrupt => f.write_str("the saved screen is damaged"),
        }
    }
}

impl core::error::Error for Error {}
