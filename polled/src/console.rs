//! Joins the monitor's page to the displays and the keyboard.

use ps2_protocol::Ports;
use ps2_protocol::polled::PolledKeyboard;
use tem_core::{FixedStorage, Size, Terminal};
use tem_draw::{MIN_BATCH_BYTES, Renderer, View, automatic_scale, capacity};
use tem_font::{Face, builtin};
use visual_io::polled::{Bus, Descriptor, Polled};
use visual_io::{Batch, Geometry};

use crate::kernel::Kernel;
use crate::monitor::{Monitor, Request, Stop};
use crate::report::Report;

/// The most cells that the page has. A display with room for more shows it centred.
pub const MAX_SIZE: Size = Size::new(256, 96);
/// Stack that is ample for [`run`] in an optimised build.
pub const STACK_BYTES: usize = 512 << 10;

/// All the memory that the console needs besides its stack. It is all zero bytes, and can be used again.
pub struct Storage {
    cells: FixedStorage<{ MAX_SIZE.cols * MAX_SIZE.rows }, { MAX_SIZE.rows }>,
    batch: [u8; 2 * MIN_BATCH_BYTES],
    glyphs: [u8; 4096],
}

impl Storage {
    pub const fn new() -> Storage {
        Storage { cells: FixedStorage::new(), batch: [0; 2 * MIN_BATCH_BYTES], glyphs: [0; 4096] }
    }
}

impl Default for Storage {
    fn default() -> Storage {
        Storage::new()
    }
}

/// Shows `report` on every head, then runs the monitor on the first. Each descriptor must be a valid one.
///
/// It returns when the user leaves a [`Stop::Monitor`], with no key down, and at once if there is no head.
/// Restoring the displays is then up to their driver.
pub fn run<'d, B: Bus>(
    storage: &mut Storage,
    report: &Report,
    stop: Stop,
    kernel: &mut dyn Kernel,
    heads: impl IntoIterator<Item = (&'d Descriptor, B)>,
    keyboard: impl Ports,
) {
    let mut heads = heads.into_iter();
    let Some((descriptor, bus)) = heads.next() else { return };
    let mut first = Polled::enter(descriptor, bus);
    for (descriptor, bus) in heads {
        let mut display = Polled::enter(descriptor, bus);
        if let Some(mut screen) = Screen::new(storage, &mut display) {
            let mut monitor = Monitor::new(&mut screen.terminal, kernel, report, stop);
            screen.show(&mut monitor, kernel);
        }
    }
    let Some(mut screen) = Screen::new(storage, &mut first) else { return };
    let mut monitor = Monitor::new(&mut screen.terminal, kernel, report, stop);
    screen.show(&mut monitor, kernel);
    // A broken controller takes a while to give up on, so the keyboard waits until the cause is shown.
    let mut keyboard = PolledKeyboard::new(keyboard);
    kernel.shown();
    loop {
        let Some(key) = keyboard.poll() else {
            core::hint::spin_loop();
            continue;
        };
        match monitor.press(key) {
            Some(Request::Leave) => break,
            Some(Request::Reboot) => {
                kernel.reboot();
                monitor.complain("the machine did not restart");
            }
            None => {}
        }
        screen.show(&mut monitor, kernel);
    }
    while keyboard.is_key_down() {
        keyboard.poll();
    }
}

struct Screen<'a, B> {
    terminal: Terminal<'a>,
    renderer: Renderer<&'a mut [u8]>,
    view: View<'static>,
    batch: Batch<'a>,
    display: &'a mut Polled<B>,
}

impl<'a, B: Bus> Screen<'a, B> {
    fn new(storage: &'a mut Storage, display: &'a mut Polled<B>) -> Option<Self> {
        let geometry = display.info().geometry;
        let view = view(&geometry);
        let room = capacity(&geometry, &view.face.font, view.scale);
        let cols = room.cols.clamp(Size::MIN.cols, MAX_SIZE.cols);
        let size = Size::new(cols, room.rows.clamp(Size::MIN.rows, MAX_SIZE.rows));
        Some(Screen {
            terminal: Terminal::with_storage(&mut storage.cells, size).ok()?,
            renderer: Renderer::new(geometry, &mut storage.glyphs),
            view,
            batch: Batch::new(&mut storage.batch),
            display,
        })
    }

    fn show(&mut self, monitor: &mut Monitor, kernel: &dyn Kernel) {
        monitor.update(&mut self.terminal, kernel);
        // There is nobody to tell of a failure; the next key tries the whole page again.
        _ = self.renderer.draw(&self.terminal, &self.view, &mut self.batch, self.display);
        self.terminal.clear_damage();
    }
}

/// The tallest font 8 pixels wide that gives 25 rows. A kernel carries no others, and no fallback.
fn view(geometry: &Geometry) -> View<'static> {
    let font = match if geometry.format.is_text() { geometry.cell_height } else { geometry.height / 25 } {
        16.. => builtin::STANDARD,
        14.. => builtin::MEDIUM,
        _ => builtin::SMALL,
    };
    View::new(Face { font, fallback: None }, automatic_scale(geometry, &font))
}
