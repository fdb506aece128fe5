//! Events of tem's files, through its restarts.

use alloc::vec::Vec;

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Result, attached};
use syscall::O_RDONLY;

/// Posts one token whenever one of some files has changed, or a daemon has been started again.
pub(crate) struct News {
    token: usize,
    _restarts: File,
    files: Vec<File>,
}

impl News {
    pub(crate) fn new(queue: &EventQueue, token: usize) -> Result<Self> {
        let restarts = attached::restarts()?;
        queue.watch(&restarts, token, EventFlags::EVENT_READ)?;
        Ok(Self { token, _restarts: restarts, files: Vec::new() })
    }

    /// Follows these files from now on. It is called before each look at them: a dead tem's handles stay silent.
    pub(crate) fn follow(&mut self, queue: &EventQueue, paths: &[&str]) -> Result<()> {
        let subscribe = |path: &&str| {
            let file = File::open(path, O_RDONLY).map_err(|refusal| refusal.about(path))?;
            queue.watch(&file, self.token, EventFlags::EVENT_READ).map(|()| file)
        };
        self.files = paths.iter().map(subscribe).collect::<Result<_>>()?;
        Ok(())
    }
}
