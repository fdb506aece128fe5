//! `log`: copies the system's log to the log screen.
//!
//! logd hears nothing from the kernel after its start, but copies its own lines into the kernel's log. So that one has
//! everything, in order. It can only be read whole and has no event: a line from logd is the sign to look, and the
//! kernel's own messages are found by looking every second.

use alloc::vec::Vec;
use core::time::Duration;

use daemon::attached::Attached;
use daemon::file::{self, EventQueue};
use daemon::protocol::Timer;
use daemon::{EventFlags, File, Invocation, Result};
use syscall::O_WRONLY;

use crate::keeper::{self, Keeper};

const KERNEL_LOG: &str = "/scheme/sys/log";
const MAX_LOG_BYTES: usize = 16 << 20;
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
/// So much of the end of the log is kept, to find the place again once the kernel drops its oldest text.
const BOOKMARK_BYTES: usize = 4096;

const LINES: usize = 0;
const TIMER: usize = 1;
const KEEPER: usize = 2;

const ESCAPE: u8 = 0x1b;
const LONGEST_COLOR: usize = 32;

pub(crate) fn run(invocation: &Invocation) -> Result<()> {
    let mut screen = Attached::open("/scheme/tem/log", O_WRONLY)?;
    let queue = EventQueue::new()?;
    let (mut timer, keeper) = (Timer::new(&queue, TIMER)?, Keeper::watch(invocation, &queue, KEEPER)?);
    let (lines, sink) = file::pipe()?;
    lines.set_nonblocking()?;
    queue.watch(&lines, LINES, EventFlags::EVENT_READ)?;
    File::open("/scheme/log/add_sink", O_WRONLY)?.send(sink, 0)?;

    let (mut bookmark, mut filter) = (Bookmark::default(), ColorFilter::default());
    if keeper::is_restart(invocation) {
        bookmark.advance(&file::get(KERNEL_LOG, MAX_LOG_BYTES)?);
    }
    loop {
        screen.write_all(&filter.pass(bookmark.advance(&file::get(KERNEL_LOG, MAX_LOG_BYTES)?)))?;
        let looked = daemon::now();
        let mut due = looked + LONGEST_PAUSE;
        while daemon::now() < due {
            timer.fire_by(due)?;
            for event in queue.wait(&mut Default::default())? {
                match event.token {
                    LINES => {
                        while let Ok(1..) = lines.read(&mut [0; 4096]) {}
                        due = looked + SHORTEST_PAUSE;
                    }
                    TIMER => timer.fired(),
                    _ => keeper.check()?,
                }
            }
        }
    }
}

/// How far the log has been shown.
#[derive(Default)]
struct Bookmark {
    length: usize,
    last_text: Vec<u8>,
}

impl Bookmark {
    /// Returns what is new in a later state of the log, and moves past it.
    fn advance<'a>(&mut self, log: &'a [u8]) -> &'a [u8] {
        // Old text only ever moves towards the start. If it has gone altogether, all is new.
        let mut ends = (0..=self.length.min(log.len())).rev();
        let seen = ends.find(|&end| log[..end].ends_with(&self.last_text)).unwrap_or(0);
        *self = Self { length: log.len(), last_text: log[log.len().saturating_sub(BOOKMARK_BYTES)..].into() };
        &log[seen..]
    }
}

/// Takes out the colours that Redox's drivers log in. The log screen obeys no sequence, and would spell them out.
#[derive(Default)]
struct ColorFilter {
    /// What may yet turn out to be a colour.
    held: Vec<u8>,
}

impl ColorFilter {
    fn pass(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (self.held.len(), byte) {
                (1, b'[') | (2..LONGEST_COLOR, b'0'..=b'9' | b';') => self.held.push(byte),
                (2.., b'm') => self.held.clear(),
                _ => {
                    text.append(&mut self.held);
                    if byte == ESCAPE { &mut self.held } else { &mut text }.push(byte);
                }
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_colours_go_however_the_text_is_cut() {
        let logged = b"\x1b[1m\x1b[38;5;12mINFO\x1b[m [1m \x1b\x1b[2J\x1bm\n";
        for size in 1..logged.len() {
            let mut filter = ColorFilter::default();
            let text: Vec<u8> = logged.chunks(size).flat_map(|piece| filter.pass(piece)).collect();
            assert_eq!(text, b"INFO [1m \x1b\x1b[2J\x1bm\n");
        }
    }

    #[test]
    fn each_byte_is_shown_once_while_the_log_grows_and_then_loses_its_start() {
        const RING_BYTES: usize = 5 * BOOKMARK_BYTES;
        let (mut bookmark, mut logged, mut shown) = (Bookmark::default(), Vec::new(), Vec::<u8>::new());
        for round in 0..300 {
            (0..round % 40)
                .for_each(|line| logged.extend(alloc::format!("round {round} line {line}\n").bytes()));
            shown.extend(bookmark.advance(&logged[logged.len().saturating_sub(RING_BYTES)..]));
        }
        assert!(logged.len() > 2 * RING_BYTES && shown == logged);
        assert_eq!(bookmark.advance(b"nothing of the old text"), b"nothing of the old text");
    }
}
