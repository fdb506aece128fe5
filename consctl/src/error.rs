//! Errors as one line for a person to read.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display, Write};

/// Why something was not done. It displays as one line with no control characters, whatever
/// file name or file content went into it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

pub(crate) type Result<T> = core::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(format!("{message}"))
    }

    /// Puts the argument, file or line at fault in front of the message.
    pub(crate) fn within(self, subject: impl Display) -> Self {
        Self(format!("{subject}: {}", self.0))
    }

    /// Puts the value at fault in front of the message, unless that starts with it or quotes a part of it.
    pub(crate) fn quoting(self, value: &str) -> Self {
        let statement = self.0.split(';').next().unwrap_or_default();
        let mut quoted = statement.split('\'').skip(1).step_by(2);
        let names_it = self.0.starts_with(&format!("{value}:"))
            || quoted.any(|part| !part.is_empty() && value.contains(part.trim_end_matches("...")));
        if value.is_empty() || names_it { self } else { self.within(Quoted(value)) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.0).fmt(f)
    }
}

impl core::error::Error for Error {}

pub(crate) trait Context<T> {
    fn within(self, subject: impl Display) -> Result<T>;
}

impl<T> Context<T> for Result<T> {
    fn within(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| error.within(subject))
    }
}

macro_rules! error {
    ($($message:tt)*) => { $crate::error::Error::new(format_args!($($message)*)) };
}

macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::error!($($message)*)) };
}

pub(crate) use {bail, error};

/// Outside text with its control and direction characters spelled out, safe to show on a terminal.
pub(crate) struct Printable<'a>(pub &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => write!(f, "{}", c.escape_unicode()),
            c if c.is_control() => write!(f, "\\x{:02x}", u32::from(c)),
            c => f.write_char(c),
        })
    }
}

/// A value in quotes, cut short if it would swamp the message.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(60) {
            Some((end, _)) => write!(f, "'{}...'", &self.0[..end]),
            None => write!(f, "'{}'", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    #[test]
    fn a_file_name_cannot_carry_controls_into_a_message() {
        let message = error!("not found").within("a\x1b[2J\u{9b}\n\u{202e}é").to_string();
        assert_eq!(message, r"a\x1b[2J\x9b\x0a\u{202e}é: not found");
    }
}
