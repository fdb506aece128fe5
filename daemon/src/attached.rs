//! Files of a daemon that may be restarted at any moment.

use alloc::string::String;
use core::time::Duration;

use crate::{File, Result};

/// How many failures in a row one operation outlasts.
const ATTEMPTS: usize = 64;
/// How often a daemon that the supervisor holds back is looked for.
const RETRY: Duration = Duration::from_millis(250);

/// A file that is opened again whenever it fails.
pub struct Attached {
    path: String,
    flags: usize,
    file: File,
}

impl Attached {
    /// Opens a path, and waits meanwhile for as long as nobody serves its scheme.
    pub fn open(path: &str, flags: usize) -> Result<Self> {
        let file = open_when_served(path, flags)?;
        Ok(Self { path: path.into(), flags, file })
    }

    /// The descriptor of the moment.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Does `operation`. A new descriptor is first given to `subscribe`.
    fn attempt<T>(
        &mut self,
        subscribe: impl Fn(&File) -> Result<()>,
        mut operation: impl FnMut(&File) -> Result<T>,
    ) -> Result<T> {
        for _ in 1..ATTEMPTS {
            match operation(&self.file) {
                Err(refusal) if !refusal.would_block() => {}
                outcome => return outcome,
            }
            match open_when_served(&self.path, self.flags).and_then(|file| subscribe(&file).map(|()| file)) {
                Ok(file) => self.file = file,
                Err(refusal) if refusal.errno() == syscall::ENOENT => return Err(refusal),
                Err(_) => {}
            }
        }
        operation(&self.file).map_err(|refusal| refusal.about(&self.path))
    }

    /// One read; `None` if it would block.
    pub fn read(
        &mut self,
        buffer: &mut [u8],
        subscribe: impl Fn(&File) -> Result<()>,
    ) -> Result<Option<usize>> {
        match self.attempt(subscribe, |file| file.read(buffer)) {
            Err(refusal) if refusal.would_block() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Writes everything. A write that was not acknowledged is made again.
    pub fn write_all(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            bytes = &bytes[self.attempt(|_| Ok(()), |file| file.write(bytes))?..];
        }
        Ok(())
    }

    /// Returns once what was written has taken effect.
    pub fn sync(&mut self) -> Result<()> {
        self.attempt(|_| Ok(()), File::sync)
    }
}

fn open_when_served(path: &str, flags: usize) -> Result<File> {
    loop {
        match File::open(path, flags) {
            Err(refusal) if refusal.errno() == syscall::ENODEV => crate::sleep(RETRY)?,
            opened => return opened.map_err(|refusal| refusal.about(path)),
        }
    }
}

/// A file that has an event whenever a daemon has been started again. A dead daemon posts none, so an
/// idle reader learns of it only here.
pub fn restarts() -> Result<File> {
    File::open("/scheme/viscond/status", syscall::O_RDONLY)
}
