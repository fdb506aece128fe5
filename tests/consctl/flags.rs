//! vidcontrol's command line.

use super::{BLACK, BLUE, GREEN, RED, YELLOW, striped_font, stripes};
use crate::harness::{Console, Grid, Picture, Setup};

#[test]
fn colours_border_geometry_cursor_and_dumps() {
    let mut console = Console::boot();
    console.show_on_screen_3("A\x1b[7mB\x1b[m é");
    console.run("consctl -r red green yellow blue");
    console.wait_for_cell(0, 'A', YELLOW, BLUE);
    console.wait_for_cell(1, 'B', RED, GREEN);
    console.run("consctl green");
    console.wait_for_cell(0, 'A', GREEN, BLUE);

    console.run("consctl -g 80x25 -b red yellow");
    console.wait_for_pixels("a red border around 80x25 cells", |picture| {
        [(191, 400), (192, 400), (500, 583), (500, 584)].map(|(x, y)| picture.at(x, y))
            == [RED, BLUE, BLUE, RED]
    });
    console.run("consctl -s 1");
    assert_eq!(console.run("vidcontrol -P < /dev/ttyv2"), format!("AB é{}", "\n".repeat(25)));
    let dump = console.run_bytes("consctl -p < /scheme/tem/3/tty > shot.scr; cat shot.scr");
    assert_eq!(dump[..20], *b"SCRSHOT_\x01\x02\x50\x19A\x1eB\x24 \x1e\x82\x1e");
    assert_eq!(dump.len(), 12 + 2 * 80 * 25);

    console.show_on_screen_3("\x1b[?25h");
    console.run("consctl -g auto white black");
    let lit = |picture: &Picture| [1, 15].map(|y| picture.at(3, y) != BLACK);
    for (appearance, phases) in [
        ("normal", &[[true, true]][..]),
        ("destructive", &[[false, true], [false, false], [false, true]]),
        ("blink", &[[true, true], [false, false], [true, true]]),
    ] {
        console.run(&format!("consctl -c {appearance}"));
        for phase in phases {
            console.wait_for_pixels(&format!("the {appearance} cursor as {phase:?}"), |picture| {
                lit(picture) == *phase
            });
        }
    }

    // A bare terminal has no line discipline, so its line feed must also return.
    console.write(3, "\x1b[20h");
    console.run("consctl show > /scheme/tem/3/tty");
    assert!(console.text(3).contains("lightmagenta"));
    console.wait_for_pixels("the colour samples", |picture| picture.at(3, 16 + 8) == BLUE);
    let adapter = console.run("consctl -i adapter");
    assert!(adapter.contains("width: 1024") && adapter.contains("linebytes: 4096"), "{adapter}");
}

#[test]
fn switching_history_blanking_pointer_and_refusals() {
    let mut console = Console::boot();
    console.show_on_screen_3("third");
    console.run("consctl -S off");
    assert!(console.refused("consctl -s 1").contains("-s 1: "));
    // The switch is refused after the colours were set, and before the history would be cleared.
    console.write(3, String::from_iter((1..=100).map(|line| format!("\r\nline {line}"))));
    let before = (console.pixels(), console.run("consctl -PH"));
    console.refused("consctl -C -f 12x24 -g 40x10 -r red red -s 1 yellow");
    console.refused("consctl -C yellow bleu");
    assert!(before.1.starts_with("third\nline 1\n"));
    assert_eq!(console.run("consctl -PH"), before.1);
    console.wait_for_pixels("the screen as it was", |picture| *picture == before.0);

    console.run("consctl -h 10");
    assert!(console.run("consctl -PH").starts_with("line 43\n"));
    console.run("consctl -C");
    assert!(console.run("consctl -PH").starts_with("line 53\n"));

    console.run("consctl -S on -s 2");
    console.type_text("echo second\n");
    console.wait_for_text(2, "\nsecond\n");
    console.run("consctl -t 1");
    console.wait_for_pixels("a blank display", |picture| picture.rgb.iter().all(|&byte| byte == 0));
    console.run("consctl -t off");
    console.press("shift");
    console.wait_for_glyphs("second");

    console.show_on_screen_3("");
    console.run("consctl -m on; consctl send --mouse 'to 20 20'");
    console.wait_for_pixels("the pointer", |picture| picture.rgb.iter().any(|&byte| byte != 0));
    console.run("consctl -m off");
    console.wait_for_pixels("no pointer", |picture| picture.rgb.iter().all(|&byte| byte == 0));
}

#[test]
fn fonts_screen_maps_and_modes() {
    let mut console = Setup::new()
        .file("iso-8x16.fnt", striped_font(16))
        .file("iso-8x8.fnt", striped_font(8))
        .file("next.scm", Vec::from_iter((0..=255u8).map(|code| if code == b'U' { code + 1 } else { code })))
        .boot();
    console.show_on_screen_3("U");
    console.run("consctl -f iso");
    console.wait_for_stripes(b'U', 16);
    console.run("consctl -l next");
    console.show_on_screen_3("U");
    console.wait_for_stripes(b'V', 16);
    assert!(console.run("consctl -P --screen 3").starts_with("V\n"));
    assert!(console.run("consctl -dx").contains(" 54 56 56 57 "));
    console.run("consctl -L");
    console.show_on_screen_3("U");
    console.wait_for_stripes(b'U', 16);

    // In a text mode the small font waits for the mode that needs it.
    console.run("consctl VGA_80x25; consctl -f 8x8 iso-8x8");
    console.wait_for_pixels("a text mode", |picture| picture.width == 720);
    console.wait_for_stripes(b'U', 16);
    let pointer_pixels =
        |picture: &Picture| (160..176).map(|y| stripes(picture, 180, y).count_ones()).sum::<u32>();
    console.run("consctl -m on; consctl send --mouse 'to 20 10'");
    console.wait_for_pixels("an inverted cell", |picture| pointer_pixels(picture) == 8 * 16);
    console.run("consctl -M 208");
    console.wait_for_pixels("an arrow", |picture| (1..8 * 16).contains(&pointer_pixels(picture)));
    console.run("consctl -m off 80x50");
    console.wait_for_stripes(b'U', 8);

    console.run("consctl MODE_277 -f 8x16");
    let picture = console.wait_for_glyphs("U");
    assert_eq!((picture.width, Grid::of(&picture).cols), (800, 100));
    assert!(
        console.run("consctl -i mode").lines().any(|line| line.split_whitespace().eq(["30", "T", "80x50"]))
    );

    let names = "80x25 80x30 80x43 80x50 80x60 132x25 132x30 132x43 132x50 132x60 VGA_40x25 VGA_80x25 VGA_80x30 \
        VGA_80x50 VGA_80x60 VGA_90x25 VGA_90x30 VGA_90x43 VGA_90x50 VGA_90x60 EGA_80x25 EGA_80x43";
    for name in names.split(' ') {
        let dump = console.run_bytes(&format!("consctl -p {name}"));
        assert!(
            name.ends_with(&format!("{}x{}", dump[10], dump[11])) && dump[12] == b'U',
            "{name}: {:?}",
            &dump[..14]
        );
    }
}
