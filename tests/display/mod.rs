//! vesad on each adapter that QEMU has, judged by QEMU's own pixels.

mod back_ends;
mod boot_frames;
mod heads;
mod ownership;
mod rotation;
mod settings;

use visual_io::conformance;
use visual_io::reference::Model;
use visual_io::{Geometry, Mode, Rgb};

use crate::harness::{Console, Picture};

/// A line that the tests put on screen 1, and look for among the pixels.
const MARK: &str = "the quick brown fox";

fn read(console: &mut Console, path: &str) -> String {
    console.run(&format!("cat /scheme/visual/{path}")).trim_end().to_owned()
}

fn set(console: &mut Console, path: &str, value: &str) {
    console.run(&format!("echo '{value}' > /scheme/visual/{path}"));
}

fn show_mark(console: &mut Console) -> Picture {
    console.write(1, format!("\x1b[?25l\r\n{MARK}\r\n"));
    console.wait_for_glyphs(MARK)
}

/// What a head shows. Further adapters have the ids `head1` and `head2`.
fn pixels(console: &mut Console, head: usize) -> Picture {
    if head == 0 { console.pixels() } else { console.pixels_of(&format!("head{head}")) }
}

/// Runs the conformance suite on a head in `mode`, and compares the display with the reference model.
#[track_caller]
fn conforms(console: &mut Console, head: usize, mode: &str) {
    let reports = |console: &Console| -> Vec<String> {
        let log = console.log();
        let lines =
            log.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n')?.split_once("vischeck: "));
        lines.map(|(_, report)| report.to_owned()).collect()
    };
    let earlier = reports(console).len();
    console.run(&format!("vischeck --hold {head} {mode} > /scheme/log/vischeck 2>&1 &"));
    console.wait_until("the check has drawn", |console| reports(console).len() > earlier);
    assert_eq!(reports(console)[earlier], format!("{mode} ok"));
    let geometry: Geometry = read(console, &format!("{head}/info")).parse().unwrap();
    let mut model = Model::new(geometry);
    conformance::play(&mut model, geometry).unwrap();

    // QEMU widens short channels in its own way, and the VGA's palette has six bits.
    let bits = match geometry.mode() {
        Mode::Pixel { depth: 15 | 16, .. } => 5,
        Mode::Pixel { depth: 24 | 32, .. } => 8,
        _ => 6,
    };
    let width = usize::from(geometry.in_pixels(geometry.bounds()).width);
    let picture = pixels(console, head);
    // The VGA doubles each pixel of 320x200.
    let step = (picture.width / width).max(1);
    let places =
        (0..picture.height).step_by(step).flat_map(|y| (0..picture.width).step_by(step).map(move |x| (x, y)));
    let colors: Vec<Rgb> = places.map(|(x, y)| Rgb::from_u32(picture.at(x, y))).collect();
    if let Err(failure) = conformance::compare(&model, &colors, bits) {
        console.fail(&format!("head {head} in {mode}: {failure}"));
    }
    console.run("kill vischeck");
    console.wait_until("the check has ended", |console| !console.run("ps").contains("vischeck"));
}

/// Ends a boot with a panic, which the kernel has to draw by the descriptor that vesad left.
#[track_caller]
fn shows_a_panic(console: &mut Console) {
    console.start("panic drawn without a process");
    console.wait_for_glyphs("drawn without a process");
}
