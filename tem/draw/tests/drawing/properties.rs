//! What holds after any output, seeded.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tem_core::{Color, FixedStorage, Size, Span, Terminal};
use tem_draw::{MIN_BATCH_BYTES, Painter, Renderer, View};
use tem_font::{Face, builtin};
use tem_smooth::Stack;
use visual_io::polled::{Bus, Descriptor, Polled, Region, RegisterWrite};
use visual_io::reference::Model;
use visual_io::{Batch, Format, Geometry, pixels};

use crate::painter::color_font;
use crate::rig::{Picture, Rig};

const SIZE: Size = Size::new(19, 5);

#[derive(Clone, Debug)]
enum Step {
    Write(String),
    Frame,
    View(usize),
    Select(Option<[(usize, usize); 2]>),
    Point(Option<(usize, usize)>),
    Blink,
    Cursor,
    Flash,
}

fn output() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "\r\n", "\n", "\n", "\r", "\x08", "\t", "\x1bM", "\x1bM", "漢", "か\u{3099}", "é", "\u{301}", "╔═", "Жук",
        "\x1b#3", "\x1b#4", "\x1b#5", "\x1b#6", "\x1b#8", "\x1b[?5h", "\x1b[?5l", "\x1b[?25l", "\x1b[?25h",
        "\x1b[?1049h", "\x1b[?1049l", "\x1b[2;4r", "\x1b[r", "\x1b[?69h\x1b[3;9s", "\x1b[?69l", "\x1b[4h", "\x1b[4l",
        "\x1b[m", "\x1b[m", "\x1b[1;31m", "\x1b[44m", "\x1b[38;5;130m", "\x1b[48;2;9;99;199m", "\x1b]4;1;#123456\x07",
        "\x1b[2 q", "\x1b[4 q", "\x1b[6 q", "\x1b[1;2;3;8;7$r", "\x1b[1;1;2;5;1;3;4;1$v", "\x1bc", "0123456789abcdefgh",
    ];
    prop_oneof![
        6 => select(PIECES).prop_map(String::from),
        3 => prop::collection::vec(b' '..=b'~', 1..12).prop_map(|bytes| String::from_utf8(bytes).unwrap()),
        1 => (1..10).prop_map(|attribute| format!("\x1b[{attribute}m")),
        2 => (1..6, 1..20).prop_map(|(row, col)| format!("\x1b[{row};{col}H")),
        3 => (0..4, select(&b"@PXLMSTJK"[..])).prop_map(|(count, name)| format!("\x1b[{count}{}", char::from(name))),
    ]
}

fn step() -> impl Strategy<Value = Step> {
    #[rustfmt::skip]
    const RICH: &[&str] = &[
        "\u{f07b}", "\u{f07b}", "\u{e7a8} ", "\x08 ", "😀", "\u{e0b0}", "\x1b[?2027h👩\u{200d}🚀", "\x1b[?2027h🇸🇪",
        "\x1b[4:3;58;5;9m", "\x1b[4;58;2;1;0;0m", "\x1bPq#1;2;100;0;0#1!20~-!11~\x1b\\",
    ];
    let place = || (0..SIZE.cols, 0..SIZE.rows);
    prop_oneof![
        30 => output().prop_map(Step::Write),
        8 => select(RICH).prop_map(|piece| Step::Write(piece.into())),
        12 => Just(Step::Frame),
        1 => (0..4usize).prop_map(Step::View),
        1 => prop::option::of([place(), place()]).prop_map(Step::Select),
        2 => prop::option::of(place()).prop_map(Step::Point),
        3 => select(vec![Step::Blink, Step::Blink, Step::Cursor, Step::Cursor, Step::Flash]),
    ]
}

/// Displays with margins, without, and too small for the terminal.
fn geometry() -> impl Strategy<Value = Geometry> {
    let pixel = |width, height, depth| Geometry::packed(width, height, Format::standard(depth));
    let text = |cols, rows| Geometry::text(cols, rows, 8, 8);
    let monochrome = Geometry { format: Format::MONOCHROME_TEXT, ..text(19, 5) };
    select(vec![
        pixel(152, 40, 32),
        pixel(157, 45, 24),
        pixel(100, 33, 16),
        pixel(152, 43, 15),
        pixel(155, 40, 8),
        pixel(158, 40, 4),
        pixel(155, 41, 1),
        text(19, 5),
        text(22, 7),
        text(11, 4),
        monochrome,
    ])
}

fn view() -> View<'static> {
    let face = Face { font: builtin::SMALL, fallback: Some(&builtin::FALLBACK) };
    View { border: Color::Indexed(5), ..View::new(face, 1) }
}

