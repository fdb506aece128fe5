//! Reading, writing and choosing fonts.

use std::iter::successors;

use tem_font::builtin::{self, ALL, FALLBACK, STANDARD};
use tem_font::{Bitmap, Builder, Error, Face, Font, MAX_SIDE, Map, Part, compose, cp437, lookalike};

fn tiny() -> Vec<u8> {
    let mut builder = Builder::new(3, 2).unwrap();
    builder.add('?', Map::Normal, &[0xe0, 0xe0]).unwrap();
    builder.add('a', Map::Normal, &[0x80, 0x00]).unwrap();
    builder.add('b', Map::Normal, &[0x40, 0x00]).unwrap();
    builder.add('b', Map::Bold, &[0x40, 0x40]).unwrap();
    builder.map('c', Map::Normal, 0).unwrap();
    builder.map('c', Map::Normal, 1).unwrap();
    builder.finish().unwrap().into_bytes()
}

#[test]
fn a_written_font_is_vfnt_byte_for_byte() {
    let header = b"VFNT0002\x03\x02\0\0\0\0\0\x04\0\0\0\x03\0\0\0\0\0\0\0\x01\0\0\0\0";
    let glyphs = b"\xe0\xe0\x80\0\x40\0\x40\x40";
    let maps = b"\0\0\0?\0\0\0\0\0\0\0a\0\x01\0\x01\0\0\0c\0\x01\0\0\0\0\0b\0\x03\0\0";
    assert_eq!(tiny(), [&header[..], glyphs, maps].concat());
}

#[test]
fn each_fault_in_a_font_is_named() {
    let changed = |at: usize, byte| {
        let mut bytes = tiny();
        bytes[at] = byte;
        Font::parse(&bytes).unwrap_err()
    };
    assert_eq!(changed(7, b'1'), Error::NotVfnt);
    assert_eq!(changed(8, 0), Error::GlyphSize { width: 0, height: 2 });
    assert_eq!(changed(9, 129), Error::GlyphSize { width: 3, height: 129 });
    assert_eq!(changed(15, 0), Error::NoGlyphs);
    assert_eq!(changed(12, 1), Error::TooManyGlyphs);
    assert_eq!(changed(16, 0xff), Error::TooLarge);
    assert_eq!(changed(15, 5), Error::Length { expected: 74, actual: 72 });
    assert_eq!(changed(59, b'b'), Error::MapOrder { code: 0x62 });
    assert_eq!(changed(53, 3), Error::MissingGlyph { code: 0x61 });
}

#[test]
fn a_damaged_font_is_refused_or_draws() {
    let good = tiny();
    for at in 0..good.len() {
        assert!(Font::parse(&good[..at]).is_err());
        for byte in [0, 1, 8, 0x7f, 0x80, 0xff] {
            let mut bytes = good.clone();
            bytes[at] = byte;
            if let Ok(font) = Font::parse(&bytes) {
                assert!(font.mappings(Map::Normal).all(|(_, number)| font.glyph(number).is_some()));
                assert_eq!(
                    Face { font, fallback: None }.picture('b', Part::Whole, true).width(),
                    font.width()
                );
            }
        }
    }
}

#[test]
fn a_font_may_have_more_glyphs_than_vfnt_can_number() {
    let mut builder = Builder::new(8, 3).unwrap();
    let ch = |number: u32| char::from_u32(0x10000 + number + number / 69_000).unwrap();
    (0..70_000).for_each(|n| builder.add(ch(n), Map::Normal, &n.to_be_bytes()[1..]).unwrap());
    let font = builder.finish().unwrap();
    for n in [0, 65_535, 65_536, 69_999] {
        assert_eq!(font.font().glyph_of(ch(n), Map::Normal), Some(&n.to_be_bytes()[1..]));
    }
}

#[test]
fn changing_a_glyph_leaves_its_twin_and_does_not_grow_the_font() {
    let bytes = tiny();
    let once = Font::parse(&bytes).unwrap().with_glyph('a', &[0x20, 0x20]).unwrap();
    assert_eq!(once.font().glyph_of('a', Map::Normal), Some(&[0x20, 0x20][..]));
    assert_eq!(once.font().glyph_of('c', Map::Normal), Some(&[0x80, 0x00][..]));
    assert_eq!(once.font().with_glyph('a', &[0x20, 0x20]).unwrap(), once);
    assert_eq!(once.font().with_glyph('b', &[0, 0]).unwrap().font().lookup('b', Map::Bold), None);
    assert_eq!(once.font().with_glyph('a', &[0]), Err(Error::GlyphLength { expected: 2, actual: 1 }));
}

