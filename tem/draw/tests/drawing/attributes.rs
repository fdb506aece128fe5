//! Every attribute and overlay changes the pixels as it should.

use tem_core::{Color, LABEL_ROWS, Rgb, Size, Span};
use tem_draw::dump_cell;
use tem_font::{Bitmap, Part, builtin};
use visual_io::{Batch, Format, Geometry};

use crate::rig::{GREY, Picture, Rig, face, glyph, pixel_mode, text_mode};

fn rig() -> Rig {
    Rig::new(pixel_mode(12, 3, 32))
}

fn ruled(mut picture: Bitmap, lines: &[usize]) -> Bitmap {
    lines.iter().for_each(|&y| picture.fill(0..8, y..y + 1));
    picture
}

#[test]
fn colours_are_the_palettes() {
    let picture =
        rig().show("A\x1b[31;44mA\x1b[38;5;208;48;2;1;2;3mA\x1b[0;7mA\x1b[0;2mA\x1b[0;92mA\x1b[42m\x1b[K");
    let colors = (0..6).map(|col| picture.colors(col, 0, &glyph('A'))).collect::<Vec<_>>();
    assert_eq!(
        colors,
        [(GREY, 0), (0xcd0000, 0xee), (0xff8700, 0x010203), (0, GREY), (0x898989, 0), (0xff00, 0)]
    );
    assert_eq!((picture.at(95, 15), picture.at(95, 16)), (0xcd00, 0));
}

#[test]
fn shapes_are_drawn_in_pixel_and_text_modes() {
    let mut italic = glyph('x');
    italic.slant();
    for geometry in [pixel_mode(12, 3, 32), pixel_mode(12, 3, 4), pixel_mode(12, 3, 1), text_mode(12, 3)] {
        let picture =
            Rig::new(geometry).show("\x1b[3mx\x1b[0;4mx\x1b[0;21mx\x1b[0;9mx\x1b[0;4;8mx\x1b[0;4m ");
        assert_eq!(picture.lit(0, 0), italic);
        assert_eq!(picture.lit(1, 0), ruled(glyph('x'), &[14]));
        assert_eq!(picture.lit(2, 0), ruled(glyph('x'), &[13, 15]));
        assert_eq!(picture.lit(3, 0), ruled(glyph('x'), &[8]));
        assert!(picture.lit(4, 0).is_blank());
        assert_eq!(picture.lit(5, 0), ruled(glyph(' '), &[14]));
    }
}

#[test]
fn bold_is_thicker_and_brightens_a_chosen_colour() {
    let (picture, bold) = (rig().show("\x1b[1mA\x1b[31mA"), face().picture('A', Part::Whole, true));
    assert_eq!([0, 1].map(|col| picture.colors(col, 0, &bold)), [(GREY, 0), (0xff0000, 0)]);
}

#[test]
fn blinking_text_follows_the_phase_until_it_is_gone() {
    for geometry in [pixel_mode(12, 3, 32), text_mode(12, 3)] {
        let mut rig = Rig::new(geometry);
        let on = rig.show("a\x1b[5mb\x1b[m");
        assert!(rig.renderer.shows_blinking_text());
        rig.view.blink_on = false;
        let off = rig.show("");
        assert_eq!((on.lit(1, 0), off.lit(1, 0), off.lit(0, 0)), (glyph('b'), glyph(' '), glyph('a')));
        rig.view.blink_on = true;
        assert_eq!(rig.show(""), on);
        rig.show("\x08c");
        rig.view.blink_on = false;
        rig.draw();
        assert!(!rig.renderer.shows_blinking_text());
    }
}

#[test]
fn double_rows_magnify() {
    for geometry in [pixel_mode(12, 3, 32), text_mode(12, 3)] {
        let picture = Rig::new(geometry).show("\x1b#6.R\r\n\x1b#3.R\r\n\x1b#4.R");
        for (x, y) in (0..16).flat_map(|x| (0..16).map(move |y| (x, y))) {
            let lit = [0, 1, 2].map(|row| picture.lit(2 + x / 8, row).get(x % 8, y));
            assert_eq!(lit, [y, y / 2, 8 + y / 2].map(|y| glyph('R').get(x / 2, y)));
        }
    }
}

#[test]
fn wide_characters_marks_and_missing_glyphs_show() {
    for geometry in [pixel_mode(12, 3, 32), text_mode(12, 3)] {
        let picture = Rig::new(geometry).show("語E\u{301}q\u{307}か\u{3099}\u{10ffff}a\u{200d}\r\nか");
        let half = |ch, part| face().picture(ch, part, false);
        let mut dotted = glyph('q');
        dotted.overlay(&glyph('\u{307}'), 0, 0);
        assert_ne!(dotted, glyph('q'));
        let expected = [
            half('語', Part::Left),
            half('語', Part::Right),
            glyph('É'),
            dotted,
            half('が', Part::Left),
            half('が', Part::Right),
            glyph('\u{fffd}'),
            glyph('a'),
        ];
        assert_eq!([0, 1, 2, 3, 4, 5, 6, 7].map(|col| picture.lit(col, 0)), expected);
        assert_eq!(picture.lit(1, 1), half('か', Part::Right));
    }
}

