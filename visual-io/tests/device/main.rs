//! The framework, over adapters in memory.

mod conformance;
mod leases;
mod polled;
mod rotation;
mod settings;
mod stores;
mod values;

use visual_io::conformance::MemoryDriver;
use visual_io::device::Session;
use visual_io::{Client, Color, Device, Driver, Error, Format, Geometry, Rect, Request, Transport};

const RED: u32 = 0xff_0000;
const BLUE: u32 = 0x00_00ff;

fn geometry(depth: u8) -> Geometry {
    Geometry::packed(96, 64, Format::standard(depth))
}

/// A device with one console, and a view of its memory.
struct Bench {
    device: Device,
    session: Session,
    driver: MemoryDriver,
}

impl Bench {
    fn new(geometries: &[Geometry], spare_lines: usize) -> Self {
        let driver = MemoryDriver::new(geometries, spare_lines);
        let device = Device::new(Box::new(driver.clone()), driver.modes()[0]).unwrap();
        let mut bench = Self { device, session: Session::default(), driver };
        bench.init().unwrap();
        bench
    }

    fn fill(&mut self, area: Rect, color: u32) {
        self.send(Request::Fill { area, color: Color::rgb(color) }).unwrap();
    }

    fn at(&self, x: usize, y: usize) -> u32 {
        let memory = self.driver.memory();
        memory.picture()[y * usize::from(memory.geometry.width) + x].to_u32()
    }
}

impl Transport for Bench {
    fn call(&mut self, batch: &mut [u8]) -> Result<(), Error> {
        self.device.call(&mut self.session, batch)
    }
}