#[test]
fn a_changed_glyph_shows_even_where_the_rule_would_draw_one() {
    let rows = [0x99; 16];
    for ch in ['a', '─', '⣿', '\u{1fb00}', '\u{f041}', '語'] {
        let changed = STANDARD.with_glyph(ch, &rows).unwrap();
        let face = Face { font: changed.font(), fallback: Some(&FALLBACK) };
        assert_eq!(face.picture(ch, Part::Whole, false), Bitmap::from_bytes(8, 16, &rows));
        assert_eq!(face.picture('│', Part::Whole, false), drawn(8, 16, '│'));
    }
    assert_eq!(STANDARD.with_glyph(' ', &rows), Err(Error::Space));
}

#[test]
fn every_built_in_font_has_latin_greek_and_cyrillic_of_its_own() {
    let letters = ('!'..='~').chain('À'..='ſ').chain('Α'..='ω').chain('А'..='я');
    // ISO 8859, by which two of the sources are arranged, has none of these.
    let letters = letters.filter(|&ch| !"ĔĕĬĭĲĳĿŀŉŎŏſ\u{3a2}".contains(ch));
    for builtin in ALL {
        let font = Font::parse(builtin.font.bytes()).unwrap();
        assert_eq!(builtin.name, format!("{}x{}", font.width(), font.height()));
        let missing: String = letters.clone().filter(|&ch| font.lookup(ch, Map::Normal).is_none()).collect();
        assert_eq!(missing, "", "{}", builtin.name);
    }
}

#[test]
fn what_a_font_lacks_comes_from_the_fallback_then_a_look_alike_then_the_replacement() {
    let (bare, full) =
        (Face { font: STANDARD, fallback: None }, Face { font: STANDARD, fallback: Some(&FALLBACK) });
    let whole = |face: Face, ch| face.picture(ch, Part::Whole, false);
    let replacement = whole(full, '\u{fffd}');
    assert!(!replacement.is_blank());
    assert_eq!(whole(full, '\u{10fffd}'), replacement);
    assert_eq!(whole(bare, 'ệ'), whole(bare, 'e'));
    for ch in "ệ⎷⌠⎡⎨∴∇⊂␉π≠".chars() {
        assert!(full.exact(ch, Part::Whole, false).is_some_and(|picture| !picture.is_blank()), "{ch}");
    }
    let (left, right) = (full.picture('語', Part::Left, false), full.picture('語', Part::Right, false));
    assert!(left != right && !left.is_blank() && !right.is_blank());
    assert_eq!(bare.picture('語', Part::Left, false), bare.picture('\u{fffd}', Part::Left, false));
    for ch in "😀🦀𝐀𐌰🜁".chars() {
        assert!(full.exact(ch, Part::Left, false).is_some_and(|picture| !picture.is_blank()), "{ch}");
    }
}

#[test]
fn a_glyph_s_number_is_never_taken_for_an_icon() {
    let mut builder = Builder::new(8, 1).unwrap();
    for number in 0..=255 {
        builder.add(char::from_u32(0xf000 + number).unwrap(), Map::Normal, &[number as u8]).unwrap();
    }
    [('{', 0x7b), ('ä', 0x84)]
        .into_iter()
        .for_each(|(ch, glyph)| builder.map(ch, Map::Normal, glyph).unwrap());
    let converted = builder.finish().unwrap();
    let edited = converted.font().with_glyph('\u{f000}', &[0]).unwrap();
    for font in [converted.font(), edited.font(), STANDARD] {
        assert_eq!(Face { font, fallback: None }.exact('\u{f07b}', Part::Whole, false), None);
        assert_eq!([0x7b, 0x84].map(|number| font.character(number)), ['{', 'ä']);
    }
    let face = Face { font: converted.font(), fallback: None };
    assert_eq!(
        face.picture(face.font.character(0x99), Part::Whole, false),
        Bitmap::from_bytes(8, 1, &[0x99])
    );
    assert_eq!(cp437::nearest('\u{f07b}'), None);
}

