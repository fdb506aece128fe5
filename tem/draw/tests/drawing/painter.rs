//! What a `Painter` adds: smooth text, icons, fallback fonts, coloured underlines and images.

use std::collections::BTreeSet;
use std::rc::Rc;

use tem_font::{Builder, Map};
use tem_outline::{Metrics, Style};
use tem_smooth::{Spare, Stack, Typeface, builtin};
use visual_io::reference::Model;
use visual_io::{Batch, Transport, wire};

use crate::rig::{GREY, Picture, Rig, glyph, pixel_mode, text_mode};

const RED: u32 = 0xff0000;

fn rig(depth: u8, fonts: Stack) -> Rig {
    Rig::new(pixel_mode(12, 3, depth)).with_painter(fonts)
}

fn smooth() -> Stack {
    Stack::new(Some(builtin::text()), Vec::new())
}

fn cell(picture: &Picture, col: usize, row: usize) -> Vec<u32> {
    (0..128).map(|at| picture.at(8 * col + at % 8, 16 * row + at / 8)).collect()
}

fn colors(picture: &Picture, col: usize) -> BTreeSet<u32> {
    cell(picture, col, 0).into_iter().collect()
}

/// A colour font in which a grinning face is red, and a woman with a rocket blue.
pub(crate) fn color_font() -> Spare {
    let mut builder = tem_outline::Builder::default();
    for (text, color) in
        [("😀", [255, 0, 0, 255]), ("👩\u{200d}🚀", [0, 0, 255, 255]), ("❤", [255, 0, 0, 255])]
    {
        let glyph = builder.add_picture(2, &[color; 4]).unwrap();
        builder.map(text, Style::Regular, glyph);
    }
    Spare::Outlines(Typeface::parse(builder.finish((8, 16), Metrics::default()).unwrap()).unwrap())
}

#[test]
fn smooth_text_has_shades_at_every_direct_depth_and_takes_one_call() {
    for depth in [15, 16, 24, 32] {
        let mut rig = rig(depth, smooth());
        let picture = rig.show("g\x1b[1mg\x1b[;3mg\x1b[1mg");
        assert!(colors(&picture, 0).len() > 8, "depth {depth}");
        assert_eq!(BTreeSet::from_iter((0..4).map(|col| cell(&picture, col, 0))).len(), 4);
        assert_eq!(rig.calls.len(), 1);
    }
}

#[test]
fn a_display_that_knows_only_the_older_requests_shows_the_same_picture() {
    let mut rig = rig(32, smooth());
    let expected = rig.show("g \x1b[4;31m語");
    let mut display = Model::new(*rig.display.geometry());
    let mut older = |batch: &mut [u8]| {
        let mut reader = wire::Reader::new(batch)?;
        while reader.next(batch)?.is_some() {}
        display.call(batch)
    };
    rig.renderer.invalidate();
    let (painter, batch) = (rig.painter.as_mut().unwrap(), &mut Batch::new(&mut rig.batch));
    rig.renderer.draw_with(painter, &rig.terminal, &rig.view, batch, &mut older).unwrap();
    assert_eq!(Picture::of(&display), expected);
}

#[test]
fn a_larger_scale_gives_finer_glyphs_and_not_magnified_ones() {
    let mut rig = rig(32, smooth());
    rig.show("@");
    rig.view.scale = 2;
    let picture = rig.show("");
    let (left, top) = (rig.renderer.layout().left, rig.renderer.layout().top);
    assert!((0..16).any(|y| {
        (0..8).any(|x| picture.at(left + 2 * x, top + 2 * y) != picture.at(left + 2 * x + 1, top + 2 * y))
    }));
}

#[test]
fn displays_without_shades_keep_their_bitmaps_and_still_show_icons() {
    for geometry in [pixel_mode(12, 3, 8), pixel_mode(12, 3, 4), pixel_mode(12, 3, 1), text_mode(12, 3)] {
        let picture = Rig::new(geometry).with_painter(smooth()).show("g\u{f07b}");
        assert_eq!(picture.lit(0, 0), glyph('g'));
        let folder = picture.lit(1, 0);
        assert!(!folder.is_blank() && folder != glyph('{') && folder != glyph('\u{fffd}'), "{folder:?}");
    }
}

