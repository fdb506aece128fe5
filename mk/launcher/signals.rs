//! Signals, turned into something that `poll` can wait for.

use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGCHLD, SIGINT, SIGTERM};

/// Notes requests to stop, and the end of a child.
pub(crate) struct Signals {
    /// Readable after any of those.
    pub(crate) wake: UnixStream,
    stop: Arc<AtomicUsize>,
}

impl Signals {
    pub(crate) fn catch() -> io::Result<Self> {
        let (wake, waker) = UnixStream::pair()?;
        wake.set_nonblocking(true)?;
        let stop = Arc::new(AtomicUsize::new(0));
        let asked = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // A second request ends the launcher at once, wherever it may be blocked.
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&asked))?;
            signal_hook::flag::register(signal, Arc::clone(&asked))?;
            signal_hook::flag::register_usize(signal, Arc::clone(&stop), signal as usize)?;
        }
        for signal in [SIGINT, SIGTERM, SIGCHLD] {
            signal_hook::low_level::pipe::register(signal, waker.try_clone()?)?;
        }
        Ok(Self { wake, stop })
    }

    /// The signal that has asked the launcher to stop since the last call, if any.
    pub(crate) fn take_stop(&mut self) -> Option<u8> {
        while self.wake.read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        Some(self.stop.swap(0, Ordering::SeqCst) as u8).filter(|&signal| signal != 0)
    }
}
