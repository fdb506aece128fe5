//! The real system's files, on Redox and on the embedded system alike.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{File, Invocation, Refusal, file};
use syscall::{EISDIR, ENODEV, ENOENT, ENOTDIR, O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY};

use crate::console::screen_file;
use crate::system::{Failure, Stream, System};

pub(crate) struct Native {
    /// The screen that this session's pty is relayed to.
    session_screen: Option<u32>,
    watched: Option<File>,
}

impl Native {
    pub(crate) fn new(invocation: &Invocation) -> Self {
        Self { session_screen: invocation.var("VISCONS_SCREEN").and_then(|n| n.parse().ok()), watched: None }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        let reason = match refusal == Refusal::DENIED {
            true => format!("{refusal}; users may work their own screen, and the rest is root's"),
            false => refusal.to_string(),
        };
        Self { not_found: [ENOENT, ENODEV, ENOTDIR, EISDIR].contains(&refusal.errno()), reason }
    }
}

fn standard(stream: Stream) -> core::mem::ManuallyDrop<File> {
    match stream {
        Stream::Input => File::stdin(),
        Stream::Output => File::stdout(),
        Stream::Errors => File::stderr(),
    }
}

impl System for Native {
    fn read(&mut self, path: &str, limit: usize) -> Result<Vec<u8>, Failure> {
        Ok(file::get(path, limit)?)
    }

    fn list(&mut self, path: &str) -> Result<Vec<String>, Failure> {
        Ok(file::list(path)?.into_iter().map(|entry| entry.name).collect())
    }

    fn set(&mut self, path: &str, value: &[u8]) -> Result<(), Failure> {
        Ok(file::set(path, value)?)
    }

    fn store(&mut self, path: &str, content: &[u8]) -> Result<(), Failure> {
        let file = File::open(path, O_WRONLY | O_CREAT | O_TRUNC)?;
        Ok(file.write_all(content).and_then(|()| file.sync()).map_err(|refusal| file.explain(refusal))?)
    }

    fn wait(&mut self, path: &str) -> Result<(), Failure> {
        let file = match self.watched.take() {
            Some(file) => file,
            None => File::open(path, O_RDONLY)?,
        };
        file.read(&mut [0; 64]).map_err(|refusal| file.explain(refusal))?;
        self.watched = Some(file);
        Ok(())
    }

    fn path_of(&mut self, stream: Stream) -> Option<String> {
        let path = standard(stream).path().ok()?;
        let is_pty = path.starts_with("/scheme/pty") || path.starts_with("pty:");
        Some(self.session_screen.filter(|_| is_pty).map_or(path, |screen| screen_file(screen, "tty")))
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Failure> {
        Ok(standard(stream).write_all(bytes)?)
    }
}
