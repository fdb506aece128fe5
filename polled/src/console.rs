//! Joins the monitor's page to the displays, the keyboard and the serial port.

use ps2_protocol::Ports;
use ps2_protocol::polled::{Key, PolledKeyboard};
use tem_core::{FixedStorage, Size, Terminal};
use tem_draw::{Layout, MIN_BATCH_BYTES, Renderer, View, automatic_scale, capacity};
use tem_font::{Face, builtin};
use visual_io::polled::{Bus, Descriptor, Polled};
use visual_io::{Batch, Geometry};

use crate::command::{REBOOT_FAILED, Request, Stop};
use crate::kernel::Kernel;
use crate::monitor::Monitor;
use crate::report::Report;
use crate::serial::{Serial, SerialMonitor};

/// The most cells that the page has. A display with room for more shows it centred.
pub const MAX_SIZE: Size = Size::new(256, 96);
/// Stack that is ample for [`run`] in an optimised build.
pub const STACK_BYTES: usize = 512 << 10;
/// How long leaving waits for the last keys to come up: about two seconds. Some keys never send a release.
const RELEASE_POLLS: usize = 2_000_000;
/// The least width and height of a display that shows a QR code.
const MIN_CODE_PIXELS: (u16, u16) = (640, 480);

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
/// It returns when the user leaves a [`Stop::Monitor`], and at once if there is no head. Restoring the displays
/// is then up to their driver.
pub fn run<'d, B: Bus>(
    storage: &mut Storage,
    report: &Report,
    stop: Stop,
    kernel: &mut dyn Kernel,
    heads: impl IntoIterator<Item = (&'d Descriptor, B)>,
    keyboard: impl Ports,
) {
    let mut heads = heads.into_iter().peekable();
    if heads.peek().is_some() {
        run_with_serial(storage, report, stop, kernel, heads, keyboard, &mut ());
    }
}

/// As [`run`], and the monitor also takes commands on `serial`. That needs no head.
pub fn run_with_serial<'d, B: Bus>(
    storage: &mut Storage,
    report: &Report,
    stop: Stop,
    kernel: &mut dyn Kernel,
    heads: impl IntoIterator<Item = (&'d Descriptor, B)>,
    keyboard: impl Ports,
    serial: &mut dyn Serial,
) {
    let mut displays = heads.into_iter().map(|(descriptor, bus)| Polled::enter(descriptor, bus));
    let mut first = displays.next();
    for mut display in displays {
        Page::open(storage, &mut display, kernel, report, stop);
    }
    let mut page = first.as_mut().and_then(|display| Page::open(storage, display, kernel, report, stop));
    // A broken controller takes a while to give up on, so the keyboard waits until the cause is shown.
    let mut keyboard = PolledKeyboard::new(keyboard);
    let mut serial = SerialMonitor::new(serial, report, stop);
    kernel.shown();
    loop {
        let from_keyboard =
            page.as_mut().zip(keyboard.poll()).and_then(|(page, key)| page.press(key, kernel));
        match from_keyboard.or_else(|| serial.poll(kernel)) {
            Some(Request::Leave) => break,
            Some(Request::Reboot) => {
                kernel.reboot();
                serial.complain(REBOOT_FAILED);
                if let Some(page) = &mut page {
                    page.complain(REBOOT_FAILED, kernel);
                }
            }
            None => core::hint::spin_loop(),
        }
    }
    // A key that is still down would repeat into a program.
    for _ in 0..RELEASE_POLLS {
        if !keyboard.is_key_down() {
            break;
        }
        keyboard.poll();
    }
}

/// The monitor's page on one display.
struct Page<'a, B> {
    monitor: Monitor<'a>,
    report: &'a Report,
    terminal: Terminal<'a>,
    renderer: Renderer<&'a mut [u8]>,
    view: View<'static>,
    batch: Batch<'a>,
    display: &'a mut Polled<B>,
    has_drawn_code: bool,
}

impl<'a, B: Bus> Page<'a, B> {
    /// Lays the page out, and draws it.
    fn open(
        storage: &'a mut Storage,
        display: &'a mut Polled<B>,
        kernel: &dyn Kernel,
        report: &'a Report,
        stop: Stop,
    ) -> Option<Self> {
        let geometry = display.info().geometry;
        let view = view(&geometry);
        let room = capacity(&geometry, &view.face.font, view.scale);
        let cols = room.cols.clamp(Size::MIN.cols, MAX_SIZE.cols);
        let size = Size::new(cols, room.rows.clamp(Size::MIN.rows, MAX_SIZE.rows));
        let mut terminal = Terminal::with_storage(&mut storage.cells, size).ok()?;

        let (least_width, least_height) = MIN_CODE_PIXELS;
        let has_room = geometry.width >= least_width && geometry.height >= least_height;
        let layout = Layout::new(&geometry, &view.face.font, view.scale, size);
        let pixels = (has_room && !geometry.format.is_text()).then_some(&layout);
        let mut page = Page {
            monitor: Monitor::new(&mut terminal, pixels, kernel, report, stop),
            report,
            terminal,
            renderer: Renderer::new(geometry, &mut storage.glyphs),
            view,
            batch: Batch::new(&mut storage.batch),
            display,
            has_drawn_code: false,
        };
        page.draw(kernel);
        Some(page)
    }

    fn press(&mut self, key: Key, kernel: &dyn Kernel) -> Option<Request> {
        let request = self.monitor.press(key);
        self.draw(kernel);
        request
    }

    fn complain(&mut self, complaint: &'static str, kernel: &dyn Kernel) {
        self.monitor.complain(complaint);
        self.draw(kernel);
    }

    fn draw(&mut self, kernel: &dyn Kernel) {
        let has_new_pane = self.monitor.update(&mut self.terminal, kernel);
        // The renderer takes the cells under the code for blank.
        if has_new_pane && core::mem::take(&mut self.has_drawn_code) {
            self.renderer.invalidate();
        }
        // There is nobody to tell of a failure; the next key tries the whole page again.
        _ = self.renderer.draw(&self.terminal, &self.view, &mut self.batch, self.display);
        self.terminal.clear_damage();
        if let Some(corner) = self.monitor.code().filter(|_| !self.has_drawn_code) {
            corner.draw(kernel, self.report, &mut self.batch, self.display);
            self.has_drawn_code = true;
        }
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
