//! A console in a [`World`], with the steps that tests are made of.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::{HandleId, Node, Open, Result};
use tem_font::{Builder, Font, Map, builtin};
use visual_io::Mode;

use super::world::{SMALL, Screenful, World};
use crate::console::Console;
use crate::files::Handle;
use crate::journal;
use crate::screen::ROOT;

pub(super) const BLACK: u32 = 0x000000;
pub(super) const WHITE: u32 = 0xe5e5e5;
pub(super) const RED: u32 = 0xcd0000;
pub(super) const BLUE: u32 = 0x0000ee;
pub(super) const YELLOW: u32 = 0xffff00;

pub(super) struct Rig {
    pub(super) console: Console,
    pub(super) world: World,
    pub(super) uid: u32,
    /// When the console has asked to be woken.
    pub(super) deadline: Option<Duration>,
    opens: usize,
}

pub(super) struct Opened {
    pub(super) id: HandleId,
    pub(super) handle: Handle,
    is_stream: bool,
}

impl Rig {
    pub(super) fn new() -> Self {
        Self::with_heads(&[SMALL])
    }

    pub(super) fn with_heads(modes: &[Mode]) -> Self {
        let heads = modes.iter().map(|&mode| Screenful::new(mode)).collect();
        let mut world = World { heads, now: Duration::from_secs(1), ..World::default() };
        let console = Console::start(&mut world, Box::new(vec![0; journal::BYTES])).unwrap();
        let mut rig = Self { console, world, uid: ROOT, deadline: None, opens: 0 };
        rig.wait(100);
        rig
    }

    /// Kills the server and starts the next.
    pub(super) fn restart(mut self) -> Self {
        self.console = Console::start(&mut self.world, self.console.journal.into_memory()).unwrap();
        self.wait(100);
        self
    }

    pub(super) fn settle(&mut self) {
        self.deadline = self.console.settle(&mut self.world);
    }

    /// Lets time pass, and counts how often the console wakes.
    pub(super) fn wait(&mut self, milliseconds: u64) -> usize {
        let (end, mut wakes) = (self.world.now + Duration::from_millis(milliseconds), 0);
        self.settle();
        while let Some(deadline) = self.deadline.filter(|&deadline| deadline <= end) {
            assert!(deadline > self.world.now, "the console spins");
            (self.world.now, wakes) = (deadline, wakes + 1);
            self.settle();
        }
        self.world.now = end;
        wakes
    }

    fn node(&mut self, path: &str, access: &str) -> Result<Node<Handle>> {
        self.opens += 1;
        let (scheme, path) = path.split_once(':').unwrap_or(("tem", path));
        let (read, write, id) = (access.contains('r'), access.contains('w'), HandleId(self.opens));
        self.console.open(
            &mut self.world,
            &Open { scheme, path, uid: self.uid, read, write, truncate: false, directory: false, id },
        )
    }

    pub(super) fn list(&mut self, path: &str) -> Vec<daemon::Entry> {
        let Ok(Node::Directory(entries)) = self.node(path, "r") else { panic!("{path} is no directory") };
        entries
    }

    /// `access` holds `r`, `w` or both.
    pub(super) fn open(&mut self, path: &str, access: &str) -> Result<Opened> {
        let (handle, is_stream) = match self.node(path, access)? {
            Node::Stream(handle) => (handle, true),
            Node::Setting(handle) | Node::Document { handle, .. } => (handle, false),
            Node::Directory(_) => panic!("{path} is a directory"),
        };
        Ok(Opened { id: HandleId(self.opens), handle, is_stream })
    }

    pub(super) fn close(&mut self, file: Opened) {
        self.console.close(&mut self.world, file.handle);
        self.settle();
    }

    pub(super) fn read(&mut self, file: &mut Opened) -> Result<Vec<u8>> {
        if !file.is_stream {
            return self.console.get(&file.handle);
        }
        let mut buffer = vec![0; 128 << 10];
        let count = self.console.read_stream(&mut file.handle, &mut buffer)?;
        Ok(buffer[..count].into())
    }

    pub(super) fn write(&mut self, file: &mut Opened, bytes: impl AsRef<[u8]>) -> Result<usize> {
        let bytes = bytes.as_ref();
        let written = match file.is_stream {
            true => self.console.write_stream(&mut self.world, &mut file.handle, bytes),
            false => self.console.set(&mut self.world, &mut file.handle, bytes).map(|()| bytes.len()),
        };
        self.settle();
        written
    }

