//! How much goes to video memory.

use std::cell::Cell;
use std::rc::Rc;
use visual_io::conformance::MemoryDriver;
use visual_io::device::Session;
use visual_io::polled::Descriptor;
use visual_io::{
    Batch, Color, Device, Driver, Error, Format, Geometry, GlyphSize, Mode, Rect, Request, Rotation, Update,
};

const COLUMNS: usize = 128;
const ROWS: usize = 48;
const GLYPH: GlyphSize = GlyphSize { width: 8, height: 16, scale: 1 };

/// Counts what it is given, and insists on whole write-combined lines.
struct Counter(MemoryDriver, Rc<Cell<u64>>);

impl Driver for Counter {
    fn identifier(&self) -> &str {
        self.0.identifier()
    }

    fn modes(&self) -> &[Mode] {
        self.0.modes()
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        self.0.geometry(mode)
    }

    fn set_mode(&mut self, mode: Mode) -> Result<(), Error> {
        self.0.set_mode(mode)
    }

    fn present(&mut self, update: &Update<'_>) {
        assert_eq!([update.columns().start % 64, update.columns().end % 64], [0, 0]);
        self.1.set(self.1.get() + update.area().area() as u64);
        self.0.present(update);
    }

    fn polled(&self, mode: Mode) -> Option<Descriptor> {
        self.0.polled(mode)
    }
}

/// A console of 128 by 48 cells on a display that cannot pan.
struct Console {
    device: Device,
    session: Session,
    stored: Rc<Cell<u64>>,
    rows: Vec<Row>,
}

type Row = [u8; COLUMNS];

impl Console {
    fn new(depth: u8, rotation: Rotation) -> Self {
        let mode = rotation.mode(Mode::pixel(1024, 768, depth));
        let Mode::Pixel { width, height, .. } = mode else { unreachable!() };
        let driver = MemoryDriver::new(&[Geometry::packed(width, height, Format::standard(depth))], 0);
        let stored = Rc::new(Cell::new(0));
        let mut device = Device::new(Box::new(Counter(driver, stored.clone())), mode).unwrap();
        device.set_panel(mode, rotation).unwrap();
        Self { device, session: Session::default(), stored, rows: vec![[b' '; COLUMNS]; ROWS] }
    }

    /// Shows `rows`: by a scroll and the last of them, or by drawing them all. Gives the pixels that were stored,
    /// and those of the cells that differ.
    fn show(&mut self, rows: &[Row], scroll: bool) -> (u64, u64) {
        let mut buffer = vec![0; 200 << 10];
        let mut batch = Batch::new(&mut buffer);
        batch.push(Request::DevInit).unwrap();
        if scroll {
            batch.push(Request::Copy { source: Rect::new(0, 16, 1024, 752), x: 0, y: 0 }).unwrap();
        }
        for (index, row) in rows.iter().enumerate().skip(if scroll { ROWS - 1 } else { 0 }) {
            let mut run = batch.glyphs(0, 16 * index as u16, GLYPH).unwrap();
            for &letter in row {
                // As in a real font, the top and bottom lines are empty.
                let bitmap = run.cell(Color::WHITE, Color::BLACK).unwrap();
                bitmap.fill(0);
                bitmap[2..13].fill(letter - b' ');
            }
        }
        let before = self.stored.get();
        batch.submit(&mut |batch: &mut [u8]| self.device.call(&mut self.session, batch)).unwrap();
        assert_eq!(self.device.stats().pixels, self.stored.get());

        let pairs = self.rows.as_flattened().iter().zip(rows.as_flattened());
        let differing = pairs.filter(|(old, new)| old != new).count();
        self.rows = rows.into();
        (self.stored.get() - before, 8 * 16 * differing as u64)
    }
}

fn source_code() -> Vec<Row> {
    let row = |line: &str| std::array::from_fn(|column| *line.as_bytes().get(column).unwrap_or(&b' '));
    include_str!("stores.rs").lines().map(row).collect()
}

#[test]
fn scrolling_and_switching_store_little_more_than_the_cells_that_differ() {
    let text = source_code();
    for (depth, rotation) in
        [(32, Rotation::Upright), (16, Rotation::Upright), (8, Rotation::Upright), (32, Rotation::Clockwise)]
    {
        let mut console = Console::new(depth, rotation);
        let switches = [(50, false), (0, false)];
        for (first, scroll) in switches.into_iter().chain((1..6).map(|first| (first, true))) {
            let (stored, differing) = console.show(&text[first..][..ROWS], scroll);
            assert!(stored > 0 && 10 * stored <= 13 * differing, "{stored} for {differing} at depth {depth}");
        }
    }
}

#[test]
fn a_redraw_stores_only_the_cell_that_changed() {
    let (mut console, mut text) = (Console::new(32, Rotation::Upright), source_code());
    console.show(&text[..ROWS], false);
    assert_eq!(console.show(&text[..ROWS], false), (0, 0));
    text[20][127] = b'x';
    assert_eq!(console.show(&text[..ROWS], false), (11 * 16, 8 * 16), "11 lines of one block");
    assert_eq!(console.device.stored_bytes(), 4 * console.stored.get());
}
