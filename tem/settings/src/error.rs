//! Why a value is refused.

use alloc::format;
use alloc::string::String;
use core::fmt;

/// So much of a bad value is quoted.
const MAX_QUOTED_CHARS: usize = 40;

/// A value that a setting does not take. It displays as the reason, with the valid choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }

    pub(crate) fn not_valid(value: &str, choices: impl fmt::Display) -> Self {
        if value.is_empty() {
            return Self(format!("the value is empty; choose {choices}"));
        }
        let start: String = value.chars().take(MAX_QUOTED_CHARS).collect();
        let cut = if start.len() < value.len() { "..." } else { "" };
        Self(format!("'{}{cut}' is not valid; choose {choices}", start.escape_debug()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for Error {}
