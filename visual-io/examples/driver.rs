//! A whole driver, for an imaginary adapter, and the conformance suite run on it.
//!
//!     cargo run -p visual-io --features alloc --example driver
//!
//! The adapter has two 16-bit modes, with red in the low bits and lines 1,024 bytes apart, and
//! three registers. Here they are ordinary memory; a real driver would map them.

use std::cell::RefCell;
use std::rc::Rc;

use visual_io::conformance::{self, Failure};
use visual_io::polled::{Access, Descriptor, Region, RegisterWrite};
use visual_io::{Channel, Driver, Error, Format, Geometry, Mode, Rgb, Update, pixels};

const MODES: [Mode; 2] = [Mode::pixel(320, 240, 16), Mode::pixel(160, 100, 16)];
const FORMAT: Format = Format {
    red: Channel { shift: 0, bits: 5 },
    blue: Channel { shift: 11, bits: 5 },
    ..Format::standard(16)
};
const LINE_BYTES: usize = 1024;
const MEMORY_LINES: usize = 400;
const MEMORY: Region = Region { address: 0xe000_0000, length: (MEMORY_LINES * LINE_BYTES) as u64 };
const REGISTERS: Region = Region { address: 0xe100_0000, length: 6 };

/// The registers, in the order of their addresses.
const WIDTH: usize = 0;
const HEIGHT: usize = 1;
const FIRST_LINE: usize = 2;

struct Hardware {
    registers: [u16; 3],
    memory: Vec<u8>,
}

impl Hardware {
    /// What a monitor would show.
    fn scan_out(&self) -> Vec<Rgb> {
        let [width, height, first] = self.registers.map(usize::from);
        let lines = self.memory.chunks(LINE_BYTES).skip(first).take(height);
        lines.flat_map(|line| (0..width).map(|x| FORMAT.unpack(pixels::get(line, x, 16)))).collect()
    }
}

struct Example(Rc<RefCell<Hardware>>);

impl Driver for Example {
    fn identifier(&self) -> &str {
        "example,imaginary"
    }

    fn modes(&self) -> &[Mode] {
        &MODES
    }

    fn geometry(&self, mode: Mode) -> Result<Geometry, Error> {
        match mode {
            Mode::Pixel { width, height, .. } if MODES.contains(&mode) => {
                Ok(Geometry { line_bytes: LINE_BYTES as u32, ..Geometry::packed(width, height, FORMAT) })
            }
            _ => Err(Error::NoSuchMode),
        }
    }

    fn set_mode(&mut self, mode: Mode) -> Result<(), Error> {
        let geometry = self.geometry(mode)?;
        self.0.borrow_mut().registers = [geometry.width, geometry.height, 0];
        Ok(())
    }

    /// With mapped memory this is one call of `VideoMemory::present`.
    fn present(&mut self, update: &Update<'_>) {
        let hardware = &mut *self.0.borrow_mut();
        for (y, row) in update.rows() {
            let line = (usize::from(hardware.registers[FIRST_LINE]) + y) * LINE_BYTES;
            hardware.memory[line..][update.columns()].copy_from_slice(row);
        }
    }

    /// The kernel repeats `set_mode` from this, and then draws for itself.
    fn polled(&self, mode: Mode) -> Option<Descriptor> {
        let geometry = self.geometry(mode).ok()?;
        let mut descriptor = Descriptor::new(MEMORY, geometry);
        descriptor.registers = REGISTERS;
        for (register, value) in [(WIDTH, geometry.width), (HEIGHT, geometry.height), (FIRST_LINE, 0)] {
            descriptor.push(RegisterWrite { access: Access::Mapped16, address: 2 * register as u16, value });
        }
        Some(descriptor)
    }

    // All that follows is optional. It makes scrolling cost one line of text instead of a screen.

    fn can_pan(&self) -> bool {
        true
    }

    fn pan(&mut self, lines: i32) -> bool {
        let registers = &mut self.0.borrow_mut().registers;
        let room = 0..=MEMORY_LINES as i32 - i32::from(registers[HEIGHT]);
        let first = Some(i32::from(registers[FIRST_LINE]) + lines).filter(|first| room.contains(first));
        registers[FIRST_LINE] = first.unwrap_or(0) as u16;
        first.is_some()
    }
}

fn main() -> Result<(), Failure> {
    let hardware =
        Rc::new(RefCell::new(Hardware { registers: [0; 3], memory: vec![0; MEMORY.length as usize] }));
    conformance::check_driver(Box::new(Example(hardware.clone())), 20, || hardware.borrow().scan_out())?;
    println!("example,imaginary conforms in {} modes", MODES.len());
    Ok(())
}

#[test]
fn the_example_conforms() {
    assert_eq!(main(), Ok(()));
}