#[test]
fn bold_keeps_letters_apart_and_their_stems_too() {
    let stems = |picture: &Bitmap, y| {
        (0..picture.width()).filter(|&x| picture.get(x, y) && !picture.get(x + 1, y)).count()
    };
    for builtin in ALL {
        let face = Face { font: builtin.font, fallback: None };
        let (last, rows) = (builtin.font.width() - 1, 0..builtin.font.height());
        let mut seen = Vec::new();
        for ch in ('a'..='z').chain('A'..='Z').chain('1'..='9') {
            let [plain, bold] = [false, true].map(|bold| face.picture(ch, Part::Whole, bold));
            let touches = |picture: &Bitmap| rows.clone().any(|y| picture.get(last, y));
            assert_eq!(touches(&bold), touches(&plain), "{} {ch}", builtin.name);
            let most = |picture| rows.clone().map(|y| stems(picture, y)).max();
            assert!(!"mnw".contains(ch) || most(&bold) == most(&plain), "{} {ch}{bold:?}", builtin.name);
            assert!(!seen.contains(&bold), "{} {ch}", builtin.name);
            seen.push(bold);
        }
    }
}

#[test]
fn bold_and_italic_change_every_letter() {
    for builtin in ALL {
        let face = Face { font: builtin.font, fallback: None };
        for ch in ('a'..='z').chain('A'..='Z') {
            let plain = face.picture(ch, Part::Whole, false);
            let mut italic = plain.clone();
            italic.slant();
            assert_ne!(face.picture(ch, Part::Whole, true), plain, "{} {ch}", builtin.name);
            assert_ne!(italic, plain, "{} {ch}", builtin.name);
        }
    }
}

#[test]
fn look_alikes_lead_to_ascii_without_a_loop() {
    for ch in '\0'..='\u{ffff}' {
        assert!(successors(Some(ch), |&ch| lookalike(ch)).nth(6).is_none(), "{ch}");
    }
    let nearest =
        |text: &str| text.chars().map(|ch| cp437::nearest(ch).map_or('?', cp437::decode)).collect::<String>();
    assert_eq!(nearest("é ő ╭━╮ “Рос” Ａ 語"), "é o ┌─┐ \"Poc\" A ?");
    assert!((0..=255).all(|byte| cp437::encode(cp437::decode(byte)) == Some(byte)));
    assert_eq!((compose('e', '\u{301}'), compose('q', '\u{301}')), (Some('é'), None));
    assert_eq!(compose('\u{1112}', '\u{1161}').and_then(|open| compose(open, '\u{11ab}')), Some('한'));
    assert_eq!(compose('한', '\u{11ab}'), None);
}

#[test]
fn the_font_follows_the_resolution() {
    for (width, height, name, scale) in [
        (100, 100, "8x8", 1),
        (320, 200, "8x8", 1),
        (640, 350, "8x14", 1),
        (640, 480, "8x16", 1),
        (1024, 768, "8x16", 1),
        (1920, 1080, "12x24", 1),
        (2560, 1440, "16x32", 1),
        (3840, 2160, "12x24", 2),
        (5120, 2880, "32x64", 1),
    ] {
        let chosen = builtin::for_display(width, height);
        assert_eq!((chosen.0.name, chosen.1), (name, scale), "{width}x{height}");
    }
    assert_eq!(
        [8, 10, 14, 16, 32].map(|lines| builtin::for_text_mode(lines).font.height()),
        [8, 8, 14, 16, 16]
    );
    assert_eq!(builtin::scale_for(&STANDARD, 3840, 2160), 3);
}

fn drawn(width: usize, height: usize, ch: char) -> Bitmap {
    let mut builder = Builder::new(width, height).unwrap();
    builder.add_glyph(&vec![0; width.div_ceil(8) * height]).unwrap();
    Face { font: builder.finish().unwrap().font(), fallback: Some(&FALLBACK) }.picture(ch, Part::Whole, false)
}

