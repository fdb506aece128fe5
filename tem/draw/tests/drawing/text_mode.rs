//! The dealing of a text mode's glyphs.

use tem_font::{Bitmap, Part};

use crate::rig::{Rig, face, glyph, text_mode};

/// `count` distinct narrow characters, from one end of the Braille patterns and on into Cyrillic.
fn distinct(count: usize) -> String {
    ('\u{2801}'..='\u{28ff}').chain('Ѡ'..='ҁ').chain('Ҋ'..='ԯ').take(count).collect()
}

#[test]
fn code_page_437_keeps_its_codes_and_lines_cross_the_ninth_column() {
    let mut rig = Rig::new(text_mode(12, 2));
    let picture = rig.show("A\x1b[1mé\x1b[m╔━╭─Ж");
    assert_eq!(rig.display.values()[..3], [0x0741, 0x0f82, 0x07c9]);
    assert_eq!([2, 3, 4, 5, 6].map(|col| picture.lit(col, 0)), ['╔', '━', '╭', '─', 'Ж'].map(glyph));
    assert_eq!([3, 4, 5, 6].map(|col| picture.at(col * 9 + 8, 7) != 0), [true, true, true, false]);
}

#[test]
fn slots_are_dealt_again_when_old_characters_have_left() {
    let mut rig = Rig::new(text_mode(40, 6));
    for page in distinct(450).chars().collect::<Vec<_>>().chunks(150) {
        let picture = rig.show(&format!("\x1b[H\x1b[92m{}", String::from_iter(page)));
        for (at, &ch) in page.iter().enumerate() {
            assert_eq!(picture.colors(at % 40, at / 40, &glyph(ch)).0, 0x55ff55);
        }
    }
}

#[test]
fn a_crowded_screen_gives_up_brightness_then_decoration_then_exactness_and_gets_them_back() {
    let mut rig = Rig::new(text_mode(40, 12));
    let marker = "\x1b[12;1H\x1b[92;4mx\x1b[mőȑ漢";
    let roomy = rig.show(marker);
    let mut underlined = glyph('x');
    underlined.fill(0..8, 14..15);
    assert_eq!(roomy.colors(0, 11, &underlined).0, 0x55ff55);

    let mut crowd = |count: usize, x: &Bitmap| {
        let picture = rig.show(&format!("\x1b[H{}", distinct(count)));
        for (at, ch) in distinct(count).chars().enumerate().take(416) {
            assert_eq!(picture.lit(at % 40, at / 40), glyph(ch), "{ch} of {count}");
        }
        assert_eq!(picture.colors(0, 11, x).0, 0xaa00);
        [1, 2, 3, 4].map(|col| picture.lit(col, 11))
    };
    let half = |part| face().picture('漢', part, false);
    let exact = [glyph('ő'), glyph('ȑ'), half(Part::Left), half(Part::Right)];
    assert_eq!(crowd(411, &underlined), exact);
    assert_eq!(crowd(412, &glyph('x')), exact);
    assert_eq!(crowd(430, &glyph('x')), ['o', 'r', '?', ' '].map(glyph));
    assert_eq!(rig.show("\x1b[11;40H\x1b[1J"), roomy);
}

#[test]
fn the_cursor_is_the_adapters() {
    let mut rig = Rig::new(text_mode(12, 2));
    rig.view.cursor_on = true;
    let mut lines = |text, lines| {
        rig.view.cursor_lines = lines;
        let picture = rig.show(text);
        assert!(rig.display.values().iter().all(|&cell| cell == 0x0720));
        (0..16).filter(|&y| picture.at(9, y) != 0).collect::<Vec<_>>()
    };
    assert_eq!(lines(" ", None), Vec::from_iter(0..16));
    assert_eq!(lines("\x1b[4 q", None), [14, 15]);
    assert_eq!(lines("", Some((3, 4))), [3, 4]);
    assert_eq!(lines("", Some((40, 90))), [15]);
    assert_eq!(lines("\x1b[?25l", None), []);
}

#[test]
fn the_mouse_can_be_an_arrow_in_a_glyph_of_its_own() {
    let mut rig = Rig::new(text_mode(12, 2));
    (rig.view.pointer, rig.view.pointer_glyph) = (Some((1, 0)), Some(0xc4));
    let picture = rig.show("─b");
    assert_eq!((rig.display.values()[1], picture.lit(0, 0)), (0x07c4, glyph('─')));
    assert!(picture.lit(1, 0).get(0, 0) && !picture.lit(1, 0).get(7, 0));
    rig.view.pointer = None;
    assert_eq!(rig.show("").lit(1, 0), glyph('b'));
}
