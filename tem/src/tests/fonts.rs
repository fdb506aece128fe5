//! Smooth fonts, fallback fonts and screen maps.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use syscall::{EBUSY, EINVAL, ENOENT, EOPNOTSUPP};
use tem_font::{Builder, Map};
use tem_outline::{Metrics, Style};
use visual_io::Mode;

use super::rig::Rig;

const RED: u32 = 0xff0000;

/// A VOUT file in which a grinning face is a red square.
fn emoji_file() -> Vec<u8> {
    let mut builder = tem_outline::Builder::default();
    let square = builder.add_picture(1, &[[255, 0, 0, 255]]).unwrap();
    builder.map("😀", Style::Regular, square);
    builder.finish((10, 20), Metrics::default()).unwrap()
}

fn colors_of_first_cell(rig: &Rig) -> usize {
    let picture = rig.picture();
    BTreeSet::from_iter((0..128).map(|at| picture.at(at % 8, at / 8))).len()
}

#[test]
fn auto_is_smooth_from_12x24_up_in_direct_colour() {
    for (mode, font, cell) in [
        (Mode::pixel(1024, 768, 32), "8x16", "8x16"),
        (Mode::pixel(1536, 1080, 16), "smooth-12x24", "12x24"),
        (Mode::pixel(1536, 1080, 8), "12x24", "12x24"),
    ] {
        let status = Rig::with_heads(&[mode]).get("1/status");
        for line in [alloc::format!("font: {font}"), alloc::format!("cell: {cell}")] {
            assert!(status.lines().any(|found| found == line), "{mode}: {status}");
        }
    }
}

#[test]
fn a_smooth_font_has_shades_and_is_refused_in_a_text_mode() {
    let mut rig = Rig::new();
    rig.set("1/tty", "g");
    assert_eq!(colors_of_first_cell(&rig), 2);
    rig.set("1/font", "smooth-8x16");
    assert!(colors_of_first_cell(&rig) > 8);
    let mut rig = Rig::with_heads(&[Mode::text(80, 25)]);
    assert_eq!(rig.refused("1/font", "smooth-8x16"), EOPNOTSUPP);
}

#[test]
fn a_fallback_font_shows_at_once_and_outlives_a_restart() {
    let mut rig = Rig::new();
    rig.set("1/font", "8x16");
    rig.set("1/tty", "😀");
    assert_eq!(rig.refused("1/fallback", "emoji"), ENOENT);
    assert_eq!(rig.refused("fonts/emoji", [&emoji_file()[..], b"!"].concat()), EINVAL);
    rig.set("fonts/emoji", emoji_file());
    assert!(rig.get("font-list").ends_with("emoji 10x20 1 loaded"));
    assert_ne!(rig.picture().at(8, 8), RED);
    rig.set("1/fallback", "8x8, emoji");
    assert_eq!(rig.picture().at(8, 8), RED);
    assert_eq!(rig.refused("font-edit", "delete emoji"), EBUSY);
    assert_eq!(rig.refused("font-edit", "glyph emoji U+0041 00"), EINVAL);
    rig = rig.restart();
    assert_eq!((rig.picture().at(8, 8), rig.get("1/fallback")), (RED, "8x8 emoji".into()));
    assert_eq!(rig.read("fonts/emoji"), Ok(emoji_file()));
}

#[test]
fn text_gives_the_character_that_a_screen_map_shows() {
    let mut builder = Builder::new(8, 16).unwrap();
    for (number, direct) in (0..=255).zip('\u{f000}'..) {
        builder.add(direct, Map::Normal, &[number; 16]).unwrap();
    }
    builder.map('ä', Map::Normal, 0x84).unwrap();
    let mut map: Vec<u8> = (0..=255).collect();
    map[0xe4] = 0x84;
    let mut rig = Rig::new();
    rig.set("fonts/numbered", builder.finish().unwrap().into_bytes());
    rig.set("1/font", "numbered");
    rig.set("1/screenmap", map);
    rig.set("1/tty", b"\xe4");
    assert!(rig.get("1/text").starts_with('ä'));
    assert_eq!([0, 1, 5].map(|x| rig.picture().at(x, 0) != 0), [true, false, true]);
}
