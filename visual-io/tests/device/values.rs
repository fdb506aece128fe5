//! Values that the model shares with the device, against figures worked out by hand.

use crate::geometry;
use visual_io::{Batch, Color, ColorMap, Error, Format, Geometry, GlyphSize, Mode, Rect, Request, Rgb};

#[test]
fn a_colour_becomes_the_nearest_pixel_of_each_depth() {
    let pixel = |color, depth| ColorMap::DEFAULT.pixel(color, Format::standard(depth));
    let orange = Color::rgb(0xff_8700);
    assert_eq!(
        Mode::DEPTHS.map(|depth| pixel(orange, depth)),
        [1, 12, 208, 0x7e00, 0xfc20, 0xff_8700, 0xff_8700]
    );
    assert_eq!([1, 4, 32].map(|depth| pixel(Color::index(1), depth)), [0, 1, 0xaa]);
    assert_eq!(pixel(Color::index(231), 4), 15);
    assert_eq!(Format::standard(16).unpack(0xfc20), Rgb::new(0xff, 0x86, 0));
}

#[test]
fn mode_names_are_read_strictly() {
    for name in ["1024x768x32", "640x480x1", "80x25", "80x25-mono"] {
        assert_eq!(name.parse::<Mode>().unwrap().to_string(), name);
    }
    for name in ["", "80", "80x", "+80x25", "80x25x8-mono", "1x2x3x4", " 80x25", "99999x25"] {
        assert_eq!(name.parse::<Mode>(), Err(Error::ModeSyntax), "{name}");
    }
    for name in ["0x25", "640x480x12", "640x480x264", "16385x480x8"] {
        assert_eq!(name.parse::<Mode>(), Err(Error::NoSuchMode), "{name}");
    }
}

#[test]
fn a_geometry_reads_back_from_its_text() {
    let text = Geometry::text(80, 25, 9, 16);
    for geometry in [geometry(4), geometry(15), text, Geometry { format: Format::MONOCHROME_TEXT, ..text }] {
        assert_eq!(geometry.to_string().parse(), Ok(geometry));
    }
}

#[test]
fn the_wire_format_is_as_documented() {
    let mut buffer = [0; 56];
    let mut batch = Batch::new(&mut buffer);
    batch.push(Request::Fill { area: Rect::new(1, 2, 3, 4), color: Color::index(5) }).unwrap();
    let mut run = batch.glyphs(6, 7, GlyphSize { width: 8, height: 2, scale: 1 }).unwrap();
    run.cell(Color::rgb(0x11_2233), Color::BLACK).unwrap().copy_from_slice(&[0xaa, 0x55]);
    assert_eq!(run.cell(Color::BLACK, Color::BLACK), Err(Error::Full));
    drop(run);
    assert_eq!(batch.push(Request::DevFini), Err(Error::Full));
    let expected = [
        &b"VIS\x01\0\0\0\0"[..],
        b"\x11\x56\0\0\x0c\0\0\0\x01\0\x02\0\x03\0\x04\0\x05\0\0\x01",
        b"\x10\x56\0\0\x13\0\0\0\x06\0\x07\0\x01\0\x08\x02\x01\x33\x22\x11\0\0\0\0\0\xaa\x55",
    ];
    assert_eq!(batch.as_bytes(), expected.concat());
}
