//! Reading binary files without trusting their lengths.

use alloc::vec::Vec;

use crate::error::{Result, error};

/// What is left to read of a file.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The next `length` bytes, which hold the file's `part`.
    pub(super) fn take(&mut self, length: usize, part: &str) -> Result<&'a [u8]> {
        let left = self.0.len();
        self.0.split_off(..length).ok_or_else(|| {
            error!("the file is cut short: {left} of the {length} bytes of its {part} are there")
        })
    }

    pub(super) fn array<const N: usize>(&mut self, part: &str) -> Result<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N, part)?);
        Ok(array)
    }

    pub(super) fn u16_le(&mut self, part: &str) -> Result<u16> {
        self.array(part).map(u16::from_le_bytes)
    }

    pub(super) fn u32_le(&mut self, part: &str) -> Result<usize> {
        self.array(part).map(|bytes| u32::from_le_bytes(bytes) as usize)
    }
}

/// A copy of `bytes`, unless there is no memory for it.
pub(crate) fn copy(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut copy = Vec::new();
    reserve(&mut copy, bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

/// Makes room for `additional` items, or fails the request.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, additional: usize) -> Result<()> {
    vector.try_reserve(additional).map_err(|_| error!("there is not enough memory"))
}
