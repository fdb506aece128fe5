//! An adapter in ordinary memory, for tests of all that lies above a driver.

use crate::polled::{Descriptor, Region};
use crate::{Driver, Error, Geometry, Mode, Rgb, Update, pixels};
use alloc::{rc::Rc, vec, vec::Vec};
use core::cell::{RefCell, RefMut};

/// What a test can see, and change, of a [`MemoryDriver`].
#[derive(Debug)]
pub struct Memory {
    pub geometry: Geometry,
    pub bytes: Vec<u8>,
    /// The line at which the frame starts.
    pub origin: usize,
    pub palette: Vec<Rgb>,
    /// A mode that is set, and then found not to work.
    pub broken_mode: Option<Mode>,
    pub has_polled_io: bool,
}

impl Memory {
    /// What a monitor would show in a pixel mode.
    pub fn picture(&self) -> Vec<Rgb> {
        let Geometry { width, height, line_bytes, format, .. } = self.geometry;
        let color =
            |value| if format.colors() > 0 { self.palette[value as usize] } else { format.unpack(value) };
        let lines = self.bytes.chunks(line_bytes as usize).skip(self.origin).take(height.into());
        lines.flat_map(|line| (0..width.into()).map(|x| color(pixels::get(line, x, format.bits())))).collect()
    }
}

/// A driver with any geometries. Its clones share its memory.
#[derive(Clone, Debug)]
pub struct MemoryDriver {
    geometries: Vec<Geometry>,
    modes: Vec<Mode>,
    spare_lines: usize,
    memory: Rc<RefCell<Memory>>,
}

impl MemoryDriver {
    /// It pans if it has `spare_lines`.
    ///
    /// # Panics
    /// Without a geometry.
    pub fn new(geometries: &[Geometry], spare_lines: usize) -> Self {
        let (geometry, bytes, palette) = (geometries[0], Vec::new(), Vec::new());
        let memory = Memory { geometry, bytes, origin: 0, palette, broken_mode: None, has_polled_io: true };
        let modes = geometries.iter().map(Geometry::mode).collect();
        Self { geometries: geometries.into(), modes, spare_lines, memory: Rc::new(RefCell::new(memory)) }
    }

    pub fn memory(&self) -> RefMut<'_, Memory> {
        self.memory.borrow_mut()
    }
}

impl Driver for MemoryDriver {
    fn identifier(&self) -> &str {
        "viscons,memory"
    }

    fn modes(&self) -> &[Mode] {
        &self.modes
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        self.geometries.iter().copied().find(|geometry| geometry.mode() == mode).ok_or(Error::NoSuchMode)
    }

    fn set_mode(&mut self, mode: Mode) -> Result<(), Error> {
        let (geometry, mut memory) = (self.geometry(mode)?, self.memory());
        // As on real hardware, a new mode shows rubbish.
        memory.bytes = vec![0x5a; geometry.size() + self.spare_lines * geometry.line_bytes as usize];
        (memory.geometry, memory.origin) = (geometry, 0);
        if memory.broken_mode == Some(mode) { Err(Error::Hardware) } else { Ok(()) }
    }

    fn present(&mut self, update: &Update<'_>) {
        let memory = &mut *self.memory();
        for (y, row) in update.rows() {
            let line = (memory.origin + y) * memory.geometry.line_bytes as usize;
            memory.bytes[line..][update.columns()].copy_from_slice(row);
        }
    }

    fn polled(&self, mode: Mode) -> Option<Descriptor> {
        let (geometry, has_polled_io) = (self.geometry(mode).ok()?, self.memory().has_polled_io);
        let linear = Region { address: 0xe000_0000, length: geometry.size() as u64 };
        has_polled_io
            .then(|| Descriptor::new(if geometry.format.is_text() { Region::VGA } else { linear }, geometry))
    }

    fn can_pan(&self) -> bool {
        self.spare_lines > 0
    }

    fn pan(&mut self, lines: i32) -> bool {
        let mut memory = self.memory();
        let moved =
            memory.origin.checked_add_signed(lines as isize).filter(|&origin| origin <= self.spare_lines);
        memory.origin = moved.unwrap_or(self.spare_lines / 2);
        moved.is_some()
    }

    fn set_palette(&mut self, colors: &[Rgb]) {
        self.memory().palette = colors.into();
    }
}
