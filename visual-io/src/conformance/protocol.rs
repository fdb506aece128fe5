//! Answers and refusals, which need no look at the picture.

use super::Failure;
use crate::wire::IDENTIFIER_BYTES;
use crate::{
    Batch, Client, Color, Cursor, CursorAction, Error, Font, Geometry, Kind, Mode, Point, Pointer, Rect,
    Request, Rgb, SmoothSize, Transport,
};
use alloc::format;
use core::fmt::Debug;

fn expect<T: PartialEq + Debug>(what: &str, found: T, expected: T) -> Result<(), Failure> {
    if found == expected { Ok(()) } else { Err(Failure(format!("{what}: {found:?}, not {expected:?}"))) }
}

/// Checks what a display answers and refuses. It ends with `VIS_DEVFINI`.
pub fn check_protocol(display: &mut impl Transport) -> Result<(), Failure> {
    let clear = Request::Clear(Color::BLACK);
    expect("an empty identifier", display.identifier(&mut [0; IDENTIFIER_BYTES])?.is_empty(), false)?;
    // Refused, and rightly, if the handle is not yet a console.
    let _ = display.send(Request::DevFini);
    expect("drawing before init", display.send(clear), Err(Error::NotInitialised))?;
    let geometry = display.init()?.geometry;
    check_refusals(display, &geometry)?;
    check_answers(display, &geometry)?;
    expect("a mode that cannot be had", display.set_mode(Mode::text(77, 7)).err(), Some(Error::NoSuchMode))?;
    expect("the mode after a failed change", display.init()?.geometry, geometry)?;
    display.send(Request::DevFini)?;
    expect("drawing after fini", display.send(clear), Err(Error::NotInitialised))
}

fn check_refusals(display: &mut impl Transport, geometry: &Geometry) -> Result<(), Failure> {
    let (screen, color) = (geometry.bounds(), Color::WHITE);
    let other_kind = match geometry.format.is_text() {
        true => Request::MovePointer(Point::default()),
        false => Request::LoadFont(Font { first: 0, height: 8, bitmaps: &[0; 8] }),
    };
    for (what, request, error) in [
        (
            "a fill over the right edge",
            Request::Fill { area: Rect { x: 1, ..screen }, color },
            Error::OffScreen,
        ),
        (
            "a fill that wraps round",
            Request::Fill { area: Rect::new(0, u16::MAX, 1, 2), color },
            Error::OffScreen,
        ),
        ("a copy over the bottom edge", Request::Copy { source: screen, x: 0, y: 1 }, Error::OffScreen),
        (
            "a display without its pixels",
            Request::Display { area: Rect::new(0, 0, 8, 2), data: &[0] },
            Error::Short,
        ),
        (
            "entries beyond the map",
            Request::PutColorMap { first: 255, colors: &[Rgb::WHITE; 2] },
            Error::Invalid,
        ),
        ("a request for another kind of mode", other_kind, Error::WrongKind),
    ] {
        // The request before the bad one must have no effect either.
        let (mut buffer, mut before, mut after) = ([0; 128], [Rgb::BLACK], [Rgb::BLACK]);
        display.color_map(200, &mut before)?;
        let mut batch = Batch::new(&mut buffer);
        batch.push(Request::PutColorMap { first: 200, colors: &[Rgb::from_u32(!before[0].to_u32())] })?;
        batch.push(request)?;
        expect(what, batch.submit(display), Err(error))?;
        display.color_map(200, &mut after)?;
        expect("the colour map after a refused batch", after, before)?;
    }
    let mut buffer = [0; 64];
    let mut batch = Batch::new(&mut buffer);
    batch.smooth_glyphs(screen.width - 1, 0, SmoothSize { width: 2, height: 1 }, 1)?;
    let refusal = if geometry.format.kind == Kind::Direct { Error::OffScreen } else { Error::WrongKind };
    expect("a smooth glyph over the right edge", batch.submit(display), Err(refusal))?;
    let errno = |outcome: Result<(), Error>| outcome.map_err(Error::errno);
    for (what, mut batch, error) in [
        ("another version", *b"VIS\x7f\0\0\0\0\x02\x56\0\0\0\0\0\0", Error::Version),
        ("an unknown request", *b"VIS\x01\0\0\0\0\xff\x56\0\0\0\0\0\0", Error::UnknownRequest),
        ("a body beyond the batch", *b"VIS\x01\0\0\0\0\x08\x56\0\0\x04\0\0\0", Error::Short),
    ] {
        expect(what, errno(display.call(&mut batch)), Err(error.errno()))?;
    }
    Ok(())
}

fn check_answers(display: &mut impl Transport, geometry: &Geometry) -> Result<(), Failure> {
    let (colors, mut fetched) = ([Rgb::new(1, 2, 3), Rgb::new(4, 5, 6)], [Rgb::BLACK; 2]);
    display.send(Request::PutColorMap { first: 254, colors: &colors })?;
    display.color_map(254, &mut fetched)?;
    expect("the colour map", fetched, colors)?;

    let shown = Cursor {
        area: Rect::new(3, 2, 1, 1),
        action: CursorAction::Display,
        last_line: 7,
        ..Cursor::default()
    };
    display.send(Request::Cursor(shown))?;
    expect("the shown cursor", display.cursor()?, shown)?;
    display.send(Request::Cursor(Cursor::default()))?;
    expect("the hidden cursor", display.cursor()?, Cursor { action: CursorAction::Hide, ..shown })?;

    if !geometry.format.is_text() {
        let (arrow, position) =
            (Pointer { hot_spot: Point { x: 1, y: 2 }, ..Pointer::default() }, Point { x: -4, y: 9 });
        display.send(Request::SetPointer(&arrow))?;
        display.send(Request::MovePointer(position))?;
        expect("the pointer's position", display.pointer_position()?, position)?;
        expect("the pointer", display.pointer()? == Pointer { position, ..arrow }, true)?;
        let huge = Pointer { width: Pointer::MAX_SIZE + 1, ..arrow };
        expect("too large a pointer", display.send(Request::SetPointer(&huge)), Err(Error::Invalid))?;
    }
    Ok(())
}
