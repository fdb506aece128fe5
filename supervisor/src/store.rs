//! What a daemon leaves for its successors.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;

use daemon::protocol::Blob;
use daemon::{File, Pages, Refusal, Result};

#[derive(Debug, Default)]
pub(crate) struct Store {
    blobs: BTreeMap<String, Blob>,
    shared: BTreeMap<String, Pages>,
    lasting: BTreeMap<String, File>,
}

impl Store {
    /// Replaces a blob; the old one stays if there is no memory for the new. Returns whether it has moved.
    pub(crate) fn put(&mut self, name: &str, bytes: &[u8]) -> Result<bool> {
        if bytes.is_empty() {
            return Ok(self.blobs.remove(name).is_some());
        }
        let fitting = bytes.len()..=(2 * bytes.len()).next_multiple_of(Pages::SIZE);
        if let Some(blob) = self.blobs.get_mut(name).filter(|blob| fitting.contains(&blob.pages().len())) {
            blob.overwrite(bytes);
            return Ok(false);
        }
        // A checkpoint's size wavers, and fresh pages cost more than a little slack.
        self.blobs.insert(name.into(), Blob::copy_of(bytes, bytes.len() / 8)?);
        Ok(true)
    }

    pub(crate) fn get(&self, name: &str) -> &[u8] {
        self.blobs.get(name).map_or(&[], Blob::bytes)
    }

    /// A blob with the room that it has to grow.
    pub(crate) fn pages_of(&self, name: &str) -> Result<&[u8]> {
        self.blobs.get(name).map(Blob::pages).ok_or(Refusal::NOT_FOUND)
    }

    pub(crate) fn allocate(&mut self, name: &str, length: usize) -> Result<()> {
        if !self.shared.contains_key(name) {
            self.shared.insert(name.into(), Pages::zeroed(length)?);
        }
        Ok(())
    }

    pub(crate) fn shared(&self, name: &str) -> Result<&[u8]> {
        self.shared.get(name).map(|pages| &**pages).ok_or(Refusal::NOT_FOUND)
    }

    /// Another descriptor for the one handle that is ever opened on `/scheme/PATH`.
    pub(crate) fn lasting(&mut self, path: &str, flags: usize) -> Result<File> {
        if !self.lasting.contains_key(path) {
            self.lasting.insert(path.into(), File::open(&format!("/scheme/{path}"), flags)?);
        }
        self.lasting[path].dup("")
    }

    pub(crate) fn lasting_files(&self) -> impl Iterator<Item = (&String, &File)> {
        self.lasting.iter()
    }

    pub(crate) fn adopt_lasting(&mut self, path: String, file: File) {
        self.lasting.insert(path, file);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    daemon::absent_system!();

    #[test]
    fn a_blob_is_replaced_whole_and_removed_by_nothing() {
        let mut store = Store::default();
        for value in [&b"a long first value"[..], b"short", b"longer", b""] {
            store.put("name", value).unwrap();
            assert_eq!(store.get("name"), value);
        }
        assert!(store.blobs.is_empty());
    }

    #[test]
    fn a_blob_moves_only_when_its_pages_no_longer_suit_it() {
        let mut store = Store::default();
        let moves =
            [10, 4096, 40_000, 44_000, 30_000, 100].map(|length| store.put("name", &[1].repeat(length)));
        assert_eq!(moves.map(Result::unwrap), [true, false, true, false, false, true]);
    }

    #[test]
    fn shared_memory_keeps_its_first_length() {
        let mut store = Store::default();
        store.allocate("journal", 5000).unwrap();
        store.allocate("journal", 100).unwrap();
        assert_eq!(store.shared("journal").unwrap().len(), 2 * Pages::SIZE);
    }
}
