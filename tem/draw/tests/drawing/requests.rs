//! How little is sent.

use visual_io::wire::Reader;
use visual_io::{Batch, Error, Rect, Request};

use crate::rig::{Rig, glyph, pixel_mode, text_mode};

/// The requests of the last frame, which must have been one call.
fn requests(rig: &Rig) -> Vec<Request<'_>> {
    let [batch] = &rig.calls[..] else { panic!("{} calls", rig.calls.len()) };
    let mut reader = Reader::new(batch).unwrap();
    std::iter::from_fn(|| reader.next(batch).unwrap()).collect()
}

/// The pixels or cells that the last frame drew afresh.
fn drawn(rig: &Rig) -> usize {
    let fresh = requests(rig)
        .into_iter()
        .filter(|request| !matches!(request, Request::Copy { .. } | Request::Cursor(_)));
    fresh.map(|request| request.check(rig.display.geometry()).unwrap()).sum()
}

#[test]
fn a_frame_is_one_call_and_draws_only_what_changed() {
    for (geometry, cell, cursor) in [(pixel_mode(20, 6, 32), 128, 1), (text_mode(20, 6), 1, 0)] {
        let mut rig = Rig::new(geometry);
        rig.view.cursor_on = true;
        rig.show(&"x".repeat(110));
        assert_eq!(drawn(&rig), (120 + cursor) * cell);
        rig.show("y");
        assert_eq!(drawn(&rig), (1 + cursor) * cell);
        rig.draw();
        assert!(rig.calls.is_empty());

        rig.show("\r\n\r\nz");
        let line = geometry.height / 6;
        let copy = Request::Copy { source: Rect::new(0, 2 * line, geometry.width, 4 * line), x: 0, y: 0 };
        assert_eq!((requests(&rig)[0], drawn(&rig)), (copy, (40 + 2 * cursor) * cell));

        rig.renderer.invalidate();
        rig.draw();
        assert!(!requests(&rig).iter().any(|request| matches!(request, Request::LoadFont(_))));
    }
}

#[test]
fn a_frame_that_failed_is_made_good_by_the_next() {
    for geometry in [pixel_mode(20, 6, 32), text_mode(20, 6)] {
        let mut rig = Rig::new(geometry);
        rig.show("a");
        rig.terminal.write("Ж".as_bytes(), &mut ());
        let mut broken = |_: &mut [u8]| Err(Error::Transport(5));
        let failed =
            rig.renderer.draw(&rig.terminal, &rig.view, &mut Batch::new(&mut rig.batch), &mut broken);
        assert_eq!(failed, Err(Error::Transport(5)));
        rig.terminal.clear_damage();
        assert_eq!(rig.show("").lit(1, 0), glyph('Ж'));
    }
}
