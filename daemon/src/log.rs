//! Lines for the system log, which is a daemon's standard error.

use alloc::string::ToString;
use core::fmt;

/// Writes one formatted line to standard error. The log adds the program's name.
#[macro_export]
macro_rules! log {
    ($($arguments:tt)*) => { $crate::log::line(format_args!($($arguments)*)) };
}

pub fn line(message: fmt::Arguments<'_>) {
    let line = message.to_string() + "\n";
    // There is nowhere left to report that the log has failed.
    let _ = crate::File::stderr().write_all(line.as_bytes());
}
