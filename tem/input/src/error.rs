//! Why a text was refused.

use alloc::collections::TryReserveError;
use alloc::string::{String, ToString};
use core::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Malformed, or not among the choices.
    Invalid,
    /// A number outside its limits.
    OutOfRange,
    /// More, or longer, than the limit.
    TooLarge,
    OutOfMemory,
}

/// Shown as `line N: cause`, or the cause alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, line: None, cause: cause.to_string() }
    }

    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// `found` stands where `wanted` should. It is escaped and cut short, being anybody's text.
    pub(crate) fn expected(wanted: impl fmt::Display, found: &str) -> Self {
        let shown: String = found.chars().take(32).collect();
        match found {
            "" => Self::new(ErrorKind::Invalid, format_args!("expected {wanted}, found nothing")),
            _ => Self::new(ErrorKind::Invalid, format_args!("expected {wanted}, found {shown:?}")),
        }
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "out of memory")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl core::error::Error for Error {}
