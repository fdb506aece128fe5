//! Why a request was refused.

use core::fmt;

/// Redox's numbers. A kernel links this crate, and must not have a version of `redox_syscall` forced on it.
mod errno {
    pub(super) const EIO: i32 = 5;
    pub(super) const ENXIO: i32 = 6;
    pub(super) const E2BIG: i32 = 7;
    pub(super) const EBADF: i32 = 9;
    pub(super) const ENOMEM: i32 = 12;
    pub(super) const EACCES: i32 = 13;
    pub(super) const EBUSY: i32 = 16;
    pub(super) const ENODEV: i32 = 19;
    pub(super) const EINVAL: i32 = 22;
    pub(super) const ENOTTY: i32 = 25;
    pub(super) const ENOSPC: i32 = 28;
    pub(super) const ERANGE: i32 = 34;
    pub(super) const EPROTO: i32 = 71;
    pub(super) const EMSGSIZE: i32 = 90;
    pub(super) const EOPNOTSUPP: i32 = 95;
    pub(super) const ENOBUFS: i32 = 105;
    pub(super) const ESTALE: i32 = 116;
}

macro_rules! errors {
    ($($name:ident = $code:literal, $errno:ident, $reason:literal;)*) => {
        /// A refusal. It travels as an errno, and exactly in the batch's header.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Error {
            $(#[doc = $reason] $name,)*
            /// The call itself failed with this errno, as it does when the server has died.
            Transport(i32),
        }

        impl Error {
            /// Redox's errno for this refusal.
            pub const fn errno(self) -> i32 {
                match self {
                    $(Self::$name => errno::$errno,)*
                    Self::Transport(number) => number,
                }
            }

            /// The cause, in words for a user.
            pub const fn reason(self) -> &'static str {
                match self {
                    $(Self::$name => $reason,)*
                    Self::Transport(_) => "the display server did not answer",
                }
            }

            pub(crate) const fn code(self) -> u16 {
                match self {
                    $(Self::$name => $code,)*
                    Self::Transport(_) => 0,
                }
            }

            pub(crate) const fn from_code(code: u16) -> Option<Self> {
                match code {
                    $($code => Some(Self::$name),)*
                    _ => None,
                }
            }
        }

        #[test]
        fn each_errno_is_redoxs() {
            $(assert_eq!(Error::$name.errno(), syscall::error::$errno);)*
        }
    };
}

errors! {
    Version = 1, EPROTO, "not a batch of this version of the protocol";
    Short = 2, EMSGSIZE, "a request is not as long as its fields say";
    UnknownRequest = 3, ENOTTY, "no such request";
    Invalid = 4, EINVAL, "a field of the request is out of range";
    OffScreen = 5, ERANGE, "the rectangle leaves the screen";
    NotInitialised = 6, ENXIO, "VIS_DEVINIT has to come first";
    ModeChanged = 7, ESTALE, "the mode has changed since VIS_DEVINIT";
    WrongKind = 8, EOPNOTSUPP, "the request does not apply to this kind of mode";
    Unsupported = 9, EOPNOTSUPP, "the adapter cannot do that";
    ModeSyntax = 10, EINVAL, "a mode is WIDTHxHEIGHTxDEPTH, COLUMNSxROWS or COLUMNSxROWS-mono";
    NoSuchMode = 11, EINVAL, "the adapter has no such mode";
    VideoMemory = 12, ENOSPC, "the mode needs more video memory than the adapter has";
    OutOfMemory = 13, ENOMEM, "out of memory";
    Hardware = 14, EIO, "the adapter did not take the setting";
    NoPolledIo = 15, ENODEV, "the driver has no polled entry points, so a panic could not be shown";
    Full = 16, ENOBUFS, "the batch's buffer is full";
    TooLarge = 17, E2BIG, "the batch is over the limit on its size or on the drawing it asks for";
    NotAlone = 18, EINVAL, "the request has to be alone in its batch";
    Leased = 19, EBUSY, "the screen is already lent";
    NoLease = 20, EBADF, "the handle has no lease, or has lost it";
    NotGranted = 21, EACCES, "the handle may only flush its lease";
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reason())
    }
}

impl core::error::Error for Error {}
