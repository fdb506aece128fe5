//! The built-in faces, and how their outlines are fitted.

use tem_font::{Face, builtin as bitmaps};
use tem_outline::{Builder, Metrics, Segment};
use tem_smooth::{Depth, Order, Picture, Room, Stack, Style, Typeface, builtin};

fn face() -> Face<'static> {
    Face { font: bitmaps::STANDARD, fallback: Some(&bitmaps::FALLBACK) }
}

fn draw(own: Typeface, text: &str, style: Style, cell: (usize, usize), room: Room) -> Picture {
    let text = Vec::from_iter(text.chars());
    let picture = Stack::new(Some(own), Vec::new())
        .picture(&face(), &Order::new(&text, style, cell, room, Depth::Shades));
    picture.unwrap_or_else(|| panic!("no picture of {text:?}"))
}

fn plain(text: &str, room: Room) -> Picture {
    draw(builtin::text(), text, Style::Regular, (12, 24), room)
}

fn ink(picture: &Picture) -> usize {
    picture.coverage().iter().map(|&coverage| usize::from(coverage)).sum()
}

#[test]
fn the_built_in_faces_are_valid_and_within_their_budget() {
    let faces = [builtin::text(), builtin::icons(), builtin::emoji()];
    for face in &faces {
        Typeface::parse(face.bytes().into()).unwrap();
    }
    // Half a MiB is left for Unifont's second plane.
    assert!(faces.iter().map(|face| face.bytes().len()).sum::<usize>() < 11 << 19);
    assert!(builtin::icons().glyph_count() > 10_000);
}

#[test]
fn letters_stand_sharply_on_one_baseline_at_every_size() {
    for cell in [(8, 16), (12, 24), (16, 32), (24, 48)] {
        let rows = |letter| {
            let picture = draw(builtin::text(), letter, Style::Regular, cell, Room::Narrow);
            let most =
                Vec::from_iter(picture.coverage().chunks(cell.0).map(|row| *row.iter().max().unwrap()));
            let (top, bottom) = (
                most.iter().position(|&most| most > 16).unwrap(),
                most.iter().rposition(|&most| most > 16).unwrap(),
            );
            assert!(most[top] > 200 && most[bottom] > 200, "{letter} at {cell:?}: {most:?}");
            (top, bottom)
        };
        let (small, capital) = (rows("z"), rows("E"));
        assert!(small.1 == capital.1 && small.0 > capital.0, "{cell:?}");
    }
}

#[test]
fn prompts_have_all_their_pictures() {
    for icon in ["\u{e0a0}", "\u{f07b}", "\u{e7a8}", "\u{f0219}", "❯", "\u{e0c0}"] {
        assert!(ink(&plain(icon, Room::Narrow)) > 255 * 12, "{icon}");
    }
    assert!(ink(&plain("\u{f07b}", Room::Spilling)) > 2 * ink(&plain("\u{f07b}", Room::Narrow)));
    for emoji in ["🦀", "📦", "🫨", "🇸🇪", "1\u{fe0f}\u{20e3}"] {
        assert!(ink(&plain(emoji, Room::Wide)) > 255 * 48, "{emoji}");
    }
    assert_ne!(plain("👩\u{200d}🚀", Room::Wide), plain("👩", Room::Wide));
    assert_eq!(plain("🦀\u{200d}🚀", Room::Wide), plain("🦀", Room::Wide));
}

#[test]
fn marks_are_composed_or_laid_over() {
    assert_eq!(plain("e\u{301}", Room::Narrow), plain("é", Room::Narrow));
    assert!(ink(&plain("q\u{307}", Room::Narrow)) > ink(&plain("q", Room::Narrow)));
}

/// A font whose `l` is an upright bar, and whose `w` is a block three cells wide.
fn bars() -> Typeface {
    let mut builder = Builder::default();
    for (text, left, right) in [("l", 120, 180), ("w", -300, 600)] {
        let path = [
            Segment::Move([left, 0]),
            Segment::Line([left, 360]),
            Segment::Line([right, 360]),
            Segment::Line([right, 0]),
        ];
        let glyph = builder.add_outline(300, &path).unwrap().unwrap();
        builder.map(text, Style::Regular, glyph);
    }
    let metrics = Metrics { advance: 300, ascent: 480, descent: 120, x_height: 280, cap_height: 360 };
    Typeface::parse(builder.finish((10, 20), metrics).unwrap()).unwrap()
}

#[test]
fn styles_that_a_font_lacks_are_made_up_and_wide_letters_are_squeezed() {
    let draw = |text, style| draw(bars(), text, style, (10, 20), Room::Narrow);
    let bar =
        Picture::from_fn(10, 20, |x, y| if (4..6).contains(&x) && (4..16).contains(&y) { 255 } else { 0 });
    assert_eq!(draw("l", Style::Regular).to_bitmap(), bar.to_bitmap());
    assert!(ink(&draw("l", Style::Bold)) > ink(&bar) * 5 / 4);
    let slanted = draw("l", Style::Italic).to_bitmap();
    assert!(slanted.get(6, 4) && slanted.get(3, 15), "{slanted:?}");
    assert!(ink(&draw("w", Style::Regular)).abs_diff(5 * ink(&bar)) < 512);
}