    pub(super) fn sync(&mut self, file: &mut Opened) -> Result<()> {
        let synced = self.console.sync(&mut self.world, &mut file.handle);
        self.settle();
        synced
    }

    pub(super) fn try_get(&mut self, path: &str) -> Result<Vec<u8>> {
        let mut file = self.open(path, "r")?;
        let mut value = self.read(&mut file);
        if path.ends_with("scrollback") {
            while let (Ok(text), Ok(more @ [_, ..])) = (&mut value, self.read(&mut file).as_deref()) {
                text.extend(more);
            }
        }
        self.close(file);
        value
    }

    #[track_caller]
    pub(super) fn get(&mut self, path: &str) -> String {
        String::from_utf8(self.try_get(path).unwrap()).unwrap().trim_end().into()
    }

    pub(super) fn try_set(&mut self, path: &str, value: impl AsRef<[u8]>) -> Result<()> {
        let mut file = self.open(path, "w")?;
        let written = self.write(&mut file, value).map(|_| _ = self.sync(&mut file));
        self.close(file);
        written
    }

    /// Writes a file, and has the result drawn.
    #[track_caller]
    pub(super) fn set(&mut self, path: &str, value: impl AsRef<[u8]>) {
        self.try_set(path, value).unwrap();
    }

    /// The errno with which a write is refused.
    #[track_caller]
    pub(super) fn refused(&mut self, path: &str, value: impl AsRef<[u8]>) -> i32 {
        self.try_set(path, value).unwrap_err().errno()
    }

    /// Presses keys together, such as `56 f2`, and lets them go.
    pub(super) fn press(&mut self, keys: &str) {
        self.set("keyboard/events", format!("press {keys}\nrelease {keys}"));
    }

    /// All that a screen's program can read now.
    pub(super) fn typed(&mut self, screen: usize) -> String {
        String::from_utf8_lossy(&self.try_get(&format!("{screen}/tty")).unwrap_or_default()).into()
    }

    pub(super) fn picture_of(&self, head: usize) -> Picture {
        let model = &self.world.heads[head].model;
        let width = model.geometry().in_pixels(model.geometry().bounds()).width.into();
        Picture { width, pixels: model.picture().iter().map(|rgb| rgb.to_u32()).collect() }
    }

    pub(super) fn picture(&self) -> Picture {
        self.picture_of(0)
    }

    pub(super) fn mode(&self) -> Mode {
        self.world.heads[0].model.geometry().mode()
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Picture {
    width: usize,
    pixels: Vec<u32>,
}

impl Picture {
    pub(super) fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.width + x]
    }

    pub(super) fn is_black(&self) -> bool {
        self.pixels.iter().all(|&pixel| pixel == BLACK)
    }

    /// The two colours of `ch`, if the pixels from `x`, `y` on are exactly its glyph.
    pub(super) fn glyph(
        &self,
        font: &Font,
        scale: usize,
        (x, y): (usize, usize),
        ch: char,
    ) -> Option<(u32, u32)> {
        let (rows, mut colors) = (font.glyph_of(ch, Map::Normal)?, [None; 2]);
        for (across, down) in
            (0..8 * scale).flat_map(|across| (0..font.height() * scale).map(move |down| (across, down)))
        {
            let (pixel, is_set) =
                (self.at(x + across, y + down), rows[down / scale] >> (7 - across / scale) & 1);
            if *colors[usize::from(is_set)].get_or_insert(pixel) != pixel {
                return None;
            }
        }
        colors[1].zip(colors[0]).filter(|(foreground, background)| foreground != background)
    }

    /// The same for a cell of the 8x8 font.
    pub(super) fn cell(&self, col: usize, row: usize, ch: char) -> Option<(u32, u32)> {
        self.glyph(&builtin::SMALL, 1, (8 * col, 8 * row), ch)
    }

    /// Whether a row of 8x8 cells begins with this word.
    pub(super) fn shows(&self, row: usize, word: &str) -> bool {
        word.chars().enumerate().all(|(col, ch)| self.cell(col, row, ch).is_some())
    }
}

/// A font 8 pixels wide in which only `A` has a glyph, whose rows are all `row`.
pub(super) fn font_file(height: usize, row: u8) -> Vec<u8> {
    let mut builder = Builder::new(8, height).unwrap();
    builder.add_glyph(&vec![0; height]).unwrap();
    builder.add('A', Map::Normal, &vec![row; height]).unwrap();
    builder.finish().unwrap().into_bytes()
}

pub(super) fn numbered_lines(numbers: core::ops::RangeInclusive<usize>) -> String {
    numbers.map(|number| format!("line{number}\r\n")).collect()
}
