//! Files of a daemon that may be restarted at any moment.

use alloc::string::String;
use core::time::Duration;

use crate::{File, Result};

/// The `call` by which a writer learns how much of its output a stream has taken, also from an earlier
/// server. Word 1 names the writer, and word 2 is the count to go on from if the stream does not know that
/// name. From then on the handle's bytes are counted, and the count is kept together with them.
pub const TALLY_CALL: u64 = u64::from_le_bytes(*b"tally\0\0\0");

/// How many failures in a row one operation outlasts.
const ATTEMPTS: usize = 64;
/// How often a daemon that the supervisor holds back is looked for.
const RETRY: Duration = Duration::from_millis(250);

/// A file that is opened again whenever it fails.
pub struct Attached {
    path: String,
    flags: usize,
    file: File,
    tally: Tally,
}

/// The bytes written so far, on which the writer and the server may differ after a restart.
#[derive(Default)]
struct Tally {
    /// This writer's name; 0 before its first write.
    name: u64,
    /// What the caller has been told was written.
    answered: u64,
    /// What the server has taken; `None` until the descriptor of the moment has been asked.
    taken: Option<u64>,
}

impl Tally {
    fn write(&mut self, file: &File, bytes: &[u8]) -> Result<usize> {
        let taken = match self.taken {
            Some(taken) => taken,
            None => self.ask(file)?,
        };
        let count = match taken.saturating_sub(self.answered) {
            0 => file.write(bytes)?,
            unanswered => unanswered.min(bytes.len() as u64) as usize,
        };
        self.answered += count as u64;
        Ok(count)
    }

    #[cold]
    fn ask(&mut self, file: &File) -> Result<u64> {
        if self.name == 0 {
            let pid = libredox::call::getpid()? as u64;
            self.name = (crate::now().as_nanos() as u64) << 16 ^ pid | 1 << 63;
        }
        let taken = match file.call_with(&[], &[TALLY_CALL, self.name, self.answered]) {
            Ok(taken) => taken as u64,
            Err(refusal) if refusal.is_server_gone() => return Err(refusal),
            // This stream keeps no count.
            Err(_) => self.answered,
        };
        // A server that has lost output counts on from less.
        self.answered = self.answered.min(taken);
        Ok(*self.taken.insert(taken))
    }
}

impl Attached {
    /// Opens a path, and waits meanwhile for as long as nobody serves its scheme.
    pub fn open(path: &str, flags: usize) -> Result<Self> {
        let file = open_when_served(path, flags)?;
        Ok(Self { path: path.into(), flags, file, tally: Tally::default() })
    }

    /// The descriptor of the moment.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Does `operation`. A new descriptor is first given to `subscribe`.
    fn attempt<T>(
        &mut self,
        subscribe: impl Fn(&File) -> Result<()>,
        mut operation: impl FnMut(&File, &mut Tally) -> Result<T>,
    ) -> Result<T> {
        for _ in 1..ATTEMPTS {
            match operation(&self.file, &mut self.tally) {
                Err(refusal) if !refusal.would_block() => {}
                outcome => return outcome,
            }
            match open_when_served(&self.path, self.flags).and_then(|file| subscribe(&file).map(|()| file)) {
                Ok(file) => {
                    self.file = file;
                    self.tally.taken = None;
                }
                Err(refusal) if refusal.errno() == syscall::ENOENT => return Err(refusal),
                Err(_) => {}
            }
        }
        operation(&self.file, &mut self.tally).map_err(|refusal| refusal.about(&self.path))
    }

    /// One read; `None` if it would block.
    pub fn read(
        &mut self,
        buffer: &mut [u8],
        subscribe: impl Fn(&File) -> Result<()>,
    ) -> Result<Option<usize>> {
        match self.attempt(subscribe, |file, _| file.read(buffer)) {
            Err(refusal) if refusal.would_block() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// One write, which may take less than all. What a dead server had not taken goes to its successor; if the
    /// stream knows no [`TALLY_CALL`], all that was not answered does. After `EAGAIN`, offer the same bytes again.
    pub fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.attempt(|_| Ok(()), |file, tally| tally.write(file, bytes))
    }

    /// Writes everything, as [`write`](Self::write) does.
    pub fn write_all(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            bytes = &bytes[self.write(bytes)?..];
        }
        Ok(())
    }

    /// Returns once what was written has taken effect.
    pub fn sync(&mut self) -> Result<()> {
        self.attempt(|_| Ok(()), |file, _| file.sync())
    }
}

fn open_when_served(path: &str, flags: usize) -> Result<File> {
    loop {
        match File::open(path, flags) {
            Err(refusal) if refusal.is_server_gone() => crate::sleep(RETRY)?,
            opened => return opened.map_err(|refusal| refusal.about(path)),
        }
    }
}

/// A file that has an event whenever a daemon has been started again. A dead daemon posts none, so an
/// idle reader learns of it only here. It is to be watched, not read. Root's outlasts the supervisor.
pub fn restarts() -> Result<File> {
    File::open("/scheme/viscond/restarts", syscall::O_RDONLY)
        .or_else(|_| File::open("/scheme/viscond/status", syscall::O_RDONLY))
}
