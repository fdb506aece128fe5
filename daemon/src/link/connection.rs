//! The daemon's half of the link.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::panic::RefUnwindSafe;
use core::sync::atomic::{AtomicU64, Ordering};

use syscall::{EventFlags, O_NONBLOCK, O_RDWR};
use zerocopy::FromBytes;

use super::copies::Copies;
use super::{ALIVE, Notice, PUBLISH, Pulse, QUEUE, REFUSE, SOCKET, handled_events};
use crate::file::EventQueue;
use crate::{File, Pages, Refusal, Result};

#[derive(Debug)]
pub(crate) struct Link {
    file: File,
    pulse: Pages,
    /// The pipe that brings the link to the next supervisor.
    relink: Option<File>,
    is_pinged: Cell<bool>,
    copies: RefCell<Copies>,
    /// The schemes that could not be opened, perhaps only for want of a supervisor.
    missed_peers: RefCell<BTreeSet<String>>,
}

/// The cells hold nothing that a panic could leave half changed.
impl RefUnwindSafe for Link {}

/// Shows a request as under way until it is dropped.
pub(crate) struct Guard<'a>(&'a AtomicU64);

impl Drop for Guard<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.store(0, Ordering::Release);
    }
}

impl Link {
    /// Connects, and has `queue` report notices and new supervisors with `token`.
    ///
    /// The supervisor gets the socket too: Redox leaves the callers of a dead server blocked until
    /// somebody answers them.
    pub(crate) fn connect(
        path: &str,
        socket: File,
        relink: Option<File>,
        queue: &EventQueue,
        token: usize,
    ) -> Result<Self> {
        let file = File::open(path, O_RDWR | O_NONBLOCK)?;
        file.send(socket, SOCKET)?;
        file.send(queue.file().dup("")?, QUEUE)?;
        queue.watch(&file, token, EventFlags::EVENT_READ)?;
        if let Some(relink) = &relink {
            relink.set_nonblocking()?;
            queue.watch(relink, token, EventFlags::EVENT_READ)?;
        }
        Ok(Self {
            pulse: Pages::map(&file, 0, Pages::SIZE)?,
            file,
            relink,
            is_pinged: Cell::new(false),
            copies: RefCell::default(),
            missed_peers: RefCell::default(),
        })
    }

    /// Changes over to a new supervisor, if there is one. Returns the schemes that are worth another try then.
    pub(crate) fn follow_supervisor(&mut self, queue: &EventQueue, token: usize) -> BTreeSet<String> {
        let Some(file) = self.newest_link() else { return BTreeSet::new() };
        self.file = file;
        let changed_over = Pages::map(&self.file, 0, Pages::SIZE).and_then(|pulse| {
            self.pulse = pulse;
            queue.watch(&self.file, token, EventFlags::EVENT_READ)?;
            self.copies.get_mut().store_all(&self.file)
        });
        // If this one has died as well, the next gets everything.
        if let Err(refusal) = changed_over
            && !refusal.is_server_gone()
        {
            crate::log!("the new supervisor lacks some of what was stored: {refusal}");
        }
        self.missed_peers.take()
    }

    fn newest_link(&self) -> Option<File> {
        let pipe = self.relink.as_ref()?;
        let mut newest = None;
        while pipe.read(&mut [0]) == Ok(1) {
            newest = pipe.receive().ok();
        }
        newest
    }

    pub(crate) fn publish(&self, scheme: &str) -> Result<()> {
        self.file.call(&mut Vec::from(scheme), &[PUBLISH]).map(drop)
    }

    /// The next notice and its text, if there is one. Pings are kept for the end of the round.
    pub(crate) fn notice<'a>(&self, buffer: &'a mut [u8]) -> Option<(Notice, &'a str)> {
        loop {
            let length = self.file.read(buffer).ok()?;
            let (notice, _) = Notice::read_from_prefix(&buffer[..length]).ok()?;
            if notice.ticket != Notice::PING {
                return Some((notice, str::from_utf8(&buffer[size_of::<Notice>()..length]).ok()?));
            }
            self.is_pinged.set(true);
        }
    }

    /// Shows that every request taken so far is answered or rightly held.
    #[inline]
    pub(crate) fn end_round(&self, events: u64) {
        handled_events(&self.pulse).store(events, Ordering::Release);
        if self.is_pinged.take() {
            // It fails only if the supervisor has died, whose successor asks again.
            let _ = self.file.call_with(&[], &[ALIVE]);
        }
    }

    pub(crate) fn answer(&self, ticket: u64, opened: Result<File>) -> Result<()> {
        let answered = match opened {
            Ok(file) => self.file.send(file, ticket),
            Err(refusal) => self.file.call_with(&[], &[REFUSE, ticket, refusal.errno() as u64]).map(drop),
        };
        // An open dies with the supervisor that held it.
        answered.or_else(|refusal| if refusal.is_server_gone() { Ok(()) } else { Err(refusal) })
    }

    pub(crate) fn open_peer(&self, path: &str, flags: usize) -> Result<File> {
        let path = path.strip_prefix("/scheme/").ok_or(Refusal::bare(syscall::ENODEV))?;
        let scheme = path.split('/').next().unwrap_or_default();
        let _guard = self.guard(scheme);
        let opened = self.file.open_at(&format!("peer/{path}"), flags);
        let mut missed = self.missed_peers.borrow_mut();
        match &opened {
            Err(refusal) if refusal.is_server_gone() => missed.insert(scheme.into()),
            _ => missed.remove(scheme),
        };
        opened
    }

    pub(crate) fn open_lasting(&self, path: &str, flags: usize) -> Result<File> {
        self.file.open_at(&format!("lasting/{}", path.trim_start_matches("/scheme/")), flags)
    }

    #[inline]
    pub(crate) fn guard(&self, scheme: &str) -> Guard<'_> {
        let callee = Pulse::new(&self.pulse).callee;
        callee.store(Pulse::key(scheme), Ordering::Release);
        Guard(callee)
    }

    pub(crate) fn store(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.copies.borrow_mut().store(&self.file, name, bytes)
    }

    pub(crate) fn load(&self, name: &str) -> Result<Vec<u8>> {
        self.copies.borrow_mut().load(&self.file, name)
    }

    pub(crate) fn shared(&self, name: &str, length: usize) -> Result<Pages> {
        self.copies.borrow_mut().shared(&self.file, name, length)
    }
}