/// No painter, or one with a bitmap font or with a smooth one.
fn fonts(choice: usize) -> Option<Stack> {
    (choice > 0).then(|| Stack::new((choice > 1).then(tem_smooth::builtin::text), [color_font()].into()))
}

fn repainted(terminal: &Terminal, view: &View, geometry: Geometry, fonts: Option<Stack>) -> Model {
    // With the least memory, which takes the paths for a full batch and a full cache.
    let (mut display, mut batch) = (Model::new(geometry), [0; MIN_BATCH_BYTES]);
    let (mut renderer, batch) = (Renderer::new(geometry, [0; 40]), &mut Batch::new(&mut batch));
    match fonts {
        Some(fonts) => {
            let mut painter = Painter::default();
            painter.set_fonts(fonts);
            renderer.draw_with(&mut painter, terminal, view, batch, &mut display).unwrap();
        }
        None => renderer.draw(terminal, view, batch, &mut display).unwrap(),
    }
    display
}

struct Memory(Vec<u8>);

impl Bus for Memory {
    fn register(&mut self, _: RegisterWrite) {}

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.0[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    fn read(&mut self, offset: usize, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.0[offset..][..bytes.len()]);
    }
}

fn config() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap());
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn incremental_drawing_equals_a_full_repaint(geometry in geometry(), choice in 0..3usize, steps in prop::collection::vec(step(), 1..60)) {
        let mut rig = Rig::sized(geometry, SIZE);
        rig.view = view();
        rig = fonts(choice).into_iter().fold(rig, Rig::with_painter);
        rig.terminal.set_cell_pixels(8, 8);
        rig.terminal.set_history_limit(8).unwrap();
        for step in steps.into_iter().chain([Step::Frame]) {
            match step {
                Step::Write(text) => rig.terminal.write(text.as_bytes(), &mut ()),
                Step::View(lines) => rig.terminal.set_view_offset(lines).unwrap(),
                Step::Select(ends) => {
                    let ends = ends.map(|ends| ends.map(|(col, row)| rig.terminal.point_at(row, col)));
                    rig.terminal.set_selection(ends.map(|[a, b]| Span { start: a.min(b), end: a.max(b) }));
                }
                Step::Point(place) => rig.view.pointer = place,
                Step::Blink => rig.view.blink_on ^= true,
                Step::Cursor => rig.view.cursor_on ^= true,
                Step::Flash => rig.view.flash ^= true,
                Step::Frame => {
                    let picture = rig.show("");
                    prop_assert_eq!(picture, Picture::of(&repainted(&rig.terminal, &rig.view, geometry, fonts(choice))));
                }
            }
        }
    }

    #[test]
    fn the_polled_path_gives_the_same_pixels(geometry in geometry(), pieces in prop::collection::vec(output(), 1..30)) {
        // The kernel's terminal has no alternate screen, and the palette of this memory cannot be reached.
        let pieces = pieces.iter().filter(|piece| !piece.contains("?1049") && !piece.contains("]4;"));
        let descriptor = Descriptor::new(Region { address: 0, length: geometry.size() as u64 }, geometry);
        // A text mode's font goes to the same memory here, so its frame has to lie beyond that.
        let descriptor = { let mut moved = descriptor; moved.frame_offset = 0x8000; moved };
        let mut polled = Polled::enter(&descriptor, Memory(vec![0xa5; 0x8000 + geometry.size()]));
        let mut storage = FixedStorage::<{ SIZE.cols * SIZE.rows }, { SIZE.rows }>::new();
        let mut fixed = Terminal::with_storage(&mut storage, SIZE).unwrap();
        let (mut renderer, mut batch) = (Renderer::new(geometry, [0; 4096]), [0; MIN_BATCH_BYTES]);
        let mut normal = Rig::sized(geometry, SIZE);
        normal.view = view();
        for piece in pieces.chain([&String::new()]) {
            fixed.write(piece.as_bytes(), &mut ());
            renderer.draw(&fixed, &view(), &mut Batch::new(&mut batch), &mut polled).unwrap();
            fixed.clear_damage();
            normal.terminal.write(piece.as_bytes(), &mut ());
            normal.draw();
        }
        let lines = polled.bus().0[0x8000..].chunks(geometry.line_bytes as usize);
        let values = lines.flat_map(|line| (0..geometry.width.into()).map(|x| pixels::get(line, x, geometry.format.bits())));
        prop_assert!(values.eq(normal.display.values().iter().copied()));
    }
}
