//! Errors that say why.

use alloc::borrow::Cow;
use alloc::collections::TryReserveError;
use core::fmt;

/// The result of an operation that may be refused.
pub type Result<T, E = Refusal> = core::result::Result<T, E>;

/// A Redox errno, with a reason for people.
///
/// Only the errno crosses the kernel. The server keeps the reason on the handle, from where
/// [`File::explain`](crate::File::explain) fetches it.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Refusal {
    errno: i32,
    reason: Cow<'static, str>,
}

impl Refusal {
    /// Not yet. The server holds the request until [`Context::wake`](crate::Context::wake) and then
    /// asks again; a non-blocking read or write gets `EAGAIN`.
    pub const WAIT: Self = Self::bare(syscall::EAGAIN);
    /// There is no such path.
    pub const NOT_FOUND: Self = Self::bare(syscall::ENOENT);
    /// The caller lacks the right.
    pub const DENIED: Self = Self::bare(syscall::EACCES);
    /// This kind of file has no such operation.
    pub const UNSUPPORTED: Self = Self::bare(syscall::EOPNOTSUPP);

    /// An errno with a reason: a phrase in lower case that names the cause and the valid choices.
    pub fn new(errno: i32, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { errno, reason: reason.into() }
    }

    /// `EINVAL` with a reason.
    pub fn invalid(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(syscall::EINVAL, reason)
    }

    /// An errno that speaks for itself.
    pub const fn bare(errno: i32) -> Self {
        Self { errno, reason: Cow::Borrowed("") }
    }

    /// The errno, in Redox's numbering.
    pub fn errno(&self) -> i32 {
        self.errno
    }

    /// The reason, or the errno's standard text if none was given.
    pub fn reason(&self) -> &str {
        if self.reason.is_empty() { syscall::Error::new(self.errno).text() } else { &self.reason }
    }

    /// Whether this means "not yet". Redox has two errnos for it.
    pub fn would_block(&self) -> bool {
        matches!(self.errno, syscall::EAGAIN | syscall::EWOULDBLOCK)
    }

    /// Whether this is what a scheme gives whose server has died. Redox has two errnos for that too.
    pub fn is_server_gone(&self) -> bool {
        matches!(self.errno, syscall::ENODEV | syscall::ESRCH)
    }

    /// The same refusal, with what it is about in front of the reason.
    pub fn about(&self, subject: impl fmt::Display) -> Self {
        Self::new(self.errno, alloc::format!("{subject}: {self}"))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.reason())
    }
}

impl core::error::Error for Refusal {}

impl From<syscall::Error> for Refusal {
    fn from(error: syscall::Error) -> Self {
        Self::bare(error.errno)
    }
}

impl From<libredox::error::Error> for Refusal {
    fn from(error: libredox::error::Error) -> Self {
        Self::bare(error.errno())
    }
}

impl From<TryReserveError> for Refusal {
    fn from(_: TryReserveError) -> Self {
        Self::bare(syscall::ENOMEM)
    }
}
