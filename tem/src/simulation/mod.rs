//! The server on the host, for its own tests and those of its clients.

pub(crate) mod world;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Entry, HandleId, Node, Open, Refusal, Result};
use syscall::{EISDIR, ENOTDIR};
use visual_io::Mode;

use self::world::{ModelHead, World};
use crate::console::{self, Console};
use crate::files::{self, OpenFile};
use crate::store::{JOURNAL_BYTES, Memory, TYPE_AHEAD_BYTES};
use crate::system::ROOT;

const READ_BYTES: usize = 128 << 10;

/// The real server, with models for its displays, its clock and its supervisor.
///
/// Paths are those under `/scheme/tem/`, such as `1/font`. `fbcon:1` is getty's name for a screen.
pub struct Simulation {
    pub(crate) console: Console,
    pub(crate) world: World,
    pub(crate) uid: u32,
    /// When the console has asked to be woken.
    deadline: Option<Duration>,
    opens: usize,
}

pub(crate) struct Opened {
    #[cfg_attr(not(test), expect(dead_code, reason = "only the server's own tests look at who is woken"))]
    pub(crate) id: HandleId,
    pub(crate) file: OpenFile,
    is_stream: bool,
}

impl Simulation {
    /// A new console with a head in each of the modes `heads`. Each head can be put in any of `modes`.
    pub fn start(heads: &[Mode], modes: &[Mode]) -> Self {
        let heads = heads.iter().map(|&mode| ModelHead::new(mode)).collect();
        let world = World { heads, modes: modes.into(), now: Duration::from_secs(1), ..World::default() };
        let memory = Memory {
            journal: Box::new(vec![0; JOURNAL_BYTES]),
            type_ahead: Box::new(vec![0; TYPE_AHEAD_BYTES]),
        };
        Self::take_over(world, memory, ROOT, 0)
    }

    /// Kills the server and starts the next.
    pub fn restart(self) -> Self {
        Self::take_over(self.world, self.console.into_memory(), self.uid, self.opens)
    }

    pub(crate) fn take_over(mut world: World, memory: Memory, uid: u32, opens: usize) -> Self {
        let console = console::start(&mut world, memory).expect("the models refuse nothing");
        let mut simulation = Self { console, world, uid, deadline: None, opens };
        simulation.wait(100);
        simulation
    }

    /// Makes the requests from now on as this user. At first they are root's.
    pub fn set_user(&mut self, uid: u32) {
        self.uid = uid;
    }

    pub fn list(&mut self, path: &str) -> Result<Vec<Entry>> {
        match self.node(path, "r")? {
            Node::Directory(entries) => Ok(entries),
            Node::Stream(file) | Node::Setting(file) | Node::Document { handle: file, .. } => {
                file.close(&mut self.console, &mut self.world);
                Err(Refusal::bare(ENOTDIR))
            }
        }
    }

    /// All of a file. A stream is read until it would wait, which is an error if that is at once.
    pub fn read(&mut self, path: &str) -> Result<Vec<u8>> {
        let mut opened = self.open(path, "r")?;
        let mut content = self.read_from(&mut opened);
        while opened.is_stream
            && let Ok(content) = &mut content
            && let Ok(more @ [_, ..]) = self.read_from(&mut opened).as_deref()
        {
            content.extend(more);
        }
        self.close(opened);
        content
    }

    /// Writes a file in one write, and has the result drawn.
    pub fn write(&mut self, path: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let mut opened = self.open(path, "w")?;
        let written = self.write_to(&mut opened, bytes);
        // It only waits for a display that has gone.
        let _ = self.sync(&mut opened);
        self.close(opened);
        written.map(drop)
    }

    /// Lets time pass, and counts how often the console wakes.
    pub fn wait(&mut self, milliseconds: u64) -> usize {
        let end = self.world.now + Duration::from_millis(milliseconds);
        let mut wakes = 0;
        self.settle();
        while let Some(deadline) = self.deadline.filter(|&deadline| deadline <= end) {
            assert!(deadline > self.world.now, "the console spins");
            self.world.now = deadline;
            wakes += 1;
            self.settle();
        }
        self.world.now = end;
        wakes
    }

    pub(crate) fn settle(&mut self) {
        self.deadline = self.console.settle(&mut self.world);
    }

    fn node(&mut self, path: &str, access: &str) -> Result<Node<OpenFile>> {
        self.opens += 1;
        let (scheme, path) = path.strip_prefix("fbcon:").map_or(("tem", path), |path| ("fbcon", path));
        let request = Open {
            scheme,
            path,
            uid: self.uid,
            read: access.contains('r'),
            write: access.contains('w'),
            truncate: false,
            directory: false,
            id: HandleId(self.opens),
        };
        files::open(&mut self.console, &mut self.world, &request)
    }

    /// `access` holds `r`, `w` or both.
    pub(crate) fn open(&mut self, path: &str, access: &str) -> Result<Opened> {
        let (file, is_stream) = match self.node(path, access)? {
            Node::Stream(file) => (file, true),
            Node::Setting(file) | Node::Document { handle: file, .. } => (file, false),
            Node::Directory(_) => return Err(Refusal::bare(EISDIR)),
        };
        Ok(Opened { id: HandleId(self.opens), file, is_stream })
    }

    pub(crate) fn close(&mut self, opened: Opened) {
        opened.file.close(&mut self.console, &mut self.world);
        self.settle();
    }

    pub(crate) fn read_from(&mut self, opened: &mut Opened) -> Result<Vec<u8>> {
        if !opened.is_stream {
            return opened.file.get(&self.console);
        }
        let mut buffer = vec![0; READ_BYTES];
        let count = opened.file.read(&mut self.console, &mut self.world, &mut buffer)?;
        buffer.truncate(count);
        Ok(buffer)
    }

    pub(crate) fn write_to(&mut self, opened: &mut Opened, bytes: impl AsRef<[u8]>) -> Result<usize> {
        let bytes = bytes.as_ref();
        let written = if opened.is_stream {
            opened.file.write(&mut self.console, &mut self.world, bytes)
        } else {
            opened.file.set(&mut self.console, &mut self.world, bytes).map(|()| bytes.len())
        };
        self.settle();
        written
    }

    pub(crate) fn sync(&mut self, opened: &mut Opened) -> Result<()> {
        let synced = opened.file.sync(&mut self.console, &mut self.world);
        self.settle();
        synced
    }
}
