//! `bridge`: joins screen 1 to a program on the host, in place of a shell.

use daemon::file::EventQueue;
use daemon::{EventFlags, File, Result};
use syscall::{O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY};
use viscons_session::Screen;

use daemon::attached::{self, Attached};

const TTY: &str = "/scheme/tem/1/tty";
const SIZE: &str = "/scheme/tem/1/size";
const NEWS: usize = 1;

pub(crate) fn run() -> Result<u8> {
    let queue = EventQueue::new()?;
    let subscribe = |file: &File| queue.watch(file, 0, EventFlags::EVENT_READ);
    let watch_news = |file: &File| queue.watch(file, NEWS, EventFlags::EVENT_READ);
    let host = File::open("/scheme/host/pty", O_RDWR | O_NONBLOCK)?;
    let host_size = File::open("/scheme/host/size", O_WRONLY)?;
    let restarts = attached::restarts()?;
    let mut screen = Attached::open(TTY, O_WRONLY)?;
    let mut keys = Attached::open(TTY, O_RDONLY | O_NONBLOCK)?;
    let mut size = Attached::open(SIZE, O_RDONLY)?;
    [&host, keys.file()].into_iter().try_for_each(subscribe)?;
    [&restarts, size.file()].into_iter().try_for_each(watch_news)?;

    let (mut told, mut has_news) = (alloc::string::String::new(), true);
    let mut buffer = [0; 4096];
    loop {
        if core::mem::take(&mut has_news) {
            // The read renews the subscription after a restart of tem.
            size.read(&mut buffer, watch_news)?;
            if let Ok(report) = Screen(1).report()
                && report != told
            {
                host_size.write_all(report.as_bytes())?;
                told = report;
            }
        }
        while let Some(count @ 1..) = keys.read(&mut buffer, subscribe)? {
            host.write_all(&buffer[..count])?;
        }
        match host.read(&mut buffer) {
            Ok(0) => screen.sync().and_then(|()| host.sync())?,
            Ok(count) => screen.write_all(&buffer[..count])?,
            Err(refusal) if refusal.would_block() => {
                has_news = queue.wait(&mut Default::default())?.iter().any(|event| event.token == NEWS);
            }
            Err(refusal) => return Err(refusal),
        }
    }
}
