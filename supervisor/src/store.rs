//! What a daemon leaves for its successors.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{File, Pages, Refusal, Result};

#[derive(Debug, Default)]
pub(crate) struct Store {
    blobs: BTreeMap<String, Vec<u8>>,
    shared: BTreeMap<String, Pages>,
    lasting: BTreeMap<String, File>,
}

impl Store {
    /// Replaces a blob; the old one stays if there is no memory for the new.
    pub(crate) fn put(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            self.blobs.remove(name);
            return Ok(());
        }
        let blob = self.blobs.entry(name.into()).or_default();
        if !(bytes.len()..=2 * bytes.len()).contains(&blob.capacity()) {
            let mut fitting = Vec::new();
            // A checkpoint's size wavers, and fresh pages cost more than a little slack.
            fitting.try_reserve_exact(bytes.len() + bytes.len() / 8)?;
            *blob = fitting;
        }
        blob.clear();
        blob.extend_from_slice(bytes);
        Ok(())
    }

    pub(crate) fn get(&self, name: &str) -> &[u8] {
        self.blobs.get(name).map_or(&[], Vec::as_slice)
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
    fn shared_memory_keeps_its_first_length() {
        let mut store = Store::default();
        store.allocate("journal", 5000).unwrap();
        store.allocate("journal", 100).unwrap();
        assert_eq!(store.shared("journal").unwrap().len(), 2 * Pages::SIZE);
    }
}
