//! A system in a disk image, reached through RedoxFS without mounting it.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, bail};
use redoxfs::{BLOCK_SIZE, Disk, FileSystem, Node, Transaction, TreeData, TreePtr};
use syscall::{EIO, ENOENT, ENOKEY, ENOSPC, Error};

use crate::{Changes, Content, Root};

/// A raw disk image that holds a RedoxFS file system in its first 256 MiB.
pub struct Image(FileSystem<Blocks>);

impl Image {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().read(true).write(true).open(path).context("cannot open the image")?;
        match FileSystem::open(Blocks(file), None, None, false) {
            Ok(filesystem) => Ok(Self(filesystem)),
            Err(Error { errno: ENOKEY }) => {
                bail!("the image is encrypted: boot it and run viscons-setup there")
            }
            Err(_) => bail!(
                "this is not a raw disk image with a RedoxFS file system of version {}",
                redoxfs::VERSION
            ),
        }
    }
}

impl Root for Image {
    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>> {
        match self.0.tx(|tx| read(tx, path)) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(Error { errno: ENOENT }) => Ok(None),
            Err(error) => bail!("cannot read /{path} in the image: {}", error.text()),
        }
    }

    fn apply(&mut self, changes: &Changes) -> Result<()> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        // RedoxFS copies on write, so one transaction takes effect whole or not at all.
        let all = |tx: &mut Transaction<Blocks>| {
            changes.iter().try_for_each(|(path, content)| change(tx, path, content.as_ref(), now))
        };
        self.0.tx(all).map_err(|error| match error.errno {
            ENOSPC => anyhow!("the image's file system is full: enlarge it with redoxfs-resize"),
            _ => anyhow!("cannot write to the image: {}", error.text()),
        })
    }
}

fn read(tx: &mut Transaction<Blocks>, path: &str) -> syscall::Result<Vec<u8>> {
    let root: TreeData<Node> = tx.read_tree(TreePtr::root())?;
    let node = path.split('/').try_fold(root, |folder, name| tx.find_node(folder.ptr(), name))?;
    let mut bytes = vec![0; node.data().size() as usize];
    let count = tx.read_node_inner(&node, 0, &mut bytes)?;
    bytes.truncate(count);
    Ok(bytes)
}

fn change(
    tx: &mut Transaction<Blocks>,
    path: &str,
    content: Option<&Content>,
    now: u64,
) -> syscall::Result<()> {
    let mut names = path.split('/');
    let file = names.next_back().unwrap_or(path);
    let mut folder = TreePtr::root();
    for name in names {
        let node = match tx.find_node(folder, name) {
            Err(Error { errno: ENOENT }) => tx.create_node(folder, name, Node::MODE_DIR | 0o755, now, 0),
            found => found,
        };
        folder = node?.ptr();
    }
    match tx.remove_node(folder, file, Node::MODE_FILE) {
        Ok(_) | Err(Error { errno: ENOENT }) => {}
        Err(error) => return Err(error),
    }
    if let Some(content) = content {
        let node = tx.create_node(folder, file, Node::MODE_FILE | content.permissions(), now, 0)?;
        tx.write_node(node.ptr(), 0, &content.bytes, now, 0)?;
    }
    Ok(())
}

struct Blocks(File);

// The trait marks these methods unsafe only to steer callers towards the file system; they have no precondition.
#[allow(unsafe_code)]
impl Disk for Blocks {
    unsafe fn read_at(&mut self, block: u64, buffer: &mut [u8]) -> syscall::Result<usize> {
        self.0.read_exact_at(buffer, block * BLOCK_SIZE).map(|()| buffer.len()).or(Err(Error::new(EIO)))
    }

    unsafe fn write_at(&mut self, block: u64, buffer: &[u8]) -> syscall::Result<usize> {
        self.0.write_all_at(buffer, block * BLOCK_SIZE).map(|()| buffer.len()).or(Err(Error::new(EIO)))
    }

    fn size(&mut self) -> syscall::Result<u64> {
        self.0.metadata().map(|metadata| metadata.len()).or(Err(Error::new(EIO)))
    }
}
