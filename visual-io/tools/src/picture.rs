//! `vispicture [SECONDS [FRAME]]`: borrows a screen, maps it, and draws the Mandelbrot set.

use alloc::string::String;
use core::time::Duration;
use daemon::{Invocation, Pages, Refusal, Result};
use visual_io::{Color, ColorMap, Geometry, Rgb, pixels};

const USAGE: &str = "usage: vispicture [SECONDS [/scheme/visual/HEAD/mapped/SCREEN]]";
/// Screen 0 is whichever is showing.
const DEFAULT_FRAME: &str = "/scheme/visual/0/mapped/0";
const DEFAULT_SECONDS: u64 = 5;
/// The side of the squares that the picture is made of, in pixels.
const GRAIN: usize = 4;

pub fn run(invocation: &Invocation) -> u8 {
    crate::finish("vispicture", show(&invocation.args))
}

fn show(args: &[String]) -> Result<()> {
    let seconds = args.first().map_or(Ok(DEFAULT_SECONDS), |seconds| seconds.parse());
    let seconds = seconds.ok().filter(|_| args.len() <= 2).ok_or(Refusal::invalid(USAGE))?;
    let path = args.get(1).map_or(DEFAULT_FRAME, String::as_str);

    // Opening takes the screen, and reading gives its geometry.
    let frame = crate::open(path)?;
    let geometry: Geometry = String::from_utf8_lossy(&frame.read_to_end(4096)?)
        .parse()
        .map_err(|_| Refusal::invalid("not a frame").about(path))?;
    if geometry.format.is_text() {
        return Err(Refusal::invalid("the screen is in a text mode; a picture needs a pixel mode"));
    }
    let mut memory = Pages::map(&frame, 0, geometry.size())?;
    draw(&mut memory, &geometry);
    // A dumb framebuffer shows without this.
    if !path.contains("/dumbfb/") {
        frame.sync()?;
    }
    // Closing, here or by dying, gives the screen back.
    daemon::sleep(Duration::from_secs(seconds))
}

fn draw(memory: &mut [u8], geometry: &Geometry) {
    let (width, height, format) =
        (usize::from(geometry.width), usize::from(geometry.height), geometry.format);
    let inks: [u32; STEPS + 1] = core::array::from_fn(|steps| ColorMap::DEFAULT.pixel(shade(steps), format));
    let line_bytes = geometry.line_bytes as usize;
    for (band, lines) in memory[..geometry.size()].chunks_mut(GRAIN * line_bytes).enumerate() {
        for left in (0..width).step_by(GRAIN) {
            let place =
                |pixel: usize, middle: usize| (pixel as i64 - middle as i64) * 5 * ONE / 2 / height as i64;
            let ink = inks[escape_time(place(left, width * 2 / 3), place(band * GRAIN, height / 2))];
            (left..width.min(left + GRAIN)).for_each(|x| pixels::put(lines, x, format.bits(), ink));
        }
        for line in 1..lines.len() / line_bytes {
            lines.copy_within(..line_bytes, line * line_bytes);
        }
    }
}

/// 1 in fixed point.
const ONE: i64 = 1 << 24;
const STEPS: usize = 31;

fn escape_time(real: i64, imaginary: i64) -> usize {
    let (mut x, mut y) = (0, 0);
    let escaped = |_| {
        (x, y) = ((x * x - y * y) / ONE + real, 2 * x * y / ONE + imaginary);
        x * x + y * y > 4 * ONE * ONE
    };
    (0..STEPS).position(escaped).unwrap_or(STEPS)
}

/// From navy through orange to white, and black inside the set.
fn shade(steps: usize) -> Color {
    let ramp = |start: usize, slope: usize| (steps.saturating_sub(start) * slope).min(255) as u8;
    if steps == STEPS {
        Color::BLACK
    } else {
        Rgb::new(ramp(0, 24), ramp(2, 12), ramp(12, 14).max(96)).into()
    }
}
