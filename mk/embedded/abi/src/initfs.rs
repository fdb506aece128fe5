//! The boot archive: the launcher packs it, and the kernel serves it as `/scheme/initfs`.
//!
//! It starts with `INITFS01` and a count of files. Each file has a 256-byte entry: offset, length and a
//! NUL-padded path; numbers are little-endian `u32`. Contents start on page boundaries, so that the kernel
//! can map a program's text where it lies. Directories are implied by the paths.

use alloc::vec::Vec;
use core::fmt;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

const MAGIC: &[u8; 8] = b"INITFS01";
const PAGE_SIZE: usize = 4096;
/// The longest path, in bytes.
pub const MAX_PATH_BYTES: usize = 248;

#[derive(FromBytes, Immutable, IntoBytes, KnownLayout)]
#[repr(C)]
struct Entry {
    offset: U32,
    length: U32,
    path: [u8; MAX_PATH_BYTES],
}

/// Why files could not be packed.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum PackError {
    /// A path is longer than [`MAX_PATH_BYTES`].
    PathTooLong,
    /// The archive would pass 4 GiB.
    TooLarge,
}

impl fmt::Display for PackError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PathTooLong => write!(formatter, "a path is longer than {MAX_PATH_BYTES} bytes"),
            Self::TooLarge => formatter.write_str("the files come to more than 4 GiB"),
        }
    }
}

impl core::error::Error for PackError {}

/// An archive of `files`, each a path such as `bin/init` and its contents. Paths that are given the very
/// same slice share one copy.
pub fn pack(files: &[(&str, &[u8])]) -> Result<Vec<u8>, PackError> {
    let number = |value: usize| u32::try_from(value).map(U32::new).map_err(|_| PackError::TooLarge);
    let mut header = [MAGIC, number(files.len())?.as_bytes()].concat();
    let mut archive =
        alloc::vec![0; (header.len() + files.len() * size_of::<Entry>()).next_multiple_of(PAGE_SIZE)];
    let mut offsets = Vec::new();
    for &(name, contents) in files {
        let twin = files[..offsets.len()].iter().position(|earlier| core::ptr::eq(earlier.1, contents));
        let offset = twin.map_or(archive.len(), |twin| offsets[twin]);
        offsets.push(offset);
        if twin.is_none() {
            archive.extend_from_slice(contents);
            archive.resize(archive.len().next_multiple_of(PAGE_SIZE), 0);
        }
        let mut path = [0; MAX_PATH_BYTES];
        path.get_mut(..name.len()).ok_or(PackError::PathTooLong)?.copy_from_slice(name.as_bytes());
        header.extend(Entry { offset: number(offset)?, length: number(contents.len())?, path }.as_bytes());
    }
    archive[..header.len()].copy_from_slice(&header);
    Ok(archive)
}

/// The paths and contents in `archive`; none if it is not one. Does not allocate.
pub fn files(archive: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    let entries = archive.strip_prefix(MAGIC).and_then(|rest| {
        let (count, rest) = U32::read_from_prefix(rest).ok()?;
        Some(<[Entry]>::ref_from_prefix_with_elems(rest, count.get() as usize).ok()?.0)
    });
    entries.unwrap_or_default().iter().filter_map(|entry| {
        let path = str::from_utf8(entry.path.split(|&byte| byte == 0).next()?).ok()?;
        Some((path, archive.get(entry.offset.get() as usize..)?.get(..entry.length.get() as usize)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_back_page_aligned() {
        let packed: [(&str, &[u8]); 3] = [("bin/init", &[7; 5000]), ("empty", b""), ("files/é", b"text")];
        let archive = pack(&packed).unwrap();
        assert_eq!(files(&archive).collect::<Vec<_>>(), packed);
        assert!(
            files(&archive)
                .all(|(_, file)| (file.as_ptr().addr() - archive.as_ptr().addr()).is_multiple_of(PAGE_SIZE))
        );
    }

    #[test]
    fn what_does_not_fit_is_refused_or_left_out() {
        assert_eq!(pack(&[(&"x".repeat(MAX_PATH_BYTES + 1), b"")]), Err(PackError::PathTooLong));
        let archive = pack(&[("cut", &[1; 10])]).unwrap();
        assert_eq!(files(&archive[..PAGE_SIZE + 5]).count(), 0);
    }
}
