//! Writing and reading VOUT.

use tem_outline::Segment::{Cubic, Line, Move, Quadratic};
use tem_outline::{Builder, Error, Glyph, Metrics, Segment, Style, Typeface};

const PATH: [Segment; 6] = [
    Move([-20, 0]),
    Line([0, 400]),
    Quadratic([100, 500], [150, 450]),
    Quadratic([200, 400], [300, 0]),
    Quadratic([250, -100], [200, -100]),
    Cubic([100, -90], [50, -50], [-20, 0]),
];
const PIXELS: [[u8; 4]; 4] = [[0; 4], [255, 0, 255, 255], [0, 17, 255, 128], [0; 4]];
const METRICS: Metrics = Metrics { advance: 300, ascent: 400, descent: 100, x_height: 0, cap_height: 0 };

fn sample() -> Vec<u8> {
    let mut builder = Builder::default();
    let (outline, picture) =
        (builder.add_outline(300, &PATH).unwrap(), builder.add_picture(2, &PIXELS).unwrap());
    builder.map("a", Style::Bold, outline.unwrap());
    builder.map("🇸🇪", Style::Regular, picture);
    builder.finish((12, 24), METRICS).unwrap()
}

#[test]
fn what_was_written_is_read() {
    let typeface = Typeface::parse(sample()).unwrap();
    assert_eq!((typeface.cell(), typeface.metrics()), ((12, 24), METRICS));
    assert_eq!(Vec::from_iter(typeface.texts()), [(Style::Regular, "🇸🇪"), (Style::Bold, "a")]);
    let Some(Glyph::Outline(outline)) = typeface.glyph(&['a'], Style::Bold) else { panic!("no outline") };
    assert_eq!((outline.advance(), Vec::from_iter(outline.segments())), (300, PATH.into()));
    let Some(Glyph::Picture(picture)) = typeface.glyph(&['🇸', '🇪'], Style::Regular) else {
        panic!("no picture")
    };
    assert_eq!(Vec::from_iter(picture.pixels()), PIXELS);
    assert!(
        typeface.glyph(&['a'], Style::Regular).is_none()
            && typeface.glyph(&['語'; 32], Style::Bold).is_none()
    );
}

/// Users keep these files, so the bytes are fixed.
#[test]
fn a_written_typeface_is_vout_byte_for_byte() {
    let mut builder = Builder::default();
    let glyph = builder.add_outline(1, &[Move([0, 0]), Line([1, -768])]).unwrap().unwrap();
    builder.map("a", Style::Italic, glyph);
    let header = b"VOUT0001\x08\x10\x01\x2c\x01\x90\0\x64\0\0\0\0\0\0\0\x01\0\0\0\x32";
    let rest = b"\0\0\0\0\0\0\0\x03\x02\x02a\0\0\x01\0\x06\x18\x03\0\x58\x08\0";
    assert_eq!(builder.finish((8, 16), METRICS).unwrap(), [&header[..], rest].concat());
}

#[test]
fn each_fault_is_named() {
    let changed = |at: usize, byte| {
        let mut bytes = sample();
        bytes[at] = byte;
        Typeface::parse(bytes).unwrap_err()
    };
    assert_eq!(changed(7, b'2'), Error::NotVout);
    assert_eq!(changed(8, 0), Error::CellSize { width: 0, height: 24 });
    assert_eq!(changed(23, 0), Error::NoGlyphs);
    assert_eq!(changed(20, 1), Error::Entry { index: 0 });
    assert_eq!(changed(24, 2), Error::TooLarge);
    assert_eq!(changed(27, 1), Error::Length { expected: 1, actual: sample().len() });
    assert_eq!(changed(39, 0), Error::Entry { index: 1 });
    assert_eq!(changed(41, 1), Error::Entry { index: 1 });
}
