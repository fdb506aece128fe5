//! `bridge`: joins screen 1 to a program on the host, in place of a shell.

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Result};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};

use daemon::attached::{self, Attached};

const TTY: &str = "/scheme/tem/1/tty";
const SIZE: &str = "/scheme/tem/1/size";

pub(crate) fn run() -> Result<u8> {
    let queue = EventQueue::new()?;
    let subscribe = |file: &File| queue.watch(file, 0, EventFlags::EVENT_READ);
    let host = File::open("/scheme/host/pty", O_RDWR | O_NONBLOCK)?;
    let host_size = File::open("/scheme/host/size", O_WRONLY)?;
    let restarts = attached::restarts()?;
    let mut screen = Attached::open(TTY, O_WRONLY)?;
    let mut keys = Attached::open(TTY, O_RDONLY | O_NONBLOCK)?;
    let mut size = Attached::open(SIZE, O_RDONLY)?;
    [&host, &restarts, keys.file(), size.file()].into_iter().try_for_each(subscribe)?;

    let mut told = alloc::vec::Vec::new();
    let mut buffer = [0; 4096];
    loop {
        // A read of 0 ends the last snapshot, and the next one is fresh.
        let mut read_size = || size.read(&mut buffer, subscribe).map(Option::unwrap_or_default);
        let length = read_size().and_then(|length| if length == 0 { read_size() } else { Ok(length) })?;
        if buffer[..length] != told {
            told = buffer[..length].to_vec();
            host_size.write_all(&told)?;
        }
        while let Some(count @ 1..) = keys.read(&mut buffer, subscribe)? {
            host.write_all(&buffer[..count])?;
        }
        match host.read(&mut buffer) {
            Ok(0) => screen.sync().and_then(|()| host.sync())?,
            Ok(count) => screen.write_all(&buffer[..count])?,
            Err(refusal) if refusal.would_block() => queue.wait(&mut Default::default()).map(drop)?,
            Err(refusal) => return Err(refusal),
        }
    }
}
