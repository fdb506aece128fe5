//! The files that consctl reads and writes. Nothing here does I/O.

pub(crate) mod bytes;
pub(crate) mod encoding;
pub mod font;
pub(crate) mod gzip;
pub(crate) mod json;
pub(crate) mod png;
pub mod screen_map;
mod uuencode;

/// The most bytes that a file may hold, also once unzipped.
pub const MAX_FILE_BYTES: usize = 16 << 20;
