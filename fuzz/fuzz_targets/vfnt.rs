//! Any bytes are refused as a font, or make one that draws and can be changed.
#![no_main]

use libfuzzer_sys::fuzz_target;
use tem_font::{Face, Font, Map, Part, builtin};

fuzz_target!(|data: &[u8]| {
    let _ = Font::parse(data);
    // Random bytes almost never have the length that their header promises, so some get a header that fits.
    let Some(([width, height, glyphs, large], rest)) = data.split_first_chunk() else { return };
    let glyph_bytes = usize::from(*width).div_ceil(8) * usize::from(*height) * usize::from(*glyphs);
    let (magic, entry_bytes) = if large & 1 == 0 { (b"VFNT0002", 8) } else { (b"VFNTL002", 10) };
    let entries = rest.len() / entry_bytes;
    let counts = [usize::from(*glyphs), entries - entries / 4 * 3, entries / 4, entries / 4, entries / 4];
    let mut file = [&magic[..], &[*width, *height, 0, 0]].concat();
    file.extend(counts.iter().flat_map(|&count| (count as u32).to_be_bytes()));
    file.extend((0..glyph_bytes).map(|index| (index * 37) as u8));
    file.extend(&rest[..entries * entry_bytes]);
    let Ok(font) = Font::parse(&file) else { return };

    let face = Face { font, fallback: Some(&builtin::FALLBACK) };
    let own: Vec<_> = Map::ALL
        .into_iter()
        .flat_map(|map| font.mappings(map).take(2).map(move |(ch, number)| (ch, map, number)))
        .collect();
    for &(ch, map, number) in &own {
        assert_eq!(font.lookup(ch, map), Some(number));
    }
    let drawn = char::from_u32(0x2500 + u32::from(*large));
    for ch in own.iter().map(|&(ch, ..)| ch).chain(drawn).chain(['語', '\u{10ffff}']) {
        for part in [Part::Whole, Part::Right] {
            let mut picture = face.picture(ch, part, large & 2 != 0);
            picture.slant();
            assert_eq!((picture.width(), picture.height()), (font.width(), font.height()));
        }
    }
    let rows = vec![0x55; font.glyph_bytes()];
    let changed = font.with_glyph('a', &rows).expect("a font within the limits");
    assert_eq!(changed.font().glyph_of('a', Map::Normal), Some(&rows[..]));
});
