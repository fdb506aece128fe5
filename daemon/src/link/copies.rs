//! What a daemon has stored, kept in reach so that it can be given to the next supervisor.
//!
//! A page lasts for as long as any process has it mapped. So the daemon maps each blob that the supervisor
//! holds for it, which takes no further memory, and either of the two can die.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use syscall::O_RDWR;

use super::{ALLOCATE, LOAD, STORE};
use crate::blob::Blob;
use crate::pages::Remapper;
use crate::{File, Pages, Refusal, Result};

#[derive(Debug, Default)]
pub(super) struct Copies {
    blobs: BTreeMap<String, Blob>,
    shared: BTreeMap<String, Remapper>,
}

impl Copies {
    pub(super) fn store(&mut self, link: &File, name: &str, bytes: &[u8]) -> Result<()> {
        let stored = match send(link, name, bytes) {
            Err(refusal) if !refusal.is_server_gone() => return Err(refusal),
            stored => stored,
        };
        let old = self.blobs.remove(name).and_then(|old| old.with_length(bytes.len()));
        let blob = match (stored, old) {
            _ if bytes.is_empty() => return Ok(()),
            (Ok(Stored { has_moved: false, .. }), Some(blob)) => Ok(blob),
            (stored, _) => stored.and_then(|stored| Blob::map(&stored.file, bytes.len())),
        };
        match blob {
            Ok(blob) => self.blobs.insert(name.into(), blob),
            Err(refusal) if refusal.is_server_gone() => {
                self.blobs.insert(name.into(), Blob::copy_of(bytes, 0)?)
            }
            // It is stored, though it would die with the supervisor.
            Err(_) => None,
        };
        Ok(())
    }

    pub(super) fn load(&mut self, link: &File, name: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if let Some(blob) = self.blobs.get(name) {
            bytes.try_reserve_exact(blob.bytes().len())?;
            bytes.extend_from_slice(blob.bytes());
            return Ok(bytes);
        }
        let file = open_blob(link, name)?;
        let length = file.call(&mut [], &[LOAD])?;
        if length > 0 {
            bytes.try_reserve_exact(length)?;
            bytes.resize(length, 0);
            file.call(&mut bytes, &[LOAD])?;
            self.blobs.extend(Blob::map(&file, length).map(|blob| (name.into(), blob)));
        }
        Ok(bytes)
    }

    pub(super) fn shared(&mut self, link: &File, name: &str, length: usize) -> Result<Pages> {
        if self.shared.get(name).is_some_and(Remapper::is_in_use) {
            return Err(Refusal::new(syscall::EBUSY, format!("{name} is mapped already")));
        }
        let mut pages = Pages::map(&allocate(link, name, length)?, 0, length)?;
        self.shared.insert(name.into(), pages.remapper());
        Ok(pages)
    }

    /// Gives everything to a new supervisor, or as much as it takes.
    pub(super) fn store_all(&mut self, link: &File) -> Result<()> {
        let mut outcome = Ok(());
        self.blobs.retain(|name, blob| {
            let bytes = blob.bytes();
            match send(link, name, bytes).and_then(|stored| Blob::map(&stored.file, bytes.len())) {
                Ok(moved) => *blob = moved,
                Err(refusal) => {
                    outcome = Err(refusal.about(name));
                    // Beside a living supervisor the old pages would pass for its own.
                    return refusal.is_server_gone();
                }
            }
            true
        });
        for (name, pages) in self.shared.iter().filter(|(_, pages)| pages.is_in_use()) {
            if let Err(refusal) = allocate(link, name, pages.length()).and_then(|file| pages.move_to(&file)) {
                outcome = Err(refusal.about(name));
            }
        }
        outcome
    }
}

struct Stored {
    file: File,
    has_moved: bool,
}

fn open_blob(link: &File, name: &str) -> Result<File> {
    link.open_at(&format!("blob/{name}"), O_RDWR)
}

fn send(link: &File, name: &str, bytes: &[u8]) -> Result<Stored> {
    let file = open_blob(link, name)?;
    Ok(Stored { has_moved: file.call_with(bytes, &[STORE])? != 0, file })
}

fn allocate(link: &File, name: &str, length: usize) -> Result<File> {
    let file = link.open_at(&format!("shared/{name}"), O_RDWR)?;
    file.call_with(&[], &[ALLOCATE, length as u64])?;
    Ok(file)
}
