//! Carries keys from a screen to a pseudo-terminal, and output back.
//!
//! A request to another process costs far more on Redox than the bytes in it. tem posts an event for each arrival of
//! keys, and ptyd after each read that leaves output behind, so neither is read again just to learn that it is empty.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use daemon::attached::Attached;
use daemon::file::EventQueue;
use daemon::{EventFlags, File, Result};
use mk_runtime::pty::{self, Pty};
use syscall::{O_NONBLOCK, O_RDONLY, O_WRONLY};

use super::{KEYS, OUTPUT};

/// tem takes at least this much of a write, and ptyd is given no more at once.
const PIECE_BYTES: usize = 4096;
/// Redox lends a buffer to the server page by page, so a key or its echo is read into a small one.
const SMALL_READ_BYTES: usize = 256;
/// The most output, and the most of ptyd's packets, between two looks at the keys. Each read and write may cause an
/// event, and one wait takes 32, so a backlog of events cannot grow in front of a key's.
const ROUND_BYTES: usize = 4 * PIECE_BYTES;
const ROUND_PACKETS: usize = 16;
/// Keys that no program reads are dropped beyond this, as by any terminal.
const MAX_TYPED_BYTES: usize = 1 << 20;
/// Long enough for a flood to fill ptyd's queue, and too short to notice.
const FILL_TIME: Duration = Duration::from_millis(50);
/// In the first byte of a packet: the program has called `fsync`.
const SYNC_FLAG: u8 = 1;

pub(super) struct Relay<'a> {
    queue: &'a EventQueue,
    pty: &'a Pty,
    keys: Attached,
    screen: Attached,
    buffer: Vec<u8>,
    /// Keys for which the pty has had no room.
    typed: Vec<u8>,
    /// Output that the screen has yet to take, which Scroll Lock holds up.
    unshown: Vec<u8>,
    /// Output was left in the pty meanwhile, and will have no further event.
    has_unread: bool,
    owes_sync: bool,
    /// There has been output since the last keys, so more is likely to be queued.
    is_streaming: bool,
}

impl<'a> Relay<'a> {
    pub(super) fn new(queue: &'a EventQueue, pty: &'a Pty, tty: &str) -> Result<Self> {
        let keys = Attached::open(tty, O_RDONLY | O_NONBLOCK)?;
        queue.watch(keys.file(), KEYS, EventFlags::EVENT_READ)?;
        queue.watch(pty.master(), OUTPUT, EventFlags::EVENT_READ)?;
        Ok(Self {
            queue,
            pty,
            keys,
            screen: Attached::open(tty, O_WRONLY | O_NONBLOCK)?,
            buffer: vec![0; ROUND_BYTES],
            typed: Vec::new(),
            unshown: Vec::new(),
            has_unread: false,
            owes_sync: false,
            is_streaming: false,
        })
    }

    /// Whether something waits for room, and has to be tried again without an event.
    pub(super) fn is_held_up(&self) -> bool {
        !self.typed.is_empty() || !self.unshown.is_empty() || self.has_unread
    }

    /// Whether the next output is more than the answer to a key.
    pub(super) fn is_streaming(&self) -> bool {
        self.is_streaming
    }

    pub(super) fn pass_keys(&mut self) -> Result<()> {
        let subscribe = |file: &File| self.queue.watch(file, KEYS, EventFlags::EVENT_READ);
        let mut room = SMALL_READ_BYTES;
        while let Some(count) = self.keys.read(&mut self.buffer[..room], subscribe)? {
            let mut keys = &self.buffer[..count];
            // ptyd sends the signal, but leaves the queues as they are, and takes no key while its own is full.
            if keys.iter().any(|key| key.is_ascii_control() && !b"\t\n\r\x1b\x7f".contains(key))
                && let Some(index) = self.pty.find_interrupt(keys)?
            {
                interrupt(self.pty.master(), keys[index], self.is_streaming)?;
                self.typed.clear();
                self.unshown.clear();
                keys = &keys[index + 1..];
            }
            self.typed.extend(&keys[..keys.len().min(MAX_TYPED_BYTES.saturating_sub(self.typed.len()))]);
            self.is_streaming = false;
            if count < mem::replace(&mut room, ROUND_BYTES) {
                break;
            }
        }
        self.type_in(&[])
    }

    /// Gives the programs `bytes`, after the keys that wait, as far as there is room.
    pub(super) fn type_in(&mut self, bytes: &[u8]) -> Result<()> {
        self.typed.extend(bytes);
        write_what_fits(&mut self.typed, |keys| self.pty.master().write(&keys[..keys.len().min(PIECE_BYTES)]))
    }

    /// Reads one round of output, unless the last is still held up, and returns what is new.
    pub(super) fn fetch_output(&mut self) -> Result<&[u8]> {
        self.has_unread = !self.unshown.is_empty();
        if self.has_unread {
            return Ok(&[]);
        }
        let is_streaming = mem::replace(&mut self.is_streaming, true);
        let (packets, room) = if is_streaming { (ROUND_PACKETS, ROUND_BYTES) } else { (1, SMALL_READ_BYTES) };
        for _ in 0..packets {
            let packet = match self.pty.master().read(&mut self.buffer[..room]) {
                Err(refusal) if refusal.would_block() => return Ok(&self.unshown),
                count => &self.buffer[..count?],
            };
            let Some((flags, text)) = packet.split_first() else { return Ok(&self.unshown) };
            self.owes_sync |= flags & SYNC_FLAG != 0;
            self.unshown.extend(text);
            if self.unshown.len() >= ROUND_BYTES - 1 {
                break;
            }
        }
        Ok(&self.unshown)
    }

    pub(super) fn show_output(&mut self) -> Result<()> {
        write_what_fits(&mut self.unshown, |text| self.screen.write(text))?;
        if self.unshown.is_empty() && mem::take(&mut self.owes_sync) {
            // ptyd has answered the program long ago, so nobody waits to hear of a failure.
            let _ = self.screen.sync();
        }
        Ok(())
    }
}

/// Types a key that sends a signal, and then discards what is queued.
///
/// Redox delivers a signal only when it preempts the process or cuts a request short, and a flood's writer is never
/// preempted. So the writer must be waiting for room when the signal comes, and the queue is left to fill up first.
fn interrupt(master: &File, key: u8, is_streaming: bool) -> Result<()> {
    if is_streaming {
        daemon::sleep(FILL_TIME)?;
    }
    let is_taken = master.write(&[key]).is_ok();
    pty::discard_queues(master)?;
    if is_taken { Ok(()) } else { interrupt_again(master, key) }
}

/// The input queue was full, and has been emptied together with the output's.
fn interrupt_again(master: &File, key: u8) -> Result<()> {
    daemon::sleep(FILL_TIME)?;
    master.write_all(&[key])?;
    pty::discard_queues(master)
}

/// Removes from `bytes` what `write` takes before it would block.
fn write_what_fits(bytes: &mut Vec<u8>, mut write: impl FnMut(&[u8]) -> Result<usize>) -> Result<()> {
    let mut taken = 0;
    while taken < bytes.len() {
        match write(&bytes[taken..]) {
            Ok(0) => break,
            Err(refusal) if refusal.would_block() => break,
            count => taken += count?,
        }
    }
    bytes.drain(..taken);
    Ok(())
}
