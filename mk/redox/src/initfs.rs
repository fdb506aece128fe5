//! Adds files to Redox's initfs archive, which holds the drivers that start before the root file system.
//!
//! The archive is a header, the bootstrap program, and a table of inodes that point at data anywhere in the file. So
//! nothing is rewritten but the header: new files, the folders above them and a new table are appended. A trailer
//! keeps the old header, and [`strip`] gives back the original byte for byte.

use anyhow::{Context, Result, ensure};

use crate::Content;

const MAGIC: &[u8] = b"RedoxFtw";
const TRAILER_MAGIC: &[u8] = b"viscons1";
const PAGE: usize = 4096;

// Where the header's little-endian fields are.
const TABLE: usize = 8;
const SIZE: usize = 12;
const PAGE_SIZE: usize = 20;
const ROOT: usize = 22;
const COUNT: usize = 24;
const HEADER: usize = 34;

const INODE: usize = 12;
const ENTRY: usize = 8;

const FILE: u32 = 0;
const EXECUTABLE: u32 = 1;
const FOLDER: u32 = 2;

#[derive(Clone, Copy)]
struct Inode {
    kind: u32,
    length: u32,
    offset: u32,
}

struct Archive {
    bytes: Vec<u8>,
    inodes: Vec<Inode>,
    root: usize,
}

/// The archive with these files added. A path that it already has is replaced.
pub(crate) fn extend(original: &[u8], files: &[(String, Content)]) -> Result<Vec<u8>> {
    let mut archive =
        Archive::parse(original).context("the initfs is in a format that this version does not know")?;
    for (path, content) in files {
        archive.add(path, content).context("the initfs is damaged or full")?;
    }
    let table: Vec<u8> = (archive.inodes.iter())
        .flat_map(|inode| [inode.kind, inode.length, inode.offset])
        .flat_map(u32::to_le_bytes)
        .collect();
    let table = archive.append(&table, 4).context("the initfs is full")?;
    let Archive { mut bytes, inodes, .. } = archive;
    let trailer = [&original[..HEADER], TRAILER_MAGIC].concat();
    let size = (bytes.len() + trailer.len()).next_multiple_of(PAGE);
    ensure!(u32::try_from(size).is_ok(), "the initfs is full");
    bytes.resize(size - trailer.len(), 0);
    bytes.extend(trailer);
    bytes[TABLE..][..4].copy_from_slice(&table.to_le_bytes());
    bytes[SIZE..][..8].copy_from_slice(&(size as u64).to_le_bytes());
    bytes[COUNT..][..2].copy_from_slice(&u16::try_from(inodes.len())?.to_le_bytes());
    Ok(bytes)
}

/// The archive that [`extend`] started from, or `None` if this one has not been extended.
pub(crate) fn strip(bytes: &[u8]) -> Option<Vec<u8>> {
    let header = bytes.strip_suffix(TRAILER_MAGIC)?.last_chunk::<HEADER>()?;
    let rest = bytes.get(HEADER..number(header, SIZE, 8)?)?;
    Some([header, rest].concat())
}

