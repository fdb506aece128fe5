//! The libraries' errors as errnos with reasons.

use alloc::format;
use alloc::string::ToString;

use daemon::Refusal;
use syscall::{EFBIG, EINVAL, EIO, ENOENT, ENOMEM};

use crate::numbers::ScreenId;

pub(crate) fn of_terminal(error: tem_core::Error) -> Refusal {
    let errno = if error == tem_core::Error::OutOfMemory { ENOMEM } else { EINVAL };
    Refusal::new(errno, error.to_string())
}

pub(crate) fn of_display(error: visual_io::Error) -> Refusal {
    Refusal::new(error.errno(), error.reason())
}

pub(crate) fn of_font(error: tem_font::Error) -> Refusal {
    let errno = match error {
        tem_font::Error::OutOfMemory => ENOMEM,
        tem_font::Error::TooLarge | tem_font::Error::TooManyGlyphs => EFBIG,
        _ => EINVAL,
    };
    Refusal::new(errno, error.to_string())
}

pub(crate) fn of_outlines(error: tem_outline::Error) -> Refusal {
    Refusal::new(if error == tem_outline::Error::TooLarge { EFBIG } else { EINVAL }, error.to_string())
}

pub(crate) fn of_input(error: tem_input::Error) -> Refusal {
    let errno = match error.kind {
        tem_input::ErrorKind::OutOfMemory => ENOMEM,
        tem_input::ErrorKind::TooLarge => EFBIG,
        _ => EINVAL,
    };
    Refusal::new(errno, error.to_string())
}

pub(crate) fn invalid(error: impl ToString) -> Refusal {
    Refusal::invalid(error.to_string())
}

pub(crate) fn no_screen(screen: ScreenId) -> Refusal {
    Refusal::new(ENOENT, format!("there is no screen {screen}"))
}

pub(crate) fn revoked() -> Refusal {
    Refusal::new(EIO, "the screen was deleted, or its session has ended")
}
