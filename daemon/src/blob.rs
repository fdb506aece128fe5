//! Bytes that two processes keep in the same pages, so that either can die.

use crate::{File, Pages, Result};

/// Some bytes at the start of pages of their own.
#[derive(Debug)]
pub struct Blob {
    pages: Pages,
    length: usize,
}

impl Blob {
    /// A copy of `bytes`, with `spare` bytes more to grow into.
    pub fn copy_of(bytes: &[u8], spare: usize) -> Result<Self> {
        let mut blob = Self { pages: Pages::zeroed(bytes.len() + spare)?, length: 0 };
        blob.overwrite(bytes);
        Ok(blob)
    }

    /// The blob that the server of `file` holds.
    pub(crate) fn map(file: &File, length: usize) -> Result<Self> {
        Ok(Self { pages: Pages::map(file, 0, length)?, length })
    }

    /// The same blob after its server has overwritten it, if this much of it is mapped.
    pub(crate) fn with_length(self, length: usize) -> Option<Self> {
        (length <= self.pages.len()).then_some(Self { length, ..self })
    }

    /// # Panics
    /// If `bytes` are longer than its [`pages`](Self::pages).
    pub fn overwrite(&mut self, bytes: &[u8]) {
        self.pages[..bytes.len()].copy_from_slice(bytes);
        self.length = bytes.len();
    }

    pub fn bytes(&self) -> &[u8] {
        &self.pages[..self.length]
    }

    /// Its bytes, and the room after them.
    pub fn pages(&self) -> &[u8] {
        &self.pages
    }
}
