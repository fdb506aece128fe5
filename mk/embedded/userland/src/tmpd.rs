//! `tmpd`: `/scheme/tmp`, one folder of files in memory, for dumps and for what a script keeps between lines.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{Context, Entry, Invocation, Node, Open, Refusal, Result, Service};

const MAX_FILES: usize = 256;
const MAX_MEBIBYTES: usize = 64;

pub(crate) fn run(invocation: &Invocation) -> Result<u8> {
    let mut server = crate::unsupervised_server(invocation)?;
    server.publish("tmp")?;
    server.confine()?;
    server.run(&mut Folder::default()).map(|()| 0)
}

/// Files are emptied but never removed, so a handle can name one by its index.
#[derive(Default)]
struct Folder(Vec<Stored>);

struct Stored {
    name: String,
    owner: u32,
    bytes: Vec<u8>,
}

/// Writes always go to the end.
struct OpenFile {
    index: usize,
    bytes_read: usize,
}

impl Folder {
    fn create(&mut self, request: &Open<'_>) -> Result<usize> {
        if !request.write || request.path.contains('/') {
            return Err(Refusal::NOT_FOUND);
        }
        if self.0.len() == MAX_FILES {
            return Err(Refusal::bare(syscall::ENOSPC));
        }
        self.0.push(Stored { name: request.path.into(), owner: request.uid, bytes: Vec::new() });
        Ok(self.0.len() - 1)
    }
}

impl Service for Folder {
    type Handle = OpenFile;

    fn open(&mut self, _: &mut Context, request: &Open<'_>) -> Result<Node<OpenFile>> {
        if request.path.is_empty() {
            return Ok(Node::Directory(self.0.iter().map(|file| Entry::file(&file.name)).collect()));
        }
        let found = self.0.iter().position(|file| file.name == request.path);
        let index = found.map_or_else(|| self.create(request), Ok)?;
        let file = &mut self.0[index];
        if ![0, file.owner].contains(&request.uid) {
            return Err(Refusal::DENIED);
        }
        if request.write && request.truncate {
            file.bytes = Vec::new();
        }
        Ok(Node::Stream(OpenFile { index, bytes_read: 0 }))
    }

    fn read(&mut self, _: &mut Context, handle: &mut OpenFile, buffer: &mut [u8]) -> Result<usize> {
        let rest = self.0[handle.index].bytes.get(handle.bytes_read..).unwrap_or_default();
        let count = rest.len().min(buffer.len());
        buffer[..count].copy_from_slice(&rest[..count]);
        handle.bytes_read += count;
        Ok(count)
    }

    fn write(&mut self, _: &mut Context, handle: &mut OpenFile, bytes: &[u8]) -> Result<usize> {
        if self.0.iter().map(|file| file.bytes.len()).sum::<usize>() + bytes.len() > MAX_MEBIBYTES << 20 {
            return Err(Refusal::new(syscall::ENOSPC, format!("/tmp holds at most {MAX_MEBIBYTES} MiB")));
        }
        let stored = &mut self.0[handle.index].bytes;
        stored.try_reserve(bytes.len())?;
        stored.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn stat(&self, handle: &OpenFile, stat: &mut syscall::Stat) {
        let file = &self.0[handle.index];
        (stat.st_mode, stat.st_uid) = (syscall::MODE_FILE | 0o600, file.owner);
        stat.st_size = file.bytes.len() as u64;
    }
}