#[test]
fn a_soft_glyph_fills_its_cell_and_can_be_redefined() {
    for geometry in [pixel_mode(12, 3, 32), text_mode(12, 3)] {
        let mut rig = Rig::new(geometry);
        let left = rig.show("\x1bP1;1;1;8;0;2;12;0{ @~~~~????/~~~~????\x1b\\\x1b( @!");
        assert_eq!(left.lit(0, 0), glyph('▌'));
        let top = rig.show("\x1bP1;1;1;8;0;2;12;0{ @~~~~~~~~/????????\x1b\\");
        assert_eq!(top.lit(0, 0), glyph('▀'));
    }
}

#[test]
fn the_cursor_has_its_shape_colour_and_width() {
    let mut rig = rig();
    rig.view.cursor_on = true;
    assert_eq!(rig.show("A\r").colors(0, 0, &glyph('A')), (0, GREY));
    assert_eq!(rig.show("\x1b[4 q").lit(0, 0), ruled(glyph('A'), &[14, 15]));
    let mut bar = glyph('A');
    bar.fill(0..2, 0..16);
    assert_eq!(rig.show("\x1b[6 q").lit(0, 0), bar);
    rig.view.cursor_lines = Some((0, 1));
    assert_eq!(rig.show("").lit(0, 0), ruled(glyph('A'), &[0, 1]));
    rig.view.cursor_lines = None;
    assert_eq!(rig.show("\x1b[2 q\x1b]12;#102030\x07").colors(0, 0, &glyph('A')), (0, 0x102030));
    assert_eq!(rig.show("\x1b[?25l").colors(0, 0, &glyph('A')), (GREY, 0));
    let wide = rig.show("\x1b[?25h\u{3000}\r");
    assert_eq!([0, 15, 16].map(|x| wide.at(x, 0)), [0x102030, 0x102030, 0]);
    assert_eq!(rig.show("\x1b]112\x07\x1b[30m \r").at(0, 0), GREY, "black on black still has a cursor");
}

#[test]
fn reverse_screen_flash_selection_and_pointer_exchange_colours() {
    let mut rig = rig();
    let colors = |picture: Picture| [0, 1, 2].map(|col| picture.colors(col, 0, &glyph('A')));
    let (plain, inverse, red) = ((GREY, 0), (0, GREY), 0xcd0000);
    assert_eq!(colors(rig.show("AA\x1b[31mA\x1b[?5h")), [inverse, inverse, (red, GREY)]);
    rig.view.flash = true;
    assert_eq!(colors(rig.show("\x1b[?5l")), [inverse, inverse, (0, red)]);
    rig.view.flash = false;
    rig.terminal
        .set_selection(Some(Span { start: rig.terminal.point_at(0, 1), end: rig.terminal.point_at(0, 2) }));
    assert_eq!(colors(rig.show("")), [plain, inverse, (0, red)]);
    rig.view.pointer = Some((2, 0));
    assert_eq!(colors(rig.show("")), [plain, inverse, (red, 0)]);
    rig.view.pointer = Some((0, 0));
    assert_eq!(colors(rig.show("")), [inverse, inverse, (0, red)]);
}

#[test]
fn default_reverse_and_changed_palette_colours_show_at_every_depth_that_has_colours() {
    for geometry in [pixel_mode(12, 3, 32), pixel_mode(12, 3, 8), pixel_mode(12, 3, 4), text_mode(12, 3)] {
        let mut rig = Rig::new(geometry);
        rig.view.reverse = Some((Color::Indexed(1), Color::Indexed(4)));
        let before = rig.show("A\x1b[7mA");
        let after = rig.show("\x1b]4;1;#ff0055;4;#00aaff;7;#55ff55\x07");
        assert_eq!([0, 1].map(|col| after.colors(col, 0, &glyph('A'))), [(0x55ff55, 0), (0xff0055, 0xaaff)]);
        assert_eq!(rig.show("\x1b]104\x07"), before);
    }
}

