//! Modes, levels, power and mirrors.

use crate::{BLUE, Bench, RED, geometry};
use visual_io::conformance::{self, MemoryDriver, Script};
use visual_io::device::Levels;
use visual_io::{Batch, Client, Color, Device, Error, Format, Geometry, Power, Rect, Request};

const CORNER: Rect = Rect::new(0, 0, 8, 8);

#[test]
fn a_console_cannot_draw_in_a_mode_that_it_has_not_been_told_of() {
    let mut bench = Bench::new(&[geometry(32), geometry(8)], 0);
    bench.device.set_mode(geometry(8).mode()).unwrap();
    assert!(bench.device.is_stale(&bench.session));
    assert_eq!(bench.send(Request::Clear(Color::WHITE)), Err(Error::ModeChanged));
    assert_eq!((bench.init().unwrap().geometry, bench.at(0, 0)), (geometry(8), 0));
    bench.fill(CORNER, RED);
    assert_eq!(bench.at(0, 0), RED);
}

#[test]
fn a_mode_that_the_adapter_does_not_take_leaves_the_old_picture() {
    let mut bench = Bench::new(&[geometry(32), geometry(16)], 0);
    bench.fill(CORNER, RED);
    bench.driver.memory().broken_mode = Some(geometry(16).mode());
    assert_eq!(bench.set_mode(geometry(16).mode()), Err(Error::Hardware));
    assert_eq!((bench.driver.memory().geometry, bench.device.mode()), (geometry(32), geometry(32).mode()));
    assert_eq!([bench.at(7, 7), bench.at(8, 8)], [RED, 0]);
    bench.fill(CORNER, BLUE);
}

#[test]
fn a_mode_change_shares_its_batch_with_nothing() {
    let (mut bench, mut buffer) = (Bench::new(&[geometry(32), geometry(16)], 0), [0; 64]);
    let mut batch = Batch::new(&mut buffer);
    batch.push(Request::SetMode(geometry(16).mode())).and(batch.push(Request::Clear(Color::WHITE))).unwrap();
    assert_eq!(batch.submit(&mut bench), Err(Error::NotAlone));
}

#[test]
fn a_driver_without_polled_entry_points_is_refused() {
    let driver = MemoryDriver::new(&[geometry(32)], 0);
    driver.memory().has_polled_io = false;
    assert_eq!(Device::new(Box::new(driver), geometry(32).mode()).err(), Some(Error::NoPolledIo));
}

#[test]
fn levels_change_the_picture_and_not_the_shadow() {
    for depth in [8, 24, 32] {
        let mut bench = Bench::new(&[geometry(depth)], 0);
        bench.fill(CORNER, 0xff_5f00);
        for (levels, expected) in [
            (Levels { backlight: 50, ..Levels::NEUTRAL }, 0x7f_2f00),
            (Levels { brightness: 60, ..Levels::NEUTRAL }, 0xff_7819),
            (Levels { contrast: 25, ..Levels::NEUTRAL }, 0xbf_7040),
            (Levels::NEUTRAL, 0xff_5f00),
        ] {
            bench.device.set_levels(levels).unwrap();
            assert_eq!(bench.at(0, 0), expected, "{levels:?} at depth {depth}");
        }
        assert_eq!(bench.device.set_levels(Levels { contrast: 101, ..Levels::NEUTRAL }), Err(Error::Invalid));
    }
}

#[test]
fn a_display_without_a_switch_goes_black_and_keeps_what_is_drawn_meanwhile() {
    for depth in [1, 8, 32] {
        let mut bench = Bench::new(&[geometry(depth)], 10);
        bench.fill(CORNER, 0xff_ffff);
        bench.send(Request::SetPower(Power::Off)).unwrap();
        bench.send(Request::Copy { source: Rect::new(0, 0, 96, 56), x: 0, y: 8 }).unwrap();
        assert_eq!([bench.at(0, 0), bench.at(0, 8)], [0, 0]);
        bench.send(Request::SetPower(Power::On)).unwrap();
        assert_eq!([bench.at(0, 8), bench.at(0, 16)], [0xff_ffff, 0]);
    }
}

#[test]
fn a_mirror_keeps_up_whatever_modes_it_has() {
    let text = Geometry::text(12, 4, 8, 16);
    for (source, own) in [(geometry(8), geometry(8)), (geometry(16), geometry(32)), (text, geometry(32))] {
        let mut first = Bench::new(&[source], 20);
        let mut second = Bench::new(&[Geometry::packed(8, 8, Format::standard(32)), own], 0);
        second.device.follow_mode(&first.device).unwrap();
        let mut script = Script::new(source, 5);
        for round in 0..25 {
            script.play_next(&mut first).unwrap();
            let changes = first.device.take_changes();
            second.device.mirror(&mut first.device, changes);
            let mut picture = Vec::new();
            first.device.picture(|color| picture.push(color)).unwrap();
            assert!(second.driver.memory().picture() == picture, "{} in round {round}", source.mode());
        }
    }
}

#[test]
fn the_picture_comes_back_after_the_adapter_was_used_by_another() {
    let mut bench = Bench::new(&[geometry(8)], 20);
    conformance::play(&mut bench, geometry(8)).unwrap();
    let before = bench.driver.memory().picture();
    bench.driver.memory().bytes.fill(3);
    bench.driver.memory().palette.reverse();
    bench.device.restore().unwrap();
    assert!(bench.driver.memory().picture() == before);
}
