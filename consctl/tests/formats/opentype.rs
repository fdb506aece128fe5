//! Debian's TrueType and OpenType fonts.

use std::fs;

use consctl::format::font::{convert_outlines, has_outlines};
use tem_outline::{Glyph, Segment, Style, Typeface};

fn read(name: &str) -> Vec<u8> {
    fs::read(format!("/usr/share/fonts/{name}")).unwrap_or_else(|_| panic!("'make test' installs {name}"))
}

fn segments(typeface: &Typeface, character: char, style: Style) -> Vec<Segment> {
    match typeface.glyph(&[character], style) {
        Some(Glyph::Outline(outline)) => outline.segments().collect(),
        _ => Vec::new(),
    }
}

#[test]
fn truetype_keeps_its_outlines_in_each_style_given() {
    let [regular, bold] =
        ["", "-Bold"].map(|style| read(&format!("truetype/dejavu/DejaVuSansMono{style}.ttf")));
    let typeface = convert_outlines(&regular, &[(Style::Bold, &bold)], "10x20".parse().unwrap()).unwrap();
    // In the font's 2,048 units the advance is 1,233, and an H is 1,493 high.
    assert_eq!(
        (typeface.cell(), typeface.metrics().advance, typeface.metrics().cap_height),
        ((10, 20), 308, 373)
    );
    let [plain, heavy, slanted] =
        [Style::Regular, Style::Bold, Style::Italic].map(|style| segments(&typeface, 'ä', style));
    assert!(!plain.is_empty() && !heavy.is_empty() && plain != heavy && slanted.is_empty());
    assert!(typeface.texts().all(|(_, text)| text.chars().count() == 1), "fi is no emoji");
    assert_eq!(
        convert_outlines(typeface.bytes(), &[], "10x20".parse().unwrap()).unwrap().bytes(),
        typeface.bytes()
    );

    let message =
        convert_outlines(&regular[..100_000], &[], "10x20".parse().unwrap()).unwrap_err().to_string();
    assert!(message.contains("cut short"), "{message}");
}

#[test]
fn opentype_has_cubic_curves() {
    let file = read("truetype/inconsolata/Inconsolata.otf");
    assert!(has_outlines(&file) && !has_outlines(&read("opentype/terminus/terminus-normal.otb")));
    let typeface = convert_outlines(&file, &[], "12x24".parse().unwrap()).unwrap();
    assert!(
        segments(&typeface, 'o', Style::Regular).iter().any(|segment| matches!(segment, Segment::Cubic(..)))
    );
}

#[test]
fn colour_emoji_fit_at_any_size_with_their_joined_sequences() {
    let typeface =
        convert_outlines(&read("truetype/noto/NotoColorEmoji.ttf"), &[], "32x64".parse().unwrap()).unwrap();
    let middle = |text: &str| match typeface.glyph(&Vec::from_iter(text.chars()), Style::Regular) {
        Some(Glyph::Picture(picture)) => {
            picture.pixels().nth(picture.height() / 2 * picture.width() + picture.width() / 2)
        }
        _ => None,
    };
    assert!(matches!(middle("🇯🇵"), Some([160..=255, 0..40, 0..70, 255])), "{:?}", middle("🇯🇵"));
    let scotland = "🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}";
    for text in ["😀", "👍🏿", "👨\u{200d}👩\u{200d}👧", "🏳\u{200d}🌈", "1\u{20e3}", scotland]
    {
        assert!(middle(text).is_some(), "{text}");
    }
    assert!(typeface.texts().filter(|(_, text)| text.contains('\u{200d}')).count() > 1400);
}
