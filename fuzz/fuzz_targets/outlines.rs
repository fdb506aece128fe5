//! Outline fonts: any bytes are refused, as OpenType and as VOUT, or make a typeface that draws.
#![no_main]

use consctl::format::font::convert_outlines;
use tem_font::{Face, builtin};
use tem_outline::{Builder, Metrics, Segment, Style, Typeface};
use tem_smooth::{Depth, Order, Room, Stack};

fn draw(typeface: Typeface) {
    let face = Face { font: builtin::STANDARD, fallback: None };
    let stack = Stack::new(Some(typeface.clone()), Vec::new());
    for ((_, text), style) in typeface.texts().zip(Style::ALL) {
        let text = Vec::from_iter(text.chars());
        for room in [Room::Narrow, Room::Wide, Room::Spilling] {
            let order = Order::new(&text, style, typeface.cell(), room, Depth::Shades);
            if let Some(picture) = stack.picture(&face, &order) {
                assert_eq!((picture.width(), picture.height()), order.size());
            }
        }
    }
}

/// Random bytes almost never pass a header's checks, so these replace the metrics and the glyph of a good font.
fn grafted(data: &[u8]) -> Option<Vec<u8>> {
    let (head, body) = data.split_first_chunk::<16>()?;
    let mut builder = Builder::default();
    let glyph = builder.add_outline(0, &vec![Segment::Move([0, 0]); body.len() / 3]).ok()??;
    builder.map(["a", "\u{f07b}", "\u{e0c0}", "→"][usize::from(head[15] & 3)], Style::Regular, glyph);
    let mut file = builder.finish((8, 16), Metrics::default()).ok()?;
    let body = &body[..body.len() / 3 * 3];
    let start = file.len() - body.len();
    file[8..20].copy_from_slice(&head[..12]);
    file[start - 5..start - 2].copy_from_slice(&[head[12] & 1, head[13], head[14]]);
    file[start..].copy_from_slice(body);
    Some(file)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    convert_outlines(data, &[], "9x18".parse().unwrap()).into_iter().for_each(draw);
    grafted(data).and_then(|file| Typeface::parse(file).ok()).into_iter().for_each(draw);
});
