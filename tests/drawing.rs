//! Attributes on QEMU's real pixels. The renderer's own tests say what each has to look like on the reference
//! display; here the whole system has to give that same picture.

use tem_core::{Emulation, Terminal};
use tem_draw::{CACHE_BYTES, MIN_BATCH_BYTES, Painter, Renderer, View, capacity};
use tem_font::{Face, builtin};
use tem_smooth::Stack;
use visual_io::reference::Model;
use visual_io::{Batch, Format, Geometry};

use crate::harness::{Console, Picture, Setup};

const SAMPLER: &str = "\x1bc\x1b[?25l\x1b[1mbold\x1b[0;2mfaint\x1b[0;3mitalic\x1b[0;4munder\x1b[21mtwice\
    \x1b[0;7mreverse\x1b[0;8mconceal\x1b[0;9mstrike\x1b[m\r\n\
    \x1b[31;44mred\x1b[38;5;208morange\x1b[48;2;0;90;0mon green\x1b[K\x1b[m\r\n\
    \x1b#6wide\r\n\x1b#3tall\r\n\x1b#4tall\r\n\
    Ωμέγα Жук 漢字 한글 e\u{301} q\u{307} \u{10ffff} ╔═╦╗ ╭─┳╮ ░▒▓█ ⣿⡇ \x1b(0lqk\x1b(B\r\n\
    \x1bP1;1;1;8;0;2;12;0{ @~~~~????/????~~~~\x1b\\\x1b( @!!!\x1b(B\x1b]4;5;#ff5500\x07\x1b[35mchanged\x1b[m\r\n\
    \u{e0b0}\u{f07b} 🦀\u{1cd10} \x1b[4:3;58;5;9mcurly\x1b[;53mover\x1b[m\r\n\x1bPq#1;2;100;50;0#1!20~-!11~\x1b\\\r\n";

/// Waits until the display shows what the reference display does after `text`.
#[track_caller]
fn expect(console: &mut Console, geometry: Geometry, fonts: Stack, text: &str) {
    let mut painter = Painter::default();
    painter.set_fonts(fonts);
    let view = View::new(Face { font: builtin::STANDARD, fallback: Some(&builtin::FALLBACK) }, 1);
    let mut terminal = Terminal::new(capacity(&geometry, &view.face.font, 1), Emulation::Vt).unwrap();
    terminal.set_cell_pixels(8, 16);
    terminal.write(text.as_bytes(), &mut ());
    let (mut model, mut batch) = (Model::new(geometry), [0; MIN_BATCH_BYTES]);
    let mut renderer = Renderer::new(geometry, vec![0; CACHE_BYTES]);
    renderer.draw_with(&mut painter, &terminal, &view, &mut Batch::new(&mut batch), &mut model).unwrap();
    let expected = model.picture();

    console.write(3, text);
    // A VGA's converter has six bits for each primary, and QEMU repeats more glyphs into the ninth column.
    let compared = |index: &usize| !geometry.format.is_text() || index % 9 != 8;
    let same = |picture: &Picture| {
        let shown = |index: usize| picture.at(index % picture.width, index / picture.width);
        picture.rgb.len() == 3 * expected.len()
            && (0..expected.len())
                .filter(compared)
                .all(|at| (shown(at) ^ expected[at].to_u32()) & 0xfc_fcfc == 0)
    };
    console.wait_for_pixels(&format!("the reference picture in {}", geometry.mode()), same);
}

#[test]
fn every_attribute_shows_in_every_kind_of_mode() {
    let mut console = Setup::new().mode("640x480x32").boot();
    console.run("echo 3 > /scheme/tem/active");
    let text_mode = Geometry::text(80, 25, 9, 16);
    for geometry in [32, 8, 4, 1]
        .map(|depth| Geometry::packed(640, 480, Format::standard(depth)))
        .into_iter()
        .chain([text_mode])
    {
        console.run(&format!("echo {} > /scheme/tem/3/mode", geometry.mode()));
        expect(&mut console, geometry, Stack::default(), SAMPLER);
    }
    let crowd: String = ('\u{2801}'..='\u{28ff}').chain('Ѡ'..='ҁ').collect();
    expect(&mut console, text_mode, Stack::default(), &format!("{SAMPLER}{crowd}"));

    console.write(3, "\x1bc\x1b[?25lsteady \x1b[5mblinking");
    for phase in ["steady\n", "steady blinking\n", "steady\n"] {
        console.wait_for_glyphs(phase);
    }
}

/// The built-in face is made from the same files, so but for italics the loaded one has to give the same picture.
#[test]
fn a_truetype_family_loads_and_draws_smoothly() {
    let files =
        ["", "-Bold"].map(|style| format!("/usr/share/fonts/truetype/dejavu/DejaVuSansMono{style}.ttf"));
    let mut console = files.iter().fold(Setup::new().mode("640x480x32"), Setup::host_file).boot();
    console.run("echo 3 > /scheme/tem/active; consctl font load DejaVuSansMono --size 8x16");
    for (font, depth) in [("DejaVuSansMono", 32), ("smooth-8x16", 24), ("smooth-8x16", 32)] {
        let geometry = Geometry::packed(640, 480, Format::standard(depth));
        console
            .run(&format!("echo {} > /scheme/tem/3/mode; echo {font} > /scheme/tem/3/font", geometry.mode()));
        expect(
            &mut console,
            geometry,
            Stack::new(Some(tem_smooth::builtin::text()), Vec::new()),
            &SAMPLER.replace(";3m", "m"),
        );
    }
}

/// Debian's colour emoji. A joined one is one picture, and no character in the colour of the text.
#[test]
fn colour_emoji_load_as_a_fallback() {
    let font = "/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf";
    let mut console = Setup::new().mode("640x480x32").host_file(font).boot();
    console.run("echo 3 > /scheme/tem/active; consctl set --screen 3 fallback=NotoColorEmoji.ttf");
    // The colours of two cells that are far from any grey.
    let colours = |picture: &Picture, col: usize| {
        let pixels = (0..16 * 16).map(|at| picture.at(8 * col + at % 16, at / 16).to_be_bytes());
        let vivid =
            pixels.filter(|&[_, red, green, blue]| red.max(green).max(blue) - red.min(green).min(blue) > 64);
        vivid.collect::<Vec<_>>()
    };
    console.write(3, "\x1bc\x1b[?25l\x1b[?2027h👩\u{200d}🚀👩🚀");
    let picture = console.wait_for_pixels("the rocket", |picture| colours(picture, 4).len() > 20);
    assert!(colours(&picture, 0).len() > 20 && colours(&picture, 0) != colours(&picture, 2));
    assert!(colours(&picture, 6).is_empty());
}
