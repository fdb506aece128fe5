//! Clients of a display: `vispicture`, an example that draws a picture, and `vischeck`, which runs
//! the conformance suite on real hardware.
#![no_std]

extern crate alloc;

pub mod check;
pub mod picture;

use alloc::format;
use daemon::{File, Refusal, Result};

fn open(path: &str) -> Result<File> {
    File::open(path, syscall::O_RDWR).map_err(|refusal| refusal.about(path))
}

/// The exit status, with the reason for a failure on standard error.
fn finish(program: &str, outcome: Result<()>) -> u8 {
    let report = |refusal: Refusal| File::stderr().write_all(format!("{program}: {refusal}\n").as_bytes());
    outcome.map_err(report).map_or(1, |()| 0)
}