#[test]
fn an_icon_spills_into_a_blank_and_gives_it_back() {
    let mut rig = rig(32, Stack::default());
    let spilled = rig.show("\u{f07b}");
    assert!(!spilled.lit(0, 0).is_blank() && !spilled.lit(1, 0).is_blank());
    let confined = rig.show("x");
    assert_eq!(confined.lit(1, 0), glyph('x'));
    assert_ne!(confined.lit(0, 0), spilled.lit(0, 0));
    assert_eq!(rig.show("\x08 "), spilled);
    assert!(rig.show("\r ").lit(1, 0).is_blank());
}

#[test]
fn colour_emoji_show_whole_and_joined_beside_either_kind_of_font() {
    for own in [None, Some(builtin::text())] {
        let mut rig = rig(32, Stack::new(own, [color_font()].into()));
        let picture = rig.show("\x1b[?2027h😀👩\u{200d}🚀❤\u{fe0f}❤");
        let expected = [RED, RED, 0xff, 0xff, RED, RED].map(|color| BTreeSet::from([color]));
        assert_eq!([0, 1, 2, 3, 4, 5].map(|col| colors(&picture, col)), expected);
        assert!(!colors(&picture, 6).contains(&RED), "a narrow heart is text");
    }
}

#[test]
fn the_first_fallback_that_has_a_character_draws_it() {
    let font = |rows: u8| {
        let mut builder = Builder::new(8, 16).unwrap();
        "aक".chars().for_each(|ch| builder.add(ch, Map::Normal, &[rows; 16]).unwrap());
        Spare::Bitmaps(Rc::new(builder.finish().unwrap()))
    };
    for depth in [32, 4] {
        let picture = rig(depth, Stack::new(None, [font(0xf0), font(0x0f)].into())).show("aक");
        assert_eq!(picture.lit(0, 0), glyph('a'));
        assert_eq!(picture.lit(1, 0), tem_font::Bitmap::from_bytes(8, 16, &[0xf0; 16]));
    }
}

#[test]
fn an_underline_has_its_own_colour() {
    for (depth, fonts) in [(32, Stack::default()), (32, smooth()), (16, smooth()), (8, Stack::default())] {
        let picture = rig(depth, fonts).show("\x1b[4:3m \x1b[58:2::255:0:0m \x1b[97mx");
        assert_eq!(picture.ink(1, 0, RED), picture.lit(0, 0), "depth {depth}");
        assert!(colors(&picture, 2).contains(&RED) && colors(&picture, 2).len() > 2);
    }
}

#[test]
fn each_kind_of_line_differs_and_runs_on() {
    let picture =
        Rig::new(pixel_mode(12, 3, 32)).show("\x1b[4:1m \x1b[4:2m \x1b[4:3m \x1b[4:4m \x1b[4:5m \x1b[;53m ");
    let lines = [0, 1, 2, 3, 4, 5].map(|col| picture.ink(col, 0, GREY));
    assert!((0..6).all(|one| !lines[one].is_blank() && !lines[..one].contains(&lines[one])));
    let height = |x| (0..16).position(|y| lines[2].get(x, y)).unwrap();
    assert!((0..8).all(|x| height(x).abs_diff(height((x + 1) % 8)) <= 1), "{:?}", lines[2]);
    assert!((0..8).all(|x| lines[5].get(x, 0)));
}

#[test]
fn decomposed_hangul_draws_as_its_syllables() {
    for fonts in [Stack::default(), smooth()] {
        assert_eq!(rig(32, fonts.clone()).show("\u{1112}\u{1161}\u{11ab}"), rig(32, fonts).show("한"));
    }
}

#[test]
fn a_sixel_image_shows_pixel_for_pixel_and_scrolls() {
    for (depth, red) in [(32, RED), (16, RED), (8, RED), (4, 0xaa0000)] {
        let mut rig = rig(depth, Stack::default());
        rig.terminal.set_cell_pixels(8, 16);
        let picture = rig.show("\n\x1bP0;1q\"1;1#1;2;100;0;0#1!20~-!11~\x1b\\");
        let is_inside = |x, y| (16..22).contains(&y) && x < 20 || (22..28).contains(&y) && x < 11;
        let shows = |picture: &Picture, up| {
            (0..32 * 32).all(|at| {
                picture.at(at % 32, at / 32) == if is_inside(at % 32, at / 32 + up) { red } else { 0 }
            })
        };
        assert!(shows(&picture, 0), "depth {depth}: {picture:?}");
        assert!(shows(&rig.show("\x1b[S"), 16));
    }
}
