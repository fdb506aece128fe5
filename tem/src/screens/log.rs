//! Where the system's log goes, and how it looks.

use core::fmt;
use core::str::FromStr;

use daemon::{Refusal, Result};
use tem_core::Style;

use crate::numbers::ScreenId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LogTarget {
    /// It may have been deleted since, and gets the log again when it is added.
    Screen(ScreenId),
    Active,
    Nowhere,
}

impl FromStr for LogTarget {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "active" => Ok(Self::Active),
            "none" => Ok(Self::Nowhere),
            number => number.parse().map(Self::Screen),
        }
    }
}

impl fmt::Display for LogTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Screen(screen) => screen.fmt(f),
            Self::Active => f.write_str("active"),
            Self::Nowhere => f.write_str("none"),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LogSettings {
    pub(crate) target: LogTarget,
    pub(crate) style: Style,
}

impl Default for LogSettings {
    fn default() -> Self {
        Self { target: LogTarget::Screen(ScreenId::LAST_STANDARD), style: Style::PLAIN }
    }
}
