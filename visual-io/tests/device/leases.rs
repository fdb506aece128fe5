//! Screens that are lent.

use crate::{BLUE, Bench, RED, geometry};
use std::cell::Cell;
use std::rc::Rc;
use visual_io::device::{Overlay, Session};
use visual_io::{Batch, Client, Color, Error, Format, Geometry, Rect, Request, Transport};

const SCREEN: Rect = Rect::new(0, 0, 96, 64);

fn red(geometry: Geometry) -> Overlay {
    Overlay::new(Rc::new(RED.to_le_bytes().repeat(geometry.bounds().area())), geometry).unwrap()
}

#[test]
fn a_lease_shows_only_with_its_screen_and_the_console_loses_nothing() {
    let mut bench = Bench::new(&[geometry(32)], 10);
    let lease = bench.device.lend(2, red(geometry(32))).unwrap();
    bench.device.flush(lease, SCREEN).unwrap();
    assert_eq!(bench.at(0, 0), 0);
    assert_eq!(bench.device.lend(2, red(geometry(32))), Err(Error::Leased));

    bench.send(Request::Show(2)).unwrap();
    bench.fill(Rect::new(0, 8, 8, 8), BLUE);
    bench.send(Request::Copy { source: Rect::new(0, 8, 96, 56), x: 0, y: 0 }).unwrap();
    assert_eq!([bench.at(0, 0), bench.at(0, 8), bench.at(95, 63)], [RED; 3]);

    bench.device.release(lease);
    assert_eq!([bench.at(0, 0), bench.at(0, 8)], [BLUE, 0]);
}

#[test]
fn a_revoked_lease_never_shows_again() {
    let mut bench = Bench::new(&[geometry(32)], 0);
    bench.send(Request::Grant { screen: 1, uid: 1000 }).unwrap();
    assert_eq!(
        [(1, 1000), (1, 1001), (2, 1000)].map(|(n, uid)| bench.device.is_granted(n, uid)),
        [true, false, false]
    );
    let lease = bench.device.lend(1, red(geometry(32))).unwrap();
    assert_eq!(bench.at(0, 0), RED);
    bench.send(Request::Revoke(1)).unwrap();
    assert_eq!(bench.device.flush(lease, SCREEN), Err(Error::NoLease));
    assert_eq!((bench.at(0, 0), bench.device.is_granted(1, 1000)), (0, false));
}

#[test]
fn only_screens_1_to_64_can_be_granted_or_lent() {
    let mut bench = Bench::new(&[geometry(32)], 0);
    for (screen, outcome) in [(0, Err(Error::Invalid)), (1, Ok(())), (64, Ok(())), (65, Err(Error::Invalid))]
    {
        assert_eq!(bench.send(Request::Grant { screen, uid: 1000 }), outcome);
        assert_eq!(bench.device.is_granted(screen, 1000), outcome.is_ok());
        assert_eq!(bench.device.lend(screen, red(geometry(32))).map(drop), outcome);
    }
}

#[test]
fn a_lease_waits_for_its_own_mode() {
    let mut bench = Bench::new(&[geometry(32), geometry(16)], 0);
    let lease = bench.device.lend(1, red(geometry(32))).unwrap();
    bench.set_mode(geometry(16).mode()).unwrap();
    assert_eq!((bench.device.flush(lease, SCREEN), bench.at(0, 0)), (Err(Error::ModeChanged), 0));
    bench.set_mode(geometry(32).mode()).unwrap();
    assert_eq!(bench.at(0, 0), RED);
}

#[test]
fn a_borrower_can_only_flush() {
    let mut bench = Bench::new(&[geometry(32)], 0);
    bench.session = Session::default();
    (bench.session.lease, bench.session.restricted) = (bench.device.lend(3, red(geometry(32))).ok(), true);
    assert_eq!(bench.send(Request::Flush(SCREEN)), Ok(()));
    let mut buffer = vec![0; 32 << 10];
    for (area, count) in [(SCREEN, 5), (Rect::default(), 1025)] {
        let mut batch = Batch::new(&mut buffer);
        (0..count).for_each(|_| batch.push(Request::Flush(area)).unwrap());
        assert_eq!(batch.submit(&mut bench), Err(Error::TooLarge));
    }
    for request in [Request::DevInit, Request::Show(3), Request::Clear(Color::WHITE), Request::Revoke(1)] {
        assert_eq!(bench.send(request), Err(Error::NotGranted));
    }
}

#[test]
fn a_cover_of_another_size_and_format_is_converted_and_padded() {
    let mut bench = Bench::new(&[geometry(16)], 0);
    bench.fill(SCREEN, BLUE);
    bench.device.set_overlay(Some(red(Geometry::packed(10, 100, Format::standard(32)))));
    assert_eq!([bench.at(9, 63), bench.at(10, 0)], [RED, 0]);
    bench.device.set_overlay(None);
    assert_eq!(bench.at(9, 63), BLUE);
}

/// A red buffer that spoils a byte of the borrower's batch whenever it is looked at, as a second thread could.
struct Meddler {
    pixels: Vec<u8>,
    byte: Cell<Option<*mut u8>>,
}

impl AsRef<[u8]> for Meddler {
    #[allow(unsafe_code)]
    fn as_ref(&self) -> &[u8] {
        if let Some(byte) = self.byte.take() {
            // SAFETY: the batch outlives the call, and the device has finished with it by now unless it fails
            // the test.
            unsafe { byte.write_volatile(0xff) };
        }
        &self.pixels
    }
}

#[test]
#[cfg_attr(miri, ignore = "it races on purpose")]
fn a_borrower_cannot_change_its_batch_after_the_check() {
    let mut bench = Bench::new(&[geometry(32)], 0);
    let meddler = Rc::new(Meddler { pixels: RED.to_le_bytes().repeat(SCREEN.area()), byte: Cell::new(None) });
    bench.session.lease = bench.device.lend(1, Overlay::new(meddler.clone(), geometry(32)).unwrap()).ok();
    bench.session.restricted = true;
    let mut buffer = [0; 40];
    let mut batch = Batch::new(&mut buffer);
    (0..2).for_each(|_| batch.push(Request::Flush(SCREEN)).unwrap());
    // The high byte of the second rectangle's height.
    meddler.byte.set(Some(&raw mut buffer[39]));
    assert_eq!(bench.call(&mut buffer), Ok(()));
    assert!(meddler.byte.get().is_none(), "the batch was changed during the call");
}