#[test]
fn lines_and_blocks_join_in_every_size() {
    for (width, height) in [(5, 8), (6, 12), (7, 13), (8, 6), (8, 8), (8, 16), (9, 15), (12, 24), (32, 64)] {
        let column = |ch, x| (0..height).map(|y| drawn(width, height, ch).get(x, y)).collect::<Vec<_>>();
        let row = |ch, y| (0..width).map(|x| drawn(width, height, ch).get(x, y)).collect::<Vec<_>>();
        for (line, lefts, rights) in
            [('─', "┌└├┬┼╭╰╟╫", "┐┘┤┴┼╮╯╢─"), ('═', "╔╚╠╦╬╞╪", "╗╝╣╩╬╡═"), ('━', "┏┣╋", "┓┫╋")]
        {
            let edge = column(line, 0);
            assert!(edge.contains(&true));
            assert!(lefts.chars().all(|ch| column(ch, width - 1) == edge), "{line} {width}x{height}");
            assert!(rights.chars().all(|ch| column(ch, 0) == edge), "{line} {width}x{height}");
        }
        for (line, tops, bottoms) in
            [('│', "┌┐├┬┼╭╮╞╪", "└┘┤┴┼╰╯╡│"), ('║', "╔╗╠╦╬╟╫", "╚╝╣╩╬╢║"), ('┃', "┏┣╋", "┛┫╋")]
        {
            let edge = row(line, 0);
            assert!(tops.chars().all(|ch| row(ch, height - 1) == edge), "{line} {width}x{height}");
            assert!(bottoms.chars().all(|ch| row(ch, 0) == edge), "{line} {width}x{height}");
        }
        for (one, other) in [
            ('▀', '▄'),
            ('▌', '▐'),
            ('▚', '▞'),
            ('▛', '▗'),
            ('\u{1fb00}', '\u{1fb3b}'),
            ('█', ' '),
            ('\u{1fb3c}', '\u{1fb52}'),
            ('\u{1fb68}', '\u{1fb6c}'),
            ('\u{1fb82}', '▆'),
            ('\u{1fb90}', '▒'),
            ('\u{1cd00}', '\u{1cde3}'),
            ('\u{e0b8}', '\u{e0be}'),
        ] {
            let mut inverse = drawn(width, height, other);
            inverse.invert(0..width, 0..height);
            assert_eq!(drawn(width, height, one), inverse);
        }
        assert!(!column('\u{e0b0}', 0).contains(&false) && column('\u{e0b0}', width - 2)[height / 2]);
        assert!(!column('\u{e0b2}', width - 1).contains(&false) && !column('\u{e0b2}', 0)[0]);
        // Octants 3 and 1, 4 and 2 make the upper half.
        let mut half = Bitmap::new(width, height);
        "\u{1cd00}\u{1cea8}\u{1cd03}\u{1ceab}"
            .chars()
            .for_each(|ch| half.overlay(&drawn(width, height, ch), 0, 0));
        assert_eq!(half, drawn(width, height, '▀'));
        let mut dots = drawn(width, height, '⡇');
        dots.overlay(&drawn(width, height, '⢸'), 0, 0);
        assert!(dots == drawn(width, height, '⣿') && dots != drawn(width, height, '⣾'));
    }
}

#[test]
fn drawn_characters_fit_the_smallest_and_largest_cells() {
    for (width, height) in [(1, 1), (1, MAX_SIDE), (MAX_SIDE, 1), (2, 3), (MAX_SIDE, MAX_SIDE)] {
        for ch in ('\u{2500}'..='\u{259f}')
            .chain(['⣿', '⎽', '\u{1fb3b}', '\u{fffd}'])
            .chain('\u{e0b0}'..='\u{e0bf}')
            .chain(('\u{1fb3c}'..='\u{1fbef}').step_by(3))
        {
            assert_eq!(drawn(width, height, ch).height(), height);
        }
    }
}

#[test]
fn verbatim_bytes_are_those_of_the_picture() {
    let mut compared = 0;
    for font in ALL.iter().map(|builtin| builtin.font) {
        let face = Face { font, fallback: Some(&FALLBACK) };
        for ch in ('\0'..'\u{2900}').chain('\u{e0a0}'..'\u{e0c0}').chain('\u{f000}'..'\u{f100}') {
            let Some(verbatim) = face.verbatim(ch) else { continue };
            let mut made = vec![0; verbatim.len()];
            face.picture(ch, Part::Whole, false).to_bytes(&mut made);
            assert_eq!(verbatim, made, "{ch:?}");
            compared += 1;
        }
    }
    assert!(compared > 1000);
}