fn number(bytes: &[u8], at: usize, width: usize) -> Option<usize> {
    Some(bytes.get(at..)?.get(..width)?.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
}

impl Archive {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let known = bytes.starts_with(MAGIC)
            && bytes.len() >= HEADER
            && number(bytes, SIZE, 8)? == bytes.len()
            && number(bytes, PAGE_SIZE, 2)? == PAGE;
        let table = bytes.get(number(bytes, TABLE, 4)?..)?.get(..number(bytes, COUNT, 2)? * INODE)?;
        let inodes = table.chunks(INODE).map(|inode| {
            let [kind, length, offset] = [0, 4, 8].map(|at| number(inode, at, 4).map(|value| value as u32));
            Some(Inode { kind: kind?, length: length?, offset: offset? })
        });
        let archive = Self {
            bytes: bytes.to_vec(),
            inodes: inodes.collect::<Option<_>>()?,
            root: number(bytes, ROOT, 2)?,
        };
        known.then_some(archive)
    }

    fn append(&mut self, data: &[u8], alignment: usize) -> Option<u32> {
        let offset = self.bytes.len().next_multiple_of(alignment);
        self.bytes.resize(offset, 0);
        self.bytes.extend(data);
        offset.try_into().ok()
    }

    fn data(&self, inode: Inode) -> Option<&[u8]> {
        self.bytes.get(inode.offset as usize..)?.get(..inode.length as usize)
    }

    /// The inode that `folder` lists as `name`, which is added as an empty folder if there is none.
    fn child(&mut self, folder: usize, name: &str) -> Option<usize> {
        let mut entries = self.data(*self.inodes.get(folder).filter(|inode| inode.kind == FOLDER)?)?.to_vec();
        for entry in entries.chunks(ENTRY) {
            if self.bytes.get(number(entry, 4, 4)?..)?.get(..number(entry, 2, 2)?)? == name.as_bytes() {
                return number(entry, 0, 2);
            }
        }
        let child = self.inodes.len();
        self.inodes.push(Inode { kind: FOLDER, length: 0, offset: 0 });
        entries.extend(u16::try_from(child).ok()?.to_le_bytes());
        entries.extend(u16::try_from(name.len()).ok()?.to_le_bytes());
        entries.extend(self.append(name.as_bytes(), 1)?.to_le_bytes());
        self.inodes[folder] =
            Inode { kind: FOLDER, length: entries.len() as u32, offset: self.append(&entries, 4)? };
        Some(child)
    }

    fn add(&mut self, path: &str, content: &Content) -> Option<()> {
        let index = path.split('/').try_fold(self.root, |folder, name| self.child(folder, name))?;
        // Programs are mapped straight out of the archive, a page at a time.
        let offset = self.append(&content.bytes, PAGE)?;
        self.append(&[], PAGE)?;
        let kind = if content.executable { EXECUTABLE } else { FILE };
        *self.inodes.get_mut(index)? = Inode { kind, length: content.bytes.len().try_into().ok()?, offset };
        Some(())
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// An archive with nothing but its root folder.
    pub(crate) fn empty() -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(64_u32.to_le_bytes());
        bytes.extend(76_u64.to_le_bytes());
        bytes.extend([4096_u16, 0, 1].into_iter().flat_map(u16::to_le_bytes));
        bytes.resize(64, 0xEE);
        bytes.extend([FOLDER, 0, 0].into_iter().flat_map(u32::to_le_bytes));
        bytes
    }

    pub(crate) fn read(bytes: &[u8], path: &str) -> Option<Vec<u8>> {
        let mut archive = Archive::parse(bytes)?;
        let index = path.split('/').try_fold(archive.root, |folder, name| archive.child(folder, name))?;
        let inode = archive.inodes[index];
        (inode.kind != FOLDER).then(|| {
            assert_eq!(inode.offset as usize % PAGE, 0);
            archive.data(inode).unwrap().to_vec()
        })
    }

    fn file(path: &str, text: &str) -> (String, Content) {
        (path.into(), Content::data(text))
    }

    #[test]
    fn added_files_join_the_old_ones_and_strip_off_again() {
        let stock = extend(&empty(), &[file("lib/a", "one"), file("lib/b", "two")]).unwrap();
        let ours = extend(&stock, &[file("lib/b", "2"), file("lib/new/c", "three")]).unwrap();
        for (path, text) in [("lib/a", "one"), ("lib/b", "2"), ("lib/new/c", "three")] {
            assert_eq!(read(&ours, path).unwrap(), text.as_bytes());
        }
        assert_eq!(strip(&ours).unwrap(), stock);
        assert_eq!(strip(&empty()), None);
    }

    #[test]
    fn a_damaged_archive_is_refused_or_extended_without_a_panic() {
        let whole = empty();
        assert!((0..whole.len()).all(|length| extend(&whole[..length], &[file("a", "")]).is_err()));
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0xFF;
            if let Ok(extended) = extend(&damaged, &[file("a/b", "c")]) {
                assert_eq!(strip(&extended).unwrap(), damaged);
            }
        }
    }
}
