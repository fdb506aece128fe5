//! The file tree of a Redox system.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub bytes: Vec<u8>,
    pub executable: bool,
}

impl Content {
    pub fn data(bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: bytes.into(), executable: false }
    }

    pub(crate) fn permissions(&self) -> u16 {
        if self.executable { 0o755 } else { 0o644 }
    }
}

/// Files to write, or with `None` to delete, by their path from the root, which has no leading slash.
pub type Changes = BTreeMap<String, Option<Content>>;

/// The root file system of a Redox system.
pub trait Root {
    /// The file's bytes, or `None` if there is no such file.
    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>>;

    /// Makes all the changes, creating folders as needed. If there is no room for them, makes none.
    fn apply(&mut self, changes: &Changes) -> Result<()>;
}

/// A system whose root is a folder.
pub struct Folder(pub PathBuf);

impl Root for Folder {
    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>> {
        let path = self.0.join(path);
        match fs::read(&path) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error).with_context(|| format!("cannot read {}", path.display())),
        }
    }

    fn apply(&mut self, changes: &Changes) -> Result<()> {
        let draft = |path: &str| self.0.join(format!("{path}.viscons-new"));
        let written = || changes.iter().filter_map(|(path, content)| Some((path, content.as_ref()?)));
        for (path, content) in written() {
            if let Err(error) = write(&draft(path), content) {
                written().for_each(|(path, _)| drop(fs::remove_file(draft(path))));
                return Err(error).with_context(|| format!("cannot write {}", self.0.join(path).display()));
            }
        }
        for (path, content) in changes {
            let target = self.0.join(path);
            match content {
                Some(_) => fs::rename(draft(path), &target),
                None => fs::remove_file(&target),
            }
            .with_context(|| format!("cannot change {}", target.display()))?;
        }
        Ok(())
    }
}

fn write(path: &Path, content: &Content) -> std::io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut file = fs::File::create(path)?;
    file.write_all(&content.bytes)?;
    file.set_permissions(fs::Permissions::from_mode(content.permissions().into()))?;
    file.sync_all()
}
