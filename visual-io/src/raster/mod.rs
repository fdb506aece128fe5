//! The routines that touch raw pixels: in portable code, and on x86_64 also in vector code.
#![allow(unsafe_code)]

mod blend;
mod blocks;
mod changes;
mod copy;
mod extent;
mod octet;
mod plain;
mod shadow;
#[cfg(test)]
mod tests;
mod turn;
mod vector;
mod video_memory;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use blocks::BLOCK_BYTES;
pub use changes::Changes;
pub(crate) use changes::Stored;
pub(crate) use extent::Extent;
pub(crate) use shadow::Shadow;
pub use video_memory::VideoMemory;

use crate::Error;
use alloc::vec::Vec;

/// A vector of zeros, unless there is no memory for it.
pub(crate) fn zeros<T: Clone + Default>(length: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(length).map_err(|_| Error::OutOfMemory)?;
    values.resize(length, T::default());
    Ok(values)
}

/// Which instructions to use. Holding one proves that they work here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Simd {
    /// Whatever the compiler makes of 64-bit words.
    #[cfg_attr(target_arch = "x86_64", allow(dead_code, reason = "here only the tests choose it"))]
    Portable,
    #[cfg(target_arch = "x86_64")]
    Sse2,
    #[cfg(target_arch = "x86_64")]
    Avx2,
}

impl Simd {
    /// What every processor of this architecture has.
    #[cfg(target_arch = "x86_64")]
    const BASELINE: Self = Self::Sse2;
    #[cfg(not(target_arch = "x86_64"))]
    const BASELINE: Self = Self::Portable;

    fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if x86::has_avx2() {
            return Self::Avx2;
        }
        Self::BASELINE
    }
}