#[test]
fn few_colours_keep_the_hue_and_never_hide_text() {
    let text = "\x1b[38;5;217mA\x1b[38;2;0;0;40;48;2;0;0;0mA\x1b[0;2mA\x1b[0;34mA\x1b[30;43mA";
    for geometry in [pixel_mode(12, 3, 4), text_mode(12, 3)] {
        let picture = Rig::new(geometry).show(text);
        let colors = [0, 1, 2, 3, 4].map(|col| picture.colors(col, 0, &glyph('A')));
        assert_eq!(colors[1..], [(0x555555, 0), (0x555555, 0), (0xaa, 0), (0, 0xaa5500)]);
        assert_eq!(colors[0].0, 0xff5555);
    }
    let monochrome_text = Geometry { format: Format::MONOCHROME_TEXT, ..text_mode(12, 3) };
    for (geometry, white) in [(pixel_mode(12, 3, 1), 0xffffff), (monochrome_text, 0xaaaaaa)] {
        let picture = Rig::new(geometry).show(text);
        let colors = [0, 1, 2, 3, 4].map(|col| picture.colors(col, 0, &glyph('A')));
        assert_eq!(colors, [(white, 0), (white, 0), (white, 0), (white, 0), (0, white)]);
    }
}

#[test]
fn the_text_area_is_scaled_and_centred_in_its_border() {
    let mut rig = Rig::sized(Geometry::packed(42, 37, Format::standard(32)), Size::new(2, 1));
    (rig.view.scale, rig.view.border) = (2, Color::Rgb(Rgb::new(0, 0, 9)));
    let picture = rig.show("Ag");
    for (x, y) in (0..42).flat_map(|x| (0..37).map(move |y| (x, y))) {
        let inside = (5..37).contains(&x) && (2..34).contains(&y);
        let lit = || glyph(['A', 'g'][(x - 5) / 16]).get((x - 5) / 2 % 8, (y - 2) / 2);
        assert_eq!(picture.at(x, y), if !inside { 9 } else { GREY * u32::from(lit()) }, "{x}, {y}");
    }
}

#[test]
fn every_font_draws_the_same_from_the_cache_as_at_first() {
    let mut rig = Rig::sized(Geometry::packed(96, 64, Format::standard(32)), Size::new(3, 1));
    for builtin in builtin::ALL {
        rig.view.face.font = builtin.font;
        let (picture, layout) = (rig.show("\rgAg"), *rig.renderer.layout());
        for (col, ch) in "gAg".chars().enumerate() {
            let (area, mut shown) =
                (layout.area(col, 0, 1), Bitmap::new(layout.cell_width, layout.cell_height));
            shown.paint(|x, y| picture.at(usize::from(area.x) + x, usize::from(area.y) + y) == GREY);
            assert_eq!(shown, rig.view.face.picture(ch, Part::Whole, false), "{}", builtin.name);
        }
    }
}

#[test]
fn history_and_labels_show() {
    let mut rig = Rig::sized(pixel_mode(80, 5, 32), Size::new(80, 5 - LABEL_ROWS));
    rig.terminal.set_history_limit(10).unwrap();
    rig.terminal.set_labels(true).unwrap();
    let live = rig.show("1\r\n2\r\n3");
    assert!((2..5).any(|row| (0..80).any(|col| !live.lit(col, row).is_blank())));
    rig.terminal.set_view_offset(1).unwrap();
    let back = rig.show("");
    assert_eq!([live.lit(0, 0), back.lit(0, 0), back.lit(0, 1)], ['2', '1', '2'].map(glyph));
}

#[test]
fn stars_come_and_go_and_the_text_returns() {
    for geometry in [pixel_mode(40, 12, 32), text_mode(40, 12)] {
        let mut rig = Rig::new(geometry);
        let text = rig.show("\x1b[44m\x1b[2Jsecret");
        let mut stars = |ticks: std::ops::Range<u32>| {
            for tick in ticks {
                rig.renderer
                    .draw_stars(&rig.view, tick, &mut Batch::new(&mut rig.batch), &mut rig.display)
                    .unwrap();
            }
            let picture = Picture::of(&rig.display);
            (0..40 * 12).filter(|at| !picture.lit(at % 40, at / 40).is_blank()).collect::<Vec<_>>()
        };
        let (first, later, last) = (stars(0..1), stars(1..100), stars(100..300));
        assert_eq!(first.len(), 1);
        assert!((35..=48).contains(&later.len()) && (35..=48).contains(&last.len()) && later != last);
        assert_eq!(rig.show(""), text);
    }
}

#[test]
fn a_dump_has_the_manuals_example() {
    let mut rig = rig();
    rig.show("\x1b[1;5;33;44mA\x1b[m╔ő\x1b[7m語");
    let dumped =
        [0, 1, 2, 3, 4, 5].map(|col| dump_cell(rig.terminal.row(0).cell(col), rig.terminal.palette()));
    let expected = [(65, 158), (0xc9, 7), (b'o', 7), (b'?', 0x70), (b' ', 0x70), (b' ', 7)];
    assert_eq!(dumped.map(|cell| (cell.glyph, cell.attribute)), expected);
}
